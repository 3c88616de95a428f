#include "hum.h"

#include <complex.h>
#include <math.h>
#include <stdlib.h>

/* Frames are two hops long. The phase from one to the next is unambiguous within 2.5 Hz. */
static const double HOP_S = 0.2;
/* How well one frame must predict the next for the sine to be steady. Noise gives about 0.2. */
static const double STEADY = 0.7;

typedef struct frames {
    size_t hop, count;
    double from, to;        /* Frames that reach in between these are not used. */
    double *taper;          /* 2 * hop weights that add up to hop. */
    double complex *phasor; /* Of each frame, referred to the first sample of the trace. */
} frames;

static bool is_clean(const frames *all, size_t frame) {
    return (double)((frame + 2) * all->hop) < all->from || (double)(frame * all->hop) > all->to;
}

/* `turn` is the sine's advance from one sample to the next, in radians. */
static void demodulate(const trace_samples *samples, const frames *all, double turn) {
    double complex step = cexp(-I * turn);
    for (size_t frame = 0; frame < all->count; frame++) {
        const double *mv = samples->mv + frame * all->hop;
        double complex wave = cexp(-I * turn * (double)(frame * all->hop));
        double complex sum = 0;
        for (size_t i = 0; i < 2 * all->hop; i++) {
            sum += all->taper[i] * (mv[i] - mv[all->hop]) * wave;
            wave *= step;
        }
        all->phasor[frame] = 2 * sum / (double)all->hop;
    }
}

/* The mean turn of the phasor from one frame to the next. Its length is 1 for a steady sine. */
static double complex advance(const frames *all) {
    double complex sum = 0;
    double power = 0;
    for (size_t frame = 1; frame < all->count; frame++) {
        if (is_clean(all, frame - 1) && is_clean(all, frame)) {
            sum += all->phasor[frame] * conj(all->phasor[frame - 1]);
            power += (pow(cabs(all->phasor[frame]), 2) + pow(cabs(all->phasor[frame - 1]), 2)) / 2;
        }
    }
    return power > 0 ? sum / power : 0;
}

/* The mean over the clean frames nearby: long enough to leave the noise alone. */
static double complex phasor_near(const frames *all, size_t hop_number) {
    double complex sum = 0;
    double count = 0;
    for (size_t frame = hop_number > 5 ? hop_number - 5 : 0;
         frame < all->count && frame < hop_number + 5; frame++) {
        if (is_clean(all, frame)) {
            sum += all->phasor[frame];
            count++;
        }
    }
    return count > 0 ? sum / count : 0;
}

static void remove_near(trace_samples *samples, const frames *all, double hz) {
    double turn = 2 * M_PI * hz / samples->rate_hz;
    /* Sampling can fold the hum onto the slow changes that are to be measured. */
    if (fabs(remainder(hz, samples->rate_hz)) < 20) {
        return;
    }
    demodulate(samples, all, turn);
    double complex drift = advance(all);
    if (cabs(drift) < STEADY) {
        return;
    }
    turn += carg(drift) / (double)all->hop;
    demodulate(samples, all, turn);
    double complex step = cexp(I * turn);
    double complex wave = 0;
    for (size_t i = 0; i < samples->count; i++) {
        if (i % all->hop == 0) {
            wave = phasor_near(all, i / all->hop) * cexp(I * turn * (double)i);
        }
        samples->mv[i] -= creal(wave);
        wave *= step;
    }
}

bool hum_remove(trace_samples *samples, double from, double to) {
    size_t hop = (size_t)ceil(HOP_S * samples->rate_hz);
    if (samples->count < 10 * hop) {
        return true;
    }
    frames all = {.hop = hop, .count = samples->count / hop - 1, .from = from, .to = to};
    all.taper = calloc(2 * hop, sizeof *all.taper);
    all.phasor = calloc(all.count, sizeof *all.phasor);
    bool allocated = all.taper && all.phasor;
    if (allocated) {
        for (size_t i = 0; i < 2 * hop; i++) {
            all.taper[i] = (1 - cos(M_PI * (double)i / (double)hop)) / 2;
        }
        remove_near(samples, &all, 50);
        remove_near(samples, &all, 60);
    }
    free(all.taper);
    free(all.phasor);
    return allocated;
}
