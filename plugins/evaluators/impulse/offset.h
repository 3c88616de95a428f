/* The largest displacement of the baseline from where it would be without the pulse. */
#ifndef IMPULSE_OFFSET_H
#define IMPULSE_OFFSET_H

#include "edges.h"

typedef struct offset {
    result largest; /* In mV. */
    /* How much a displacement on both sides alike could add to it, hidden by the baseline's own
     * wander. */
    double hidden_mv;
} offset;

/* False if memory runs out. */
bool offset_measure(const capture *taken, const edges *fitted, offset *out);

#endif
