#include "core/platform/thread.h"

#include "core/platform/wakeup.h"

#include <errno.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

sigset_t devs_block_signals(void)
{
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    return before;
}

static int create_thread(pthread_t *id, void *(*work)(void *), void *context)
{
    sigset_t before = devs_block_signals();
    int failure = pthread_create(id, NULL, work, context);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return failure;
}

bool devs_run_with_timeout(void *(*work)(void *), void *context, time_t seconds)
{
    pthread_t thread;
    if (create_thread(&thread, work, context) != 0)
        return false;

    struct timespec deadline;
    clock_gettime(CLOCK_REALTIME, &deadline);
    deadline.tv_sec += seconds;
    if (pthread_timedjoin_np(thread, NULL, &deadline) != 0)
        pthread_detach(thread);
    return true;
}

bool devs_thread_start(devs_thread *thread, void *(*work)(void *), void *context, devs_error *error)
{
    thread->stop = devs_open_wakeup_descriptor();
    if (thread->stop < 0)
        return DEVS_FAIL(error, "cannot start a thread: %s", strerror(errno));

    int failure = create_thread(&thread->id, work, context);
    thread->started = failure == 0;
    if (failure)
        close(thread->stop);
    return !failure || DEVS_FAIL(error, "cannot start a thread: %s", strerror(failure));
}

void devs_thread_wake(const devs_thread *thread)
{
    if (thread->started)
        devs_set_wakeup_descriptor(thread->stop);
}

void devs_thread_stop(devs_thread *thread)
{
    if (!thread->started)
        return;
    devs_thread_wake(thread);
    pthread_join(thread->id, NULL);
    thread->started = false;
    close(thread->stop);
}
