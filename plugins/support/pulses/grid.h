/* Finds the regular grid on which the peaks of pulse_scores lie. Places are in samples. */
#ifndef PULSES_GRID_H
#define PULSES_GRID_H

#include "pulses/train.h"

typedef struct grid {
    double origin, spacing; /* Centre number n is at origin + n * spacing. */
    double first, last;     /* The numbers of the outermost peaks on the grid. */
    size_t peak_count;      /* On the grid. If it is 0, the rest means nothing. */
    size_t stray_count;     /* Off the grid. */
} grid;

/* The score of a typical pulse of that sign. Neither an artefact or two nor a long stretch without
 * pulses changes it. NaN if memory runs out. */
double grid_strength_mv(const trace_samples *scores, double period_s, int sign);

/* Takes the peaks between `from` and `to` that exceed `least_mv`. False if memory runs out. */
bool grid_find(const trace_samples *scores, const train_form *form, double least_mv, double from,
               double to, grid *out);

#endif
