/* This process as one federate, which runs the models that a controller gives it. */
#ifndef DEVS_RUN_LAUNCH_FEDERATE_H
#define DEVS_RUN_LAUNCH_FEDERATE_H

#include "run/caller/options.h"
#include "run/caller/reporter.h"

/* The arena's error ends up as the whole run's outcome. With the option "parent" its message is empty, since
 * the parent reports it, unless the parent could not be told. */
void devs_run_federate(devs_arena *arena, const char *name, const devs_run_options *options,
                       devs_reporter *reporter);

#endif
