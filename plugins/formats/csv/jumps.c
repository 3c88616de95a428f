#include "jumps.h"

#include <stdlib.h>

void jumps_add(jumps *self, uint64_t row, double step) {
    /* Pages that are never touched cost nothing, so room for the limit is taken at once. */
    if (!self->items) {
        self->items = malloc(JUMPS_MOST * sizeof *self->items);
    }
    if (!self->items || self->count == JUMPS_MOST) {
        self->overflowed = true;
    } else {
        self->items[self->count++] = (jump){row, step};
    }
}
