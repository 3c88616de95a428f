/* A trace that a test builds up from closed forms, and hands to an evaluator. */
#ifndef BENCH_SIGNAL_H
#define BENCH_SIGNAL_H

#include "probe.h"

enum {
    SIGNAL_MOST_SAMPLES = 60000
};

typedef struct bench_signal {
    double mv[SIGNAL_MOST_SAMPLES];
    size_t count;
    double rate_hz;
    uint64_t seed;
    json_t *reading; /* The latest. */
} bench_signal;

/* Makes it flat at 0. The seed runs on. */
void signal_start(bench_signal *signal, double rate_hz, double length_s);
double signal_time_s(const bench_signal *signal, size_t index);

/* `shape` takes the phase in cycles and spans 1 from peak to valley. The first phase is random. */
void signal_add_wave(bench_signal *signal, double (*shape)(double), double hz, double mv);
double signal_sine(double phase);
double signal_triangle(double phase);
double signal_square(double phase);

void signal_add_noise(bench_signal *signal, double rms_mv);
void signal_add_tail(bench_signal *signal, double start_mv, double decay_s);
void signal_set(bench_signal *signal, double from_s, double to_s, double mv);
void signal_clip(bench_signal *signal, double low_mv, double high_mv);
void signal_round(bench_signal *signal, double step_mv);

/* The reading lives until the next call. `options` is the inside of a JSON map, as for printf. */
__attribute__((format(printf, 3, 4))) const json_t *
signal_read(bench_signal *signal, const char *evaluator, const char *options, ...);

/* A member of the latest reading's view, and of one of its marks. */
double signal_view(const bench_signal *signal, const char *key);
double signal_mark(const bench_signal *signal, size_t index, const char *key);

#endif
