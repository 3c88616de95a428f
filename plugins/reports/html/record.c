/* What was tested, with what and when. */
#include "sections.h"

static void put_fact(const page *out, const char *heading, const isoline_value *value) {
    bool empty = !value || value->type == ISOLINE_NULL ||
                 ((value->type == ISOLINE_LIST || value->type == ISOLINE_MAP) && value->count == 0);
    if (!empty) {
        page_put(out, "<tr><th>{}</th><td>", heading);
        page_value(out, value);
        page_put(out, "</td></tr>\n");
    }
}

void sections_record(const page *out, const isoline_value *results) {
    /* Heading; member of the results; and member of that, if any. */
    static const char *const facts[][3] = {{"Device", "device", "name"},
                                           {"Maker", "device", "maker"},
                                           {"Serial number", "device", "serial"},
                                           {"Kind", "device", "kind"},
                                           {"Leads", "device", "leads"},
                                           {"Weights", "device", "weights"},
                                           {"Gains (mm/mV)", "device", "gains"},
                                           {"Speeds (mm/s)", "device", "speeds"},
                                           {"Sample rate (Hz)", "device", "sample_rate"},
                                           {"Mains (Hz)", "device", "mains_hz"},
                                           {"Filters", "device", "filters"},
                                           {"Claims", "device", "claims"},
                                           {"Profile", "profile", NULL},
                                           {"Driver", "driver", "name"},
                                           {"Driver's version", "driver", "version"},
                                           {"Driver's options", "driver", "options"},
                                           {"Overridden with --set", "overrides", NULL},
                                           {"Started (UTC)", "started", NULL},
                                           {"Ended (UTC)", "ended", NULL},
                                           {"Isoline's version", "isoline_version", NULL}};
    page_put(out, "<section><h2>Device and bench</h2><table class=\"facts\">\n");
    for (size_t i = 0; i < sizeof facts / sizeof *facts; i++) {
        const isoline_value *member = isoline_get(results, facts[i][1]);
        put_fact(out, facts[i][0], facts[i][2] ? isoline_get(member, facts[i][2]) : member);
    }
    page_put(out,
             "</table><p class=\"quiet\">A step called a control plays triangles, on each "
             "electrode alone or with the settings and network of the steps that it serves. No "
             "check passes unless its controls came through the right way up, unclipped and "
             "at about their size.</p><p class=\"quiet\">End of the report.</p></section>\n");
}
