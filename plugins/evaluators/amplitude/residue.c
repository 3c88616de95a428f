#include "residue.h"

#include "stats/stats.h"

#include <math.h>
#include <stdlib.h>

enum {
    MOST_PIECES = 256,
    SAMPLES_A_PIECE = 10,
    LEAST_FREEDOM = 16,
    MOST_BLOCKS = 32
};

/* What a steady wave may do, beyond what noise explains. */
static const double MOST_GAIN_CHANGE = 0.03;
static const double MOST_PHASE_CHANGE = 0.12; /* Radians. */
static const double MOST_BURST = 0.3;         /* Of the fundamental's rms, */
static const double BURST_S = 0.04;           /* over this time. */

/* The periodic part is a straight line in each piece of the period. */
typedef struct piece {
    double samples, x, y, xx, xy;
    double slope;
} piece;

typedef struct pieces {
    piece at[MOST_PIECES];
    double count;
    const isolated *wave;
    const plateau_edges *edges;
} pieces;

/* NULL beside an edge. `x` runs from 0 to 1 in the piece. */
static piece *piece_of(pieces *all, size_t index, double *x) {
    double phase = fold_phase(&all->wave->fundamental, index);
    double reach = fmin(0.15, 1.5 * all->wave->fundamental.frequency + 1 / all->count);
    if (all->edges && (fabs(fold_distance(phase, all->edges->rise)) < reach ||
                       fabs(fold_distance(phase, all->edges->fall)) < reach)) {
        return NULL;
    }
    int place = (int)(phase * all->count);
    *x = phase * all->count - place;
    return &all->at[place];
}

/* Returns the degrees of freedom that are left. */
static double fit_pieces(pieces *all, const double *mv) {
    double x = 0;
    for (size_t i = all->wave->margin; i < all->wave->count - all->wave->margin; i++) {
        piece *part = piece_of(all, i, &x);
        if (part) {
            *part = (piece){part->samples + 1, part->x + x,          part->y + mv[i],
                            part->xx + x * x,  part->xy + x * mv[i], 0};
        }
    }
    double freedom = 0;
    for (piece *part = all->at; part < all->at + MOST_PIECES; part++) {
        if (part->samples > 0) {
            part->x /= part->samples;
            part->y /= part->samples;
            double spread = part->xx - part->samples * part->x * part->x;
            bool slopes = spread > 0.05 + 1e-3 * part->samples;
            part->slope = slopes ? (part->xy - part->samples * part->x * part->y) / spread : 0;
            freedom += part->samples - 1 - slopes;
        }
    }
    return freedom;
}

/* Fills `left_mv` with the residue, and returns its variance. */
static double subtract_periodic(const isolated *wave, const plateau_edges *edges, double *left_mv) {
    size_t inner = wave->count - 2 * wave->margin;
    pieces all = {.count = fmin(MOST_PIECES, ceil((double)inner / SAMPLES_A_PIECE)),
                  .wave = wave,
                  .edges = edges};
    memcpy(left_mv, wave->mv, wave->count * sizeof *left_mv);
    if (!edges) {
        tone_add(&wave->fundamental, -1, left_mv, wave->count);
    }
    double freedom = fit_pieces(&all, left_mv);
    double squares = 0;
    for (size_t i = 0; i < wave->count; i++) {
        double x = 0;
        const piece *part = piece_of(&all, i, &x);
        bool known = part && part->samples > 0;
        left_mv[i] = known ? left_mv[i] - part->y - part->slope * (x - part->x) : 0;
        squares += i >= wave->margin && i < wave->margin + inner ? left_mv[i] * left_mv[i] : 0;
    }
    /* Too few samples to show the noise must not pass for none. */
    return freedom >= LEAST_FREEDOM ? squares / freedom : pow(wave->fundamental.peak_mv, 2);
}

/* The residue's parts in phase and in quadrature with the fundamental, block by block, in mV. */
typedef struct blocks {
    double in_phase[MOST_BLOCKS];
    double quadrature[MOST_BLOCKS];
    size_t count;
    double length; /* In samples. */
} blocks;

static blocks demodulate(const isolated *wave, const double *left_mv, size_t count) {
    size_t inner = wave->count - 2 * wave->margin;
    blocks out = {.count = count, .length = (double)inner / (double)count};
    rotor turn =
        rotor_start(fold_phase(&wave->fundamental, wave->margin), wave->fundamental.frequency);
    size_t i = 0;
    for (size_t block = 0; block < count; block++) {
        for (size_t end = (block + 1) * inner / count; i < end; i++) {
            out.in_phase[block] += left_mv[wave->margin + i] * turn.cos;
            out.quadrature[block] += left_mv[wave->margin + i] * turn.sin;
            rotor_advance(&turn);
        }
        out.in_phase[block] *= 2 / out.length;
        out.quadrature[block] *= 2 / out.length;
    }
    return out;
}

/* A device's low-pass gathers its noise at the frequencies where the wave is. */
static double variance_nearby(const isolated *wave, const double *left_mv) {
    blocks parts = demodulate(wave, left_mv, MOST_BLOCKS);
    double squares = 0;
    for (size_t i = 0; i < parts.count; i++) {
        squares += pow(parts.in_phase[i], 2) + pow(parts.quadrature[i], 2);
    }
    return squares / (double)parts.count * parts.length / 4;
}

/* Noise is judged from the typical change between neighbours, which a step does not raise. */
static void look_for_change(const isolated *wave, const blocks *parts, const double *part_mv,
                            double allowed, const char *what, residue *out) {
    double changes[MOST_BLOCKS];
    size_t worst = 0;
    for (size_t i = 1; i < parts->count; i++) {
        changes[i - 1] = fabs(part_mv[i] - part_mv[i - 1]);
        worst = fabs(part_mv[i]) > fabs(part_mv[worst]) ? i : worst;
    }
    double deviation_mv = out->noise_mv * sqrt(2 / parts->length);
    if (parts->count >= 8) {
        double typical_mv = stats_quantile_sorting(changes, parts->count - 1, 0.6);
        deviation_mv = fmax(0.7 * deviation_mv, typical_mv);
    }
    if (fabs(part_mv[worst]) > allowed * wave->fundamental.peak_mv + 6 * deviation_mv) {
        out->unsteady = what;
        out->unsteady_index = (double)wave->margin + ((double)worst + 0.5) * parts->length;
    }
}

/* How far the baseline moves within one margin of the trace, from sample `first` on. */
static double baseline_swing(const trace_samples *samples, const isolated *wave, size_t first) {
    size_t last = first + wave->margin;
    return fabs((samples->mv[last] - wave->mv[last]) - (samples->mv[first] - wave->mv[first]));
}

static void look_for_burst(const trace_samples *samples, const isolated *wave,
                           const double *left_mv, residue *out) {
    size_t length = (size_t)fmax(4, BURST_S * samples->rate_hz);
    double allowed_mv = MOST_BURST * wave->fundamental.peak_mv / M_SQRT2 + 4 * out->noise_mv;
    /* In the margins, a moving baseline is not known well. */
    double slack_mv = fmax(baseline_swing(samples, wave, 0),
                           baseline_swing(samples, wave, wave->count - 1 - wave->margin));
    double squares = 0;
    for (size_t i = 0; i < wave->count; i++) {
        squares += left_mv[i] * left_mv[i];
        squares -= i >= length ? left_mv[i - length] * left_mv[i - length] : 0;
        bool inner = i >= wave->margin + length && i < wave->count - wave->margin;
        double most_mv = allowed_mv + (inner ? 0 : slack_mv);
        if (squares > most_mv * most_mv * (double)length) {
            out->unsteady = "it is interrupted";
            out->unsteady_index = (double)i;
            return;
        }
    }
}

bool residue_examine(const trace_samples *samples, const isolated *wave, const plateau_edges *edges,
                     residue *out) {
    double *left_mv = malloc(wave->count * sizeof *left_mv);
    if (!left_mv) {
        return false;
    }
    double variance = subtract_periodic(wave, edges, left_mv);
    *out = (residue){sqrt(variance), fmax(variance, variance_nearby(wave, left_mv)), NULL, 0};
    double periods = (double)(wave->count - 2 * wave->margin) * wave->fundamental.frequency;
    blocks parts = demodulate(wave, left_mv, (size_t)fmax(2, fmin(MOST_BLOCKS, periods)));
    look_for_change(wave, &parts, parts.quadrature, MOST_PHASE_CHANGE, "its phase shifts", out);
    look_for_change(wave, &parts, parts.in_phase, MOST_GAIN_CHANGE, "its size changes", out);
    look_for_burst(samples, wave, left_mv, out);
    free(left_mv);
    return true;
}
