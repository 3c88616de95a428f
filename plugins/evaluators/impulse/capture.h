/* One rectangle between two long baselines. Places and lengths are in samples. */
#ifndef IMPULSE_CAPTURE_H
#define IMPULSE_CAPTURE_H

#include "pulses/pulse.h"

/* The baseline before or after the pulse. */
typedef struct side {
    int direction; /* Away from the pulse: -1 before it, 1 after it. */
    double edge;   /* The pulse's edge on this side. */
    double guard;  /* How much next to the edge is left out. */
    double length; /* From the edge to the end of the window. */
} side;

typedef struct capture {
    trace_samples samples; /* The pulse points up, and hum is taken out. */
    pulse_reading pulse;
    side before, after;
    double least_guard;
    double step_mv;  /* Of the converter, as the baseline shows it; 0 for a constant baseline. */
    double noise_mv; /* rms, of the white noise that would disturb a fit as much as this one. */
} capture;

static inline double side_place(const side *of, double distance) {
    return of->edge + of->direction * distance;
}

/* The samples between two distances from the edge. */
static inline stretch side_stretch(const capture *taken, const side *of, double near, double far) {
    return stretch_between(&taken->samples, side_place(of, near), side_place(of, far));
}

/* A point of the trace, or a line on it, for drawing. */
typedef struct segment {
    double from, from_mv;
    double to, to_mv;
} segment;

/* A magnitude, its standard uncertainty, and where it was read. */
typedef struct result {
    double value, scatter;
    segment where;
} result;

#endif
