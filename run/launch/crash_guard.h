/* The crash guard turns a model's crash into the run's error. A crash is a fault, an abort or a call of exit.
 *
 * It takes over signals and ends the process after a crash, so it is off until the owner of the process turns
 * it on with devs_set_exit_handler: the command does, and so does each forked worker. */
#ifndef DEVS_RUN_LAUNCH_CRASH_GUARD_H
#define DEVS_RUN_LAUNCH_CRASH_GUARD_H

#include "core/model/crash_guard.h"

#include <devsbus/federation.h>

/* Turns it on in a forked child, which then exits with the error's status and prints nothing. */
void devs_enable_crash_guard_in_child(void);

bool devs_crash_guard_is_enabled(void);

/* Does the work, with the guard if that is on. One task of work is guarded at a time. */
void devs_run_guarded(const devs_guarded_work *guarded);

/* Ends the process through the exit handler, so the guard must be on. Safe in a signal handler. */
_Noreturn void devs_end_process(const devs_error *error);

/* While this is true, the exit handler gets an empty message, since another process reports the error. */
void devs_withhold_exit_message(bool is_withheld);

/* For a signal's handler: breaks off the guarded work unless it has noticed the interruption within a second,
 * as it will unless a model does not return. */
void devs_crash_guard_interrupt(void);

#endif
