#include "isolate.h"

#include "baseline.h"
#include "hum.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    MOST_ROUNDS = 8
};

/* A shorter mean would take much of the noise, and a little of a square wave, for baseline. */
static const double LEAST_SPAN_S = 0.15;
static const double LEAST_SPAN_SAMPLES = 75;
/* In cycles over the whole trace. */
static const double SETTLED_CYCLES = 1e-3;

static bool measurable(const tone *wave, size_t count) {
    double cycles = fmin(wave->frequency, 0.5 - wave->frequency) * (double)count;
    return wave->peak_mv > 0 && cycles >= ISOLATE_LEAST_PERIODS && count >= ISOLATE_LEAST_SAMPLES;
}

/* Baseline and frequency depend on each other where there are few periods. */
static void settle(const trace_samples *samples, isolated *wave, double *scratch) {
    size_t count = wave->count;
    double least_span =
        fmin(fmax(LEAST_SPAN_S * samples->rate_hz, LEAST_SPAN_SAMPLES), (double)count / 8);
    double periods = ceil(least_span * wave->fundamental.frequency);
    for (int round = 0; round < MOST_ROUNDS && measurable(&wave->fundamental, count); round++) {
        tone before = wave->fundamental;
        double span = periods / before.frequency;
        memcpy(wave->mv, samples->mv, count * sizeof *wave->mv);
        /* A mean over a fractional span would keep a little of a fast tone. */
        tone_add(&before, -1, wave->mv, count);
        baseline_remove(wave->mv, count, span, scratch);
        tone_add(&before, 1, wave->mv, count);
        wave->margin = (size_t)(span / 2);
        wave->fundamental = tone_refine(wave->mv, count, before.frequency);
        if (fabs(wave->fundamental.frequency - before.frequency) * (double)count < SETTLED_CYCLES) {
            break;
        }
    }
}

static tone strongest_rival(const spectrum *rest, size_t count, double rate_hz) {
    tone rival = spectrum_peak(rest, ISOLATE_LEAST_PERIODS / (double)count, 0.5);
    return hum_covers(rival.frequency, rate_hz) ? (tone){0} : rival;
}

static bool clean(const trace_samples *samples, isolated *wave) {
    spectrum rest;
    tone_add(&wave->fundamental, -1, wave->mv, wave->count);
    if (!spectrum_take(wave->mv, wave->count, &rest)) {
        return false;
    }
    wave->rival = strongest_rival(&rest, wave->count, samples->rate_hz);
    hum_remove(wave->mv, wave->count, samples->rate_hz, &wave->fundamental, &rest);
    tone_add(&wave->fundamental, 1, wave->mv, wave->count);
    free(rest.power);
    return true;
}

static bool find(const trace_samples *samples, double low, double high, isolated *wave) {
    spectrum all;
    memcpy(wave->mv, samples->mv, wave->count * sizeof *wave->mv);
    spectrum_level(wave->mv, wave->count);
    if (!spectrum_take(wave->mv, wave->count, &all)) {
        return false;
    }
    double cycle = 1 / (double)wave->count;
    double lowest = 2 * cycle;
    wave->dominant = spectrum_peak(&all, lowest, 0.5);
    tone peak = spectrum_peak(&all, fmax(lowest, low - cycle / 2), high + cycle / 2);
    free(all.power);
    if (peak.peak_mv > 0) {
        wave->fundamental = tone_refine(wave->mv, wave->count, peak.frequency);
    }
    return true;
}

bool isolate(const trace_samples *samples, double low, double high, isolated *out) {
    size_t count = samples->count;
    *out = (isolated){.mv = malloc((2 * count + 1) * sizeof *out->mv), .count = count};
    if (!out->mv || !find(samples, low, high, out)) {
        return false;
    }
    settle(samples, out, out->mv + count);
    if (measurable(&out->fundamental, count)) {
        return clean(samples, out);
    }
    out->fundamental = (tone){0};
    return true;
}
