/* The levels of a folded square wave. */
#ifndef AMPLITUDE_PLATEAU_H
#define AMPLITUDE_PLATEAU_H

#include "fold.h"

typedef struct plateau_edges {
    double rise, fall; /* Phases. */
} plateau_edges;

plateau_edges plateau_find_edges(const fold *folded);

/* The plateau from one edge to the next. Where it droops, the level is the mean of its two ends, so
 * that the difference of two levels is the step at an edge. */
fold_level plateau_read(const fold *folded, double from_phase, double to_phase, double variance);

#endif
