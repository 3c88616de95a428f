#include "arguments.h"

#include "data.h"
#include "suggest.h"
#include "text.h"

#include <stdlib.h>

static const flag *find_flag(const command *which, const char *word, isoline_error *error) {
    char *name = allocated(strndup(word, strcspn(word, "=")));
    json_t *known = json_pack("[s]", "--help");
    const flag *found = NULL;
    for (const flag *candidate = which->flags; candidate->name; candidate++) {
        data_add_text(known, candidate->name);
        found = text_equal(candidate->name, name) ? candidate : found;
    }
    if (!found) {
        suggest_refuse(error, "option", name, known);
    }
    json_decref(known);
    free(name);
    return found;
}

/* Takes the flag at `words[*at]`, and moves `*at` on to its value if that is the next word. */
static isoline_status take_flag(const command *which, int count, char **words, int *at,
                                json_t *flags, isoline_error *error) {
    const flag *found = find_flag(which, words[*at], error);
    if (!found) {
        return ISOLINE_REFUSED;
    }
    const char *equals = strchr(words[*at], '=');
    const char *value = equals ? equals + 1 : "";
    if (!found->value && equals) {
        return ISOLINE_REFUSE(error, "%s takes no value", found->name);
    }
    if (found->value && !equals && *at + 1 < count && strncmp(words[*at + 1], "--", 2) != 0) {
        value = words[++*at];
    }
    if (found->value && value[0] == '\0') {
        return ISOLINE_REFUSE(error, "%s needs a value: %s %s", found->name, found->name,
                              found->value);
    }
    if (!json_object_get(flags, found->name)) {
        json_object_set_new(flags, found->name, json_array());
    } else if (!found->repeats) {
        return ISOLINE_REFUSE(error, "%s is given twice", found->name);
    }
    json_array_append_new(json_object_get(flags, found->name), json_string_nocheck(value));
    return ISOLINE_OK;
}

isoline_status arguments_parse(const command *which, int count, char **words, arguments *out,
                               isoline_error *error) {
    *out = (arguments){json_array(), json_object()};
    bool flags_ended = false;
    for (int at = 0; at < count; at++) {
        if (flags_ended || words[at][0] != '-') {
            json_array_append_new(out->operands, json_string_nocheck(words[at]));
        } else if (text_equal(words[at], "--")) {
            flags_ended = true;
        } else if (text_equal(words[at], "--help") || text_equal(words[at], "-h")) {
            json_object_set_new(out->flags, "--help", json_array());
            return ISOLINE_OK;
        } else if (take_flag(which, count, words, &at, out->flags, error) != ISOLINE_OK) {
            return ISOLINE_REFUSED;
        }
    }
    size_t operands = json_array_size(out->operands);
    if (operands < which->least_operands || operands > which->most_operands) {
        return ISOLINE_REFUSE(error, "too %s arguments\nusage: isoline %s %s",
                              operands < which->least_operands ? "few" : "many", which->name,
                              which->usage);
    }
    return ISOLINE_OK;
}

void arguments_free(arguments *given) {
    json_decref(given->operands);
    json_decref(given->flags);
}

void arguments_print_help(const command *which) {
    printf("usage: isoline %s %s\n\n%s\n\n", which->name, which->usage, which->summary);
    for (const flag *entry = which->flags; entry->name; entry++) {
        char *form = text_format("%s %s", entry->name, entry->value ? entry->value : "");
        printf("  %-18s%s%s\n", form, entry->help, entry->repeats ? " (may be repeated)" : "");
        free(form);
    }
    printf("\nExamples:\n%s", which->examples);
}

const char *arguments_operand(const arguments *given, size_t index) {
    return json_string_value(json_array_get(given->operands, index));
}

bool arguments_has(const arguments *given, const char *name) {
    return json_object_get(given->flags, name) != NULL;
}

const char *arguments_text(const arguments *given, const char *name) {
    return json_string_value(json_array_get(json_object_get(given->flags, name), 0));
}

isoline_status arguments_number(const arguments *given, const char *name, double low, double high,
                                double *number, isoline_error *error) {
    const char *typed = arguments_text(given, name);
    if (typed && !(text_to_number(typed, number) && *number >= low && *number <= high)) {
        return ISOLINE_REFUSE(error, "%s takes a number from %g to %g, not \"%s\"%s", name, low,
                              high, typed,
                              strchr(typed, ',') ? " (write decimals with a point)" : "");
    }
    return ISOLINE_OK;
}

json_t *arguments_assignments(const arguments *given, isoline_error *error) {
    const json_t *typed = json_object_get(given->flags, "--set");
    json_t *assignments = json_array();
    for (size_t i = 0; i < json_array_size(typed); i++) {
        const char *pair = json_string_value(json_array_get(typed, i));
        const char *equals = strchr(pair, '=');
        if (!equals || equals == pair) {
            isoline_error_set(error, "--set takes KEY=VALUE, not \"%s\"", pair);
            json_decref(assignments);
            return NULL;
        }
        char *key = allocated(strndup(pair, (size_t)(equals - pair)));
        json_array_append_new(assignments, json_pack("{s:o, s:o}", "key", text_json(key), "value",
                                                     text_json(equals + 1)));
        free(key);
    }
    return assignments;
}
