#include "signals.h"

#include "binary/fields.h"

#include <inttypes.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

enum {
    SURVEY_SAMPLES = 4096,
    MOST_SAMPLE_BYTES = 4
};

_Static_assert(WFDB_MOST_SIGNALS *WFDB_MOST_SAMPLES_PER_FRAME *MOST_SAMPLE_BYTES <
                   BINARY_WINDOW_BYTES,
               "a frame must fit the window");

/* Reads as many of the samples as one view of the file holds. The view is of whole frames, so that
 * it is the same for every signal of the group. */
static isoline_status read_some(const wfdb_track *track, uint64_t first, size_t *count,
                                int32_t *out, isoline_error *error) {
    wfdb_group *group = track->group;
    const wfdb_storage *storage = group->leader->storage;
    size_t per_frame = track->samples_per_frame;
    size_t skipped = (size_t)(first % per_frame);
    size_t most_frames = (BINARY_WINDOW_BYTES / MOST_SAMPLE_BYTES - 1) / group->frame_samples;
    *count = (size_t)binary_least(*count, most_frames * per_frame - skipped);
    size_t frames = (skipped + *count + per_frame - 1) / per_frame;

    uint64_t start = first / per_frame * group->frame_samples;
    size_t lead = (size_t)(start % storage->group_samples);
    uint64_t offset =
        (uint64_t)group->leader->offset_bytes + wfdb_storage_bytes(storage, start - lead);
    size_t size = (size_t)wfdb_storage_bytes(storage, lead + frames * group->frame_samples);
    const unsigned char *bytes = NULL;
    isoline_status status = binary_view(&group->file, offset, size, &bytes, error);
    if (status != ISOLINE_OK) {
        return status;
    }
    size_t at = lead + track->place;
    if (per_frame == 1) {
        storage->decode(bytes, at, group->frame_samples, *count, out);
        return ISOLINE_OK;
    }
    for (size_t done = 0; done < *count; at += group->frame_samples) {
        size_t run = (size_t)binary_least(*count - done, per_frame - skipped);
        storage->decode(bytes, at + skipped, 1, run, out + done);
        done += run;
        skipped = 0;
    }
    return ISOLINE_OK;
}

isoline_status wfdb_track_read(const wfdb_track *track, uint64_t first, size_t count, int32_t *out,
                               isoline_error *error) {
    isoline_status status = ISOLINE_OK;
    for (size_t done = 0; done < count && status == ISOLINE_OK;) {
        size_t taken = count - done;
        status = read_some(track, first + done, &taken, out + done, error);
        done += taken;
    }
    return status;
}

/* A header may come from anyone, so it gets to name no file outside its own folder. */
static isoline_status open_beside(const char *header_path, const char *name, binary_file *file,
                                  isoline_error *cause) {
    if (strcmp(name, "-") == 0 || strcmp(name, "~") == 0) {
        return ISOLINE_DECLINE(cause, "a signal without a file (\"%s\") is not supported", name);
    }
    if (name[0] == '/' || strncmp(name, "../", 3) == 0 || strstr(name, "/../")) {
        return ISOLINE_REFUSE(cause, "the signal file must be in the header's folder or below it");
    }
    const char *slash = strrchr(header_path, '/');
    int folder = slash ? (int)(slash + 1 - header_path) : 0;
    char path[PATH_MAX];
    if (snprintf(path, sizeof path, "%.*s%s", folder, header_path, name) >= PATH_MAX) {
        return ISOLINE_REFUSE(cause, "the signal file's path is too long");
    }
    isoline_error reason;
    isoline_status status = binary_open(file, path, &reason);
    if (status != ISOLINE_OK) {
        isoline_error_set(cause, "cannot read the signal file %s", reason.message);
    }
    return status;
}

static isoline_status join_group(const char *path, const wfdb_signal *signal, wfdb_signals *signals,
                                 isoline_error *cause) {
    for (size_t g = 0; g < signals->group_count; g++) {
        const wfdb_signal *leader = signals->groups[g].leader;
        if (strcmp(leader->file, signal->file) != 0) {
            continue;
        }
        bool agrees = signal->storage == leader->storage &&
                      (signal->offset_bytes == leader->offset_bytes || signal->offset_bytes == 0);
        if (!agrees || g + 1 < signals->group_count) {
            return ISOLINE_REFUSE(cause,
                                  "the signals of %s must be listed together, with one format and "
                                  "one byte offset",
                                  signal->file);
        }
        return ISOLINE_OK;
    }
    wfdb_group *group = &signals->groups[signals->group_count++];
    group->leader = signal;
    return open_beside(path, signal->file, &group->file, cause);
}

static isoline_status open_groups(const char *path, const wfdb_header *header,
                                  wfdb_signals *signals, isoline_error *error) {
    for (size_t s = 0; s < header->signal_count; s++) {
        const wfdb_signal *signal = &header->signals[s];
        isoline_error cause;
        isoline_status status = join_group(path, signal, signals, &cause);
        if (status != ISOLINE_OK) {
            isoline_error_set(error, "%s: line %zu: %s", path, signal->line, cause.message);
            return status;
        }
        wfdb_group *group = &signals->groups[signals->group_count - 1];
        size_t per_frame = (size_t)signal->samples_per_frame;
        signals->tracks[s] =
            (wfdb_track){group, group->frame_samples, per_frame, 0, INT32_MAX, INT32_MIN};
        group->frame_samples += per_frame;
    }
    return ISOLINE_OK;
}

static uint64_t stored_samples(const wfdb_group *group) {
    uint64_t offset = binary_least((uint64_t)group->leader->offset_bytes, group->file.size);
    return wfdb_storage_samples(group->leader->storage, group->file.size - offset);
}

static isoline_status check_size(const isoline_open_request *request, const wfdb_group *group,
                                 uint64_t frames, isoline_error *error) {
    const wfdb_storage *storage = group->leader->storage;
    uint64_t samples = frames * group->frame_samples;
    uint64_t needed = (uint64_t)group->leader->offset_bytes + wfdb_storage_bytes(storage, samples);
    if (group->file.size < needed) {
        return ISOLINE_REFUSE(error,
                              "%s: line %zu: the signal file %s is cut short: it has %" PRIu64
                              " bytes, and the header calls for %" PRIu64,
                              request->path, group->leader->line, group->file.path,
                              group->file.size, needed);
    }
    /* The last group of samples may be filled up. */
    bool padded = samples % storage->group_samples != 0;
    if (group->file.size - needed >= (padded ? storage->group_bytes : 1)) {
        binary_warn(request,
                    "the last %" PRIu64 " bytes of %s lie beyond the record and are not read",
                    group->file.size - needed, group->leader->file);
    }
    return ISOLINE_OK;
}

/* Without a stated length, the record ends with its shortest file. */
static uint64_t count_frames(const wfdb_header *header, const wfdb_signals *signals) {
    if (header->frames > 0) {
        return (uint64_t)header->frames;
    }
    uint64_t frames = WFDB_MOST_FRAMES;
    for (size_t g = 0; g < signals->group_count; g++) {
        const wfdb_group *group = &signals->groups[g];
        frames = binary_least(frames, stored_samples(group) / group->frame_samples);
    }
    return frames;
}

static void tally(wfdb_track *track, const int32_t *block, size_t count) {
    int32_t least_valid = -wfdb_storage_highest(track->group->leader->storage);
    uint32_t sum = track->checksum;
    int32_t lowest = track->lowest;
    int32_t highest = track->highest;
    for (size_t i = 0; i < count; i++) {
        sum += (uint32_t)block[i];
        lowest = block[i] < lowest && block[i] >= least_valid ? block[i] : lowest;
        highest = block[i] > highest ? block[i] : highest;
    }
    track->checksum = (uint16_t)sum;
    track->lowest = lowest;
    track->highest = highest;
}

static isoline_status survey(wfdb_signals *signals, size_t count, isoline_error *error) {
    uint64_t step = SURVEY_SAMPLES;
    for (size_t s = 0; s < count; s++) {
        step = binary_least(step, SURVEY_SAMPLES / signals->tracks[s].samples_per_frame);
    }
    int32_t block[SURVEY_SAMPLES];
    for (uint64_t frame = 0; count > 0 && frame < signals->frames; frame += step) {
        for (size_t s = 0; s < count; s++) {
            wfdb_track *track = &signals->tracks[s];
            size_t samples =
                (size_t)binary_least(step, signals->frames - frame) * track->samples_per_frame;
            isoline_status status =
                wfdb_track_read(track, frame * track->samples_per_frame, samples, block, error);
            if (status != ISOLINE_OK) {
                return status;
            }
            tally(track, block, samples);
        }
    }
    return ISOLINE_OK;
}

isoline_status wfdb_signals_open(const isoline_open_request *request, const wfdb_header *header,
                                 wfdb_signals *signals, isoline_error *error) {
    *signals = (wfdb_signals){.groups = calloc(header->signal_count + 1, sizeof(wfdb_group)),
                              .tracks = calloc(header->signal_count + 1, sizeof(wfdb_track))};
    if (!signals->groups || !signals->tracks) {
        return ISOLINE_FAIL(error, "%s: out of memory", request->path);
    }
    isoline_status status = open_groups(request->path, header, signals, error);
    if (status == ISOLINE_OK) {
        signals->frames = count_frames(header, signals);
    }
    for (size_t g = 0; g < signals->group_count && status == ISOLINE_OK; g++) {
        status = check_size(request, &signals->groups[g], signals->frames, error);
    }
    return status == ISOLINE_OK ? survey(signals, header->signal_count, error) : status;
}

void wfdb_signals_close(wfdb_signals *signals) {
    for (size_t g = 0; g < signals->group_count; g++) {
        binary_close(&signals->groups[g].file);
    }
    free(signals->groups);
    free(signals->tracks);
    *signals = (wfdb_signals){0};
}
