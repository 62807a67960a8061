/* Making the keys of a federation. */
#ifndef DEVS_RUN_LAUNCH_KEYS_H
#define DEVS_RUN_LAUNCH_KEYS_H

#include "run/caller/reporter.h"

/* Writes the keys for the scenario in `file` to `folder`, and reports their files. A NULL folder is refused.
 */
void devs_make_keys(devs_arena *arena, const char *file, const char *folder, const devs_reporter *reporter);

#endif
