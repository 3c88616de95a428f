#include "shape.h"

#include <math.h>
#include <string.h>

enum {
    TERMS = 2 * SERIES_HARMONICS + 1
};

static const char *const NAMES[] = {"sine", "triangle", "square", "wave of no known shape"};

/* Sizes of harmonics, as shares of the fundamental. The third is 0.111 of an ideal triangle and
 * 0.333 of a square. A 25 Hz low-pass and 12 % of compression together leave 0.066 of a 6.25 Hz
 * triangle; the same compression gives a sine 0.033. */
static const double SINE_MOST_DISTORTION = 0.06;
static const double TRIANGLE_LEAST_THIRD = 0.045;
static const double SQUARE_LEAST_THIRD = 0.2;
static const double SQUARE_MOST_THIRD = 0.6;
static const double MOST_SECOND = 0.15;

/* Chi-squared with two degrees of freedom, which noise passes once in 60,000 times. */
static const double SIGNIFICANT = 22;

shape shape_named(const char *name) {
    shape form = SHAPE_SINE;
    while (form != SHAPE_OTHER && strcmp(name, NAMES[form]) != 0) {
        form++;
    }
    return form;
}

const char *shape_name(shape form) {
    return NAMES[form];
}

double shape_harmonic(shape form, int order) {
    if (order % 2 == 1 && form == SHAPE_TRIANGLE) {
        return 1.0 / (order * order);
    }
    if (order % 2 == 1 && form == SHAPE_SQUARE) {
        return (order % 4 == 1 ? 1.0 : -1.0) / order;
    }
    return order == 1;
}

/* A constant, then the cosine and the sine of each harmonic. */
static void fill_row(double phase, double row[TERMS]) {
    rotor turn = {1, 0, cos(2 * M_PI * phase), sin(2 * M_PI * phase)};
    row[0] = 1;
    for (size_t term = 1; term < TERMS; term += 2) {
        rotor_advance(&turn);
        row[term] = turn.cos;
        row[term + 1] = turn.sin;
    }
}

static double size_mv(const series *terms, size_t order) {
    return hypot(terms->fit.coefficients[2 * order - 1], terms->fit.coefficients[2 * order]);
}

static double angle(const series *terms, size_t order) {
    return atan2(terms->fit.coefficients[2 * order], terms->fit.coefficients[2 * order - 1]);
}

static double share(const series *terms, size_t order) {
    return size_mv(terms, order) / size_mv(terms, 1);
}

void series_fit(const fold *folded, series *out) {
    out->fit = (regression){.terms = TERMS};
    for (size_t i = 0; i < folded->outline_count; i++) {
        double row[TERMS];
        fill_row(folded->outline[i].phase, row);
        regression_add(&out->fit, row, folded->outline[i].mv, folded->outline[i].samples);
    }
    regression_solve(&out->fit, folded->samples / 10);
    for (size_t order = 1; order <= SERIES_HARMONICS; order++) {
        out->resolved[order] = !out->fit.left_out[2 * order - 1] && !out->fit.left_out[2 * order];
    }
}

void series_prune(series *terms, double variance) {
    double samples = terms->fit.products[0][0];
    for (size_t order = 2; order <= SERIES_HARMONICS; order++) {
        if (pow(size_mv(terms, order), 2) * samples / 2 < SIGNIFICANT * variance) {
            terms->fit.left_out[2 * order - 1] = true;
            terms->fit.left_out[2 * order] = true;
        }
    }
    regression_solve(&terms->fit, 0);
}

double series_at(const series *terms, double phase) {
    double row[TERMS];
    fill_row(phase, row);
    return regression_predict(&terms->fit, row);
}

fold_level series_extreme(const series *terms, double sign, double variance) {
    double best = 0;
    double best_mv = -INFINITY;
    double step = 1.0 / 64;
    for (int reach = 32; step > 1e-4; reach = 4) {
        double around = best;
        for (int i = -reach; i <= reach; i++) {
            double mv = sign * series_at(terms, around + i * step);
            best = mv > best_mv ? around + i * step : best;
            best_mv = fmax(mv, best_mv);
        }
        step /= 4;
    }
    double row[TERMS];
    double opposite[TERMS];
    fill_row(best, row);
    fill_row(best + 0.5, opposite);
    for (size_t term = 0; term < TERMS; term++) {
        row[term] -= opposite[term];
    }
    /* Top and bottom share their coefficients, so each takes half the variance of the swing. */
    return (fold_level){sign * best_mv, variance * regression_leverage(&terms->fit, row) / 2, best,
                        best, false};
}

double series_distortion(const series *terms, shape form) {
    double squares = 0;
    for (size_t order = 2; order <= SERIES_HARMONICS; order++) {
        if (terms->resolved[order]) {
            squares += pow(share(terms, order) - fabs(shape_harmonic(form, (int)order)), 2);
        }
    }
    return sqrt(squares);
}

/* A flattened sine can have a triangle's third harmonic, but in the opposite phase. */
static bool flattened(const series *terms) {
    return cos(angle(terms, 3) - 3 * angle(terms, 1)) < -0.7;
}

bool series_resembles(const series *terms, shape form) {
    if (form == SHAPE_SINE) {
        return series_distortion(terms, form) <= SINE_MOST_DISTORTION;
    }
    if (share(terms, 2) > MOST_SECOND) {
        return false;
    }
    double third = share(terms, 3);
    if (form == SHAPE_TRIANGLE) {
        return third >= TRIANGLE_LEAST_THIRD && third < SQUARE_LEAST_THIRD && !flattened(terms);
    }
    return form == SHAPE_SQUARE && third >= SQUARE_LEAST_THIRD && third <= SQUARE_MOST_THIRD;
}

shape series_shape(const series *terms) {
    shape form = SHAPE_SINE;
    while (form != SHAPE_OTHER && !series_resembles(terms, form)) {
        form++;
    }
    return form;
}
