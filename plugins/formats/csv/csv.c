#include "spool/spool.h"
#include "units/units.h"

#include <csv.h>
#include <errno.h>
#include <isoline/format.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    MOST_COLUMNS = 256
};

typedef struct table {
    spool *samples;
    size_t width, column, line, invalid;
    char names[MOST_COLUMNS][64];
    double scale[MOST_COLUMNS], row[MOST_COLUMNS], first_s, last_s, step_s;
    isoline_channel channels[MOST_COLUMNS];
    const char *fault;
    isoline_error *error;
} table;

static void take_name(table *self, size_t c, const char *text) {
    char *name = self->names[c];
    snprintf(name, sizeof self->names[c], "%s", text + strspn(text, "# "));
    char *unit = strrchr(name, '_');
    self->scale[c] = unit ? units_millivolts(unit + 1) : 0;
    if (c == 0 && !strcmp(name, "time_s")) {
        self->scale[c] = 1;
    } else if (c == 0 || !unit || self->scale[c] == 0) {
        self->fault = "the header is not like time_s,II_mV";
    } else {
        *unit = '\0';
    }
}

static void take_field(void *field, size_t size, void *context) {
    table *self = context;
    if (self->fault) {
        return;
    }
    size_t c = self->column++;
    if (c >= MOST_COLUMNS) {
        self->fault = "too many columns";
    } else if (!self->samples) {
        take_name(self, c, field);
    } else {
        char *end = NULL;
        double value = strtod(field, &end) * self->scale[c];
        bool missing = size == 0 || !strcmp(field, "NA") || !isfinite(value);
        self->row[c] = missing ? NAN : value;
        self->invalid += missing;
        self->fault = *end && !missing ? "text in place of a number" : NULL;
    }
}

static void take_row(int terminator, void *context) {
    (void)terminator;
    table *self = context;
    if (self->fault) {
        return;
    }
    if (!self->samples) {
        self->width = self->column;
        self->samples = spool_new(self->width);
        self->fault = self->samples ? NULL : "out of memory";
    } else if (self->column != self->width) {
        self->fault = "the row is not as wide as the header";
    } else {
        uint64_t row = spool_rows(self->samples);
        double step_s = self->row[0] - self->last_s;
        self->first_s = row == 0 ? self->row[0] : self->first_s;
        self->step_s = row == 1 ? step_s : self->step_s;
        self->last_s = self->row[0];
        if (row > 0 && !(fabs(step_s - self->step_s) < 0.6 * self->step_s)) {
            self->fault = "time does not advance evenly";
        } else if (spool_append(self->samples, self->row, self->error) != ISOLINE_OK) {
            self->fault = "cannot write a temporary file";
        }
    }
    self->line += !self->fault;
    self->column = 0;
}

static isoline_status read_samples(void *context, size_t channel, uint64_t first, size_t count,
                                   double *out, isoline_error *error) {
    return spool_read(((table *)context)->samples, channel + 1, first, count, out, error);
}

static void close_table(void *context) {
    spool_free(((table *)context)->samples);
    free(context);
}

static void parse(FILE *file, table *self) {
    struct csv_parser parser;
    csv_init(&parser, CSV_APPEND_NULL);
    char block[1 << 16];
    for (size_t size; !self->fault && (size = fread(block, 1, sizeof block, file)) > 0;) {
        csv_parse(&parser, block, size, take_field, take_row, self);
    }
    csv_fini(&parser, take_field, take_row, self);
    csv_free(&parser);
    if (!self->fault && (!self->samples || spool_rows(self->samples) < 2 || self->width < 2)) {
        self->fault = "there are too few samples";
    }
}

static isoline_status open_table(const isoline_open_request *request, isoline_recording *out,
                                 isoline_error *error) {
    FILE *file = fopen(request->path, "rb");
    table *self = file ? calloc(1, sizeof *self) : NULL;
    if (!self) {
        isoline_error_set(error, "%s: %s", request->path, strerror(errno));
        if (file) {
            fclose(file);
        }
        return ISOLINE_REFUSED;
    }
    self->error = error;
    parse(file, self);
    fclose(file);
    if (self->fault) {
        isoline_error_set(error, "%s: line %zu: %s", request->path, self->line + 1, self->fault);
        close_table(self);
        return ISOLINE_REFUSED;
    }
    if (self->invalid) {
        request->warnings.add(request->warnings.self, "some samples are missing");
    }
    uint64_t rows = spool_rows(self->samples);
    double rate_hz = round(1e4 * (double)(rows - 1) / (self->last_s - self->first_s)) / 1e4;
    for (size_t c = 1; c < self->width; c++) {
        self->channels[c - 1] = (isoline_channel){self->names[c], "mV", rate_hz, rows, 0, NAN, NAN};
    }
    *out = (isoline_recording){self, self->width - 1, self->channels, 0,
                               NULL, self->first_s,   read_samples,   close_table};
    return ISOLINE_OK;
}

static isoline_match recognise(const char *path, const unsigned char *head, size_t size) {
    (void)path;
    return head[0] == '<' || memchr(head, 0, size) ? ISOLINE_MATCH_NONE : ISOLINE_MATCH_POSSIBLE;
}

static const void *find_table(const char *name) {
    static const isoline_reader reader = {.recognise = recognise, .open = open_table};
    return strcmp(name, ISOLINE_READER_TABLE) == 0 ? &reader : NULL;
}

const isoline_plugin isoline_plugin_entry = {
    .abi_major = ISOLINE_ABI_MAJOR,
    .abi_minor = ISOLINE_ABI_MINOR,
    .kind = "format",
    .name = "csv",
    .version = ISOLINE_VERSION,
    .summary = "Tables of samples as text, with commas, semicolons, tabs or spaces.",
    .table = find_table,
};
