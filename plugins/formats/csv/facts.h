/* What rows such as `Sample rate: 500 Hz` state above the table. A device's further spellings of
 * a key go into the table in facts.c. */
#ifndef CSV_FACTS_H
#define CSV_FACTS_H

#include "headings.h"
#include "lines.h"

typedef struct facts {
    double rate_hz;                /* 0 if none is stated. */
    char unit[HEADING_BYTES];      /* For signals that state none of their own. */
    char time_unit[HEADING_BYTES]; /* For a time column that states none. */
    char lead[HEADING_BYTES];      /* For a single column without a heading. */
} facts;

/* Whether the line starts with a known key, one about a person included. */
bool facts_has_key(const char *text);
/* Adds what the line states, if anything. It refuses a second, different rate or unit. */
isoline_status facts_take(facts *self, const line *from, isoline_error *error);

#endif
