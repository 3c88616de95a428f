/* A WFDB header has no signature, so it is known by the shape of its lines. */
#include "binary/fields.h"
#include "binary/file.h"
#include "header.h"
#include "lines.h"
#include "wfdb.h"

#include <ctype.h>
#include <limits.h>
#include <string.h>
#include <strings.h>

enum {
    HEAD_BYTES = 4096
};

/* `text` holds HEAD_BYTES + 1. */
static wfdb_lines head_lines(const unsigned char *head, size_t size, char *text) {
    size = (size_t)binary_least(size, HEAD_BYTES);
    memcpy(text, head, size);
    text[size] = '\0';
    return wfdb_lines_of(text);
}

static char *next_statement(wfdb_lines *lines) {
    char *line = wfdb_next_line(lines);
    while (line && *line == '#') {
        line = wfdb_next_line(lines);
    }
    return line;
}

/* A name and a count. */
static bool is_record_line(char *line, bool *segmented) {
    int64_t signals = 0;
    char *name = wfdb_next_field(&line);
    const char *segments = wfdb_cut(name, '/');
    *segmented = segments && binary_integer(segments, 1, INT32_MAX, &signals);
    return !strpbrk(name, ":,;") && binary_integer(wfdb_next_field(&line), 0, INT32_MAX, &signals);
}

/* A file's name with an ending, which no cell of a table of samples looks like, and a format. */
static bool is_signal_line(char *line) {
    const char *ending = strrchr(wfdb_next_field(&line), '.');
    const char *format = wfdb_next_field(&line);
    return ending && isalpha((unsigned char)ending[1]) && isdigit((unsigned char)format[0]) &&
           format[strspn(format, "0123456789x:+")] == '\0';
}

static bool has_header_suffix(const char *path) {
    const char *ending = strrchr(path, '.');
    return ending && strcasecmp(ending, WFDB_SUFFIX) == 0;
}

static bool lists_file(binary_file *header, const char *name) {
    size_t size = (size_t)binary_least(header->size, HEAD_BYTES);
    const unsigned char *head = NULL;
    isoline_error ignored;
    if (size == 0 || binary_view(header, 0, size, &head, &ignored) != ISOLINE_OK) {
        return false;
    }
    char text[HEAD_BYTES + 1];
    wfdb_lines lines = head_lines(head, size, text);
    next_statement(&lines);
    for (char *line = next_statement(&lines); line; line = next_statement(&lines)) {
        if (strcmp(wfdb_next_field(&line), name) == 0) {
            return true;
        }
    }
    return false;
}

bool wfdb_is_signal_file(const char *path, char *header_path) {
    const char *slash = strrchr(path, '/');
    const char *name = slash ? slash + 1 : path;
    const char *ending = strrchr(name, '.');
    binary_file header;
    isoline_error ignored;
    if (!ending || has_header_suffix(name) ||
        snprintf(header_path, PATH_MAX, "%.*s" WFDB_SUFFIX, (int)(ending - path), path) >=
            PATH_MAX ||
        binary_open(&header, header_path, &ignored) != ISOLINE_OK) {
        return false;
    }
    bool listed = lists_file(&header, name);
    binary_close(&header);
    return listed;
}

isoline_match wfdb_recognise(const char *path, const unsigned char *head, size_t size) {
    char text[HEAD_BYTES + 1];
    wfdb_lines lines = head_lines(head, size, text);
    char *first = next_statement(&lines);
    char *second = next_statement(&lines);
    bool segmented = false;
    bool record = first && is_record_line(first, &segmented);
    if (record && second && is_signal_line(second)) {
        return ISOLINE_MATCH_CERTAIN;
    }
    /* What follows is claimed too, so that the refusal can say what is wrong. */
    char header_path[PATH_MAX];
    if (has_header_suffix(path)) {
        bool unreadable = !first || memchr(head, 0, size);
        return record || unreadable ? ISOLINE_MATCH_LIKELY : ISOLINE_MATCH_POSSIBLE;
    }
    return (record && segmented) || wfdb_is_signal_file(path, header_path) ? ISOLINE_MATCH_LIKELY
                                                                           : ISOLINE_MATCH_NONE;
}
