/* The text of a Lua file, however an editor saved it. */
#ifndef SOURCE_H
#define SOURCE_H

#include <isoline/plugin.h>

/* Reads UTF-8 or, by its byte-order mark, UTF-16, of at most 1 MiB. `*text` is UTF-8 with plain
 * line ends, and the caller's to free. */
isoline_status source_read(const char *path, char **text, isoline_error *error);

/* The line on which `name = ...` first stands outside a comment, or 0. */
size_t source_line_of(const char *text, const char *name);

#endif
