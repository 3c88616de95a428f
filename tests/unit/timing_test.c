#include "probe.h"
#include "recorder.h"
#include "suite.h"

#include <math.h>
#include <stdio.h>

#define BURST "{\"period_s\": 1.0137, \"width_s\": 0.2, \"count\": 60, \"first_s\": 60}"
#define TRAIN "{\"period_s\": 1.0137, \"width_s\": 0.2}"

static const recorder FILTERED = {.rate_hz = 250,
                                  .high_pass_hz = 0.05,
                                  .high_pass_order = 1,
                                  .low_pass_hz = 40,
                                  .low_pass_order = 2,
                                  .noise_mv = 0.005};
/* A second-order Butterworth low-pass reaches half of a step after 1.4332 / w. */
static const double HALF_STEP_S = 1.4332 / (2 * M_PI * 40);

static recorder_trace burst(const recorder *device, double first_s, size_t count) {
    return recorder_record(device, (recorder_pulses){1, 0.2, 0, first_s, 1.0137, count}, 180);
}

static void rate_and_delay_are_read(void) {
    recorder device = FILTERED;
    uint64_t seed = 1;
    double worst_ppm = 0;
    double worst_s = 0;
    for (int i = 0; i < 40; i++) {
        device.clock_error = (i % 2 ? 0.02 : 0.0005) * (2 * probe_uniform(&seed) - 1);
        device.delay_s = 80 * probe_uniform(&seed) - 40;
        device.seed = seed;
        json_t *reading = recorder_probe("timing", BURST, burst(&device, 60, 60));
        double delay_s = device.delay_s + 60 * device.clock_error + HALF_STEP_S;
        worst_ppm =
            fmax(worst_ppm, ASSERT_READS(reading, "rate_error", 1e6 * device.clock_error, 3));
        worst_s = fmax(worst_s, ASSERT_READS(reading, "delay", delay_s, 0.0003));
        ASSERT_READS(reading, "pulses", 60, 0);
        json_decref(reading);
    }
    printf("[worst miss %.1f ppm, %.2f ms] ", worst_ppm, 1e3 * worst_s);
}

static void a_slow_low_pass_is_trusted(void) {
    recorder device = FILTERED;
    for (int order = 1; order <= 8; order *= 2) {
        device.low_pass_hz = order == 1 ? 6 : 12;
        device.low_pass_order = order;
        json_t *reading = recorder_probe("timing", BURST, burst(&device, 60, 60));
        ASSERT_READS(reading, "rate_error", 0, 10);
        json_decref(reading);
    }
}

static void every_device_is_trusted_and_within_its_uncertainty(void) {
    uint64_t seed = 2;
    double squares = 0;
    double worst_ppm = 0;
    int covered = 0;
    for (int i = 0; i < 60; i++) {
        recorder device = recorder_draw(&seed);
        recorder_pulses pulses = {1, 0.2, 0, 2, 1.0137, 60};
        json_t *reading = recorder_probe("timing", BURST, recorder_record(&device, pulses, 68));
        double miss = ASSERT_READS(reading, "rate_error", 1e6 * device.clock_error,
                                   1e6 / 60 / device.rate_hz);
        squares += miss * miss;
        worst_ppm = fmax(worst_ppm, miss);
        covered += miss <= probe_uncertainty(reading, "rate_error");
        json_decref(reading);
    }
    printf("[%.1f ppm rms, worst %.1f, %d of 60 covered] ", sqrt(squares / 60), worst_ppm, covered);
    CU_ASSERT(covered >= 53);
}

/* The edges move by less than a sample in all, so they lie on a perfect line of the wrong slope. */
static void edges_locked_to_the_samples_widen_the_uncertainty(void) {
    recorder device = {.rate_hz = 250, .clock_error = 30e-6};
    recorder_pulses pulses = {1, 0.2, 0, 0.5001, 1, 60};
    json_t *reading = recorder_probe("timing", "{\"period_s\": 1, \"width_s\": 0.2}",
                                     recorder_record(&device, pulses, 60));
    ASSERT_READS(reading, "rate_error", 30, probe_uncertainty(reading, "rate_error"));
    json_decref(reading);
}

static void a_burst_partly_outside_gives_the_rate_and_no_delay(void) {
    recorder device = FILTERED;
    device.clock_error = 500e-6;
    for (int i = 0; i < 2; i++) {
        json_t *reading = recorder_probe("timing", BURST, burst(&device, i ? 150 : -30, 60));
        CU_ASSERT(probe_doubts(reading, "lie within the window"));
        ASSERT_NEAR(probe_value(reading, "rate_error"), 500, 5);
        CU_ASSERT(isnan(probe_value(reading, "delay")));
        json_decref(reading);
    }
}

static void a_wrong_burst_is_doubted(void) {
    ASSERT_DOUBTS("timing", BURST, burst(&FILTERED, 60, 59), "59 pulses, not 60");
    ASSERT_DOUBTS("timing", BURST, burst(&FILTERED, 60, 61), "61 pulses, not 60");
    ASSERT_DOUBTS("timing", TRAIN, burst(&FILTERED, 0.5, 60), "missing");
    recorder_trace trace = burst(&FILTERED, 60, 60);
    recorder_add(&trace, &FILTERED, (recorder_pulses){-1, 0.2, 0, 60 + 7 * 1.0137, 1, 1});
    ASSERT_DOUBTS("timing", BURST, trace, "1 of 60 pulses are missing");
    trace = burst(&FILTERED, 60, 60);
    recorder_add(&trace, &FILTERED, (recorder_pulses){1, 0.2, 0, 60.5, 1, 1});
    ASSERT_DOUBTS("timing", BURST, trace, "");
    trace = burst(&FILTERED, 60, 30);
    recorder_add(&trace, &FILTERED, (recorder_pulses){1, 0.2, 0, 59.97 + 30 * 1.0137, 1.0137, 30});
    ASSERT_DOUBTS("timing", BURST, trace, "uneven");
}

static void noise_gives_no_rate(void) {
    json_t *reading = recorder_probe("timing", BURST, burst(&FILTERED, 60, 0));
    CU_ASSERT(probe_doubts(reading, "no pulses"));
    CU_ASSERT(isnan(probe_value(reading, "rate_error")));
    json_decref(reading);
}

static void a_clock_far_off_is_doubted_and_still_read(void) {
    recorder device = FILTERED;
    device.clock_error = 0.08;
    json_t *reading = recorder_probe("timing", BURST, burst(&device, 60, 60));
    CU_ASSERT(probe_doubts(reading, "the period is"));
    ASSERT_NEAR(probe_value(reading, "rate_error"), 80000, 10);
    json_decref(reading);
}

static void first_s_without_count_is_refused(void) {
    json_t *message = recorder_probe(
        "timing", "{\"period_s\": 1, \"width_s\": 0.2, \"first_s\": 1}", burst(&FILTERED, 60, 0));
    ASSERT_CONTAINS(json_string_value(message), "first_s needs count");
    json_decref(message);
}

int main(void) {
    CU_TestInfo tests[] = {SUITE_TEST(rate_and_delay_are_read),
                           SUITE_TEST(a_slow_low_pass_is_trusted),
                           SUITE_TEST(every_device_is_trusted_and_within_its_uncertainty),
                           SUITE_TEST(edges_locked_to_the_samples_widen_the_uncertainty),
                           SUITE_TEST(a_burst_partly_outside_gives_the_rate_and_no_delay),
                           SUITE_TEST(a_wrong_burst_is_doubted),
                           SUITE_TEST(noise_gives_no_rate),
                           SUITE_TEST(a_clock_far_off_is_doubted_and_still_read),
                           SUITE_TEST(first_s_without_count_is_refused),
                           CU_TEST_INFO_NULL};
    return suite_run("timing", tests);
}
