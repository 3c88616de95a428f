#include "profile.h"

#include "paths.h"

#include <stdlib.h>

isoline_status profile_open(const char *name, profile *out, isoline_error *error) {
    *out = (profile){0};
    out->path = paths_resolve("device profile", name, "devices", ".lua", error);
    if (!out->path || script_open(out->path, NULL, &out->file, error) != ISOLINE_OK) {
        return ISOLINE_REFUSED;
    }
    out->device = script_call(out->file, "isoline.profile", "complete", NULL, NULL, error);
    return out->device ? ISOLINE_OK : ISOLINE_REFUSED;
}

void profile_close(profile *self) {
    script_close(self->file);
    json_decref(self->device);
    free(self->path);
}
