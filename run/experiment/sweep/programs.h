/* Notices that the programs of a sweep have changed. */
#ifndef DEVS_RUN_EXPERIMENT_SWEEP_PROGRAMS_H
#define DEVS_RUN_EXPERIMENT_SWEEP_PROGRAMS_H

#include "core/scenario/scenario.h"

/* Adds to a fingerprint the content of each program, and of every file that a word of its command names.
 * A file that cannot be read here is left out. Without commands, it returns the fingerprint unchanged. */
uint64_t devs_add_programs_to_fingerprint(const devs_scenario *scenario, uint64_t fingerprint);

#endif
