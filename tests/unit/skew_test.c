#include "probe.h"
#include "recorder.h"
#include "suite.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#define FORM "\"period_s\": 1.0137, \"width_s\": 0.2, \"weights\": {\"aVR\": -0.5, \"V1\": 0.3}"
#define BURST "{" FORM ", \"count\": 30}"

enum {
    CHANNELS = 3
};

typedef struct bench {
    recorder devices[CHANNELS];
    recorder_pulses pulses[CHANNELS];
} bench;

static bench bench_of(recorder device) {
    const double weights[CHANNELS] = {1, -0.5, 0.3};
    bench all;
    for (size_t i = 0; i < CHANNELS; i++) {
        all.devices[i] = device;
        all.devices[i].seed += 7919 * i;
        all.pulses[i] = (recorder_pulses){weights[i], 0.2, 0, 3, 1.0137, 30};
    }
    return all;
}

static bench holter(void) {
    return bench_of((recorder){.rate_hz = 250,
                               .high_pass_hz = 0.05,
                               .high_pass_order = 1,
                               .low_pass_hz = 40,
                               .low_pass_order = 2,
                               .noise_mv = 0.005});
}

static json_t *measure(const bench *all, const char *options) {
    const char *const names[CHANNELS] = {"II", "AVR", "V1"};
    probe_signal signals[CHANNELS];
    for (size_t i = 0; i < CHANNELS; i++) {
        recorder_trace trace = recorder_record(&all->devices[i], all->pulses[i], 38);
        signals[i] = (probe_signal){names[i], trace.mv, trace.count, trace.rate_hz};
    }
    json_t *readings = probe_all("skew", options, signals, CHANNELS);
    for (size_t i = 0; i < CHANNELS; i++) {
        free((void *)signals[i].mv);
    }
    return readings;
}

/* Returns the worst miss in ms. */
static double check_lags(bench all, const char *options, const double *lags_ms,
                         double tolerance_ms) {
    for (size_t i = 0; i < CHANNELS; i++) {
        all.devices[i].delay_s += lags_ms[i] / 1e3;
    }
    json_t *readings = measure(&all, options);
    double worst_ms = 0;
    for (size_t i = 0; i < CHANNELS; i++) {
        worst_ms = fmax(worst_ms,
                        ASSERT_READS(json_array_get(readings, i), "lag", lags_ms[i], tolerance_ms));
    }
    json_decref(readings);
    return worst_ms;
}

static void lags_are_read_between_the_samples(void) {
    uint64_t seed = 1;
    double filtered_ms = 0;
    double bare_ms = 0;
    for (size_t i = 0; i < 30; i++) {
        double lags_ms[CHANNELS] = {0};
        lags_ms[(i + 1) % CHANNELS] = 30 * probe_uniform(&seed);
        lags_ms[(i + 2) % CHANNELS] = 2 * probe_uniform(&seed);
        filtered_ms = fmax(filtered_ms, check_lags(holter(), BURST, lags_ms, 0.2));
        bare_ms =
            fmax(bare_ms, check_lags(bench_of((recorder){.rate_hz = 250}), BURST, lags_ms, 0.3));
    }
    printf("[worst miss %.2f ms; without filters %.2f ms] ", filtered_ms, bare_ms);
}

static void no_good_device_is_doubted(void) {
    uint64_t seed = 2;
    double worst_ms = 0;
    for (int i = 0; i < 40; i++) {
        recorder device = recorder_draw(&seed);
        worst_ms = fmax(worst_ms, check_lags(bench_of(device), BURST, (double[]){19, 0, 21}, 2));
    }
    printf("[worst miss %.2f ms] ", worst_ms);
}

static void heights_are_as_recorded(void) {
    bench all = holter();
    json_t *readings = measure(&all, BURST);
    for (size_t i = 0; i < CHANNELS; i++) {
        ASSERT_READS(json_array_get(readings, i), "height", fabs(all.pulses[i].mv), 0.003);
    }
    json_decref(readings);
}

static void a_lag_of_a_whole_period_is_seen(void) {
    check_lags(holter(), BURST, (double[]){0, 1013.7, 600}, 0.2);
    check_lags(holter(), "{" FORM "}", (double[]){1013.7, 0, 600}, 0.2);
}

static void channels_may_differ_in_rate(void) {
    bench all = holter();
    all.devices[1].rate_hz = 1000;
    check_lags(all, BURST, (double[]){7, 0, 11}, 0.2);
}

static void an_endless_train_pairs_the_nearest_pulses(void) {
    bench all = holter();
    for (size_t i = 0; i < CHANNELS; i++) {
        all.pulses[i].first_s = -1;
        all.pulses[i].count = 45;
    }
    check_lags(all, "{" FORM "}", (double[]){0, 15, 200}, 0.2);
}

static void assert_all_doubted(const bench *all, const char *options, const char *words) {
    json_t *readings = measure(all, options);
    CU_ASSERT(probe_doubts(json_array_get(readings, 0), "channel V1, which is in doubt"));
    CU_ASSERT(probe_doubts(json_array_get(readings, 1), "channel V1, which is in doubt"));
    CU_ASSERT(probe_doubts(json_array_get(readings, 2), words));
    json_decref(readings);
}

static void one_wrong_channel_puts_all_in_doubt(void) {
    bench all = holter();
    all.pulses[2].mv = 0;
    assert_all_doubted(&all, BURST, "no pulses");
    all.pulses[2].mv = -0.3;
    assert_all_doubted(&all, BURST, "inverted");
    all = holter();
    all.pulses[2].count = 29;
    assert_all_doubted(&all, BURST, "29 pulses, not 30");
    assert_all_doubted(&all, "{" FORM "}", "it has 29 pulses");
    all = holter();
    all.devices[2].clock_error = 0.001;
    assert_all_doubted(&all, BURST, "changes by 30 ms");
}

static void one_channel_or_a_weight_of_zero_is_refused(void) {
    bench all = holter();
    json_t *message =
        recorder_probe("skew", BURST, recorder_record(all.devices, all.pulses[0], 38));
    ASSERT_CONTAINS(json_string_value(message), "at least two");
    json_decref(message);
    message = measure(&all, "{\"period_s\": 1, \"width_s\": 0.2, \"weights\": {\"V1\": 0}}");
    ASSERT_CONTAINS(json_string_value(message), "channel V1 has the weight 0");
    json_decref(message);
}

int main(void) {
    CU_TestInfo tests[] = {SUITE_TEST(lags_are_read_between_the_samples),
                           SUITE_TEST(no_good_device_is_doubted),
                           SUITE_TEST(heights_are_as_recorded),
                           SUITE_TEST(a_lag_of_a_whole_period_is_seen),
                           SUITE_TEST(channels_may_differ_in_rate),
                           SUITE_TEST(an_endless_train_pairs_the_nearest_pulses),
                           SUITE_TEST(one_wrong_channel_puts_all_in_doubt),
                           SUITE_TEST(one_channel_or_a_weight_of_zero_is_refused),
                           CU_TEST_INFO_NULL};
    return suite_run("skew", tests);
}
