/* All periods of a wave laid over each other. Phase is in cycles from the fundamental's crest. */
#ifndef AMPLITUDE_FOLD_H
#define AMPLITUDE_FOLD_H

#include "isolate.h"

enum {
    FOLD_BINS = 1024,
    FOLD_OUTLINE_POINTS = 256
};

/* The mean of the samples in some neighbouring bins. It keeps their mean phase, since a period of a
 * whole number of samples puts them all at a few phases. */
typedef struct fold_point {
    double phase;
    double mv;
    double samples;
} fold_point;

typedef struct fold {
    fold_point sums[FOLD_BINS];
    fold_point outline[FOLD_OUTLINE_POINTS]; /* One period, from phase 0. */
    size_t outline_count;
    double samples;
    double widest_gap; /* Between the phases of the outline. */
} fold;

/* How far the folded samples can be believed. */
typedef struct fold_errors {
    double variance; /* Of white noise that would disturb the wave as much as the real noise. */
    double step_mv;  /* Of rounding that repeats in each period, so that no mean removes it. */
    double whole_variance; /* Of both together, for a fit to the whole period. */
} fold_errors;

/* The top or the bottom of the wave. */
typedef struct fold_level {
    double mv;
    double variance;
    double from_phase, to_phase; /* Where it was read. */
    bool clipped;
} fold_level;

/* From 0 to 1. */
double fold_phase(const tone *fundamental, size_t index);
/* From -0.5 to 0.5. */
double fold_distance(double phase, double from_phase);

/* It leaves out the margins. */
void fold_take(const isolated *wave, fold *out);
/* Merges `count` bins from `first` on, which may lie in the period before or after. */
fold_point fold_merge(const fold *folded, int first, int count);

#endif
