#include "timing.h"

#include "messages.h"
#include "stamps.h"

#include <math.h>
#include <stdlib.h>

#define LEAST_RATE_HZ 1e-6
#define MOST_RATE_HZ 1e13
#define CLEARLY_OTHER_RATE 0.005 /* Less than this is an ordinary clock's error. */
#define MOST_CLOCK_ERROR 0.05
#define SAME_ORDER 0.1
#define LONGEST_BARE_STEP_S 0.02 /* In ms, a step this short would be 50 kHz or more. */
#define BURST_WINDOW_S 2.0

typedef struct clocking {
    const isoline_open_request *request;
    const layout *plan;
    isoline_error *error;
    double stated_hz; /* By the file, or else by the user; 0 if by neither. */
    double seconds;   /* In one unit of the stamps; 0 while unknown. */
    double rate_hz;
    stamps stamps;
} clocking;

static bool differs(double value, double reference, double fraction) {
    return !(fabs(value - reference) <= fraction * reference);
}

static isoline_status ask_for_rate(const clocking *self, const char *cause) {
    const column *time = self->plan->time;
    return ISOLINE_REFUSE(self->error, LINE "%s%s: %s; give the sample rate with --rate HZ",
                          self->plan->first_line, time ? ", " : "", time ? time->label : "", cause);
}

/* The rate with the fewest digits that fits the stamps: 360, not 359.9997; but 499.8, not 500. */
static double simplest_rate_hz(const stamp_grid *grid, double seconds) {
    double fitted_hz = 1 / (grid->period * seconds);
    double doubt = grid->period_doubt / grid->period + 1e-10;
    double rounded_hz = fitted_hz;
    for (int decimals = 0; decimals < 11; decimals++) {
        char text[32];
        snprintf(text, sizeof text, "%.*e", decimals, fitted_hz);
        rounded_hz = strtod(text, NULL);
        if (!differs(rounded_hz, fitted_hz, doubt)) {
            break;
        }
    }
    return rounded_hz;
}

/* The unit in which a step is about one period of the stated rate, or 0. */
static double matching_unit_s(const clocking *self, double step) {
    static const double units_s[] = {1, 1e-3, 1e-6, 1e-9};
    for (size_t i = 0; i < sizeof units_s / sizeof *units_s; i++) {
        if (!differs(step * units_s[i] * self->stated_hz, 1, SAME_ORDER)) {
            return units_s[i];
        }
    }
    return 0;
}

/* For even stamps that state no unit. */
static isoline_status settle_unit(clocking *self, double period) {
    const column *time = self->plan->time;
    bool looks_like_seconds = period <= 1.001 * LONGEST_BARE_STEP_S && !*time->heading.unit;
    if (self->stated_hz > 0) {
        self->seconds = matching_unit_s(self, period);
    } else if (looks_like_seconds) {
        self->seconds = 1;
        messages_warn(self->request, "%s states no unit of time, and was read as seconds",
                      time->label);
    } else {
        return ask_for_rate(self, "the time has no known unit, as time_s or time_ms would have");
    }
    if (self->seconds == 0 && looks_like_seconds) {
        messages_warn(self->request, "%.9g Hz was used, but if %s is in seconds it gives %.6g Hz",
                      self->stated_hz, time->label, 1 / period);
    }
    return ISOLINE_OK;
}

static isoline_status time_by_grid(clocking *self, const stamp_grid *grid) {
    const char *label = self->plan->time->label;
    if (self->seconds == 0 && settle_unit(self, grid->period) != ISOLINE_OK) {
        return ISOLINE_REFUSED;
    }
    if (self->seconds == 0) { /* The stamps are ticks of some clock. */
        self->seconds = 1 / (self->stated_hz * grid->period);
        return ISOLINE_OK;
    }
    double stated_period = 1 / (self->plan->rate_hz * self->seconds);
    if (differs(stated_period, grid->period, grid->period_doubt / grid->period)) {
        self->rate_hz = simplest_rate_hz(grid, self->seconds);
    }
    if (self->stated_hz > 0 && differs(self->rate_hz, self->stated_hz, CLEARLY_OTHER_RATE)) {
        messages_warn(self->request, "%s gives %.9g Hz, which was used in place of the %s %.9g Hz",
                      label, self->rate_hz, self->plan->rate_hz > 0 ? "stated" : "given",
                      self->stated_hz);
    }
    if (grid->hides_rows) {
        messages_warn(self->request, "%s has too few digits to show a single missing row", label);
    } else if (grid->spread > 1.5 * grid->period) {
        messages_warn(self->request, "%s wanders by %.3g s about a steady %.9g Hz", label,
                      grid->spread * self->seconds, self->rate_hz);
    }
    return ISOLINE_OK;
}

static void time_by_stated_rate(clocking *self) {
    stamps_find_lasting_jumps(&self->stamps, 1 / (self->stated_hz * self->seconds),
                              BURST_WINDOW_S * self->stated_hz, MOST_CLOCK_ERROR);
    const char *label = self->plan->time->label;
    messages_warn(self->request,
                  "the time stamps in %s are uneven or come in bursts, so the rate of %.9g Hz was "
                  "used; a few missing rows would not show in them",
                  label, self->stated_hz);
    double mean_hz = 1 / (stamps_mean_step(&self->stamps) * self->seconds);
    if (isfinite(mean_hz) && differs(mean_hz, self->stated_hz, MOST_CLOCK_ERROR)) {
        messages_warn(self->request, "%s gives about %.4g Hz on average, not %.9g Hz", label,
                      mean_hz, self->stated_hz);
    }
}

static isoline_status time_by_stamps(clocking *self) {
    stamp_grid grid;
    if (stamps_fit(&self->stamps, 0, &grid)) {
        return time_by_grid(self, &grid);
    }
    if (self->stated_hz == 0) {
        return ask_for_rate(self, "the time stamps are uneven, come in bursts or do not advance");
    }
    if (self->seconds == 0) {
        self->stamps.jumps.count = 0;
        self->seconds = matching_unit_s(self, stamps_mean_step(&self->stamps));
    }
    if (self->seconds == 0) {
        return ISOLINE_REFUSE(self->error,
                              LINE ", %s: the time stamps are uneven and fit %.9g Hz in no unit; "
                                   "state theirs, as in time_s or time_ms",
                              self->plan->first_line, self->plan->time->label, self->stated_hz);
    }
    if (stamps_fit(&self->stamps, 1 / (self->stated_hz * self->seconds), &grid)) {
        return time_by_grid(self, &grid);
    }
    time_by_stated_rate(self);
    return ISOLINE_OK;
}

static isoline_status settle_rate(clocking *self, const rows *table) {
    const layout *plan = self->plan;
    self->rate_hz = self->stated_hz;
    if (plan->rate_hz > 0 && self->request->rate_hz > 0 &&
        differs(self->request->rate_hz, plan->rate_hz, CLEARLY_OTHER_RATE)) {
        messages_warn(self->request, "the file states %.9g Hz, so the given %.9g Hz was not used",
                      plan->rate_hz, self->request->rate_hz);
    }
    if (!plan->time || spool_rows(table->values) < 2) {
        const char *cause =
            plan->time ? "one row shows no rate" : "the file states no rate and no times";
        return self->stated_hz > 0 ? ISOLINE_OK : ask_for_rate(self, cause);
    }
    const column_tally *tally = &table->tallies[self->stamps.column];
    self->stamps.finest = pow(10, tally->last_place);
    self->stamps.digits = tally->digits;
    return time_by_stamps(self);
}

static uint64_t row_of(const jumps *list, size_t index) {
    return index < list->count ? list->items[index].row : UINT64_MAX;
}

/* Where both the stamps and the counter jump, the stamps tell how far. */
static isoline_status merge_gaps(const clocking *self, const jumps *counted, timing *out) {
    const jumps *stamped = &self->stamps.jumps;
    if (stamped->overflowed || counted->overflowed) {
        return ISOLINE_REFUSE(self->error, "time jumps more often than the limit of %d times",
                              JUMPS_MOST);
    }
    out->gaps = calloc(stamped->count + counted->count + 1, sizeof *out->gaps);
    if (!out->gaps) {
        return OUT_OF_MEMORY(self->error);
    }
    for (size_t s = 0, c = 0; s < stamped->count || c < counted->count;) {
        bool by_stamp = row_of(stamped, s) <= row_of(counted, c);
        const jump *next = by_stamp ? &stamped->items[s++] : &counted->items[c];
        double step_s = next->step * (by_stamp ? self->seconds : 1 / self->rate_hz);
        out->gaps[out->gap_count++] =
            (isoline_gap){(double)next->row / self->rate_hz, step_s - 1 / self->rate_hz};
        while (row_of(counted, c) == next->row) {
            c++;
        }
    }
    return ISOLINE_OK;
}

static isoline_status settle(clocking *self, const rows *table, timing *out) {
    isoline_status status = settle_rate(self, table);
    if (self->plan->time) {
        out->start_s = stamps_at(&self->stamps, 0) * self->seconds;
    }
    if (self->stamps.failed || status != ISOLINE_OK) {
        return self->stamps.failed ? ISOLINE_FAILED : status;
    }
    if (!(self->rate_hz >= LEAST_RATE_HZ && self->rate_hz <= MOST_RATE_HZ)) {
        return ISOLINE_REFUSE(self->error, "a rate of %g Hz is outside the limits, %g to %g Hz",
                              self->rate_hz, LEAST_RATE_HZ, MOST_RATE_HZ);
    }
    out->rate_hz = self->rate_hz;
    status = merge_gaps(self, &table->counter_jumps, out);
    if (status == ISOLINE_OK && out->gap_count > 0) {
        messages_warn(
            self->request,
            "time jumps or runs backwards (gaps: %zu), first by %+.6g s after sample %.0f",
            out->gap_count, out->gaps[0].length_s, out->gaps[0].at_s * out->rate_hz);
    }
    return status;
}

isoline_status timing_find(const isoline_open_request *request, const layout *plan,
                           const rows *table, timing *out, isoline_error *error) {
    *out = (timing){0};
    clocking *self = calloc(1, sizeof *self);
    if (!self) {
        return OUT_OF_MEMORY(error);
    }
    self->request = request;
    self->plan = plan;
    self->error = self->stamps.error = error;
    self->stated_hz = plan->rate_hz > 0 ? plan->rate_hz : request->rate_hz;
    self->seconds = plan->seconds;
    self->stamps.values = table->values;
    self->stamps.column = plan->time ? (size_t)(plan->time - plan->columns) : 0;
    isoline_status status = settle(self, table, out);
    free(self->stamps.jumps.items);
    free(self);
    return status;
}
