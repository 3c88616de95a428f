/* A triangle with the base b holds nothing at the frequency 2 / b, and no linear filter can put
 * anything there. Clipping takes away a small triangle at the apex, which does: cutting the share
 * c off the height leaves c * c of the area at that frequency, opposite in phase to the apex.
 */
#include "apex.h"

#include <math.h>

/* In half bases to either side: the window is flat over the pulse and its ringing, then fades. */
static const double REACH = 2.5;
/* The share of the area that ringing beyond the window, or a wrong clock, can leave with a base
 * of 100 ms or more. A narrower triangle has a shorter window. */
static const double LEAK = 0.004;
static const double SIGMAS = 5;

/* The sum of the samples around a place, times a cosine of the period `half_base`. */
static double content(const trace_samples *samples, double centre, double half_base) {
    stretch part = stretch_between(samples, centre - REACH * half_base, centre + REACH * half_base);
    double sum = 0;
    for (size_t i = 0; i < part.count; i++) {
        double turns = ((double)(part.first + i) - centre) / half_base;
        sum += part.mv[i] * fmin(1, REACH - fabs(turns)) * cos(2 * M_PI * turns);
    }
    return sum;
}

typedef struct contents {
    double count, sum, squares;
} contents;

/* Over the pulses seen, at a distance after the middle of each. */
static contents gather(const train *found, double distance, double half_base) {
    contents all = {0};
    for (size_t k = 0; k < found->slot_count; k++) {
        const pulse_reading *pulse = &found->slots[k].pulse;
        double centre = (pulse->leading + pulse->trailing) / 2 + distance;
        if (found->slots[k].seen && centre >= REACH * half_base &&
            centre + REACH * half_base < (double)found->upright.count) {
            double value = content(&found->upright, centre, half_base);
            all = (contents){all.count + 1, all.sum + value, all.squares + value * value};
        }
    }
    return all;
}

/* The scatter of one pulse's content: as the baseline between the pulses shows it, which covers
 * coloured noise. With so little baseline it can come out low, so white noise sets a floor; a
 * lowered one, since `noise_mv` includes hum. */
static double content_scatter(const train *found, double half_base) {
    double margin = (REACH + 1.5) * half_base;
    double room = found->spacing - 2 * margin;
    contents all = {0};
    for (int i = 0; room > 0 && i < 12; i++) {
        contents some = gather(found, margin + room * i / 11, half_base);
        all.count += some.count;
        all.squares += some.squares;
    }
    double white = found->noise_mv * sqrt((REACH - 2.0 / 3) * half_base);
    return all.count > 0 ? fmax(sqrt(all.squares / all.count), white / 3) : 2 * white;
}

/* The most that an unfiltered triangle's harmonics fold onto that frequency. */
static double aliased_share(double half_base) {
    return 1.4 * (pow(M_PI * (half_base - 1), -2) + pow(M_PI * (half_base + 1), -2));
}

double apex_clipped_share(const train *found) {
    double clock = train_period_s(found).value / found->form.period_s;
    double half_base = clock * found->form.pulse.width_s / 2 * found->upright.rate_hz;
    contents apexes = gather(found, 0, half_base);
    if (apexes.count == 0 || half_base < 2) {
        return 0;
    }
    double area = found->typical.height_mv * found->typical.trailing;
    double share = -apexes.sum / apexes.count / area;
    double scatter = content_scatter(found, half_base) / sqrt(apexes.count) / area;
    double leak = LEAK * fmax(1, 0.1 / found->form.pulse.width_s);
    return share > hypot(fmax(leak, aliased_share(half_base)), SIGMAS * scatter) ? sqrt(share) : 0;
}
