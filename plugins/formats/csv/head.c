#include "head.h"

#include "cells.h"
#include "facts.h"
#include "headings.h"
#include "messages.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum {
    LINES_SCORED = 64,
    LEAST_RISING_ROWS = 16
};

const fields *head_split(const head *self, const line *from) {
    const char *text = from->text;
    if (lines_is_comment(text)) {
        text += strspn(text, " \t");
        text += strspn(text, "#%/");
    }
    return fields_split(self->splitter, text, self->separator);
}

const fields *head_row(const head *self, size_t index) {
    const char *text = self->lines[index].text;
    const fields *row = fields_split(self->splitter, text, self->separator);
    return row->filled > 0 && !lines_is_comment(text) ? row : NULL;
}

static size_t column_values(const head *self, size_t column, double values[HEAD_LINES]) {
    size_t count = 0;
    for (size_t i = self->first_row; i < self->count; i++) {
        const fields *row = head_row(self, i);
        if (row && column < row->count) {
            values[count++] = cells_parse(row->text[column]).value;
        }
    }
    return count;
}

bool head_counts(const head *self, size_t column) {
    double values[HEAD_LINES];
    size_t count = column_values(self, column, values);
    size_t ones = 0;
    for (size_t i = 1; i < count; i++) {
        ones += values[i] - values[i - 1] == 1;
    }
    return ones > 0 && 4 * ones >= 3 * (count - 1);
}

bool head_rises_evenly(const head *self, size_t column) {
    double values[HEAD_LINES];
    size_t count = column_values(self, column, values);
    if (count < LEAST_RISING_ROWS) {
        return false;
    }
    double step = (values[count - 1] - values[0]) / (double)(count - 1);
    for (size_t i = 0; i < count; i++) {
        if (!(fabs(values[i] - values[0] - step * (double)i) < step)) {
            return false;
        }
    }
    return true;
}

/* ---- The separator ---- */

/* The character that a first line `sep=;` names, or 0. */
static char declared_separator(const char *text) {
    text += *text == '"';
    if (strncasecmp(text, "sep=", 4) != 0 || !text[4] || !strchr(",;\t| ", text[4])) {
        return '\0';
    }
    return text[4];
}

/* Grows with the values that the present separator frees, and falls with the text that it leaves.
 */
static long separator_score(const head *self, bool with_titles) {
    long total = 0;
    for (size_t i = self->count, scored = 0; i > 0 && scored < LINES_SCORED; i--) {
        const char *text = self->lines[i - 1].text;
        bool title = isalpha((unsigned char)text[strspn(text, "\"' ")]);
        const fields *row = title && !with_titles ? NULL : head_row(self, i - 1);
        long score = 0;
        for (size_t c = 0; row && c < row->count; c++) {
            cell_kind kind = cells_parse(row->text[c]).kind;
            score += kind == CELL_TEXT ? -1 : 2 * (kind != CELL_EMPTY);
            /* Spaces that free the parts of `5 Mar 2024,0.1` have not found its columns. */
            if (kind == CELL_TEXT && self->separator == ' ' && strpbrk(row->text[c], ",;")) {
                score = 0;
                break;
            }
        }
        total += score > 0 ? score : 0;
        scored += row != NULL;
    }
    return total;
}

static char likeliest_separator(head *self) {
    char best = ',';
    long best_score = 0;
    for (int round = 0; round < 2 && best_score == 0; round++) {
        for (const char *candidate = ",;\t| "; *candidate; candidate++) {
            self->separator = *candidate;
            long score = separator_score(self, round == 1);
            if (score > best_score) {
                best = *candidate;
                best_score = score;
            }
        }
    }
    return best;
}

/* ---- The first row of samples ---- */

/* How many cells of text come before the first value, or SIZE_MAX without a value. */
static size_t leading_texts(const fields *row) {
    size_t texts = 0;
    for (size_t c = 0; row && c < row->count; c++) {
        cell_kind kind = cells_parse(row->text[c]).kind;
        if (kind != CELL_TEXT && kind != CELL_EMPTY) {
            return texts;
        }
        texts += kind == CELL_TEXT;
    }
    return SIZE_MAX;
}

/* Whether a cell names time, or a column together with a known unit. */
static bool has_telling_heading(const fields *row) {
    for (size_t c = 0; c < row->count; c++) {
        heading found = headings_parse(row->text[c]);
        if (headings_names_time(found.name) ||
            (*found.name && !isdigit((unsigned char)*found.name) &&
             headings_is_known_unit(found.unit))) {
            return true;
        }
    }
    return false;
}

/* A row of samples with text in its first cell must be refused, not passed over as a title. */
static bool is_damaged_row(const head *self, size_t index, size_t width) {
    const fields *row = head_row(self, index);
    return row && row->filled == width && leading_texts(row) != SIZE_MAX &&
           !has_telling_heading(row) && !facts_has_key(self->lines[index].text);
}

static isoline_status find_first_row(head *self, isoline_error *error) {
    size_t fewest = SIZE_MAX;
    for (size_t i = 0; i < self->count && fewest > 0; i++) {
        bool fact = facts_has_key(self->lines[i].text);
        size_t texts = fact ? SIZE_MAX : leading_texts(head_row(self, i));
        if (texts < fewest) {
            fewest = texts;
            self->first_row = i;
        }
    }
    if (fewest == SIZE_MAX) {
        return ISOLINE_REFUSE(error, "there is no row of numbers up to " LINE "%s",
                              self->count ? self->lines[self->count - 1].number : 1,
                              self->count == HEAD_LINES ? ", the limit for a title" : "");
    }
    size_t width = head_split(self, &self->lines[self->first_row])->filled;
    if (self->first_row > 0 && is_damaged_row(self, self->first_row - 1, width)) {
        self->first_row--;
    }
    return ISOLINE_OK;
}

/* ---- The header ---- */

static bool fits_rows(const head *self, const line *candidate) {
    size_t width = head_split(self, candidate)->filled;
    const fields *row = head_split(self, &self->lines[self->first_row]);
    return width >= row->filled && width <= row->count;
}

/* Words in a comment, such as a person's name, may be as many as the columns by chance. */
static bool is_prose(const head *self, const line *comment) {
    bool has_word = false;
    for (const char *at = comment->text; *at && !has_word; at++) {
        has_word = islower((unsigned char)at[0]) && islower((unsigned char)at[1]) &&
                   islower((unsigned char)at[2]);
    }
    return has_word && (self->separator == ' ' || head_split(self, comment)->filled == 1);
}

/* The nearest line above `lines[below]` that may be a header. A comment has to fit the rows, and a
 * line above stated facts has to prove itself. */
static const line *candidate_above(const head *self, size_t below) {
    const line *comment = NULL;
    bool among_facts = false;
    while (below-- > 0) {
        const line *above = &self->lines[below];
        const fields *row = head_split(self, above);
        bool telling = has_telling_heading(row);
        if (row->filled == 0 || declared_separator(above->text)) {
            continue;
        }
        if (facts_has_key(above->text) && !telling) {
            among_facts = among_facts || !lines_is_comment(above->text);
        } else if (!lines_is_comment(above->text)) {
            return telling || (!among_facts && !comment) ? above : comment;
        } else if (fits_rows(self, above) && (telling || (!comment && !is_prose(self, above)))) {
            comment = above;
            if (telling) {
                break;
            }
        }
    }
    return comment;
}

/* `Recording time,10 s` names time, but is no header. */
static bool has_value(const fields *row) {
    for (size_t c = 0; c < row->count; c++) {
        if (headings_is_quantity(row->text[c])) {
            return true;
        }
    }
    return leading_texts(row) != SIZE_MAX;
}

static bool is_units_row(const head *self, const line *lower, const line *upper) {
    const fields *row = head_split(self, upper);
    size_t width = row->filled;
    bool upper_has_values = has_value(row);
    bool upper_tells = has_telling_heading(row) && fits_rows(self, upper);
    row = head_split(self, lower);
    size_t units = 0;
    size_t others = 0;
    for (size_t c = 0; c < row->count; c++) {
        char unit[HEADING_BYTES];
        headings_parse_unit(row->text[c], unit);
        bool known = headings_is_known_unit(unit) || headings_is_quantity(unit);
        units += known;
        others += *unit && !known;
    }
    return width >= row->filled && !upper_has_values && !has_telling_heading(row) &&
           (units > others || (upper_tells && (units > 0 || lower == upper + 1)));
}

static void find_header(head *self) {
    self->header = candidate_above(self, self->first_row);
    const line *upper =
        self->header ? candidate_above(self, (size_t)(self->header - self->lines)) : NULL;
    if (upper && is_units_row(self, self->header, upper)) {
        self->units = self->header;
        self->header = upper;
    }
}

/* ---- Commas that may be decimal ---- */

typedef struct comma_survey {
    bool possible; /* Every row could be numbers that were split at their decimal comma. */
    bool proven;   /* `0,05` or `-0,5` occurs, which nobody writes for two integers. */
    size_t widest;
} comma_survey;

static bool is_padded(const char *digits) {
    return digits[0] == '0' && isdigit((unsigned char)digits[1]);
}

static bool is_fraction(const char *text) {
    return isdigit((unsigned char)*text) && !strchr(text, '.') &&
           cells_parse(text).kind == CELL_NUMBER;
}

static comma_survey survey_commas(const head *self) {
    comma_survey found = {.possible = self->separator == ','};
    for (size_t i = self->first_row; i < self->count && found.possible; i++) {
        const fields *row = head_row(self, i);
        if (!row) {
            continue;
        }
        found.possible = !strpbrk(self->lines[i].text, "\".") && !strstr(self->lines[i].text, ", ");
        found.widest = row->filled > found.widest ? row->filled : found.widest;
        for (size_t c = 1; c < row->filled && c < row->count; c += 2) {
            const char *whole = row->text[c - 1];
            found.possible = found.possible && cells_is_integer(whole, true) && !is_padded(whole) &&
                             is_fraction(row->text[c]);
            found.proven = found.proven || is_padded(row->text[c]) || !strcmp(whole, "-0");
        }
    }
    found.possible = found.possible && found.widest > 0 && found.widest % 2 == 0;
    return found;
}

/* Without a header of several names, `1,5` may be one number or two. */
static isoline_status settle_commas(head *self, isoline_error *error) {
    comma_survey found = survey_commas(self);
    if (!found.possible || (!found.proven && head_rises_evenly(self, 0))) {
        return ISOLINE_OK;
    }
    bool one_column_named = self->header && has_telling_heading(head_split(self, self->header));
    if (found.widest == 2 && (found.proven || one_column_named)) {
        self->separator = ';';
        return ISOLINE_OK;
    }
    return ISOLINE_REFUSE(error,
                          LINE ": its commas may part columns or be decimal commas; add a header "
                               "that names each column, or save the file with semicolons",
                          self->lines[self->first_row].number);
}

/* ---- All together ---- */

/* Columns that are empty throughout the head are taken for trailing separators. */
static size_t width_of_rows(const head *self) {
    size_t most = head_split(self, &self->lines[self->first_row])->count;
    size_t width = 1;
    for (size_t i = self->first_row; i < self->count; i++) {
        const fields *row = head_row(self, i);
        width = row && row->filled > width ? row->filled : width;
    }
    return width < most ? width : most;
}

/* A header with another separator than its rows stays a header, so that they are refused. */
static bool is_title(const head *self, const line *single_field) {
    return !fits_rows(self, single_field) && !(strpbrk(single_field->text, ",;") &&
                                               has_telling_heading(head_split(self, single_field)));
}

static isoline_status find_columns(head *self, bool separator_declared, isoline_error *error) {
    find_header(self);
    self->width = self->header ? head_split(self, self->header)->filled : 0;
    if (self->width > 1) {
        return ISOLINE_OK;
    }
    if (!separator_declared && settle_commas(self, error) != ISOLINE_OK) {
        return ISOLINE_REFUSED;
    }
    if (self->header && is_title(self, self->header)) {
        self->header = self->units = NULL;
    }
    self->width = self->header ? 1 : width_of_rows(self);
    return ISOLINE_OK;
}

static isoline_status take_lines(head *self, lines *source, isoline_error *error) {
    for (; self->count < HEAD_LINES; self->count++) {
        line *next = &self->lines[self->count];
        isoline_status status = lines_next(source, next, error);
        if (status != ISOLINE_OK || !next->text) {
            return status;
        }
        next->text = strdup(next->text);
        if (!next->text) {
            return OUT_OF_MEMORY(error);
        }
    }
    return ISOLINE_OK;
}

isoline_status head_read(lines *source, head **out, isoline_error *error) {
    head *self = *out = calloc(1, sizeof *self);
    if (!self) {
        return OUT_OF_MEMORY(error);
    }
    self->splitter = fields_new_splitter();
    isoline_status status = self->splitter ? take_lines(self, source, error) : OUT_OF_MEMORY(error);
    if (status != ISOLINE_OK) {
        return status;
    }
    self->separator = declared_separator(self->count ? self->lines[0].text : "");
    bool declared = self->separator != '\0';
    if (!declared) {
        self->separator = likeliest_separator(self);
    }
    if (find_first_row(self, error) != ISOLINE_OK ||
        find_columns(self, declared, error) != ISOLINE_OK) {
        return ISOLINE_REFUSED;
    }
    const line *first = self->header ? self->header : &self->lines[self->first_row];
    if (head_split(self, first)->filled > FIELDS_MOST) {
        return ISOLINE_REFUSE(error, LINE ": it has more columns than the limit of %d",
                              first->number, FIELDS_MOST);
    }
    return ISOLINE_OK;
}

void head_free(head *self) {
    if (self) {
        for (size_t i = 0; i < self->count; i++) {
            free((char *)self->lines[i].text);
        }
        fields_free_splitter(self->splitter);
    }
    free(self);
}
