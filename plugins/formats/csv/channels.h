/* Turns the columns that hold samples into channels, and warns of what is odd about them. */
#ifndef CSV_CHANNELS_H
#define CSV_CHANNELS_H

#include "rows.h"

typedef struct channels {
    size_t count;
    isoline_channel items[FIELDS_MOST]; /* Their texts point into the layout. */
    size_t columns[FIELDS_MOST];
    double scales[FIELDS_MOST]; /* From the number as written to the channel's unit. */
} channels;

/* Fills in all but the rate, and puts the user's unit into `plan` where that has none. */
isoline_status channels_find(const isoline_open_request *request, layout *plan, const rows *table,
                             channels *out, isoline_error *error);

#endif
