/* Plugins of kind "report" present a run. They decide nothing: every verdict is in the results. */
#ifndef ISOLINE_REPORT_H
#define ISOLINE_REPORT_H

#include <isoline/host.h>
#include <isoline/value.h>

#define ISOLINE_REPORT_TABLE "isoline.report/1"

typedef struct isoline_report_request {
    const isoline_host *host;
    const isoline_value *options;
    const isoline_value *results; /* As in results.json; see docs/results.md. */
    const char *folder;           /* The run folder, to which the captures' paths are relative. */
    const char *path;             /* The file to write. The host renames it when it is whole. */
} isoline_report_request;

typedef struct isoline_report {
    const char *file_name; /* In the run folder, such as "report.html". */
    isoline_status (*write)(const isoline_report_request *request, isoline_error *error);
} isoline_report;

#endif
