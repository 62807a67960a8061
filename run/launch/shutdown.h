/* Ending the federate processes that a run has started. */
#ifndef DEVS_RUN_LAUNCH_SHUTDOWN_H
#define DEVS_RUN_LAUNCH_SHUTDOWN_H

#include "run/launch/child.h"

/* If the run has failed for the want of a program, ends that program, and adds the end of its standard error
 * to the run's error. What programs write to standard error after any failure is marked as such, since the
 * failure is its likely cause. So this comes before their dismissal. */
void devs_children_explain_failure(devs_children *children);

/* Gives them a while to leave, kills the rest and any adopted orphans, and waits for all. A long wait is
 * reported as progress, and can be interrupted. `time` is the run's end. */
void devs_children_end(devs_children *children, devs_time time);

#endif
