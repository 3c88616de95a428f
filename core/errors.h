#ifndef ERRORS_H
#define ERRORS_H

#include <isoline/plugin.h>

/* Puts a place before the message: "PLACE: message". */
__attribute__((format(printf, 2, 3))) void error_at(isoline_error *error, const char *format, ...);

#endif
