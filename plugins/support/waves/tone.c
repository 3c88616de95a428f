#include "waves/tone.h"

#include "waves/regression.h"

#include <math.h>

enum {
    MOST_STEPS = 8
};

/* In cycles over the whole row. A step leaves an error of about its own square. */
static const double LARGEST_STEP = 0.5;
static const double LAST_STEP = 0.005;

rotor rotor_start(double phase, double step) {
    return (rotor){cos(2 * M_PI * phase), sin(2 * M_PI * phase), cos(2 * M_PI * step),
                   sin(2 * M_PI * step)};
}

/* The normal equations for cos, sin, t cos and t sin, where t runs from -0.5 to 0.5 and the phase
 * is 0 at t = 0. Window and time are symmetric, so the odd sums vanish. */
static regression correlate(const double *mv, size_t count, double frequency) {
    double step = 1 / (double)count;
    double t = 0.5 * step - 0.5;
    rotor wave = rotor_start(frequency * t * (double)count, frequency);
    rotor window = rotor_start(t, step);
    regression fit = {.terms = 4};
    for (size_t i = 0; i < count; i++) {
        double c = (1 + window.cos) * wave.cos;
        double s = (1 + window.cos) * wave.sin;
        fit.products[0][0] += c * wave.cos;
        fit.products[1][1] += s * wave.sin;
        fit.products[2][1] += t * c * wave.sin;
        fit.products[2][2] += t * t * c * wave.cos;
        fit.products[3][3] += t * t * s * wave.sin;
        fit.moments[0] += c * mv[i];
        fit.moments[1] += s * mv[i];
        fit.moments[2] += t * c * mv[i];
        fit.moments[3] += t * s * mv[i];
        t += step;
        rotor_advance(&wave);
        rotor_advance(&window);
    }
    fit.products[3][0] = fit.products[2][1];
    return fit;
}

static tone tone_of(const regression *fit, size_t count, double frequency) {
    const double *part = fit->coefficients;
    double phase = -atan2(part[1], part[0]) / (2 * M_PI) - frequency * ((double)count - 1) / 2;
    return (tone){frequency, phase - floor(phase), hypot(part[0], part[1])};
}

tone tone_fit(const double *mv, size_t count, double frequency) {
    regression fit = correlate(mv, count, frequency);
    fit.terms = 2;
    regression_solve(&fit, 1e-3 * (double)count);
    return tone_of(&fit, count, frequency);
}

tone tone_refine(const double *mv, size_t count, double frequency) {
    for (int steps = 1;; steps++) {
        regression fit = correlate(mv, count, frequency);
        regression_solve(&fit, 1e-4 * (double)count);
        const double *part = fit.coefficients;
        double power = part[0] * part[0] + part[1] * part[1];
        double step = power > 0 ? (part[1] * part[2] - part[0] * part[3]) / (2 * M_PI * power) : 0;
        frequency += fmax(-LARGEST_STEP, fmin(LARGEST_STEP, step)) / (double)count;
        if (fabs(step) < LAST_STEP || steps == MOST_STEPS) {
            return tone_of(&fit, count, frequency);
        }
    }
}

void tone_add(const tone *wave, double times, double *mv, size_t count) {
    rotor turn = rotor_start(wave->phase, wave->frequency);
    double peak_mv = times * wave->peak_mv;
    for (size_t i = 0; i < count; i++) {
        mv[i] += peak_mv * turn.cos;
        rotor_advance(&turn);
    }
}

double tone_alias(double frequency) {
    return fabs(frequency - round(frequency));
}
