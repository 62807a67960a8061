/* The one handler of the signals that a crash raises. Signals belong to the whole process, and so does this.
 *
 * It offers each signal to its clients in order. If all of them return, the signal goes to the handler that
 * the program had before. */
#ifndef DEVS_CORE_PLATFORM_CRASH_HANDLER_H
#define DEVS_CORE_PLATFORM_CRASH_HANDLER_H

#include <signal.h>
#include <stdbool.h>

typedef enum devs_crash_client {
    DEVS_STACK_OVERFLOW_CLIENT,
    DEVS_CRASH_GUARD_CLIENT,
    DEVS_CRASH_CLIENTS
} devs_crash_client;

/* Is called on the thread's signal stack, with the signal blocked. To take the crash, it does not return. */
typedef void devs_crash_callback(int number, const siginfo_t *cause);

/* From now on, that signal is handled. A client has one callback for all its signals. */
void devs_catch_crash(int number, devs_crash_client client, devs_crash_callback *callback);

/* For a callback that is about to jump out. Only a return from the handler would unblock its signal. */
void devs_unblock_signal(int number);

/* From now on, a call of exit first calls this, with its status. */
void devs_catch_exit(void (*callback)(int status, void *context), void *context);

/* Gives this thread a stack for signals, since a handler cannot run on one that is full. A stack that the
 * program has set stays, unless `replace` is true. */
void devs_prepare_signal_stack(bool replace);

#endif
