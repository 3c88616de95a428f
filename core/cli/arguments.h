/* A command's flags, declared as data. The same table drives parsing and --help. */
#ifndef ARGUMENTS_H
#define ARGUMENTS_H

#include <isoline/plugin.h>
#include <jansson.h>

typedef enum exit_status {
    EXIT_DONE = 0,
    EXIT_CLAUSE_FAILED = 1,
    EXIT_REFUSED = 2,
    EXIT_UNSETTLED = 3
} exit_status;

typedef struct flag {
    const char *name;  /* With its dashes. NULL ends the table. */
    const char *value; /* The value's name in the help; NULL for a switch. */
    const char *help;
    bool repeats;
} flag;

typedef struct arguments {
    json_t *operands; /* A list of strings, which are bytes and need not be UTF-8. */
    json_t *flags;    /* For each flag that was given, a list of its values. */
} arguments;

typedef struct command {
    const char *name;
    const char *usage; /* What follows the name. */
    const char *summary;
    const flag *flags;
    size_t least_operands, most_operands;
    const char *examples;
    /* With EXIT_REFUSED it fills in `error`. */
    exit_status (*execute)(const arguments *given, isoline_error *error);
} command;

/* `out` is to be freed whatever the outcome. */
isoline_status arguments_parse(const command *which, int count, char **words, arguments *out,
                               isoline_error *error);
void arguments_free(arguments *given);
void arguments_print_help(const command *which);

const char *arguments_operand(const arguments *given, size_t index); /* NULL past the end. */
bool arguments_has(const arguments *given, const char *name);
const char *arguments_text(const arguments *given, const char *name); /* NULL if not given. */
/* Leaves `*number` alone if the flag was not given. */
isoline_status arguments_number(const arguments *given, const char *name, double low, double high,
                                double *number, isoline_error *error);
/* The KEY=VALUE pairs of --set, as a new list of {key, value}; NULL if one is malformed. */
json_t *arguments_assignments(const arguments *given, isoline_error *error);

#endif
