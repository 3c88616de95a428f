#include "messages.h"

void messages_warn(const isoline_open_request *request, const char *format, ...) {
    char remark[512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(remark, sizeof remark, format, arguments);
    va_end(arguments);
    isoline_error warning;
    isoline_error_set(&warning, "%s: %s", request->path, remark);
    request->warnings.add(request->warnings.self, warning.message);
}
