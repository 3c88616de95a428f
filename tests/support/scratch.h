/* For tests that make files. */
#ifndef SCRATCH_H
#define SCRATCH_H

#include "suite.h"

/* Like suite_run, in an empty working folder that is removed afterwards. */
int scratch_run(const char *name, CU_TestInfo *tests);

#endif
