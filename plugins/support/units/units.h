#ifndef UNITS_UNITS_H
#define UNITS_UNITS_H

/* How many mV one of that unit is, or 0 if it is no known voltage. The text has no spaces around
 * it; its micro sign may be `u`, Latin-1, or either of Unicode's two. */
double units_millivolts(const char *unit);

#endif
