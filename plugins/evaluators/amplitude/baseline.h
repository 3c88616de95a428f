/* The slow part of a trace that holds a periodic wave. */
#ifndef AMPLITUDE_BASELINE_H
#define AMPLITUDE_BASELINE_H

#include <stddef.h>

/* Subtracts the baseline and leaves every harmonic as it is. `span` is a whole number of the wave's
 * periods, in samples, from 2 to 0.6 of `count`. Within half a span of either end the baseline is
 * extrapolated. `scratch` has room for count + 1 values. */
void baseline_remove(double *mv, size_t count, double span, double *scratch);

#endif
