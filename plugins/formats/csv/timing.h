/* Settles the rate, the start and the gaps, from the time column, the counter, the rate that the
 * file states and the one that the user gave. */
#ifndef CSV_TIMING_H
#define CSV_TIMING_H

#include "rows.h"

typedef struct timing {
    double rate_hz, start_s;
    isoline_gap *gaps;
    size_t gap_count;
} timing;

/* The caller frees `out->gaps`, even after a failure. */
isoline_status timing_find(const isoline_open_request *request, const layout *plan,
                           const rows *table, timing *out, isoline_error *error);

#endif
