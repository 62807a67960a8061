#include "run/stack_overflow.h"

#include "core/platform/crash_handler.h"
#include "engines/process/kernel.h"

#include <pthread.h>

/* A handler may touch these on any thread, so they must not be allocated at first use. */
static _Thread_local const devs_world *watched __attribute__((tls_model("initial-exec")));
static _Thread_local bool is_prepared __attribute__((tls_model("initial-exec")));

static void catch_overflow(int number, const siginfo_t *cause)
{
    if (number != SIGSEGV || !watched || cause->si_code <= 0 ||
        !devs_kernel_blame_overflow(watched, cause->si_addr))
        return;

    devs_unblock_signal(number);
    devs_kernel_escape(watched);
}

static void install(void)
{
    devs_catch_crash(SIGSEGV, DEVS_STACK_OVERFLOW_CLIENT, catch_overflow);
}

static void prepare_thread(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, install);
    devs_prepare_signal_stack(false);
    is_prepared = true;
}

const devs_world *devs_catch_overflow_in(const devs_world *world)
{
    if (world && world->has_processes && !is_prepared)
        prepare_thread();

    const devs_world *before = watched;
    watched = world;
    return before;
}
