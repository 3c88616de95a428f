/* Takes mains hum out of a trace without filtering it, so that the pulse keeps its shape. */
#ifndef IMPULSE_HUM_H
#define IMPULSE_HUM_H

#include "trace/trace.h"

/* Subtracts steady sines near 50 and 60 Hz. Between the places `from` and `to`, where the pulse
 * is, they are continued from the baseline. False if memory runs out. */
bool hum_remove(trace_samples *samples, double from, double to);

#endif
