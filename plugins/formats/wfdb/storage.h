/* WFDB's signal formats: how a file stores a stream of samples (signal(5)). */
#ifndef WFDB_STORAGE_H
#define WFDB_STORAGE_H

#include <stddef.h>
#include <stdint.h>

typedef struct wfdb_storage {
    int code;
    unsigned bits;
    /* The fewest samples that fill whole bytes, and those bytes. */
    unsigned group_samples, group_bytes;
    /* Takes every `stride`th sample from `first` on, counted from the group at `bytes`. */
    void (*decode)(const unsigned char *bytes, size_t first, size_t stride, size_t count,
                   int32_t *out);
} wfdb_storage;

#define WFDB_STORAGE_CODES "16, 32 and 212"

/* NULL for a format that is not read. */
const wfdb_storage *wfdb_storage_find(int64_t code);

/* The bytes that so many samples need, and the samples that so many bytes hold. */
uint64_t wfdb_storage_bytes(const wfdb_storage *storage, uint64_t samples);
uint64_t wfdb_storage_samples(const wfdb_storage *storage, uint64_t bytes);

/* Valid samples lie within plus and minus this. The one value below marks an invalid sample. */
int32_t wfdb_storage_highest(const wfdb_storage *storage);

#endif
