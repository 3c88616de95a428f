/* What a WFDB header says (header(5)). Reading it opens no signal file. */
#ifndef WFDB_HEADER_H
#define WFDB_HEADER_H

#include "storage.h"

#include <isoline/recording.h>

#define WFDB_SUFFIX ".hea"
#define WFDB_LOWEST_RATE_HZ 1e-6
#define WFDB_HIGHEST_RATE_HZ 1e12
#define WFDB_MOST_FRAMES INT64_C(1000000000000)

enum {
    WFDB_MOST_SIGNALS = 1024,
    WFDB_MOST_SAMPLES_PER_FRAME = 1024,
    WFDB_MOST_GAPS = 100000,
    WFDB_MOST_TEXT_BYTES = 255, /* Of a name, a unit or a file's name. */
    WFDB_TEXT_CAPACITY = 2 * WFDB_MOST_TEXT_BYTES + 1
};

typedef struct wfdb_signal {
    size_t line;
    char file[WFDB_MOST_TEXT_BYTES + 1];
    char name[WFDB_TEXT_CAPACITY], unit[WFDB_TEXT_CAPACITY];
    const wfdb_storage *storage;
    int64_t samples_per_frame, skew_frames, offset_bytes;
    double gain; /* Steps per unit; 0 for an uncalibrated signal. */
    int64_t baseline;
    int64_t adc_bits, adc_zero; /* 0 bits if not stated. */
    bool has_checksum;
    int64_t checksum;
    /* From notes (notes.h), which overrule the signal's line. */
    bool noted_name, noted_unit, noted_converter;
    double resolution, rail_low, rail_high;
} wfdb_signal;

typedef struct wfdb_header {
    double frame_rate_hz; /* 0 if not stated. */
    int64_t frames;       /* 0 if not stated. */
    size_t signal_count;
    wfdb_signal *signals;
    /* From notes. */
    bool noted;
    double start_s;
    size_t gap_count;
    isoline_gap *gaps;
} wfdb_header;

/* The caller frees `header` whatever the outcome. Comments hold patients' details, and a stray line
 * may be a comment that lost its mark, so no message quotes the header's text. */
isoline_status wfdb_header_read(const char *path, wfdb_header *header, isoline_error *error);
void wfdb_header_free(wfdb_header *header);

#endif
