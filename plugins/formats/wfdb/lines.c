#include "lines.h"

#include <string.h>

static const char blanks[] = " \t";

wfdb_lines wfdb_lines_of(char *text) {
    return (wfdb_lines){strncmp(text, "\xEF\xBB\xBF", 3) == 0 ? text + 3 : text, 0};
}

char *wfdb_next_line(wfdb_lines *lines) {
    while (*lines->rest) {
        char *line = lines->rest + strspn(lines->rest, blanks);
        char *end = line + strcspn(line, "\r\n");
        lines->rest = end + (end[0] != '\0') + (end[0] == '\r' && end[1] == '\n');
        lines->number++;
        *end = '\0';
        if (*line) {
            return line;
        }
    }
    return NULL;
}

char *wfdb_next_field(char **line) {
    char *field = *line + strspn(*line, blanks);
    char *end = field + strcspn(field, blanks);
    *line = end + strspn(end, blanks);
    *end = '\0';
    return field;
}

char *wfdb_cut(char *field, char mark) {
    char *found = strchr(field, mark);
    if (found) {
        *found++ = '\0';
    }
    return found;
}
