#include "stamps.h"

#include "stats/stats.h"

#include <float.h>
#include <math.h>

enum {
    STEPS_SAMPLED = 4096,
    LEAST_WINDOW = 64,
    MOST_WINDOW = STAMPS_CACHED / 4,
    WINDOWS_SAMPLED = 64,
    LEAST_PRINTED_DIGITS = 6, /* As `%g` and awk print; fewer only means that zeros were dropped. */
    LONGEST_BURST = 500
};

static uint64_t row_count(const stamps *self) {
    return spool_rows(self->values);
}

double stamps_at(stamps *self, uint64_t row) {
    if (row - self->cache_first >= self->cache_count) {
        self->cache_first = row > MOST_WINDOW ? row - MOST_WINDOW : 0;
        uint64_t left = row_count(self) - self->cache_first;
        self->cache_count = left < STAMPS_CACHED ? (size_t)left : STAMPS_CACHED;
        self->failed |= spool_read(self->values, self->column, self->cache_first, self->cache_count,
                                   self->cache, self->error) != ISOLINE_OK;
    }
    return self->cache[row - self->cache_first];
}

static double step_to(stamps *self, uint64_t row) {
    double before = stamps_at(self, row - 1);
    return stamps_at(self, row) - before;
}

static bool is_near(double a, double b) {
    return fabs(a - b) <= 0.01 * b;
}

/* ---- Stamps that advance evenly ---- */

/* How far rounding alone can move a step that ends at `stamp`. Where the period is one unit of the
 * last digit, a missing row looks just like rounding, and is taken for a missing row. */
static double rounding_at(const stamps *self, double stamp, double period) {
    int digits = self->digits > LEAST_PRINTED_DIGITS ? self->digits : LEAST_PRINTED_DIGITS;
    double unit = fmax(self->finest, pow(10, floor(log10(fabs(stamp))) + 1 - digits));
    return (is_near(period, unit) ? 0 : 1.001 * unit) + 4 * DBL_EPSILON * fabs(stamp);
}

static size_t sample_steps(stamps *self, double steps[STEPS_SAMPLED]) {
    size_t count = 0;
    for (; count < STEPS_SAMPLED && count + 1 < row_count(self); count++) {
        steps[count] = step_to(self, count + 1);
    }
    return count;
}

/* The mean of the first steps, without those that are far from their median. */
static double rough_period(stamps *self) {
    double steps[STEPS_SAMPLED];
    size_t count = sample_steps(self, steps);
    stats_quantile_sorting(steps, count, 0.5);
    double median = count > 0 ? steps[(count - 1) / 2] : 0;
    double reach = 1.001 * fmax(median / 2, self->finest);
    double sum = 0;
    size_t used = 0;
    size_t odd = 0;
    for (size_t i = 0; i < count; i++) {
        if (fabs(steps[i] - median) <= reach) {
            sum += steps[i];
            used++;
            odd += !is_near(steps[i], median);
        }
    }
    if (used == 0 || (is_near(median, self->finest) && odd <= 2 + used / 50)) {
        return median;
    }
    return sum / (double)used;
}

/* How far a step may be off without being a jump: between a quarter and half of a period. */
static double jitter_allowed(stamps *self, double period) {
    double steps[STEPS_SAMPLED];
    size_t count = sample_steps(self, steps);
    size_t used = 0;
    for (size_t i = 0; i < count; i++) {
        double off = fabs(steps[i] - period);
        if (off <= period / 2) {
            steps[used++] = off;
        }
    }
    return fmin(period / 2, fmax(period / 4, 3 * stats_quantile_sorting(steps, used, 0.98)));
}

/* Gives false if rows crowd together, as they do in bursts. */
static bool find_jumps(stamps *self, double period, stamp_grid *grid) {
    double allowed = jitter_allowed(self, period);
    uint64_t crowded = 0;
    uint64_t last_crowded = 0;
    for (uint64_t row = 1; row < row_count(self) && !self->jumps.overflowed; row++) {
        double step = step_to(self, row);
        double off = fabs(step - period);
        if (off <= allowed) {
            continue;
        }
        if (step >= 0 && off <= rounding_at(self, stamps_at(self, row), period)) {
            grid->hides_rows |= step == 0;
            continue;
        }
        jumps_add(&self->jumps, row, step);
        if (step >= 0 && step < period) {
            if (crowded++ > 0 && row == last_crowded + 1) {
                return false;
            }
            last_crowded = row;
        }
    }
    return !self->jumps.overflowed && crowded <= 2 + row_count(self) / 100;
}

/* Stretch `index` lies between the jumps `index - 1` and `index`. */
static uint64_t stretch_start(const stamps *self, size_t index) {
    if (index > self->jumps.count) {
        return row_count(self);
    }
    return index > 0 ? self->jumps.items[index - 1].row : 0;
}

typedef struct scatter {
    double xx, xy, yy; /* Sums of squares and products about each stretch's mean. */
    double spread;
} scatter;

/* Rows are x, and y is what `period` leaves unexplained, which keeps the sums small and exact. */
static scatter scatter_about(stamps *self, double period) {
    scatter total = {0};
    for (size_t s = 0; s <= self->jumps.count; s++) {
        uint64_t first = stretch_start(self, s);
        uint64_t count = stretch_start(self, s + 1) - first;
        double n = (double)count;
        double origin = stamps_at(self, first);
        double sum = 0;
        double low = 0;
        double high = 0;
        for (uint64_t i = 0; i < count; i++) {
            double y = stamps_at(self, first + i) - origin - (double)i * period;
            sum += y;
            total.xy += ((double)i - (n - 1) / 2) * y;
            total.yy += y * y;
            low = y < low ? y : low;
            high = y > high ? y : high;
        }
        total.xx += n * (n * n - 1) / 12;
        total.yy -= sum * sum / n;
        total.spread = fmax(total.spread, high - low);
    }
    return total;
}

/* Least squares. Rounding errors are a sawtooth, not noise, so they do not average away: a period
 * fits as well if it drifts off by a small part of the scatter, plus what chance allows. */
static void fit_line(stamps *self, double period, stamp_grid *grid) {
    scatter rough = scatter_about(self, period);
    grid->period = period + rough.xy / rough.xx;
    scatter fine = scatter_about(self, grid->period);
    double n = (double)row_count(self);
    double rms = fmin(sqrt(fmax(fine.yy, 0) / n), period);
    grid->period_doubt = (0.25 + 3 / sqrt(n)) * rms / sqrt(fine.xx / n);
    grid->spread = fine.spread;
}

/* Too few steps are left between the jumps to trust them. */
static bool jumps_prevail(const stamps *self) {
    return (self->jumps.count > 1 ? 3 : 2) * self->jumps.count >= row_count(self);
}

/* Bursts whose rows are evenly spaced look like a high rate with many long jumps. */
static bool jumps_are_rhythm(const stamps *self, double period) {
    double missing = 0;
    for (size_t i = 0; i < self->jumps.count; i++) {
        missing += self->jumps.items[i].step - period;
    }
    return self->jumps.count >= 5 && row_count(self) / self->jumps.count < LONGEST_BURST &&
           missing > period * (double)row_count(self) / 4;
}

bool stamps_fit(stamps *self, double period, stamp_grid *out) {
    *out = (stamp_grid){0};
    self->jumps = (jumps){.items = self->jumps.items};
    bool own_period = period == 0;
    period = own_period ? rough_period(self) : period;
    if (row_count(self) < 2 || period <= self->finest / 5 || !find_jumps(self, period, out) ||
        jumps_prevail(self) || (own_period && jumps_are_rhythm(self, period))) {
        return false;
    }
    fit_line(self, period, out);
    /* Under 1.5 units of the last digit, a missing row need not show in any single step. */
    double widest = 1.25 * self->finest;
    if (period < 1.5 * self->finest && out->spread > widest) {
        stamps_find_lasting_jumps(self, period, LEAST_WINDOW, 0);
        fit_line(self, period, out);
        return out->spread <= widest && out->period > 0;
    }
    return out->period > 0;
}

/* ---- Stamps that come in bursts ---- */

/* A stamp can be late but not early, so the least lateness in a window follows the true clock. */
static double lateness(stamps *self, uint64_t row, double period) {
    return stamps_at(self, row) - (double)row * period;
}

/* The least lateness in a window. It stops at the first that is within `enough`. */
static double least_lateness(stamps *self, uint64_t from, uint64_t window, double period,
                             double enough) {
    double least = INFINITY;
    for (uint64_t row = from; row < from + window && row < row_count(self) && least > enough;
         row++) {
        least = fmin(least, lateness(self, row, period));
    }
    return least;
}

/* How much the least lateness may move between windows, through jitter and clock error alone. */
static double drift_allowed(stamps *self, double period, uint64_t window, double clock_error) {
    double moves[WINDOWS_SAMPLED + 1];
    size_t count = 0;
    double before = 0;
    for (; count <= WINDOWS_SAMPLED && (count + 1) * window <= row_count(self); count++) {
        double least = least_lateness(self, count * window, window, period, -INFINITY);
        moves[count] = fabs(least - before);
        before = least;
    }
    double most = clock_error * (double)window * period;
    double usual = count > 3 ? stats_quantile_sorting(moves + 1, count - 1, 0.5) : INFINITY;
    return 0.75 * period + fmin(4 * usual, most);
}

void stamps_find_lasting_jumps(stamps *self, double period, double window, double clock_error) {
    self->jumps = (jumps){.items = self->jumps.items};
    uint64_t span = (uint64_t)fmin(fmax(window, LEAST_WINDOW), MOST_WINDOW);
    double allowed = drift_allowed(self, period, span, clock_error);
    double earlier = INFINITY; /* The least lateness in the window before this one. */
    double recent = lateness(self, 0, period);
    double longest_wait = 0;
    uint64_t window_start = 0;
    for (uint64_t row = 1; row < row_count(self) && !self->jumps.overflowed; row++) {
        double step = step_to(self, row);
        /* The file may end before its last burst has caught up. */
        double unfinished = row + span > row_count(self) ? longest_wait : 0;
        double before = fmin(earlier, recent);
        double limit = before + allowed + unfinished;
        double after = step > period ? least_lateness(self, row, span, period, limit) : before;
        bool jumped = step < 0 || after > limit;
        if (jumped) {
            jumps_add(&self->jumps, row, step < 0 ? step : period + after - before);
        } else {
            longest_wait = fmax(longest_wait, step - period);
        }
        if (jumped || row - window_start == span) {
            earlier = jumped ? INFINITY : recent;
            recent = INFINITY;
            window_start = row;
        }
        recent = fmin(recent, lateness(self, row, period));
    }
}

double stamps_mean_step(stamps *self) {
    double span = stamps_at(self, row_count(self) - 1) - stamps_at(self, 0);
    for (size_t i = 0; i < self->jumps.count; i++) {
        span -= self->jumps.items[i].step;
    }
    return span / (double)(row_count(self) - 1 - self->jumps.count);
}
