/* Presents a record's stored integers as a recording in physical units. */
#include "binary/fields.h"
#include "header.h"
#include "signals.h"
#include "wfdb.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>

enum {
    BLOCK_SAMPLES = 16384,
    /* What header(5) lays down for fields that are left out. */
    DEFAULT_GAIN = 200,
    DEFAULT_RATE_HZ = 250
};

typedef struct record {
    wfdb_header header; /* Once open, its gains are per unit of the channels. */
    wfdb_signals signals;
    isoline_channel *channels;
} record;

static double physical(const wfdb_signal *signal, double stored) {
    return (stored - (double)signal->baseline) / signal->gain;
}

static isoline_status read_record(void *self, size_t channel, uint64_t first, size_t count,
                                  double *out, isoline_error *error) {
    const record *source = self;
    const wfdb_signal *signal = &source->header.signals[channel];
    int32_t least_valid = -wfdb_storage_highest(signal->storage);
    first += (uint64_t)(signal->skew_frames * signal->samples_per_frame);
    int32_t block[BLOCK_SAMPLES];
    for (size_t done = 0; done < count; done += BLOCK_SAMPLES) {
        size_t size = (size_t)binary_least(count - done, BLOCK_SAMPLES);
        isoline_status status =
            wfdb_track_read(&source->signals.tracks[channel], first + done, size, block, error);
        if (status != ISOLINE_OK) {
            return status;
        }
        for (size_t i = 0; i < size; i++) {
            out[done + i] = block[i] < least_valid ? NAN : physical(signal, block[i]);
        }
    }
    return ISOLINE_OK;
}

static void close_record(void *self) {
    record *source = self;
    wfdb_signals_close(&source->signals);
    wfdb_header_free(&source->header);
    free(source->channels);
    free(source);
}

/* Other programs often leave a wrong checksum. In a record of ours it can only mean damage. */
static isoline_status verify(const isoline_open_request *request, const wfdb_header *header,
                             const wfdb_signal *signal, const wfdb_track *track,
                             isoline_error *error) {
    bool placeholder = signal->checksum == 0 && header->frames == 0;
    if (!signal->has_checksum || placeholder || (uint16_t)signal->checksum == track->checksum) {
        return ISOLINE_OK;
    }
    if (header->noted) {
        return ISOLINE_REFUSE(error,
                              "%s: line %zu: the checksum does not match, so %s has changed since "
                              "it was written",
                              request->path, signal->line, signal->file);
    }
    binary_warn(request, "line %zu: the checksum of %s does not match; %s may be damaged",
                signal->line, signal->name, signal->file);
    return ISOLINE_OK;
}

/* Processed records often keep the converter's range of their source and exceed it. Then, as where
 * no range is stated, the only rails are those of the signal format. */
static void set_converter(const wfdb_signal *signal, const wfdb_track *track,
                          isoline_channel *channel) {
    double high = wfdb_storage_highest(signal->storage);
    double low = -high;
    if (signal->adc_bits > 0) {
        double half = ldexp(1, (int)signal->adc_bits - 1);
        double zero = (double)signal->adc_zero;
        if (track->lowest >= zero - half && track->highest < zero + half) {
            low = fmax(low, zero - half);
            high = fmin(high, zero + half - 1);
        }
    }
    channel->resolution = 1 / fabs(signal->gain);
    channel->rail_low = fmin(physical(signal, low), physical(signal, high));
    channel->rail_high = fmax(physical(signal, low), physical(signal, high));
}

static isoline_status calibrate(const isoline_open_request *request, wfdb_signal *signal,
                                const wfdb_track *track, isoline_channel *channel,
                                isoline_error *error) {
    if (!signal->unit[0] && request->unit) {
        (void)snprintf(signal->unit, sizeof signal->unit, "%s", request->unit);
    }
    if (signal->gain == 0) {
        binary_warn(request,
                    "line %zu: %s is not calibrated (no gain); its amplitudes assume WFDB's "
                    "default of %d steps per %s",
                    signal->line, signal->name, DEFAULT_GAIN, signal->unit);
        signal->gain = DEFAULT_GAIN;
    }
    double factor = binary_set_unit(channel, signal->unit);
    signal->gain /= factor;
    if (!isnormal(signal->gain)) {
        return ISOLINE_REFUSE(error, "%s: line %zu: the gain is out of range", request->path,
                              signal->line);
    }
    set_converter(signal, track, channel);
    if (signal->noted_converter) {
        channel->resolution = signal->resolution * factor;
        channel->rail_low = signal->rail_low * factor;
        channel->rail_high = signal->rail_high * factor;
    }
    return ISOLINE_OK;
}

static double frame_rate_hz(const isoline_open_request *request, const wfdb_header *header) {
    if (header->signal_count == 0) {
        binary_warn(request, "the record has no signals");
        return 0;
    }
    if (header->frame_rate_hz == 0 && request->rate_hz == 0) {
        binary_warn(request,
                    "the header states no sampling frequency; WFDB's default of %d Hz is assumed "
                    "(--rate gives another)",
                    DEFAULT_RATE_HZ);
        return DEFAULT_RATE_HZ;
    }
    return header->frame_rate_hz > 0 ? header->frame_rate_hz : request->rate_hz;
}

/* The record ends where the signal with the largest skew does. */
static uint64_t common_frames(const record *source) {
    uint64_t stored = source->signals.frames;
    uint64_t frames = stored;
    for (size_t s = 0; s < source->header.signal_count; s++) {
        uint64_t skew = binary_least((uint64_t)source->header.signals[s].skew_frames, stored);
        frames = binary_least(frames, stored - skew);
    }
    return frames;
}

static isoline_status describe(const isoline_open_request *request, record *source,
                               isoline_error *error) {
    source->channels = calloc(source->header.signal_count + 1, sizeof *source->channels);
    if (!source->channels) {
        return ISOLINE_FAIL(error, "%s: out of memory", request->path);
    }
    double rate_hz = frame_rate_hz(request, &source->header);
    uint64_t frames = common_frames(source);
    isoline_status status = ISOLINE_OK;
    for (size_t s = 0; s < source->header.signal_count && status == ISOLINE_OK; s++) {
        wfdb_signal *signal = &source->header.signals[s];
        const wfdb_track *track = &source->signals.tracks[s];
        if (!signal->name[0] && !signal->noted_name) {
            (void)snprintf(signal->name, sizeof signal->name, "signal %zu", s + 1);
        }
        source->channels[s] =
            (isoline_channel){.name = signal->name,
                              .rate_hz = rate_hz * (double)track->samples_per_frame,
                              .samples = frames * track->samples_per_frame};
        status = verify(request, &source->header, signal, track, error);
        if (status == ISOLINE_OK) {
            status = calibrate(request, signal, track, &source->channels[s], error);
        }
    }
    return status;
}

static isoline_status load(const isoline_open_request *request, record *source,
                           isoline_error *error) {
    char header_path[PATH_MAX];
    if (wfdb_is_signal_file(request->path, header_path)) {
        return ISOLINE_REFUSE(error, "%s: this is a WFDB signal file; name its header, %s",
                              request->path, header_path);
    }
    isoline_status status = wfdb_header_read(request->path, &source->header, error);
    if (status == ISOLINE_OK) {
        status = wfdb_signals_open(request, &source->header, &source->signals, error);
    }
    return status == ISOLINE_OK ? describe(request, source, error) : status;
}

isoline_status wfdb_open(const isoline_open_request *request, isoline_recording *out,
                         isoline_error *error) {
    record *source = calloc(1, sizeof *source);
    if (!source) {
        return ISOLINE_FAIL(error, "%s: out of memory", request->path);
    }
    isoline_status status = load(request, source, error);
    if (status != ISOLINE_OK) {
        close_record(source);
        return status;
    }
    *out = (isoline_recording){.self = source,
                               .channel_count = source->header.signal_count,
                               .channels = source->channels,
                               .gap_count = source->header.gap_count,
                               .gaps = source->header.gaps,
                               .start_s = source->header.start_s,
                               .read = read_record,
                               .close = close_record};
    return ISOLINE_OK;
}
