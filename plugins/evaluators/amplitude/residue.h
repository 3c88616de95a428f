/* What is left of a trace without its periodic part: noise, and signs that the wave is unsteady. */
#ifndef AMPLITUDE_RESIDUE_H
#define AMPLITUDE_RESIDUE_H

#include "plateau.h"

typedef struct residue {
    double noise_mv;      /* Root mean square. */
    double variance;      /* Of white noise that is as dense near the fundamental, or denser. */
    const char *unsteady; /* What the wave does that it should not, or NULL. */
    double unsteady_index;
} residue;

/* `edges` is NULL but for a square wave, whose samples beside an edge do not count. False if there
 * is no memory. */
bool residue_examine(const trace_samples *samples, const isolated *wave, const plateau_edges *edges,
                     residue *out);

#endif
