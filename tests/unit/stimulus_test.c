#include "probe.h"
#include "stats/stats.h"
#include "stimulus/stimulus.h"
#include "suite.h"

#include <math.h>

enum {
    COUNT = 4000
};

static const double STEP_S = 1.0 / COUNT;

static void waves_start_at_zero_and_rise(void) {
    double mv[COUNT];
    stimulus_signal wave = {.shape = STIMULUS_TRIANGLE, .mv = 10, .period_s = 0.16};
    stimulus_render(&wave, -0.16, STEP_S, COUNT, mv);
    ASSERT_NEAR(mv[0], 0, 1e-9);
    ASSERT_NEAR((mv[1] - mv[0]) / STEP_S, 125, 1e-6);
    ASSERT_NEAR(mv[160], 5, 1e-9);
    ASSERT_NEAR(mv[480], -5, 1e-9);

    wave.shape = STIMULUS_SQUARE;
    stimulus_render(&wave, -0.16, STEP_S, COUNT, mv);
    ASSERT_NEAR(mv[0], 0, 1e-9);
    ASSERT_NEAR(mv[1], 5, 1e-9);
    ASSERT_NEAR(mv[321], -5, 1e-9);

    wave.shape = STIMULUS_SINE;
    stimulus_render(&wave, 86400, STEP_S, COUNT, mv);
    ASSERT_NEAR(mv[COUNT - 1], 5 * sin(2 * M_PI * (COUNT - 1) * STEP_S / 0.16), 1e-7);
}

static void a_burst_keeps_its_area_and_its_time_at_any_phase(void) {
    uint64_t seed = 7;
    for (int trial = 0; trial < 200; trial++) {
        stimulus_signal burst = {.shape = STIMULUS_PULSE,
                                 .mv = -200,
                                 .period_s = 0.2,
                                 .width_s = (2 + 10 * probe_uniform(&seed)) * STEP_S,
                                 .start_s = 0.1 + 0.1 * probe_uniform(&seed),
                                 .count = 3};
        /* In two blocks that meet within the first pulse. */
        double mv[COUNT];
        size_t seam = (size_t)(burst.start_s / STEP_S) + 1;
        stimulus_render(&burst, 0, STEP_S, seam, mv);
        stimulus_render(&burst, (double)seam * STEP_S, STEP_S, COUNT - seam, mv + seam);
        double area = stats_mean(mv, COUNT);
        double moment = 0;
        for (size_t i = 0; i < COUNT; i++) {
            moment += mv[i] * (double)i * STEP_S * STEP_S;
        }
        ASSERT_NEAR(area, 3 * -200 * burst.width_s, 1e-9);
        ASSERT_NEAR(moment / area, burst.start_s + 0.2 + burst.width_s / 2, STEP_S / 10);
        ASSERT_NEAR(stats_min(mv, COUNT), -200, 1e-9);
    }
}

int main(void) {
    CU_TestInfo tests[] = {SUITE_TEST(waves_start_at_zero_and_rise),
                           SUITE_TEST(a_burst_keeps_its_area_and_its_time_at_any_phase),
                           CU_TEST_INFO_NULL};
    return suite_run("stimulus", tests);
}
