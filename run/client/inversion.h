/* Inversion of control: a loop that owns its thread, such as a federate's, runs as a coroutine, so that the
 * program can keep its own main loop. The two never run at once, unless the program asks not to wait. Then a
 * thread resumes the coroutine, and the program keeps away from its data until that thread is done. */
#ifndef DEVS_RUN_CLIENT_INVERSION_H
#define DEVS_RUN_CLIENT_INVERSION_H

#include "core/platform/thread.h"
#include "engines/process/coroutine.h"

#include <stdatomic.h>

typedef enum devs_inversion_state {
    DEVS_INVERSION_YIELDED,   /* to the program, or not yet started */
    DEVS_INVERSION_SUSPENDED, /* at the time limit, or because it was recalled from the thread */
    DEVS_INVERSION_RETURNED,
} devs_inversion_state;

typedef struct devs_inversion {
    devs_coroutine coroutine; /* first, so that the two pointers convert */
    char *mapping;
    void (*loop)(void *context);
    void *context;
    devs_error *error;
    devs_inversion_state state;
    double time_allowed; /* from the last resume, in seconds */
    double deadline;     /* in wall time, or NaN until the first check */

    /* Only the program writes these. */
    double timeout;  /* in seconds */
    bool is_pending; /* the last devs_inversion_run returned false */
    bool is_on_thread;

    devs_thread thread;
    int start; /* a descriptor that wakes the thread, or -1 */
    int done;  /* one that the thread sets when it has stopped running the loop, or -1 */
    atomic_bool is_recalled;
    atomic_uint handovers; /* orders memory between the two threads */
} devs_inversion;

/* It must not move, and needs closing even if this fails. */
bool devs_inversion_open(devs_inversion *inversion, void (*loop)(void *), void *context, devs_error *error);

/* The loop must have returned, or never have started. */
void devs_inversion_close(devs_inversion *inversion);

/* For the program. */

/* Runs the loop until it yields or returns. False if the time limit came first. */
bool devs_inversion_run(devs_inversion *inversion);

/* Takes the loop back from the thread, if it is there, so that the program may touch its data. */
void devs_inversion_recall(devs_inversion *inversion);

/* Is readable once devs_inversion_run, with no time to wait, would return true. -1 on failure. */
int devs_inversion_descriptor(devs_inversion *inversion);

/* For the loop. */

static inline void devs_inversion_yield(devs_inversion *inversion)
{
    inversion->state = DEVS_INVERSION_YIELDED;
    devs_coroutine_yield(&inversion->coroutine);
}

/* Suspends the loop if the program is not to wait any longer. */
void devs_inversion_check_time(devs_inversion *inversion);

#endif
