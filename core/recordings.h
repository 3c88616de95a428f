/* Opens a file with the format plugin that recognises its content. */
#ifndef RECORDINGS_H
#define RECORDINGS_H

#include <isoline/recording.h>

/* `format`, unless NULL, receives the plugin's name. The caller closes `out`. */
isoline_status recordings_open(const isoline_open_request *request, isoline_recording *out,
                               const char **format, isoline_error *error);

#endif
