/* The closing table of a run, on standard output. */
#ifndef SUMMARY_H
#define SUMMARY_H

#include <jansson.h>

void summary_print(const json_t *results);

#endif
