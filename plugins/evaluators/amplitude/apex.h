/* The top or the bottom of a folded sine or triangle, as an eye would read it without noise. */
#ifndef AMPLITUDE_APEX_H
#define AMPLITUDE_APEX_H

#include "shape.h"

/* `sign` is 1 for the top and -1 for the bottom. `terms` is the pruned series, which stands unless
 * the wave is `pointed` or the fold contradicts it. */
fold_level apex_read(const fold *folded, const series *terms, bool pointed, double sign,
                     const fold_errors *errors);

#endif
