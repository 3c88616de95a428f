#include "storage.h"

#include "binary/file.h"

static void decode_16(const unsigned char *bytes, size_t first, size_t stride, size_t count,
                      int32_t *out) {
    for (size_t i = 0; i < count; i++) {
        out[i] = binary_int16(bytes + 2 * (first + i * stride));
    }
}

static void decode_32(const unsigned char *bytes, size_t first, size_t stride, size_t count,
                      int32_t *out) {
    for (size_t i = 0; i < count; i++) {
        out[i] = binary_int32(bytes + 4 * (first + i * stride));
    }
}

/* Of three bytes, the outer ones are two samples' low bits and the middle one their high bits. */
static void decode_212(const unsigned char *bytes, size_t first, size_t stride, size_t count,
                       int32_t *out) {
    for (size_t i = 0; i < count; i++) {
        size_t index = first + i * stride;
        const unsigned char *pair = bytes + index / 2 * 3;
        int bits = index % 2 ? (pair[1] & 0xF0) << 4 | pair[2] : (pair[1] & 0x0F) << 8 | pair[0];
        out[i] = (bits ^ 0x800) - 0x800;
    }
}

static const wfdb_storage storages[] = {
    {16, 16, 1, 2, decode_16},
    {32, 32, 1, 4, decode_32},
    {212, 12, 2, 3, decode_212},
};

const wfdb_storage *wfdb_storage_find(int64_t code) {
    for (size_t i = 0; i < sizeof storages / sizeof *storages; i++) {
        if (storages[i].code == code) {
            return &storages[i];
        }
    }
    return NULL;
}

uint64_t wfdb_storage_bytes(const wfdb_storage *storage, uint64_t samples) {
    return (samples * storage->group_bytes + storage->group_samples - 1) / storage->group_samples;
}

uint64_t wfdb_storage_samples(const wfdb_storage *storage, uint64_t bytes) {
    return bytes * storage->group_samples / storage->group_bytes;
}

int32_t wfdb_storage_highest(const wfdb_storage *storage) {
    return (int32_t)((UINT32_C(1) << (storage->bits - 1)) - 1);
}
