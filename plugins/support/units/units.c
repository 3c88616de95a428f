#include "units/units.h"

#include <string.h>
#include <strings.h>

/* Case is ignored, since no electrode carries megavolts. */
static const struct {
    const char *prefix;
    double millivolts;
} prefixes[] = {{"", 1e3},          {"m", 1},           {"milli", 1},   {"u", 1e-3},
                {"\xC2\xB5", 1e-3}, {"\xCE\xBC", 1e-3}, {"\xB5", 1e-3}, {"micro", 1e-3},
                {"mikro", 1e-3},    {"n", 1e-6},        {"nano", 1e-6}};

double units_millivolts(const char *unit) {
    for (size_t i = 0; i < sizeof prefixes / sizeof *prefixes; i++) {
        size_t length = strlen(prefixes[i].prefix);
        if (strncasecmp(unit, prefixes[i].prefix, length) != 0) {
            continue;
        }
        const char *rest = unit + length;
        if (!strcasecmp(rest, "v") || !strcasecmp(rest, "volt") || !strcasecmp(rest, "volts")) {
            return prefixes[i].millivolts;
        }
    }
    return 0;
}
