/* A device profile. The Lua library says which fields it may have. */
#ifndef PROFILE_H
#define PROFILE_H

#include "script.h"

typedef struct profile {
    char *path;     /* Absolute. */
    json_t *device; /* Checked, and with its defaults. */
    script *file;   /* For placing errors. */
} profile;

/* Takes a bundled name or a path. `out` is to be closed whatever the outcome. */
isoline_status profile_open(const char *name, profile *out, isoline_error *error);
void profile_close(profile *self);

#endif
