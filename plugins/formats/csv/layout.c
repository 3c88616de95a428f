#include "layout.h"

#include "cells.h"
#include "facts.h"
#include "messages.h"
#include "units/units.h"

#include <stdlib.h>
#include <string.h>

/* In rising order of trust. */
typedef enum time_evidence {
    TIME_NONE,
    TIME_BY_VALUES,
    TIME_BY_NAME,
    TIME_BY_CLOCK,
    TIME_BY_UNIT
} time_evidence;

static isoline_status take_units_row(const head *top, layout *self, isoline_error *error) {
    const fields *row = head_split(top, top->units);
    for (size_t c = 0; c < self->width && c < row->count; c++) {
        char *unit = self->columns[c].heading.unit;
        char below[HEADING_BYTES];
        headings_parse_unit(row->text[c], below);
        if (*below && headings_is_known_unit(unit) && !headings_same_unit(unit, below)) {
            return ISOLINE_REFUSE(error,
                                  LINE ", column %zu: neither a number nor the header's unit, %s",
                                  top->units->number, c + 1, unit);
        }
        if (*below) {
            memcpy(unit, below, sizeof below);
        }
    }
    return ISOLINE_OK;
}

static isoline_status take_headings(const head *top, layout *self, isoline_error *error) {
    const fields *row = top->header ? head_split(top, top->header) : NULL;
    for (size_t c = 0; row && c < self->width && c < row->count; c++) {
        self->columns[c].heading = headings_parse(row->text[c]);
    }
    return top->units ? take_units_row(top, self, error) : ISOLINE_OK;
}

static isoline_status take_facts(const head *top, facts *stated, isoline_error *error) {
    for (size_t i = 0; i < top->first_row; i++) {
        const line *from = &top->lines[i];
        if (from != top->header && facts_take(stated, from, error) != ISOLINE_OK) {
            return ISOLINE_REFUSED;
        }
    }
    return ISOLINE_OK;
}

static bool starts_with_clock(const head *top, size_t c) {
    const fields *row = head_split(top, &top->lines[top->first_row]);
    return c < row->count && cells_parse(row->text[c]).kind == CELL_CLOCK;
}

static time_evidence evidence_of_time(const head *top, const layout *self, size_t c) {
    const heading *title = &self->columns[c].heading;
    bool named = headings_names_time(title->name);
    if (units_millivolts(title->unit) > 0) {
        return TIME_NONE;
    }
    if (starts_with_clock(top, c)) {
        return TIME_BY_CLOCK;
    }
    if (headings_seconds(title->unit) > 0 && (named || c == 0 || !*title->name)) {
        return TIME_BY_UNIT;
    }
    if (named) {
        return TIME_BY_NAME;
    }
    bool unnamed_first = c == 0 && self->width > 1 && !*title->name && !*title->unit;
    return unnamed_first && head_rises_evenly(top, c) ? TIME_BY_VALUES : TIME_NONE;
}

/* A name alone is not enough: a column called `sample` may hold the samples. */
static bool is_counter(const head *top, const layout *self, size_t c) {
    const heading *title = &self->columns[c].heading;
    bool may_be = top->header ? c == 0 || *title->name : c == 0 && head_rises_evenly(top, c);
    return may_be && self->width > 1 && !headings_is_known_unit(title->unit) &&
           headings_names_counter(title) && head_counts(top, c);
}

static void assign_roles(const head *top, layout *self) {
    time_evidence best = TIME_NONE;
    column *time = NULL;
    for (size_t c = 0; c < self->width; c++) {
        column *next = &self->columns[c];
        if (is_counter(top, self, c)) {
            next->role = COLUMN_COUNTER;
            next->told_by_values = !top->header;
            continue;
        }
        time_evidence evidence = evidence_of_time(top, self, c);
        next->role = evidence == TIME_NONE ? COLUMN_SIGNAL : COLUMN_UNUSED;
        if (evidence > best) {
            best = evidence;
            time = next;
        }
    }
    if (time) {
        time->role = COLUMN_TIME;
        time->told_by_values = best == TIME_BY_VALUES;
    }
    self->time = time;
    self->time_is_clock = best == TIME_BY_CLOCK;
}

/* Only a heading with a known unit is surely a column's name, and not a person's. */
static void complete(column *self, size_t number, const char *lead, const facts *stated) {
    heading *title = &self->heading;
    if (*title->name && headings_is_known_unit(title->unit)) {
        snprintf(self->label, sizeof self->label, "column %zu (%s)", number, title->name);
    } else {
        snprintf(self->label, sizeof self->label, "column %zu", number);
    }
    if (!*title->name) {
        snprintf(title->name, sizeof title->name, "%.*s", HEADING_BYTES - 1,
                 *lead ? lead : self->label);
    }
    if (!*title->unit) {
        memcpy(title->unit, self->role == COLUMN_SIGNAL ? stated->unit : stated->time_unit,
               sizeof title->unit);
    }
}

isoline_status layout_find(const head *top, layout *out, isoline_error *error) {
    const line *first = top->header ? top->header : &top->lines[top->first_row];
    *out = (layout){.width = top->width, .first_line = first->number};
    out->columns = calloc(top->width, sizeof *out->columns);
    if (!out->columns) {
        return OUT_OF_MEMORY(error);
    }
    facts stated = {0};
    if (take_headings(top, out, error) != ISOLINE_OK ||
        take_facts(top, &stated, error) != ISOLINE_OK) {
        return ISOLINE_REFUSED;
    }
    assign_roles(top, out);
    for (size_t c = 0; c < out->width; c++) {
        complete(&out->columns[c], c + 1, out->width == 1 ? stated.lead : "", &stated);
    }
    out->rate_hz = stated.rate_hz;
    if (out->time) {
        out->seconds = out->time_is_clock ? 1 : headings_seconds(out->time->heading.unit);
    }
    return ISOLINE_OK;
}
