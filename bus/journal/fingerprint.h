/* Telling whether two scenarios mean the same. */
#ifndef DEVS_BUS_JOURNAL_FINGERPRINT_H
#define DEVS_BUS_JOURNAL_FINGERPRINT_H

#include "core/scenario/scenario.h"

/* A hash of a planned scenario's settings, libraries, federates, models, parameters and couplings.
 * Its name, its file's name, comments and layout do not count. Journals store it, so it must not change. */
uint64_t devs_scenario_fingerprint(const devs_scenario *scenario);

#endif
