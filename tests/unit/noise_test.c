#include "bench_signal.h"
#include "suite.h"

#include <math.h>

static bench_signal trace = {.seed = 3};

static void start(double length_s, double rms_mv) {
    signal_start(&trace, 500, length_s);
    signal_add_noise(&trace, rms_mv);
}

static const json_t *read_with(const char *options) {
    return signal_read(&trace, "noise", "%s", options);
}

static void the_worst_windows_are_spared(void) {
    start(105, 0.001);
    for (size_t window = 0; window <= 10; window++) {
        /* Spikes of 10 to 100 uV in mixed order, and one of 110 uV in the part that is left over.
         */
        double mv = window == 10 ? 0.11 : 0.01 * (double)(window * 3 % 10 + 1);
        trace.mv[window * 5000 + 1000] = mv;
        trace.mv[window * 5000 + 2000] = -0.02;
    }
    for (int spare = 0; spare < 10; spare++) {
        const json_t *reading = signal_read(&trace, "noise", "\"spare\": %d", spare);
        CU_ASSERT(probe_trusted(reading));
        ASSERT_NEAR(probe_value(reading, "noise"), 120 - 10 * spare, 1e-6);
        ASSERT_NEAR(probe_value(reading, "worst"), 120, 1e-6);
        ASSERT_NEAR(probe_value(reading, "windows"), 10, 0);
    }
    read_with("\"spare\": 1");
    ASSERT_NEAR(signal_mark(&trace, 0, "from_s"), 62, 1e-6);
    ASSERT_NEAR(signal_mark(&trace, 1, "from_mv"), -0.02, 1e-6);
    ASSERT_NEAR(signal_view(&trace, "from_s"), 61, 1e-6);
}

static void nothing_is_filtered(void) {
    start(10, 0);
    signal_add_tail(&trace, 1, 10);
    CU_ASSERT(probe_trusted(read_with("")));
    ASSERT_NEAR(probe_value(trace.reading, "noise"), 1000 * (1 - exp(-0.9998)), 1e-6);
}

/* What is left of 300 mV after 30 s behind a high-pass of 0.005 Hz falls by 3.7 mV/s. Its bend
 * leaves 0.13 mV in a window. */
static void detrending_leaves_a_tone_without_the_settling(void) {
    const char *options = "\"window_s\": 3, \"detrend\": true";
    start(15, 0);
    signal_add_tail(&trace, 117, 31.8);
    signal_add_wave(&trace, signal_sine, 50.05, 4);
    CU_ASSERT(probe_trusted(read_with(options)));
    ASSERT_NEAR(probe_value(trace.reading, "noise"), 4065, 75);
    size_t peak = (size_t)lround(signal_mark(&trace, 0, "from_s") * trace.rate_hz);
    ASSERT_NEAR(signal_mark(&trace, 0, "from_mv"), trace.mv[peak], 1e-6);
    signal_set(&trace, 0, 15, 5.3);
    CU_ASSERT(probe_doubts(read_with(options), "stuck"));
}

static void a_sine_reads_as_its_size(void) {
    const double cases[][2] = {{50.3, 0}, {10.1, 0.01}, {1.1, 0.005}, {0.3, 0.02}}; /* Hz, step */
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        start(10, 0);
        signal_add_wave(&trace, signal_sine, cases[i][0], 4);
        signal_add_tail(&trace, 300, INFINITY);
        signal_round(&trace, fmax(cases[i][1], 1e-6));
        CU_ASSERT(probe_trusted(read_with("")));
        ASSERT_NEAR(probe_value(trace.reading, "noise"), 4000, 1);
        ASSERT_NEAR(probe_value(trace.reading, "rms"), 2000 / M_SQRT2, 1 + 500 * cases[i][1]);
    }
}

static void the_uncertainty_is_the_scatter_of_the_range(void) {
    double sum = 0;
    double squares = 0;
    double stated = 0;
    for (int i = 0; i < 100; i++) {
        start(10, 0.005);
        double uv = probe_value(read_with(""), "noise");
        sum += uv / 100;
        squares += uv * uv / 100;
        stated += probe_uncertainty(trace.reading, "noise") / 100;
    }
    ASSERT_NEAR(stated / (2 * sqrt(squares - sum * sum)), 1.15, 0.35);
}

static void windows_are_counted(void) {
    start(20 - 3 / 500.0, 0.005);
    ASSERT_NEAR(probe_value(read_with(""), "windows"), 2, 0);
    CU_ASSERT(probe_doubts(read_with("\"least_windows\": 3"), "too few"));
    start(20 - 4 / 500.0, 0.005);
    ASSERT_NEAR(probe_value(read_with(""), "windows"), 1, 0);
    CU_ASSERT(probe_doubts(read_with("\"spare\": 1"), "too few"));
    start(2 / 500.0, 0.005);
    CU_ASSERT(probe_doubts(read_with(""), "too few"));
    ASSERT_NEAR(probe_value(trace.reading, "noise"), 1000 * fabs(trace.mv[1] - trace.mv[0]), 1e-6);
    ASSERT_CONTAINS(json_string_value(read_with("\"window_s\": 0.01")), "fewer than 10 samples");
}

static void a_flat_trace_is_trusted_at_two_levels(void) {
    const double cases[][2] = {{0, 1}, {0.09, 1}, {300.05, 1}, {0.11, 0}, {5, 0}, {-300, 0}};
    start(20, 0);
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        signal_set(&trace, 0, 20, cases[i][0]);
        CU_ASSERT_EQUAL(probe_doubts(read_with("\"level_mv\": 300"), ""), cases[i][1] == 0);
        ASSERT_NEAR(probe_value(trace.reading, "noise"), 0, 0);
    }
    signal_set(&trace, 0, 5, 0);
    CU_ASSERT(probe_doubts(read_with("\"spare\": 1"), "stuck"));
}

static void the_level_may_have_a_gain_error(void) {
    start(10, 0);
    signal_set(&trace, 0, 10, -271.4);
    CU_ASSERT(probe_trusted(read_with("\"level_mv\": -300")));
    signal_set(&trace, 0, 10, -250);
    CU_ASSERT(probe_doubts(read_with("\"level_mv\": -300"), "stuck"));
}

static void a_held_stretch_is_doubted(void) {
    const double held_s[][2] = {{4.03, 4.3}, {0, 12}, {1, 20}};
    for (size_t i = 0; i < sizeof held_s / sizeof *held_s; i++) {
        start(20, 0.005);
        signal_round(&trace, 0.0025);
        signal_set(&trace, held_s[i][0], held_s[i][1], 0);
        CU_ASSERT(probe_doubts(read_with(""), "held"));
    }
}

static void clipping_is_doubted(void) {
    start(10, 0.01);
    signal_clip(&trace, -1, 0);
    CU_ASSERT(probe_doubts(read_with(""), "clipped"));
    start(10, 0);
    signal_add_wave(&trace, signal_sine, 50, 10);
    signal_clip(&trace, -1.5, 1.5);
    CU_ASSERT(probe_doubts(read_with(""), "clipped"));
}

static void a_coarse_converter_is_trusted(void) {
    for (int i = 0; i < 12; i++) {
        start(60, 0.0005 * (i + 1));
        signal_add_tail(&trace, 0.5, i % 2 ? INFINITY : 600);
        signal_round(&trace, 0.01);
        trace.mv[100] += 0.01;
        CU_ASSERT(probe_trusted(read_with("")));
    }
}

int main(void) {
    CU_TestInfo tests[] = {SUITE_TEST(the_worst_windows_are_spared),
                           SUITE_TEST(nothing_is_filtered),
                           SUITE_TEST(detrending_leaves_a_tone_without_the_settling),
                           SUITE_TEST(a_sine_reads_as_its_size),
                           SUITE_TEST(the_uncertainty_is_the_scatter_of_the_range),
                           SUITE_TEST(windows_are_counted),
                           SUITE_TEST(a_flat_trace_is_trusted_at_two_levels),
                           SUITE_TEST(the_level_may_have_a_gain_error),
                           SUITE_TEST(a_held_stretch_is_doubted),
                           SUITE_TEST(clipping_is_doubted),
                           SUITE_TEST(a_coarse_converter_is_trusted),
                           CU_TEST_INFO_NULL};
    return suite_run("noise", tests);
}
