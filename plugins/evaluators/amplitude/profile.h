/* Curves that the top of a wave may follow, and their fit to folded points. */
#ifndef AMPLITUDE_PROFILE_H
#define AMPLITUDE_PROFILE_H

#include "fold.h"

enum {
    PROFILE_MOST_TERMS = 8
};

typedef enum profile_kind {
    PROFILE_CORNER,  /* Two flanks that meet. */
    PROFILE_LAGGED,  /* A corner behind a first-order low-pass. */
    PROFILE_RINGING, /* A corner behind a second-order Butterworth low-pass. */
    PROFILE_CAPPED,  /* A corner behind a moving mean. */
    PROFILE_RIPPLED, /* A corner behind a steep low-pass of linear phase, as in a resampler. */
    PROFILE_CUT,     /* A flat top between two flanks. */
    PROFILE_DOME,    /* A polynomial. */
    PROFILE_KINDS
} profile_kind;

typedef struct profile {
    profile_kind kind;
    size_t terms;  /* 3 for straight flanks; more let them bend. */
    double centre; /* Phase. */
    double width;  /* Of the rounding or the cut, in cycles. */
    double coefficients[PROFILE_MOST_TERMS];
    double misfit; /* The sum of squares over the samples. */
} profile;

/* The folded points within `reach` of `centre`. */
typedef struct profile_window {
    const fold_point *points;
    size_t count;
    double centre, reach;
} profile_window;

/* How many numbers its fit chooses. */
size_t profile_freedom(const profile *curve);
/* Starts from the curve's centre and width. */
void profile_fit(profile *curve, const profile_window *window);
double profile_at(const profile *curve, double phase);
/* The phase of its highest point. */
double profile_summit(const profile *curve, const profile_window *window);
/* The variance of its height there, for samples of variance 1. */
double profile_leverage(const profile *curve, const profile_window *window, double summit);

#endif
