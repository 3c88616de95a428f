/* Signs that a channel was not alive, gathered sample by sample. */
#ifndef NOISE_STALL_H
#define NOISE_STALL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    STALL_LEVELS = 4
};

/* A tenth of a second of the trace. */
typedef struct stall_piece {
    double levels_mv[STALL_LEVELS]; /* The first distinct values. */
    size_t level_count;
    double low_mv, high_mv;
    bool rose, fell;
} stall_piece;

/* The runs of equal samples at the trace's greatest or least value. */
typedef struct stall_extreme {
    double mv;
    uint64_t runs;
    double jumps_mv; /* The sum of the jumps that ended them. */
} stall_extreme;

/* Places are counted in samples. */
typedef struct stall_watch {
    uint64_t piece_length;
    uint64_t seen;
    double last_mv;
    double step_mv; /* The least change between two samples. */
    uint64_t run_start;
    stall_piece piece;
    uint64_t lively_pieces; /* In a row, up to now. */
    uint64_t lively_end;    /* Of the last lively stretch; 0 for none. */
    uint64_t hold_end;      /* Of the last long run; 0 for none. */
    stall_extreme top, bottom;
    bool held;        /* Whether a long run of equal samples borders on clear noise, */
    uint64_t held_at; /* and where. */
} stall_watch;

stall_watch stall_start(double rate_hz);
void stall_add(stall_watch *watch, const double *mv, size_t count);
/* Whether the trace keeps running into a limit. `resolution_mv` is 0 if unknown. */
bool stall_clipped(const stall_watch *watch, double resolution_mv);

#endif
