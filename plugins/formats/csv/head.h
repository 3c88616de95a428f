/* The first lines of a file, and what their form shows: the separator, and which lines are the
 * header, the units and the first samples. */
#ifndef CSV_HEAD_H
#define CSV_HEAD_H

#include "fields.h"
#include "lines.h"

enum {
    HEAD_LINES = 600
};

typedef struct head {
    splitter *splitter;
    line lines[HEAD_LINES];
    size_t count;
    char separator;
    size_t first_row;           /* An index into `lines`. */
    const line *header, *units; /* NULL where there is none. */
    size_t width;               /* The number of columns. */
} head;

/* Takes the first lines from `source`. The caller frees `*out` even after a failure. */
isoline_status head_read(lines *source, head **out, isoline_error *error);
void head_free(head *self);

/* The fields of a line, without the sign that makes it a comment. They live until the next call. */
const fields *head_split(const head *self, const line *from);
/* The fields of `lines[index]`, or NULL if that is a comment or holds nothing. */
const fields *head_row(const head *self, size_t index);
/* Whether the column rises by one in most rows. */
bool head_counts(const head *self, size_t column);
/* Whether the column rises along a straight line, over enough rows to rule out chance. */
bool head_rises_evenly(const head *self, size_t column);

#endif
