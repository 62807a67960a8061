/* The state of the federate processes that a run starts, and what is done with any one of them: waiting for
 * it, stopping it, and saying how it ended. children.h starts them, and shutdown.h ends them. */
#ifndef DEVS_RUN_LAUNCH_CHILD_H
#define DEVS_RUN_LAUNCH_CHILD_H

#include "bus/controller/controller.h"
#include "core/platform/supervisor.h"
#include "run/caller/options.h"
#include "run/caller/reporter.h"
#include "run/launch/commands.h"
#include "run/launch/hosts/hosts.h"

/* In place of a status from waitpid, if the program has waited for the child itself. */
enum { DEVS_LOST_STATUS = -1 };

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

const char *devs_child_name(const devs_children *children, size_t federate);

/* " on HOST" to follow its name, or nothing. */
const char *devs_child_place(const devs_children *children, size_t federate);

/* True if it has ended, or has never started. */
bool devs_child_reap(devs_child *child, bool waits);

/* Reaps the adopted orphans that have ended. `context` is the devs_children. True if this process has a child
 * left. */
bool devs_reap_orphans(void *context);

void devs_child_stop(devs_child *child);

/* Whether a program that has ended did so by itself, and with status 0. */
bool devs_child_has_quit(const devs_children *children, size_t federate);

/* Both are worded to follow its name, as in "exited `when`, with status 1". The second adds its host. */
const char *devs_describe_exit(devs_arena *arena, int status, const char *when);
const char *devs_child_describe_exit(const devs_children *children, size_t federate, const char *when);

/* Adds the last lines of a program's standard error to the run's error. */
void devs_child_quote_errors(const devs_children *children, size_t federate);

/* Likewise, after advice if it has quit without leaving. */
void devs_child_explain_early_end(const devs_children *children, size_t federate);

#endif
