/* Breaks in a column of time stamps or in a sample counter. */
#ifndef CSV_JUMPS_H
#define CSV_JUMPS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    JUMPS_MOST = 100000
};

typedef struct jump {
    uint64_t row; /* The first after the break, from 0. */
    double step;  /* From the row before, in the column's unit. */
} jump;

/* Starts as all zeros. Its owner frees `items`. */
typedef struct jumps {
    jump *items;
    size_t count;
    bool overflowed; /* There were more than the limit, or than memory holds. */
} jumps;

void jumps_add(jumps *self, uint64_t row, double step);

#endif
