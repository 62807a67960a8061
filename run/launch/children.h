/* Starting a run's federate processes, and restarting them. None outlives its parent, however that ends. */
#ifndef DEVS_RUN_LAUNCH_CHILDREN_H
#define DEVS_RUN_LAUNCH_CHILDREN_H

#include "run/launch/child.h"

enum { DEVS_MOST_RESTARTS = 10 };

/* `devsbus federate` is to look in the registry's folders. */
bool devs_children_init(devs_children *children, devs_controller *controller, const devs_scenario *scenario,
                        const devs_registry *registry, const devs_run_options *options,
                        devs_reporter *reporter);

/* Starts a federate, in place of any earlier process, or says how the user is to start it. `loss` is as for
 * the controller's `spawn`. */
bool devs_children_start(devs_children *children, uint32_t federate, const char *loss);

/* Tells the controller of those that have ended, which none does before it is dismissed. */
void devs_children_check(devs_children *children, devs_time now);

/* In a child program: as devs_die_with, with the value of its option --parent, in which 0 is any. */
bool devs_follow_parent(const char *parent, devs_error *error);

#endif
