/* Where plugins, standards, profiles and the Lua library are found.
 *
 * The roots are the program's own folder (lib/isoline beside or above it) and then those in
 * ISOLINE_PATH. A bundled name therefore always means the bundled file, and the current directory
 * is never searched.
 */
#ifndef PATHS_H
#define PATHS_H

#include <isoline/plugin.h>
#include <jansson.h>
#include <stdbool.h>

/* The first file ROOT/FOLDER/NAMESUFFIX that exists, as an absolute path to free; else NULL. */
char *paths_find(const char *folder, const char *name, const char *suffix);
/* A new sorted list of every NAME that paths_find would find. */
json_t *paths_list(const char *folder, const char *suffix);
/* What a user means by `typed`: a name that paths_find knows, or else the file TYPED or
 * TYPEDSUFFIX. Returns an absolute path to free, or NULL with a message about that `what`. */
char *paths_resolve(const char *what, const char *typed, const char *folder, const char *suffix,
                    isoline_error *error);

bool paths_is_file(const char *path);
char *paths_folder_of(const char *path); /* To free. */

#endif
