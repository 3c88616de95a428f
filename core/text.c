#include "text.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void *allocated(void *memory) {
    if (!memory) {
        fputs("isoline: out of memory\n", stderr);
        exit(3);
    }
    return memory;
}

char *text_copy(const char *text) {
    return allocated(strdup(text));
}

__attribute__((format(printf, 1, 0))) static char *format_list(const char *format,
                                                               va_list arguments) {
    char *text = NULL;
    size_t size = 0;
    FILE *stream = allocated(open_memstream(&text, &size));
    vfprintf(stream, format, arguments);
    fclose(stream);
    return allocated(text);
}

char *text_format(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    char *text = format_list(format, arguments);
    va_end(arguments);
    return text;
}

void text_append(char **text, const char *separator, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    char *tail = format_list(format, arguments);
    va_end(arguments);
    char *joined =
        *text && **text ? text_format("%s%s%s", *text, separator, tail) : text_copy(tail);
    free(tail);
    free(*text);
    *text = joined;
}

bool text_equal(const char *a, const char *b) {
    return a && b && strcmp(a, b) == 0;
}

bool text_ends_with(const char *text, const char *ending) {
    size_t length = strlen(text);
    return length >= strlen(ending) && strcmp(text + length - strlen(ending), ending) == 0;
}

bool text_to_number(const char *text, double *number) {
    char *end = NULL;
    *number = strtod(text, &end);
    return end != text && *end == '\0' && isfinite(*number) && !strpbrk(text, "xX");
}

/* The length of the UTF-8 character at `bytes`, or 0 if it is malformed. */
static size_t character_length(const unsigned char *bytes, size_t size) {
    static const unsigned long smallest[] = {0, 0, 0x80, 0x800, 0x10000};
    if (bytes[0] < 0x80) {
        return 1;
    }
    size_t length = 0;
    while (length < 8 && (bytes[0] & (0x80U >> length))) {
        length++;
    }
    if (length < 2 || length > 4 || length > size) {
        return 0;
    }
    unsigned long code = bytes[0] & (0x7FU >> length);
    for (size_t i = 1; i < length; i++) {
        if ((bytes[i] & 0xC0) != 0x80) {
            return 0;
        }
        code = code << 6 | (bytes[i] & 0x3FU);
    }
    bool surrogate = code >= 0xD800 && code <= 0xDFFF;
    return code < smallest[length] || code > 0x10FFFF || surrogate ? 0 : length;
}

size_t text_valid_length(const char *bytes, size_t size) {
    size_t at = 0;
    while (at < size) {
        size_t length = character_length((const unsigned char *)bytes + at, size - at);
        if (length == 0) {
            break;
        }
        at += length;
    }
    return at;
}

json_t *text_json(const char *text) {
    size_t size = strlen(text);
    char *clean = allocated(malloc(3 * size + 1));
    size_t length = 0;
    for (size_t at = 0; at < size; at++) {
        size_t valid = text_valid_length(text + at, size - at);
        memcpy(clean + length, text + at, valid);
        length += valid;
        at += valid;
        if (at < size) {
            memcpy(clean + length, "\xEF\xBF\xBD", 4);
            length += 3;
        }
    }
    json_t *string = allocated(json_stringn(clean, length));
    free(clean);
    return string;
}

char *text_join(const json_t *texts, const char *separator) {
    char *joined = text_copy("");
    for (size_t i = 0; i < json_array_size(texts); i++) {
        const char *text = json_string_value(json_array_get(texts, i));
        text_append(&joined, separator, "%s", text ? text : "?");
    }
    return joined;
}
