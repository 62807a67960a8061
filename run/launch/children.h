/* The federate processes of a federation on this host. None outlives its parent, however that ends. */
#ifndef DEVS_RUN_LAUNCH_CHILDREN_H
#define DEVS_RUN_LAUNCH_CHILDREN_H

#include "bus/controller/controller.h"
#include "run/caller/options.h"
#include "run/caller/reporter.h"

#include <sys/types.h>

enum { DEVS_MOST_RESTARTS = 10 };

typedef struct devs_child {
    pid_t process; /* 0 if there is none */
    unsigned restarts;
} devs_child;

/* Starts zeroed, which is the state of having none. */
typedef struct devs_children {
    const devs_scenario *scenario;
    devs_controller *controller;
    devs_reporter *reporter;
    bool may_be_killed;   /* there is a journal */
    devs_texts arguments; /* but for the federate's name */
    devs_child *each;     /* by federate */
} devs_children;

/* Prepares the command `devsbus federate`, which is to look in the registry's folders. */
bool devs_children_init(devs_children *children, devs_controller *controller, const devs_scenario *scenario,
                        const devs_registry *registry, const devs_run_options *options,
                        devs_reporter *reporter);

/* Starts a federate, in place of any earlier process. `loss` is as for the controller's `spawn`. */
bool devs_children_start(devs_children *children, uint32_t federate, const char *loss);

/* Tells the controller of those that have ended, which none does before it is dismissed. */
void devs_children_check(devs_children *children, devs_time now);

/* Gives them a while to leave, kills the rest, and waits for all. A long wait is reported as progress, and
 * can be interrupted. `time` is the run's end. */
void devs_children_end(devs_children *children, devs_time time);

/* In a child program: as devs_die_with, with the value of its option --parent. */
bool devs_follow_parent(const char *parent, devs_error *error);

#endif
