/* Child processes: other programs, which are run without a shell, and forked copies of this one. */
#ifndef DEVS_CORE_PLATFORM_SUBPROCESS_H
#define DEVS_CORE_PLATFORM_SUBPROCESS_H

#include "core/platform/launch.h"

#include <sys/types.h>

enum { DEVS_STREAMS = 3 };

/* Runs `arguments[0]`, which is looked for on the PATH, to its end. `streams` become its standard input,
 * output and error, but for any that is -1. Returns 0, or the errno for which it could not start. */
int devs_run_program(char *const *arguments, const int streams[DEVS_STREAMS], int *status);

/* Waits for a child to end, and returns its status as waitpid gives it. That is 0 if SIGCHLD is ignored. */
int devs_await_child(pid_t child);

/* Starts a program that shares this process's standard streams. */
bool devs_start_program(devs_arena *arena, const devs_launch *launch, pid_t *child);

/* Undoes an ignored SIGCHLD, or SA_NOCLDWAIT, with which no child's status could be read. */
void devs_allow_awaiting_children(void);

/* In a child: dies with the parent, and leaves Ctrl-C to it. False if that is not its parent. */
bool devs_die_with(pid_t parent);

/* Ends a forked child, without the exit handlers of the program that it is a copy of. */
_Noreturn void devs_exit_child(int status);

/* Discards all that this process writes to standard output and standard error. */
void devs_discard_output(void);

#endif
