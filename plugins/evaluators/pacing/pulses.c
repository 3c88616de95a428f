#include "pulses.h"

#include <math.h>
#include <stdlib.h>

/* How far a pulse may be from where its neighbour predicts it, as a share of the spacing. */
static const double JITTER = 0.04;
/* In periods of the sine: the time over which a change is taken, and the longest calm within one
 * disturbance. What a blanking takes from the sine is calm at each crest and trough. */
static const double CHANGE_PERIODS = 0.08;
static const double CALM_PERIODS = 0.4;
/* A change of this share of the sine's peak is part of a disturbance; a tail changes less. */
static const double ACTIVE_SHARE = 0.15;

typedef struct activity {
    double *change_mv; /* How fast the trace leaves the sine, at each sample. */
    size_t count;
    double spacing;
    size_t calm;
    double visible_mv, active_mv;
} activity;

static void take_changes(const trace_samples *samples, const tone *sine, double *change_mv) {
    size_t lag = (size_t)fmax(1, round(CHANGE_PERIODS / sine->frequency));
    memcpy(change_mv, samples->mv, samples->count * sizeof *change_mv);
    tone_add(sine, -1, change_mv, samples->count);
    for (size_t i = samples->count; i-- > 0;) {
        change_mv[i] = i >= lag ? fabs(change_mv[i] - change_mv[i - lag]) : 0;
    }
}

/* The sample that changes most within `reach` of a place, or the nearest end of the trace. */
static size_t strongest(const activity *trace, double place, double reach) {
    double end = (double)trace->count - 1;
    size_t best = (size_t)fmax(0, fmin(end, place - reach));
    size_t last = (size_t)fmax(0, fmin(end, place + reach));
    for (size_t i = best; i <= last; i++) {
        best = trace->change_mv[i] > trace->change_mv[best] ? i : best;
    }
    return best;
}

/* Walks back from a sample to the start of its disturbance, by at most `reach`. */
static double onset_before(const activity *trace, size_t index, double reach) {
    size_t earliest = (size_t)fmax(0, (double)index - reach);
    size_t onset = index;
    for (size_t i = index; i > earliest && onset - i < trace->calm; i--) {
        onset = trace->change_mv[i - 1] > trace->active_mv ? i - 1 : onset;
    }
    return (double)onset;
}

/* The strongest disturbance that comes three times in rhythm, so that no lone artefact leads. */
static double find_anchor(const activity *trace) {
    double spacing = trace->spacing;
    size_t best = 0;
    double best_mv = -1;
    for (size_t cell = 1; ((double)cell + 2) * spacing <= (double)trace->count; cell++) {
        size_t index = strongest(trace, ((double)cell + 0.5) * spacing, spacing / 2);
        size_t before = strongest(trace, (double)index - spacing, JITTER * spacing);
        size_t after = strongest(trace, (double)index + spacing, JITTER * spacing);
        double mv =
            fmin(trace->change_mv[index], fmin(trace->change_mv[before], trace->change_mv[after]));
        best = mv > best_mv ? index : best;
        best_mv = fmax(mv, best_mv);
    }
    return onset_before(trace, best, spacing);
}

/* Steps from pulse to pulse, from `place` on, as far as the trace goes. */
static void follow(const activity *trace, double place, double step, pulses *found) {
    double reach = JITTER * trace->spacing;
    while (place >= 0 && place < (double)trace->count) {
        size_t index = strongest(trace, place, reach);
        if (trace->change_mv[index] > trace->visible_mv) {
            place = onset_before(trace, index, (double)index - (place - reach));
            found->visible++;
        }
        found->onsets[found->count++] = place;
        place += step;
    }
}

static void reverse(double *values, size_t count) {
    for (size_t i = 0; i < count / 2; i++) {
        double value = values[i];
        values[i] = values[count - 1 - i];
        values[count - 1 - i] = value;
    }
}

bool pulses_locate(const trace_samples *samples, const carrier *wave, double spacing, pulses *out) {
    double visible_mv = 8 * wave->noise_mv + 0.01 * wave->sine.peak_mv;
    activity trace = {.change_mv = malloc(samples->count * sizeof *trace.change_mv),
                      .count = samples->count,
                      .spacing = spacing,
                      .calm = (size_t)(CALM_PERIODS / wave->sine.frequency),
                      .visible_mv = visible_mv,
                      .active_mv = fmax(visible_mv, ACTIVE_SHARE * wave->sine.peak_mv)};
    if (!trace.change_mv) {
        return false;
    }
    size_t room = 2 * (size_t)((double)samples->count / spacing) + 4;
    *out = (pulses){.onsets = malloc(room * sizeof *out->onsets)};
    if (out->onsets) {
        take_changes(samples, &wave->sine, trace.change_mv);
        double anchor = find_anchor(&trace);
        follow(&trace, anchor - spacing, -spacing, out);
        reverse(out->onsets, out->count);
        follow(&trace, anchor, spacing, out);
    }
    free(trace.change_mv);
    return out->onsets != NULL;
}
