/* A thread beside a run's own, which takes no signals and can be woken. */
#ifndef DEVS_CORE_PLATFORM_THREAD_H
#define DEVS_CORE_PLATFORM_THREAD_H

#include "core/base/error.h"

#include <pthread.h>
#include <signal.h>

/* So that the threads that are now started take none. It returns the mask to be set again. */
sigset_t devs_block_signals(void);

/* Calls `work` on a new thread, and waits up to `seconds` for it. After that the thread goes on alone. False
 * if it could not be started. */
bool devs_run_with_timeout(void *(*work)(void *), void *context, time_t seconds);

/* Starts zeroed. */
typedef struct devs_thread {
    bool started;
    pthread_t id;
    int stop; /* a descriptor that becomes readable when the thread is to end */
} devs_thread;

bool devs_thread_start(devs_thread *thread, void *(*work)(void *), void *context, devs_error *error);

/* Tells it to end. A signal handler may call this. */
void devs_thread_wake(const devs_thread *thread);

/* Likewise, and waits until it has. */
void devs_thread_stop(devs_thread *thread);

#endif
