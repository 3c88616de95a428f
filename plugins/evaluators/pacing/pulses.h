/* Where the pacemaker pulses begin, whatever the device has made of them. */
#ifndef PACING_PULSES_H
#define PACING_PULSES_H

#include "carrier.h"

typedef struct pulses {
    double *onsets; /* In samples, in order. The caller frees them. */
    size_t count;
    size_t visible; /* The others are placed by the rhythm alone. */
} pulses;

/* `spacing` is in samples, and at least three periods of the sine. False if there is no memory. */
bool pulses_locate(const trace_samples *samples, const carrier *wave, double spacing, pulses *out);

#endif
