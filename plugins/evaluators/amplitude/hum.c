#include "hum.h"

#include "shape.h"

#include <math.h>

enum {
    MAINS_COUNT = 2,
    HIGHEST_HARMONIC = 99
};

static const double MAINS_HZ[MAINS_COUNT] = {50, 60};
/* For the device's clock and the mains together. */
static const double MAINS_TOLERANCE = 0.03;
/* Hum below this share of the fundamental does no harm. */
static const double LEAST_SHARE = 5e-4;
/* Tones that differ by fewer cycles than this over the whole trace are not told apart. */
static const double RESOLUTION = 1.5;

bool hum_covers(double frequency, double rate_hz) {
    for (size_t i = 0; i < MAINS_COUNT; i++) {
        double mains = MAINS_HZ[i] / rate_hz;
        if (fabs(tone_alias(frequency) - tone_alias(mains)) <= MAINS_TOLERANCE * mains) {
            return true;
        }
    }
    return false;
}

/* What the lower of the third and the fifth harmonic that hum cannot imitate says of the wave. */
typedef struct guess {
    shape form;
    double harmonic_mv;
} guess;

static guess guess_shape(const tone *fundamental, const spectrum *rest, size_t count,
                         double rate_hz) {
    int order = hum_covers(3 * fundamental->frequency, rate_hz) ? 5 : 3;
    double place = tone_alias(order * fundamental->frequency);
    double reach = 1 / (double)count;
    double peak_mv = spectrum_peak(rest, place - reach, place + reach).peak_mv;
    double share = peak_mv / fundamental->peak_mv;
    if (share > 0.6 * fabs(shape_harmonic(SHAPE_SQUARE, order))) {
        return (guess){SHAPE_SQUARE, peak_mv};
    }
    bool pointed = share > 0.4 * shape_harmonic(SHAPE_TRIANGLE, order);
    return (guess){pointed ? SHAPE_TRIANGLE : SHAPE_SINE, peak_mv};
}

/* The low or odd harmonic of the ideal wave at a frequency; all 0 if none falls there. */
static tone harmonic_at(shape form, const tone *fundamental, double frequency, size_t count) {
    for (int order = 2; order <= HIGHEST_HARMONIC; order += order < SERIES_HARMONICS ? 1 : 2) {
        tone harmonic = {order * fundamental->frequency, order * fundamental->phase,
                         shape_harmonic(form, order) * fundamental->peak_mv};
        if (fabs(tone_alias(harmonic.frequency) - frequency) * (double)count < RESOLUTION) {
            return harmonic;
        }
    }
    return (tone){0};
}

void hum_remove(double *mv, size_t count, double rate_hz, const tone *fundamental,
                const spectrum *rest) {
    guess wave = guess_shape(fundamental, rest, count, rate_hz);
    for (size_t i = 0; i < MAINS_COUNT; i++) {
        double place = tone_alias(MAINS_HZ[i] / rate_hz);
        double reach = MAINS_TOLERANCE * MAINS_HZ[i] / rate_hz;
        tone peak = spectrum_peak(rest, place - reach, place + reach);
        tone own = harmonic_at(wave.form, fundamental, peak.frequency, count);
        /* The first harmonics of a clipped sine are all of about one size. */
        bool low_order = own.frequency > 0 && own.frequency < 10 * fundamental->frequency;
        double own_mv = wave.form == SHAPE_SINE && low_order ? wave.harmonic_mv : fabs(own.peak_mv);
        if (peak.peak_mv > LEAST_SHARE * fundamental->peak_mv + 1.5 * own_mv &&
            fabs(peak.frequency - fundamental->frequency) * (double)count > RESOLUTION) {
            tone_add(&own, -1, mv, count);
            tone hum = tone_refine(mv, count, peak.frequency);
            tone_add(&hum, -1, mv, count);
            tone_add(&own, 1, mv, count);
        }
    }
}
