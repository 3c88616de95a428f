/* The rate and the delay of a device's clock, from the edges of a train of rectangles. */
#include "pulses/train.h"

#include <math.h>

static const isoline_option OPTIONS[] = {
    TRAIN_PERIOD_OPTION,
    TRAIN_WIDTH_OPTION(0.05),
    TRAIN_COUNT_OPTION,
    {.name = "first_s",
     .type = ISOLINE_OPTION_NUMBER,
     .unit = "s",
     .low = -1e9,
     .high = 1e9,
     .help = "when the burst's first leading edge was applied; needs count"},
    PULSE_POLARITY_OPTION,
    {0}};

static const isoline_quantity QUANTITIES[] = {
    {"period", "s", "the time from one recorded pulse to the next"},
    {"rate_error", "ppm", "positive when the recorded intervals are too long"},
    {"delay", "s", "the recorded time of the burst's first edge, less first_s"},
    {"pulses", "", "how many were seen whole"},
    {0}};

static void report_times(const train *found, double first_s, const isoline_findings *findings) {
    train_estimate period = train_period_s(found);
    double applied_s = found->form.period_s;
    findings->quantity(findings->self, 0, "period", period.value, period.uncertainty);
    findings->quantity(findings->self, 0, "rate_error", 1e6 * (period.value / applied_s - 1),
                       1e6 * period.uncertainty / applied_s);
    if (!isnan(first_s) && found->slot_count == found->form.count) {
        train_estimate edge = train_edge_s(found, 0);
        findings->quantity(findings->self, 0, "delay", edge.value - first_s, edge.uncertainty);
    }
    for (size_t k = 0; k < found->slot_count; k++) {
        if (found->slots[k].seen) {
            train_mark_edge(found, k, k == 0 ? "first edge" : "", findings, 0);
        }
    }
}

static isoline_status evaluate(const isoline_value *options, const isoline_trace *traces,
                               size_t trace_count, const isoline_findings *findings,
                               isoline_error *error) {
    (void)trace_count;
    train_form form;
    isoline_status status =
        train_form_from(options, PULSE_RECTANGLE, pulse_sign_option(options), &form, error);
    if (status != ISOLINE_OK) {
        return status;
    }
    double first_s = isoline_number(options, "first_s", NAN);
    if (!isnan(first_s) && !form.burst) {
        return ISOLINE_REFUSE(error, "first_s needs count, to tell which pulse is the first");
    }
    train found;
    status = train_find(traces, &form, &found, error);
    if (status == ISOLINE_OK) {
        train_check(&found, findings, 0);
        if (train_has_times(&found)) {
            report_times(&found, first_s, findings);
        }
        findings->quantity(findings->self, 0, "pulses", (double)found.seen_count, 0);
        train_view(&found, 0, findings, 0);
    }
    train_free(&found);
    return status;
}

TRACE_EXPORT_EVALUATOR("timing", false,
                       "Rate error and delay of a device's clock, from a train of rectangles");
