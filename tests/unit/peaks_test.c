#include "probe.h"
#include "recorder.h"
#include "suite.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#define CONTROL "{\"period_s\": 0.8, \"width_s\": 0.1, \"shape\": \"triangle\"}"
#define NARROW "{\"period_s\": 1.0137, \"width_s\": 0.04, \"shape\": \"triangle\"}"
#define WIDE "{\"period_s\": 1.0137, \"width_s\": 0.2, \"shape\": \"triangle\"}"
#define RECTANGLES "{\"period_s\": 1.0137, \"width_s\": 0.2, \"shape\": \"rectangle\"}"
#define MARKS "{\"period_s\": 0.6, \"width_s\": 0.002, \"polarity\": \"any\"}"

static const recorder PLAIN = {.rate_hz = 250, .delay_s = 0.3};

static recorder_pulses triangles(double mv, double width_s, double period_s) {
    return (recorder_pulses){mv, width_s, width_s / 2, -4 * period_s, period_s, 20};
}

static recorder_pulses rectangles(double mv, double width_s, double period_s) {
    return (recorder_pulses){mv, width_s, 0, -4 * period_s, period_s, 20};
}

static recorder_trace control(const recorder *device, double mv) {
    return recorder_record(device, triangles(mv, 0.1, 0.8), 3.3);
}

/* Marks of one sample, 0.6 s apart from 0.3 s on. */
static recorder_trace marks(double mv, double noise_mv) {
    recorder device = {.rate_hz = 250, .noise_mv = noise_mv, .seed = 3};
    return recorder_record(&device, (recorder_pulses){mv, 0.004, 0, 0.298, 0.6, 50}, 30);
}

static void assert_trusted(const char *options, recorder_trace trace) {
    json_t *reading = recorder_probe("peaks", options, trace);
    CU_ASSERT(probe_trusted(reading));
    json_decref(reading);
}

static void no_good_device_is_doubted(void) {
    uint64_t seed = 1;
    for (int i = 0; i < 200; i++) {
        recorder device = recorder_draw(&seed);
        assert_trusted(CONTROL, control(&device, 2));
        assert_trusted(CONTROL, control(&device, 2.0 / 3));
        assert_trusted(NARROW, recorder_record(&device, triangles(1.5, 0.04, 1.0137), 6));
        assert_trusted(WIDE, recorder_record(&device, triangles(1.5, 0.2, 1.0137), 6));
        assert_trusted(RECTANGLES, recorder_record(&device, rectangles(1, 0.2, 1.0137), 4));
    }
}

static void no_wrong_signal_is_trusted(void) {
    const recorder_pulses wrong[] = {
        triangles(0, 0.1, 0.8),  triangles(-2, 0.1, 0.8),  triangles(2, 0.07, 0.8),
        triangles(2, 0.15, 0.8), rectangles(2, 0.05, 0.8), rectangles(2, 0.1, 0.8),
        triangles(2, 0.1, 0.4),  triangles(2, 0.1, 0.86),  triangles(2, 0.1, 1.6)};
    uint64_t seed = 2;
    for (int i = 0; i < 100; i++) {
        recorder device = recorder_draw(&seed);
        for (size_t k = 0; k < sizeof wrong / sizeof *wrong; k++) {
            ASSERT_DOUBTS("peaks", CONTROL, recorder_record(&device, wrong[k], 3.3), "");
        }
        ASSERT_DOUBTS("peaks", RECTANGLES, recorder_record(&device, rectangles(1, 0.16, 1.0137), 4),
                      "");
        ASSERT_DOUBTS("peaks", MARKS, recorder_record(&device, triangles(1, 0.1, 0.6), 4), "");
        ASSERT_DOUBTS("peaks", MARKS, control(&device, 0), "");
    }
}

static void no_sine_is_trusted(void) {
    const char *const options[] = {CONTROL, NARROW, WIDE, RECTANGLES, MARKS};
    const double hz[] = {1 / 1.0137, 1.25, 1 / 0.6, 2.5, 5, 10, 25, 50, 60};
    for (size_t i = 0; i < sizeof options / sizeof *options; i++) {
        for (size_t k = 0; k < sizeof hz / sizeof *hz; k++) {
            recorder_trace trace = recorder_record(&PLAIN, triangles(0, 0.1, 1), 6);
            recorder_add_sine(&trace, 1, hz[k], 0.3);
            ASSERT_DOUBTS("peaks", options[i], trace, "");
        }
    }
}

static void a_flat_trace_gives_zero(void) {
    recorder device = {.rate_hz = 250, .level_mv = 300};
    json_t *reading = recorder_probe("peaks", CONTROL, control(&device, 0));
    CU_ASSERT(probe_doubts(reading, "flat"));
    ASSERT_NEAR(probe_value(reading, "height"), 0, 0);
    ASSERT_NEAR(probe_value(reading, "lowest"), 0, 0);
    ASSERT_NEAR(probe_value(reading, "pulses"), 0, 0);
    json_decref(reading);
}

static void polarity_is_checked_and_heights_are_magnitudes(void) {
    recorder device = {.rate_hz = 200, .delay_s = 0.3};
    json_t *reading = recorder_probe("peaks", CONTROL, control(&device, -2));
    CU_ASSERT(probe_doubts(reading, "inverted"));
    ASSERT_NEAR(probe_value(reading, "height"), 2, 1e-6);
    json_decref(reading);
    const char *inverted = "{\"period_s\": 0.8, \"width_s\": 0.1, \"polarity\": \"inverted\"}";
    assert_trusted(inverted, control(&device, -2));
    ASSERT_DOUBTS("peaks", inverted, control(&device, 2), "inverted");
}

/* Behind a time constant T, a triangle of half base h peaks T ln(2 - exp(-h / T)) late, on the
 * falling flank. */
static void a_low_pass_lowers_the_peak_as_calculated(void) {
    recorder device = {.rate_hz = 4000, .low_pass_hz = 25, .low_pass_order = 1, .level_mv = 300};
    double ratio = 1 / (2 * M_PI * 25 * 0.02);
    json_t *reading =
        recorder_probe("peaks", NARROW, recorder_record(&device, triangles(1.5, 0.04, 1.0137), 6));
    ASSERT_READS(reading, "height", 1.5 * (1 - ratio * log(2 - exp(-1 / ratio))), 0.001);
    ASSERT_READS(reading, "period", 1.0137, 1e-5);
    json_decref(reading);
}

/* At 250 Hz the nearest sample is up to 2 ms from the apex, which is 10 % of a 20 ms flank. */
static void a_peak_between_samples_counts_as_missed(void) {
    recorder_pulses sliding = {1.5, 0.04, 0.02, 0.5, 1.013, 12};
    recorder device = {.rate_hz = 250};
    json_t *reading = recorder_probe("peaks", NARROW, recorder_record(&device, sliding, 12));
    ASSERT_READS(reading, "lowest", 1.35, 1e-5);
    ASSERT_READS(reading, "highest", 1.5, 1e-5);
    ASSERT_READS(reading, "pulses", 12, 0);
    CU_ASSERT(json_array_size(json_object_get(reading, "marks")) >= 4);
    json_decref(reading);
}

static void a_settling_baseline_does_not_change_the_height(void) {
    recorder device = {.rate_hz = 200, .delay_s = 0.3, .settling_mv = 3};
    json_t *reading = recorder_probe("peaks", CONTROL, control(&device, 2));
    ASSERT_READS(reading, "height", 2, 0.015);
    json_decref(reading);
}

static void a_rectangle_is_read_without_droop_or_overshoot(void) {
    const double corners_hz[] = {0.05, 0.5, 1};
    double worst_mv = 0;
    for (size_t i = 0; i < 3; i++) {
        recorder device = {.rate_hz = 500,
                           .high_pass_hz = corners_hz[i],
                           .high_pass_order = 1,
                           .low_pass_hz = 40,
                           .low_pass_order = 4};
        json_t *reading = recorder_probe("peaks", RECTANGLES,
                                         recorder_record(&device, rectangles(1, 0.2, 1.0137), 8));
        worst_mv = fmax(worst_mv, ASSERT_READS(reading, "height", 1, i ? 0.03 : 0.003));
        json_decref(reading);
    }
    printf("[rectangle: worst miss %.3f mV] ", worst_mv);
}

/* Clipping ahead of the filters is the hard case: they round the flat top. */
static int count_clipped(double mv, double share, double most_noise_mv) {
    uint64_t seed = 4;
    int told = 0;
    for (int i = 0; i < 200; i++) {
        recorder device = recorder_draw(&seed);
        device.noise_mv = fmin(device.noise_mv, most_noise_mv);
        recorder_pulses cut = triangles(mv * (1 - share), 0.1, 0.8);
        cut.ramp_s *= 1 - share;
        json_t *reading = recorder_probe("peaks", CONTROL, recorder_record(&device, cut, 3.3));
        told += probe_doubts(reading, "");
        json_decref(reading);
    }
    printf("[%.2f mV cut by %g, noise to %g mV: %d of 200] ", mv, share, most_noise_mv, told);
    return told;
}

static void clipping_ahead_of_the_filters_is_doubted(void) {
    CU_ASSERT(count_clipped(2, 0.15, 0.005) == 200);
    CU_ASSERT(count_clipped(2, 0.15, 0.015) >= 195);
    CU_ASSERT(count_clipped(2, 0.1, 0.005) >= 160);
    CU_ASSERT(count_clipped(2.0 / 3, 0.15, 0.005) >= 190);
    CU_ASSERT(count_clipped(2.0 / 3, 0.1, 0.005) >= 100);
}

static void clipping_after_the_filters_is_doubted(void) {
    for (int i = 0; i < 20; i++) {
        recorder device = {.rate_hz = 250,
                           .low_pass_hz = 40,
                           .low_pass_order = 2,
                           .delay_s = 0.0377 * i,
                           .noise_mv = 0.005,
                           .seed = (uint64_t)i};
        recorder_trace trace = control(&device, 2.0 / 3);
        recorder_clip(&trace, 0.85 * 2 / 3);
        ASSERT_DOUBTS("peaks", CONTROL, trace, "clipped");
    }
}

static void a_missing_or_extra_pulse_is_doubted(void) {
    for (int k = 0; k < 4; k++) {
        recorder_trace trace = control(&PLAIN, 2);
        recorder_add(&trace, &PLAIN, (recorder_pulses){-2, 0.1, 0.05, 0.8 * k, 1, 1});
        json_t *reading = recorder_probe("peaks", CONTROL, trace);
        CU_ASSERT(probe_doubts(reading, "1 of 4 pulses are missing"));
        ASSERT_NEAR(probe_value(reading, "lowest"), 0, 1e-6);
        json_decref(reading);
    }
    for (int k = 0; k < 8; k++) {
        recorder_trace trace = control(&PLAIN, 2);
        double mv = k % 2 ? 2 : -2;
        recorder_add(&trace, &PLAIN, (recorder_pulses){mv, 0.1, 0.05, 1.02 + 0.055 * k, 1, 1});
        ASSERT_DOUBTS("peaks", CONTROL, trace, "");
    }
}

static void marks_of_one_sample_are_read(void) {
    json_t *reading = recorder_probe("peaks", MARKS, marks(-0.1, 0.005));
    ASSERT_READS(reading, "height", 0.1, 0.003);
    ASSERT_READS(reading, "lowest", 0.09, 0.01);
    ASSERT_READS(reading, "pulses", 50, 0);
    json_decref(reading);
    assert_trusted(MARKS, marks(0.25, 0.015));
}

static void railed_marks_with_a_tail_are_read(void) {
    recorder device = {.rate_hz = 500,
                       .high_pass_hz = 0.5,
                       .high_pass_order = 1,
                       .low_pass_hz = 40,
                       .low_pass_order = 4,
                       .delay_s = 0.3,
                       .clock_error = 0.011};
    recorder_trace trace =
        recorder_record(&device, (recorder_pulses){200, 0.002, 0, -3, 0.6, 60}, 30);
    recorder_clip(&trace, 5);
    json_t *reading = recorder_probe("peaks", MARKS, trace);
    /* 400 uVs leave a tail of -1.26 mV, of which -0.28 mV are left before the next mark. */
    ASSERT_READS(reading, "lowest", 5.28, 0.03);
    ASSERT_READS(reading, "period", 0.6066, 1e-4);
    json_decref(reading);
}

static void missing_and_misplaced_marks_are_doubted(void) {
    recorder_trace trace = marks(0.5, 0.005);
    trace.mv[75 + 150 * 20] -= 0.5;
    json_t *reading = recorder_probe("peaks", MARKS, trace);
    CU_ASSERT(probe_doubts(reading, "1 of 50 pulses are missing, the first at 12.3"));
    ASSERT_NEAR(probe_value(reading, "lowest"), 0, 0.02);
    json_decref(reading);
    for (size_t late = 4; late < 150; late += 35) {
        trace = marks(0.5, 0.005);
        trace.mv[75 + 150 * 20] -= 0.5;
        trace.mv[75 + 150 * 20 + late] += 0.5;
        ASSERT_DOUBTS("peaks", MARKS, trace, "");
    }
}

static void pulses_that_fill_the_period_are_refused(void) {
    json_t *message =
        recorder_probe("peaks", "{\"period_s\": 1, \"width_s\": 0.5}", control(&PLAIN, 2));
    ASSERT_CONTAINS(json_string_value(message), "at most a third of period_s");
    json_decref(message);
}

/* Mainly for the sanitizers. */
static void no_evaluator_trusts_a_short_or_wild_trace(void) {
    const char *const calls[][2] = {
        {"peaks", CONTROL},
        {"peaks", MARKS},
        {"peaks", RECTANGLES},
        {"timing", "{\"period_s\": 0.3, \"width_s\": 0.05, \"count\": 5, \"first_s\": 0}"},
        {"impulse", "{\"guard_s\": 0.5, \"window_s\": 1}"},
        {"impulse", "{\"mv\": 0.1}"}};
    uint64_t seed = 5;
    for (size_t i = 0; i < 1200; i++) {
        recorder device = {.rate_hz = pow(2000, probe_uniform(&seed)),
                           .noise_mv = pow(1000, probe_uniform(&seed)),
                           .seed = seed};
        double length_s = 2 * pow(2000, probe_uniform(&seed)) / device.rate_hz;
        ASSERT_DOUBTS(calls[i % 6][0], calls[i % 6][1],
                      recorder_record(&device, triangles(0, 0.1, 1), length_s), "");
    }
}

int main(void) {
    CU_TestInfo tests[] = {SUITE_TEST(no_good_device_is_doubted),
                           SUITE_TEST(no_wrong_signal_is_trusted),
                           SUITE_TEST(no_sine_is_trusted),
                           SUITE_TEST(a_flat_trace_gives_zero),
                           SUITE_TEST(polarity_is_checked_and_heights_are_magnitudes),
                           SUITE_TEST(a_low_pass_lowers_the_peak_as_calculated),
                           SUITE_TEST(a_peak_between_samples_counts_as_missed),
                           SUITE_TEST(a_settling_baseline_does_not_change_the_height),
                           SUITE_TEST(a_rectangle_is_read_without_droop_or_overshoot),
                           SUITE_TEST(clipping_ahead_of_the_filters_is_doubted),
                           SUITE_TEST(clipping_after_the_filters_is_doubted),
                           SUITE_TEST(a_missing_or_extra_pulse_is_doubted),
                           SUITE_TEST(marks_of_one_sample_are_read),
                           SUITE_TEST(railed_marks_with_a_tail_are_read),
                           SUITE_TEST(missing_and_misplaced_marks_are_doubted),
                           SUITE_TEST(pulses_that_fill_the_period_are_refused),
                           SUITE_TEST(no_evaluator_trusts_a_short_or_wild_trace),
                           CU_TEST_INFO_NULL};
    return suite_run("peaks", tests);
}
