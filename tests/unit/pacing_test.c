#include "bench_signal.h"
#include "suite.h"

#include <math.h>

static const double PERIOD_S = 0.6;

/* What a device makes of a 10 Hz sine of 2 mV with pulses of 0.2 mV s. */
typedef struct device {
    double rate_hz;
    double corner_hz; /* Of a first-order high-pass; 0 for none. */
    double polarity;
    double spike_mv; /* In the first sample of each pulse. */
    double blank_s;
    double ringing_mv;
    double clock_error;
    double noise_mv;
} device;

static bench_signal trace = {.seed = 4};

static double tail_mv(const device *model, double since_s) {
    double w = 2 * M_PI * model->corner_hz;
    return w > 0 ? -model->polarity * 0.2 * w * exp(-w * since_s) / (1 - exp(-w * PERIOD_S)) : 0;
}

static void record(const device *model, double sine_hz, double sine_mv) {
    signal_start(&trace, model->rate_hz, 30);
    double lead_s = probe_uniform(&trace.seed);
    for (size_t i = 0; i < trace.count; i++) {
        double time_s = lead_s + signal_time_s(&trace, i) * (1 + model->clock_error);
        double since_s = fmod(time_s, PERIOD_S);
        double mv = sine_mv / 2 * sin(2 * M_PI * sine_hz * time_s) + tail_mv(model, since_s) +
                    model->ringing_mv * exp(-since_s / 0.06) * sin(2 * M_PI * 50 * since_s);
        mv += since_s * model->rate_hz < 1 + model->clock_error ? model->spike_mv : 0;
        trace.mv[i] = since_s < model->blank_s ? 0 : mv;
    }
    signal_add_noise(&trace, model->noise_mv);
}

static const json_t *read_trace(void) {
    return signal_read(&trace, "pacing", " ");
}

/* Returns the error of the disturbance. */
static double check(const device *model, double tolerance_mv) {
    record(model, 10, 2);
    const json_t *reading = read_trace();
    double truth_mv = fabs(tail_mv(model, 0.125) - tail_mv(model, 0.525));
    CU_ASSERT(probe_trusted(reading));
    ASSERT_NEAR(probe_value(reading, "disturbance"), truth_mv, tolerance_mv);
    ASSERT_NEAR(probe_value(reading, "amplitude"), 2, 0.003 + model->noise_mv / 2);
    ASSERT_NEAR(probe_value(reading, "pulses"), 50 * (1 + model->clock_error) - 0.5, 1.5);
    return fabs(probe_value(reading, "disturbance") - truth_mv);
}

static void a_high_pass_leaves_its_tail(void) {
    const double cases[][3] = {
        {128, 0, 0.001}, {500, 0, 0.001}, {128, 0.01, 0.04}, {500, 0.01, 0.02}};
    for (size_t c = 0; c < sizeof cases / sizeof *cases; c++) {
        double worst_mv = 0;
        for (int i = 0; i < 12; i++) {
            double polarity = i % 4 < 2 ? 1 : -1;
            device model = {.rate_hz = cases[c][0],
                            .corner_hz = i % 2 ? 0.05 : 0.67,
                            .polarity = polarity,
                            .spike_mv = polarity * (double[]){100, 5, 0.3}[i % 3],
                            .clock_error = 0.02 * (2 * probe_uniform(&trace.seed) - 1),
                            .noise_mv = cases[c][1]};
            worst_mv = fmax(worst_mv, check(&model, cases[c][2]));
        }
        printf("\n    %g/s, %g mV rms: within %.4f mV ", cases[c][0], cases[c][1], worst_mv);
    }
}

static void pulses_need_not_show(void) {
    check(&(device){.rate_hz = 250, .corner_hz = 0.5, .polarity = 1}, 0.001);
    check(&(device){.rate_hz = 250, .blank_s = 0.01}, 0.001);
    check(&(device){.rate_hz = 250, .blank_s = 0.08, .noise_mv = 0.003}, 0.01);
    check(&(device){.rate_hz = 250}, 0.001);
    ASSERT_NEAR(probe_value(trace.reading, "visible"), 0, 0);
}

static void a_long_blanking_swallows_the_crest(void) {
    const double blanks_s[] = {0.15, 0.2, 0.25, 0.3};
    for (size_t i = 0; i < sizeof blanks_s / sizeof *blanks_s; i++) {
        record(&(device){.rate_hz = 250, .blank_s = blanks_s[i], .noise_mv = 0.003}, 10, 2);
        ASSERT_NEAR(probe_value(read_trace(), "disturbance"), 1, 0.01);
    }
}

static void one_bad_pulse_is_found_beside_an_artefact(void) {
    record(&(device){.rate_hz = 500, .spike_mv = 5}, 10, 2);
    size_t pulse = 7000;
    while (trace.mv[pulse] < 4) {
        pulse++;
    }
    trace.mv[pulse + 1350] = 50;
    for (size_t i = pulse; i < pulse + 100; i++) {
        trace.mv[i] += 0.25;
    }
    ASSERT_NEAR(probe_value(read_trace(), "disturbance"), 0.25, 0.001);
    ASSERT_NEAR(signal_mark(&trace, 0, "from_s"), signal_time_s(&trace, pulse) - 0.075, 0.003);
    ASSERT_NEAR(signal_mark(&trace, 1, "from_s"), signal_time_s(&trace, pulse) + 0.125, 0.003);
    ASSERT_NEAR(signal_mark(&trace, 1, "from_mv"), 1.25, 0.001);
}

static void a_wrong_signal_is_doubted(void) {
    device model = {.rate_hz = 250, .corner_hz = 0.67, .polarity = 1, .spike_mv = 50};
    const double sines[][2] = {{10, 0}, {12, 2}, {10.7, 2}, {50, 2}, {5, 2}};
    for (size_t i = 0; i < sizeof sines / sizeof *sines; i++) {
        record(&model, sines[i][0], sines[i][1]);
        CU_ASSERT(probe_doubts(read_trace(), "no sine"));
    }
    record(&model, 10, 2);
    signal_set(&trace, 20, 30, 0);
    CU_ASSERT(probe_doubts(read_trace(), "missing"));
    signal_set(&trace, 0, 30, 0);
    CU_ASSERT(probe_doubts(read_trace(), "flat"));
    signal_add_wave(&trace, signal_triangle, 10, 2);
    CU_ASSERT(probe_doubts(read_trace(), "no sine"));
    signal_start(&trace, 250, 2);
    CU_ASSERT(probe_doubts(read_trace(), "too short"));
    signal_start(&trace, 50, 30);
    CU_ASSERT(probe_doubts(read_trace(), "cannot be read"));
    ASSERT_CONTAINS(json_string_value(signal_read(&trace, "pacing", "\"hz\": 2")), "3 periods");
}

static void spoilt_crests_are_doubted(void) {
    /* The tail lifts the second crest to 1.54 mV, and only the first two crests reach the limit. */
    record(&(device){.rate_hz = 500, .corner_hz = 0.67, .polarity = -1}, 10, 2);
    signal_clip(&trace, -5, 1.4);
    CU_ASSERT(probe_doubts(read_trace(), "clipped"));
    record(&(device){.rate_hz = 500, .spike_mv = 5}, 10, 2);
    signal_clip(&trace, -5, 0.75);
    signal_add_noise(&trace, 0.005);
    CU_ASSERT(probe_doubts(read_trace(), "clipped"));
    record(&(device){.rate_hz = 500, .spike_mv = 100, .ringing_mv = 6}, 10, 2);
    CU_ASSERT(probe_doubts(read_trace(), "deformed"));
    record(&(device){.rate_hz = 1000, .spike_mv = 5}, 10, 2);
    signal_round(&trace, 0.02);
    CU_ASSERT(probe_trusted(read_trace()));
}

int main(void) {
    CU_TestInfo tests[] = {SUITE_TEST(a_high_pass_leaves_its_tail),
                           SUITE_TEST(pulses_need_not_show),
                           SUITE_TEST(a_long_blanking_swallows_the_crest),
                           SUITE_TEST(one_bad_pulse_is_found_beside_an_artefact),
                           SUITE_TEST(a_wrong_signal_is_doubted),
                           SUITE_TEST(spoilt_crests_are_doubted),
                           CU_TEST_INFO_NULL};
    return suite_run("pacing", tests);
}
