/* The two files that the program is given. docs/drivers/command.md describes them. */
#ifndef HANDOVER_H
#define HANDOVER_H

#include "stimulus/stimulus.h"

#include <isoline/driver.h>

/* `electrodes` is the list of the columns' names. */
isoline_status handover_write_stimulus(const char *path, const stimulus *applied,
                                       const isoline_value *electrodes, double rate_hz,
                                       isoline_error *error);
isoline_status handover_write_step(const char *path, const isoline_value *step,
                                   const isoline_step_label *label, isoline_error *error);

#endif
