#include "fold.h"

#include <math.h>
#include <string.h>

double fold_phase(const tone *fundamental, size_t index) {
    double cycles = fundamental->phase + fundamental->frequency * (double)index;
    return cycles - (double)(long)cycles;
}

double fold_distance(double phase, double from_phase) {
    return phase - from_phase - floor(phase - from_phase + 0.5);
}

fold_point fold_merge(const fold *folded, int first, int count) {
    fold_point total = {0};
    for (int bin = first; bin < first + count; bin++) {
        int wrapped = (bin % FOLD_BINS + FOLD_BINS) % FOLD_BINS;
        const fold_point *sum = &folded->sums[wrapped];
        total.phase += sum->phase + sum->samples * (bin - wrapped) / FOLD_BINS;
        total.mv += sum->mv;
        total.samples += sum->samples;
    }
    if (total.samples > 0) {
        total.phase /= total.samples;
        total.mv /= total.samples;
    }
    return total;
}

static void draw_outline(fold *folded) {
    const int width = FOLD_BINS / FOLD_OUTLINE_POINTS;
    for (int first = 0; first < FOLD_BINS; first += width) {
        fold_point point = fold_merge(folded, first, width);
        if (point.samples > 0) {
            folded->outline[folded->outline_count++] = point;
        }
    }
    double before = folded->outline[folded->outline_count - 1].phase - 1;
    for (size_t i = 0; i < folded->outline_count; i++) {
        folded->widest_gap = fmax(folded->widest_gap, folded->outline[i].phase - before);
        before = folded->outline[i].phase;
    }
}

void fold_take(const isolated *wave, fold *out) {
    memset(out, 0, sizeof *out);
    for (size_t i = wave->margin; i < wave->count - wave->margin; i++) {
        double phase = fold_phase(&wave->fundamental, i);
        fold_point *sum = &out->sums[(int)(phase * FOLD_BINS)];
        sum->phase += phase;
        sum->mv += wave->mv[i];
        sum->samples++;
    }
    out->samples = (double)(wave->count - 2 * wave->margin);
    draw_outline(out);
}
