/* Cuts a header's text into lines and fields, in place. */
#ifndef WFDB_LINES_H
#define WFDB_LINES_H

#include <stddef.h>

typedef struct wfdb_lines {
    char *rest;
    size_t number; /* Of the line that was last returned. */
} wfdb_lines;

/* Starts after the byte-order mark, if there is one. */
wfdb_lines wfdb_lines_of(char *text);
/* The next line that is not blank, without its indent, or NULL. LF, CRLF and CR end a line. */
char *wfdb_next_line(wfdb_lines *lines);
/* Takes the next field off `*line`; "" if there is none. */
char *wfdb_next_field(char **line);
/* Ends `field` at the first `mark` and returns what followed, or NULL if there is no such mark. */
char *wfdb_cut(char *field, char mark);

#endif
