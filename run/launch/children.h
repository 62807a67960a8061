/* The federate processes that a run starts. None outlives its parent, however that ends. */
#ifndef DEVS_RUN_LAUNCH_CHILDREN_H
#define DEVS_RUN_LAUNCH_CHILDREN_H

#include "bus/controller/controller.h"
#include "core/platform/supervisor.h"
#include "run/caller/options.h"
#include "run/caller/reporter.h"
#include "run/launch/commands.h"
#include "run/launch/hosts/hosts.h"

enum { DEVS_MOST_RESTARTS = 10 };

/* `devsbus federate` is a child itself. A program or an agent is the child of a supervisor. */
typedef struct devs_child {
    pid_t process; /* of `devsbus federate`, or 0 */
    devs_supervisor supervisor;
    int status; /* as waitpid gives it, once it has ended */

    bool is_awaited;     /* it has been started, and the controller has not been told of its end */
    bool has_just_ended; /* it is a program, and the last check was the first to find that */
    unsigned restarts;

    /* A program that exits with status 0 in mid-run has probably forgotten to leave. But a wrapper may have
     * hidden a kill, so it is restarted unless it has done so twice at one time. */
    unsigned quits; /* at `quit_at` */
    devs_time quit_at;

    bool has_agent;
    bool is_queued;    /* it is to be started as soon as its host can take another login */
    double started_at; /* in wall time, or 0 */
} devs_child;

/* Starts zeroed, which is the state of having none. */
typedef struct devs_children {
    const devs_scenario *scenario;
    devs_controller *controller;
    const devs_run_options *options;
    devs_reporter *reporter;
    const devs_hosts *hosts; /* or NULL. The caller sets it before any is started */
    devs_texts folders;
    devs_invitation invitation;
    devs_child *each; /* by federate */

    /* This process adopts what the federates' processes leave behind, and has no children but theirs. */
    bool adopts_orphans;
} devs_children;

/* `devsbus federate` is to look in the registry's folders. */
bool devs_children_init(devs_children *children, devs_controller *controller, const devs_scenario *scenario,
                        const devs_registry *registry, const devs_run_options *options,
                        devs_reporter *reporter);

/* Starts a federate, in place of any earlier process, or says how the user is to start it. `loss` is as for
 * the controller's `spawn`. */
bool devs_children_start(devs_children *children, uint32_t federate, const char *loss);

/* Tells the controller of those that have ended, which none does before it is dismissed. */
void devs_children_check(devs_children *children, devs_time now);

/* If the run has failed for the want of a program, ends that program, and adds the end of its standard error
 * to the run's error. What programs write to standard error after any failure is marked as such, since the
 * failure is its likely cause. So this comes before their dismissal. */
void devs_children_explain_failure(devs_children *children);

/* Gives them a while to leave, kills the rest and any adopted orphans, and waits for all. A long wait is
 * reported as progress, and can be interrupted. `time` is the run's end. */
void devs_children_end(devs_children *children, devs_time time);

/* In a child program: as devs_die_with, with the value of its option --parent, in which 0 is any. */
bool devs_follow_parent(const char *parent, devs_error *error);

#endif
