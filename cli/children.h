/* The federate processes of `devsbus run`. None outlives its parent, however that ends. */
#ifndef DEVS_CLI_CHILDREN_H
#define DEVS_CLI_CHILDREN_H

#include "core/scenario/scenario.h"

#include <sys/types.h>

/* Starts zeroed. */
typedef struct devs_children {
    const devs_scenario *scenario;
    DEVS_LIST(pid_t) running; /* by federate; 0 once it has ended */
} devs_children;

/* Starts `devsbus federate` for each federate, with `folders` to look for libraries in. */
bool devs_children_start(devs_children *children, const devs_scenario *scenario, const devs_texts *folders,
                         const char *address, double join_timeout);

/* Fails the run if one has ended, which none does before it is dismissed. */
void devs_children_check(devs_children *children, devs_time now);

/* Gives them a moment to leave, kills the rest, and waits for all. */
void devs_children_end(devs_children *children);

/* In a child: dies with the parent, and leaves Ctrl-C to it. */
bool devs_follow_parent(const char *parent, devs_error *error);

#endif
