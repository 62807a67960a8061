/* A supervisor is a forked process that runs one program and labels its output. It ends the program and all
 * its descendants when the program ends, when it is told to stop, or when the thread that started it ends in
 * any way.
 *
 * The program stays in the caller's process group, so that a terminal suspends both, but it ignores Ctrl-C.
 * The supervisor has a group of its own, so that it survives a kill of the caller's. */
#ifndef DEVS_CORE_PLATFORM_SUPERVISOR_H
#define DEVS_CORE_PLATFORM_SUPERVISOR_H

#include "core/platform/relay.h"
#include "core/platform/subprocess.h"

#include <stdatomic.h>

/* In memory that the supervisor shares with its parent. */
typedef struct devs_program_state {
    int start_failure;     /* an errno, or 0 */
    bool was_stopped;      /* it still ran when the supervisor was told to stop */
    atomic_bool has_ended; /* and `status` is known */
    int status;            /* as waitpid gives it */
    devs_tail errors;      /* of its standard error, if it has a label */

    atomic_bool must_note_failure; /* the parent sets it, and the supervisor clears it once it has done so */
} devs_program_state;

/* Starts zeroed. */
typedef struct devs_supervisor {
    pid_t process;             /* 0 if there is none */
    devs_program_state *state; /* of the latest program. NULL before the first */
} devs_supervisor;

/* Starts a program, once any earlier one has ended. Its lines go to this process's own streams, after
 * "[`label`] ". If `label` is NULL, it writes to them directly. `state` lasts as long as the arena. */
bool devs_supervisor_start(devs_supervisor *supervisor, devs_arena *arena, const devs_launch *launch,
                           const char *label);

/* True if the program and its descendants have ended, and their output has been passed on. If a signal has
 * killed the supervisor itself, that counts as the program's end. */
bool devs_supervisor_reap(devs_supervisor *supervisor, bool waits);

/* Has "(after the run failed)" added to the label of what the program writes to standard error from now on.
 * It waits for that to take effect, but not beyond the wall time `deadline`. */
void devs_supervisor_note_failure(devs_supervisor *supervisor, double deadline);

/* Has them sent SIGTERM, and soon afterwards SIGKILL. It does not wait. */
void devs_supervisor_stop(devs_supervisor *supervisor);

#endif
