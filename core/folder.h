/* The run folder: results.json, captures/ and the reports. */
#ifndef FOLDER_H
#define FOLDER_H

#include <isoline/recording.h>
#include <jansson.h>

/* Makes the folder and its parents. One that holds a run already is refused. */
isoline_status folder_create(const char *folder, isoline_error *error);

/* Stores a step's recording, and sets the step's "capture" to its path within the folder. */
isoline_status folder_store_capture(const char *folder, json_t *step,
                                    const isoline_recording *recording, isoline_error *error);

/* These two replace their file only when the new one is whole. */
isoline_status folder_write_results(const char *folder, const json_t *results,
                                    isoline_error *error);
/* `*path` is the report's, to free; NULL on failure. */
isoline_status folder_write_report(const char *folder, const char *format, json_t *results,
                                   char **path, isoline_error *error);

#endif
