#include "suggest.h"

#include "text.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

enum {
    LONGEST_NAME = 63,
    MOST_NAMES_LISTED = 24
};

static size_t smaller(size_t a, size_t b) {
    return a < b ? a : b;
}

static bool same_letter(char a, char b) {
    return tolower((unsigned char)a) == tolower((unsigned char)b);
}

/* Insertions, deletions, replacements and swaps of neighbours; case is ignored. */
static size_t edit_distance(const char *a, const char *b) {
    size_t rows = strnlen(a, LONGEST_NAME);
    size_t columns = strnlen(b, LONGEST_NAME);
    size_t cost[LONGEST_NAME + 1][LONGEST_NAME + 1] = {{0}};
    for (size_t i = 0; i <= rows; i++) {
        for (size_t j = 0; j <= columns; j++) {
            if (i == 0 || j == 0) {
                cost[i][j] = i + j;
                continue;
            }
            size_t replace = cost[i - 1][j - 1] + !same_letter(a[i - 1], b[j - 1]);
            cost[i][j] = smaller(replace, smaller(cost[i - 1][j], cost[i][j - 1]) + 1);
            if (i > 1 && j > 1 && same_letter(a[i - 1], b[j - 2]) &&
                same_letter(a[i - 2], b[j - 1])) {
                cost[i][j] = smaller(cost[i][j], cost[i - 2][j - 2] + 1);
            }
        }
    }
    return cost[rows][columns];
}

const char *suggest_nearest(const char *typed, const json_t *known) {
    const char *nearest = NULL;
    size_t least = SIZE_MAX;
    for (size_t i = 0; i < json_array_size(known); i++) {
        const char *name = json_string_value(json_array_get(known, i));
        size_t distance = edit_distance(typed, name);
        bool part_of_it = strlen(typed) >= 3 && strstr(name, typed);
        if ((part_of_it || distance <= (strlen(typed) + 2) / 3) && distance < least) {
            nearest = name;
            least = distance;
        }
    }
    return nearest;
}

isoline_status suggest_refuse(isoline_error *error, const char *what, const char *typed,
                              const json_t *known) {
    const char *nearest = suggest_nearest(typed, known);
    if (nearest) {
        return ISOLINE_REFUSE(error, "unknown %s \"%.200s\"; did you mean \"%s\"?", what, typed,
                              nearest);
    }
    if (json_array_size(known) == 0 || json_array_size(known) > MOST_NAMES_LISTED) {
        return ISOLINE_REFUSE(error, "unknown %s \"%.200s\"", what, typed);
    }
    char *names = text_join(known, ", ");
    isoline_error_set(error, "unknown %s \"%.200s\"; the choices are: %s", what, typed, names);
    free(names);
    return ISOLINE_REFUSED;
}
