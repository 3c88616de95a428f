#include "bench_signal.h"

#include "data.h"

#include <math.h>
#include <stdarg.h>
#include <string.h>

void signal_start(bench_signal *signal, double rate_hz, double length_s) {
    signal->rate_hz = rate_hz;
    signal->count = (size_t)lround(rate_hz * length_s);
    memset(signal->mv, 0, signal->count * sizeof *signal->mv);
}

double signal_time_s(const bench_signal *signal, size_t index) {
    return (double)index / signal->rate_hz;
}

void signal_add_wave(bench_signal *signal, double (*shape)(double), double hz, double mv) {
    double first = probe_uniform(&signal->seed);
    for (size_t i = 0; i < signal->count; i++) {
        signal->mv[i] += mv * shape(fmod(first + hz * signal_time_s(signal, i), 1));
    }
}

double signal_sine(double phase) {
    return cos(2 * M_PI * phase) / 2;
}

double signal_triangle(double phase) {
    return 2 * fabs(phase - 0.5) - 0.5;
}

double signal_square(double phase) {
    return phase < 0.5 ? 0.5 : -0.5;
}

void signal_add_noise(bench_signal *signal, double rms_mv) {
    for (size_t i = 0; i < signal->count && rms_mv > 0; i++) {
        signal->mv[i] += rms_mv * probe_gaussian(&signal->seed);
    }
}

void signal_add_tail(bench_signal *signal, double start_mv, double decay_s) {
    for (size_t i = 0; i < signal->count; i++) {
        signal->mv[i] += start_mv * exp(-signal_time_s(signal, i) / decay_s);
    }
}

void signal_set(bench_signal *signal, double from_s, double to_s, double mv) {
    for (long i = lround(from_s * signal->rate_hz); i < lround(to_s * signal->rate_hz); i++) {
        signal->mv[i] = mv;
    }
}

void signal_clip(bench_signal *signal, double low_mv, double high_mv) {
    for (size_t i = 0; i < signal->count; i++) {
        signal->mv[i] = fmax(low_mv, fmin(high_mv, signal->mv[i]));
    }
}

void signal_round(bench_signal *signal, double step_mv) {
    for (size_t i = 0; i < signal->count; i++) {
        signal->mv[i] = step_mv * round(signal->mv[i] / step_mv);
    }
}

const json_t *signal_read(bench_signal *signal, const char *evaluator, const char *options, ...) {
    char members[200];
    va_list arguments;
    va_start(arguments, options);
    vsnprintf(members, sizeof members, options, arguments);
    va_end(arguments);
    char map[sizeof members + 2];
    snprintf(map, sizeof map, "{%s}", members);
    json_decref(signal->reading);
    signal->reading = probe(evaluator, map, signal->mv, signal->count, signal->rate_hz);
    return signal->reading;
}

double signal_view(const bench_signal *signal, const char *key) {
    return data_number(json_object_get(signal->reading, "view"), key);
}

double signal_mark(const bench_signal *signal, size_t index, const char *key) {
    return data_number(json_array_get(json_object_get(signal->reading, "marks"), index), key);
}
