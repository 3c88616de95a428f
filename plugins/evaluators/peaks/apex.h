/* Tells a triangle whose apex was cut off from one that a filter has rounded. */
#ifndef PEAKS_APEX_H
#define PEAKS_APEX_H

#include "pulses/train.h"

/* The share of the triangles' height that clipping seems to have taken; 0 unless that is more than
 * noise and sampling explain. */
double apex_clipped_share(const train *found);

#endif
