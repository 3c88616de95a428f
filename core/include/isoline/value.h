/* Read-only structured data, shaped like JSON: options, profiles, steps and results.
 *
 * Every accessor takes NULL for "absent", so that look-ups can be chained.
 */
#ifndef ISOLINE_VALUE_H
#define ISOLINE_VALUE_H

#include <stdbool.h>
#include <stddef.h>
#include <string.h>

typedef enum isoline_type {
    ISOLINE_NULL = 0,
    ISOLINE_FLAG = 1,
    ISOLINE_NUMBER = 2,
    ISOLINE_TEXT = 3,
    ISOLINE_LIST = 4,
    ISOLINE_MAP = 5
} isoline_type;

typedef struct isoline_value {
    isoline_type type;
    const char *key; /* Its name in the enclosing map, else NULL. */
    double number;   /* Of a number; 0 or 1 for a flag. */
    const char *text;
    size_t count; /* Of the items of a list or map. */
    const struct isoline_value *items;
} isoline_value;

static inline size_t isoline_count(const isoline_value *container) {
    return container ? container->count : 0;
}

/* The item of a list or map at that place, or NULL. */
static inline const isoline_value *isoline_at(const isoline_value *container, size_t index) {
    return container && index < container->count ? &container->items[index] : NULL;
}

/* The member of a map with that name, or NULL. */
static inline const isoline_value *isoline_get(const isoline_value *map, const char *key) {
    for (size_t i = 0; map && map->type == ISOLINE_MAP && i < map->count; i++) {
        if (strcmp(map->items[i].key, key) == 0) {
            return &map->items[i];
        }
    }
    return NULL;
}

/* These three give a member of a map, or the fallback if it is absent or of another type. */
static inline double isoline_number(const isoline_value *map, const char *key, double fallback) {
    const isoline_value *member = isoline_get(map, key);
    return member && member->type == ISOLINE_NUMBER ? member->number : fallback;
}

static inline bool isoline_flag(const isoline_value *map, const char *key, bool fallback) {
    const isoline_value *member = isoline_get(map, key);
    return member && member->type == ISOLINE_FLAG ? member->number != 0 : fallback;
}

static inline const char *isoline_text(const isoline_value *map, const char *key,
                                       const char *fallback) {
    const isoline_value *member = isoline_get(map, key);
    return member && member->type == ISOLINE_TEXT ? member->text : fallback;
}

/* Whether a list holds that text. */
static inline bool isoline_has_text(const isoline_value *list, const char *text) {
    for (size_t i = 0; list && i < list->count; i++) {
        if (list->items[i].type == ISOLINE_TEXT && strcmp(list->items[i].text, text) == 0) {
            return true;
        }
    }
    return false;
}

#endif
