/* The progress of a run, on standard error: one line that a terminal rewrites, or one line for
 * each clause in a log. */
#ifndef PROGRESS_H
#define PROGRESS_H

#include "runner.h"

typedef struct progress_line {
    bool on_terminal;
    double started_s, shown_s; /* On the monotonic clock. */
    const char *shown_clause;  /* NULL until a line is shown. */
} progress_line;

progress_line progress_begin(void);
/* It fits runner_request.observe. */
void progress_show(void *line, const runner_progress *progress);
void progress_end(const progress_line *line);

#endif
