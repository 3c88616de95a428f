/* Runs an evaluator plugin on samples in memory, by the same path as a run takes. */
#ifndef PROBE_H
#define PROBE_H

#include <jansson.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct probe_signal {
    const char *name;
    const double *mv;
    size_t count;
    double rate_hz;
} probe_signal;

/* `options` is a JSON map. Returns a new list with a reading for each signal (see measurement.h),
 * or a new string with the message if the call was refused. */
json_t *probe_all(const char *evaluator, const char *options, const probe_signal *signals,
                  size_t count);
/* The same for one signal: a new reading, or the message. */
json_t *probe(const char *evaluator, const char *options, const double *mv, size_t count,
              double rate_hz);

double probe_value(const json_t *reading, const char *quantity); /* NaN if absent. */
double probe_uncertainty(const json_t *reading, const char *quantity);
/* Whether it is a reading without doubts. If not, it prints why. */
bool probe_trusted(const json_t *reading);
/* Whether one of its doubts contains `words`; "" matches any doubt. */
bool probe_doubts(const json_t *reading, const char *words);

/* Seeded noise that shares no code with the product's. */
double probe_uniform(uint64_t *seed); /* Between 0 and 1. */
double probe_gaussian(uint64_t *seed);

#endif
