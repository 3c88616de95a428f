/* "Did you mean" for names that people type. */
#ifndef SUGGEST_H
#define SUGGEST_H

#include <isoline/plugin.h>
#include <jansson.h>

/* The known name that `typed` most likely stands for, or NULL. `known` is a list of strings. */
const char *suggest_nearest(const char *typed, const json_t *known);

/* Refuses with `unknown WHAT "typed"; did you mean "x"?`, or with the known names if none is near.
 */
isoline_status suggest_refuse(isoline_error *error, const char *what, const char *typed,
                              const json_t *known);

#endif
