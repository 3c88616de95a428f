#include "errors.h"

void error_at(isoline_error *error, const char *format, ...) {
    isoline_error cause = *error;
    cause.message[sizeof cause.message - 1] = '\0';
    isoline_error place;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(place.message, sizeof place.message, format, arguments);
    va_end(arguments);
    isoline_error_set(error, "%s: %s", place.message, cause.message);
}
