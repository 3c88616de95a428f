/* What the evaluator "amplitude" trusts, and what it reports beside the amplitude. */
#include "bench_signal.h"
#include "suite.h"

#include <math.h>

static bench_signal trace = {.seed = 2};
static double noise_mv; /* Every test runs without and with it. */

static void start(double (*wave)(double), double hz, double mv) {
    signal_start(&trace, 500, 10);
    signal_add_wave(&trace, wave, hz, mv);
    signal_add_noise(&trace, noise_mv);
}

static const json_t *read_as(const char *shape, double hz) {
    return signal_read(&trace, "amplitude", "\"shape\": \"%s\", \"hz\": %g", shape, hz);
}

static void expect_absent(double hz, const char *doubt) {
    CU_ASSERT(probe_doubts(read_as("sine", hz), doubt));
    ASSERT_NEAR(probe_value(trace.reading, "amplitude"), 0, 0.005);
}

static void no_wave(void) {
    start(signal_sine, 10, 0);
    expect_absent(10, noise_mv > 0 ? "no wave" : "flat");
    CU_ASSERT(probe_doubts(signal_read(&trace, "amplitude", " "), ""));
    signal_add_tail(&trace, 5, 1);
    expect_absent(10, "no wave");
}

static void another_frequency(void) {
    const double cases[][2] = {{12, 10}, {10.6, 10}, {1, 10}, {50, 10}, {50, 45}, {60, 55}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        start(signal_sine, cases[i][0], 2);
        expect_absent(cases[i][1], cases[i][0] < 50 ? "the frequency is" : "hum");
        ASSERT_NEAR(probe_value(trace.reading, "frequency"), cases[i][0], 0.01);
    }
    start(signal_sine, 10.6, 2);
    CU_ASSERT(probe_trusted(signal_read(&trace, "amplitude", "\"hz\": 10, \"hz_tolerance\": 7")));
    start(signal_sine, 200, 2);
    expect_absent(300, "cannot be recorded");
    start(signal_square, 2, 8);
    CU_ASSERT(probe_doubts(read_as("sine", 10), "the frequency is"));
    start(signal_sine, 0.15, 2);
    CU_ASSERT(probe_doubts(read_as("sine", 0.15), "too short"));
}

static double sawtooth(double phase) {
    return phase;
}

static void shapes_are_told_apart(void) {
    const char *names[] = {"sine", "triangle", "square"};
    double (*waves[])(double) = {signal_sine, signal_triangle, signal_square};
    for (size_t given = 0; given < 3; given++) {
        start(waves[given], 6.25, 2);
        for (size_t asked = 0; asked < 3; asked++) {
            CU_ASSERT_EQUAL(probe_doubts(read_as(names[asked], 6.25), "shape"), asked != given);
            ASSERT_NEAR(probe_value(trace.reading, "amplitude"), 2, 0.004);
        }
        CU_ASSERT(probe_trusted(signal_read(&trace, "amplitude", " ")));
        ASSERT_NEAR(probe_value(trace.reading, "frequency"), 6.25, 0.001);
    }
    start(sawtooth, 6.25, 2);
    CU_ASSERT(probe_doubts(read_as("auto", 6.25), "shape"));
}

/* A 6.25 Hz triangle behind first-order filters at 0.67 and 25 Hz, compressed by about 12 %. */
static double filtered_triangle(double phase) {
    double sum = 0;
    for (int order = 1; order < 80; order += 2) {
        double high = atan(0.67 / (6.25 * order));
        double low = atan(6.25 * order / 25);
        sum += cos(high) * cos(low) * cos(2 * M_PI * order * phase + high - low) / (order * order);
    }
    return tanh(1.45 * 4 / (M_PI * M_PI) * sum) / 1.45;
}

static void good_devices_are_trusted(void) {
    start(filtered_triangle, 6.25, 10);
    CU_ASSERT(probe_trusted(read_as("triangle", 6.25)));
    for (int i = 0; i < 20; i++) {
        double hz = i % 4 < 2 ? 6.25 : 6.3;
        start(i % 2 ? signal_sine : signal_triangle, hz, 0.5);
        signal_round(&trace, 0.01);
        CU_ASSERT(probe_trusted(read_as(i % 2 ? "sine" : "triangle", hz)));
        ASSERT_NEAR(probe_value(trace.reading, "amplitude"), 0.5, 0.005);
        start(signal_sine, 10, 0.05);
        CU_ASSERT(probe_trusted(read_as("sine", 10)));
    }
}

static void an_unsteady_wave(void) {
    const double flat_s[][2] = {{3, 3.1}, {5, 10}, {0, 0.3}, {9.9, 10}};
    for (size_t i = 0; i < sizeof flat_s / sizeof *flat_s; i++) {
        start(signal_sine, 10, 2);
        signal_set(&trace, flat_s[i][0], flat_s[i][1], 0);
        CU_ASSERT(probe_doubts(read_as("sine", 10), "not steady"));
    }
    const double changes[][2] = {{1.12, 0}, {1, 0.1}, {1, 0.5}}; /* Gain, and phase in cycles. */
    for (size_t c = 0; c < sizeof changes / sizeof *changes; c++) {
        start(signal_sine, 10, 0);
        for (size_t i = 0; i < trace.count; i++) {
            double phase = 10 * signal_time_s(&trace, i);
            trace.mv[i] +=
                i < 2000 ? signal_sine(phase) : changes[c][0] * signal_sine(phase + changes[c][1]);
        }
        CU_ASSERT(probe_doubts(read_as("sine", 10), "not steady"));
    }
    start(signal_square, 1, 2);
    signal_set(&trace, 4, 4.4, 0);
    CU_ASSERT(probe_doubts(read_as("square", 1), "not steady"));
}

static double distorted_sine(double phase) {
    return signal_sine(phase) + 0.03 * signal_sine(2 * phase) + 0.04 * signal_sine(3 * phase);
}

static void distortion_and_noise(void) {
    start(distorted_sine, 7, 2);
    signal_add_wave(&trace, signal_sine, 50, 0.2);
    ASSERT_NEAR(probe_value(read_as("sine", 7), "distortion"), 5, 0.1);
    ASSERT_NEAR(probe_value(trace.reading, "noise"), 1000 * noise_mv, 0.6);
}

static void marks_lie_on_the_apexes(void) {
    start(signal_triangle, 5, 2);
    signal_add_tail(&trace, 3, 20);
    read_as("triangle", 5);
    ASSERT_NEAR(signal_view(&trace, "to_s") - signal_view(&trace, "from_s"), 2, 0.01);
    for (size_t i = 0; i < 8; i++) {
        double at_s = signal_mark(&trace, i, "from_s");
        CU_ASSERT_FATAL(at_s >= signal_view(&trace, "from_s") &&
                        at_s < signal_view(&trace, "to_s"));
        double mv = signal_mark(&trace, i, "from_mv");
        ASSERT_NEAR(mv, 3 * exp(-at_s / 20) + (i < 4 ? 1 : -1), 0.01);
        ASSERT_NEAR(mv, trace.mv[lround(at_s * 500)], 0.06);
    }
}

static void short_noise_is_doubted(void) {
    for (int count = 2; count < 100; count++) {
        signal_start(&trace, 500, count / 500.0);
        signal_add_noise(&trace, 1);
        CU_ASSERT(probe_doubts(signal_read(&trace, "amplitude", " "), ""));
        CU_ASSERT(probe_doubts(read_as("triangle", 100), ""));
    }
}

int main(void) {
    CU_TestInfo tests[] = {SUITE_TEST(no_wave),
                           SUITE_TEST(another_frequency),
                           SUITE_TEST(shapes_are_told_apart),
                           SUITE_TEST(good_devices_are_trusted),
                           SUITE_TEST(an_unsteady_wave),
                           SUITE_TEST(distortion_and_noise),
                           SUITE_TEST(marks_lie_on_the_apexes),
                           SUITE_TEST(short_noise_is_doubted),
                           CU_TEST_INFO_NULL};
    int failed = suite_run("amplitude without noise", tests);
    noise_mv = 0.01;
    return failed | suite_run("amplitude with noise", tests);
}
