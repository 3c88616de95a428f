/* The stored integers of one record's signals, in however many files. */
#ifndef WFDB_SIGNALS_H
#define WFDB_SIGNALS_H

#include "binary/file.h"
#include "header.h"

/* Consecutive signals that share a file. A frame holds some samples of each, in their order. */
typedef struct wfdb_group {
    binary_file file;
    const wfdb_signal *leader; /* The first of them. */
    size_t frame_samples;
} wfdb_group;

typedef struct wfdb_track {
    wfdb_group *group;
    size_t place, samples_per_frame; /* Where its samples are in a frame. */
    /* Of all its stored samples; the extremes leave out invalid ones. */
    uint16_t checksum;
    int32_t lowest, highest;
} wfdb_track;

typedef struct wfdb_signals {
    size_t group_count;
    wfdb_group *groups;
    wfdb_track *tracks; /* One for each signal. */
    uint64_t frames;
} wfdb_signals;

/* Opens the files and reads them once, for checksums and extremes. `header` must outlive `signals`,
 * which the caller closes whatever the outcome. */
isoline_status wfdb_signals_open(const isoline_open_request *request, const wfdb_header *header,
                                 wfdb_signals *signals, isoline_error *error);
void wfdb_signals_close(wfdb_signals *signals);

/* Samples are counted as they are stored, without skew. */
isoline_status wfdb_track_read(const wfdb_track *track, uint64_t first, size_t count, int32_t *out,
                               isoline_error *error);

#endif
