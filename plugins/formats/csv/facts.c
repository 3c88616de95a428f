#include "facts.h"

#include "cells.h"
#include "fields.h"
#include "messages.h"

#include <string.h>

#define SEPARATORS ":=,;\t"

typedef enum topic {
    TOPIC_NONE,
    TOPIC_RATE,
    TOPIC_UNIT,
    TOPIC_TIME_UNIT,
    TOPIC_LEAD,
    TOPIC_PERSON /* Known only so that the row is never taken for a header. */
} topic;

/* Keys as headings_key gives them. A bare "rate" or "frequency" may be the heart's or the
 * generator's, so it is not here. */
static const char *const keys[] = {
    [TOPIC_RATE] = "fs|samplerate|samplingrate|samplefrequency|samplingfrequency|abtastrate|"
                   "abtastfrequenz|messrate",
    [TOPIC_UNIT] = "unit|units|einheit|verticalunit|verticalunits",
    [TOPIC_TIME_UNIT] = "timeunit|timeunits|horizontalunit|horizontalunits",
    [TOPIC_LEAD] = "lead|ableitung",
    [TOPIC_PERSON] = "name|firstname|lastname|surname|vorname|nachname|patient|patientname|"
                     "patientid|subject|operator|physician|technician|author|dateofbirth|dob|"
                     "geburtsdatum"};

static topic topic_of(const char *text, size_t size) {
    char key[HEADING_BYTES];
    headings_key(text, size, key);
    size_t length = strlen(key);
    if (length > 2 && !strcmp(key + length - 2, "hz")) {
        key[length - 2] = '\0';
    }
    for (topic found = TOPIC_RATE; found <= TOPIC_PERSON; found++) {
        if (headings_among(key, keys[found])) {
            return found;
        }
    }
    return TOPIC_NONE;
}

/* A rate needs no separator, as in `Sample rate 500 Hz`. */
static topic find_topic(const char *text, const char **value) {
    size_t size = strcspn(text, SEPARATORS "0123456789");
    topic found = topic_of(text, size);
    *value = text + size + strspn(text + size, SEPARATORS " \"'");
    bool separated = text[size] && strchr(SEPARATORS, text[size]);
    return found == TOPIC_RATE || separated ? found : TOPIC_NONE;
}

bool facts_has_key(const char *text) {
    const char *value = NULL;
    return find_topic(text, &value) != TOPIC_NONE;
}

static void copy_value(const char *value, char out[HEADING_BYTES]) {
    char copy[2 * HEADING_BYTES];
    snprintf(copy, sizeof copy, "%s", value);
    for (size_t size = strlen(copy); size > 0 && strchr(SEPARATORS " \"'", copy[size - 1]);) {
        copy[--size] = '\0';
    }
    headings_parse_unit(copy, out);
}

/* 0 for what is not clearly a rate: `1,000 Hz` may be one or a thousand. */
static double parse_rate_hz(char *value) {
    size_t length = strspn(value, "0123456789.,eE+");
    while (length > 0 && value[length - 1] == ',') {
        length--;
    }
    char unit[HEADING_BYTES];
    headings_key(value + length, strlen(value + length), unit);
    bool more_digits = strpbrk(value + length, "0123456789") != NULL;
    value[length] = '\0';
    cell number = cells_parse(value);
    double rate_hz = 0;
    if (headings_among(unit, "khz|ksps|ksas")) {
        rate_hz = 1e3 * number.value;
    } else if (!*unit || headings_among(unit, "hz|hertz|sps|sas|sampless|samplessec")) {
        rate_hz = number.mark_may_group && number.value < 50 ? 0 : number.value;
    }
    return number.kind == CELL_NUMBER && !more_digits ? rate_hz : 0;
}

static bool set_once(char known[HEADING_BYTES], const char *value) {
    if (!*known) {
        snprintf(known, HEADING_BYTES, "%s", value);
    }
    return !*value || !strcmp(known, value);
}

isoline_status facts_take(facts *self, const line *from, isoline_error *error) {
    const char *rest = NULL;
    topic found = find_topic(from->text, &rest);
    char value[HEADING_BYTES];
    copy_value(rest, value);
    bool agrees = true;
    if (found == TOPIC_RATE) {
        double rate_hz = parse_rate_hz(value);
        self->rate_hz = self->rate_hz > 0 ? self->rate_hz : rate_hz;
        agrees = rate_hz == 0 || rate_hz == self->rate_hz;
    } else if (found == TOPIC_UNIT || found == TOPIC_TIME_UNIT) {
        agrees = set_once(found == TOPIC_UNIT ? self->unit : self->time_unit, value);
    } else if (found == TOPIC_LEAD) {
        set_once(self->lead, value);
    }
    return agrees ? ISOLINE_OK
                  : ISOLINE_REFUSE(error, LINE ": it states another %s than an earlier line",
                                   from->number, found == TOPIC_RATE ? "rate" : "unit");
}
