/* Strings, and the core's memory policy. Every `char *` that is returned is the caller's to free.
 */
#ifndef TEXT_H
#define TEXT_H

#include <jansson.h>
#include <stdbool.h>
#include <stddef.h>

/* Returns its argument, or ends the program if an allocation gave NULL. No input decides the size
 * of the core's allocations, so there is nothing to recover from. */
__attribute__((returns_nonnull)) void *allocated(void *memory);

__attribute__((returns_nonnull)) char *text_copy(const char *text);
__attribute__((format(printf, 1, 2), returns_nonnull)) char *text_format(const char *format, ...);
/* Grows `*text`, which may be NULL. `separator` goes in between, unless `*text` was empty. */
__attribute__((format(printf, 3, 4))) void text_append(char **text, const char *separator,
                                                       const char *format, ...);

bool text_equal(const char *a, const char *b); /* False if either is NULL. */
bool text_ends_with(const char *text, const char *ending);
/* Reads the whole text as one finite decimal number. */
bool text_to_number(const char *text, double *number);

/* The length of the longest start of the bytes that is valid UTF-8. */
size_t text_valid_length(const char *bytes, size_t size);
/* A JSON string, in which bytes that are not UTF-8 become U+FFFD. */
json_t *text_json(const char *text);
/* The strings of a JSON list with `separator` between them. */
char *text_join(const json_t *texts, const char *separator);

#endif
