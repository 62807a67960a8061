/* The handler sets the error and jumps out of the model, and the run then fails as for any error of
 * that model. After a crash nothing can be trusted, least of all the heap and its locks. So the rescue
 * has a deadline, the last resort allocates nothing, and the process ends without cleaning up. */
#include "run/launch/crash_guard.h"

#include "core/platform/crash_handler.h"
#include "core/platform/subprocess.h"
#include "engines/process/kernel.h"

#include <poll.h>
#include <pthread.h>
#include <setjmp.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <unistd.h>

enum { RESCUE_SECONDS = 2, INTERRUPT_SECONDS = 1, LAST_RESORT_MILLISECONDS = 300 };

static const struct {
    int number;
    const char *meaning;
} CRASHES[] = {
    {SIGSEGV, "SIGSEGV (a wrong address, or a stack overflow)"},
    {SIGBUS, "SIGBUS (a wrong address)"},
    {SIGFPE, "SIGFPE (an integer division by zero)"},
    {SIGILL, "SIGILL (an illegal instruction)"},
    {SIGTRAP, "SIGTRAP (a trap instruction)"},
    {SIGABRT, "SIGABRT (a failed assertion, or a corrupt heap)"},
};

static struct {
    devs_exit_handler *exit_handler; /* NULL while the guard is off */
    atomic_bool is_message_withheld;
    atomic_bool is_interrupted; /* so the alarm is set */
    const devs_guarded_work *_Atomic guarded;
    atomic_bool has_crashed;
    pthread_t thread;
    pid_t process; /* a model's forked child is not guarded */
    sigjmp_buf landing;
} crash_guard;

static void set_error(const devs_guarded_work *guarded, devs_status status, const char *reason)
{
    const devs_world *world = devs_world_in_charge(guarded->world);
    if (world->call.model)
        devs_model_blame(world->call.model, status, reason);
    else
        devs_error_set(guarded->error, status, DEVS_NOWHERE, "while the models were loading: %s", reason);
}

/* AddressSanitizer prints a notice at the first call that does not return after a jump from a coroutine. As a
 * real call, this puts that before the error. */
DEVS_NOINLINE void devs_end_process(const devs_error *error)
{
    crash_guard.exit_handler(error->status, crash_guard.is_message_withheld ? "" : error->message);
    devs_exit_child((int)error->status);
}

void devs_withhold_exit_message(bool is_withheld)
{
    crash_guard.is_message_withheld = is_withheld;
}

static void give_up(const devs_guarded_work *guarded)
{
    if (guarded->last_resort) {
        guarded->last_resort(guarded->context);
        poll(NULL, 0, LAST_RESORT_MILLISECONDS);
    }
    devs_end_process(guarded->error);
}

static void break_off(const devs_guarded_work *guarded)
{
    if (!pthread_equal(pthread_self(), crash_guard.thread)) {
        pthread_kill(crash_guard.thread, SIGABRT);
        for (;;)
            pause();
    }
    if (atomic_exchange(&crash_guard.has_crashed, true))
        give_up(guarded);
    siglongjmp(crash_guard.landing, 1);
}

static void catch_crash(int number, const siginfo_t *cause)
{
    const devs_guarded_work *guarded = crash_guard.guarded;
    bool was_sent = cause->si_code <= 0 && cause->si_pid != getpid();
    if (!guarded || was_sent || getpid() != crash_guard.process) {
        signal(number, SIG_DFL);
        devs_unblock_signal(number);
        raise(number);
        return;
    }

    if (number == SIGSEGV)
        devs_kernel_blame_overflow(guarded->world, cause->si_addr);

    char reason[128] = "";
    for (size_t i = 0; i < DEVS_COUNT(CRASHES); i++)
        if (CRASHES[i].number == number)
            snprintf(reason, sizeof reason, "it crashed with %s", CRASHES[i].meaning);
    set_error(guarded, DEVS_FAILED, reason);
    break_off(guarded);
}

/* The jump goes by way of the signal's own stack, since the caller may be on a coroutine's. */
static void catch_exit(int status, void *unused)
{
    const devs_guarded_work *guarded = crash_guard.guarded;
    if (!guarded || getpid() != crash_guard.process)
        return;

    char reason[64];
    snprintf(reason, sizeof reason, "it called exit(%d)", status);
    set_error(guarded, DEVS_FAILED, reason);
    fflush(NULL);
    raise(SIGABRT);
}

static void catch_alarm(int number)
{
    const devs_guarded_work *guarded = crash_guard.guarded;
    if (guarded && crash_guard.has_crashed)
        give_up(guarded);
    if (guarded && devs_ok(guarded->error)) {
        set_error(guarded, DEVS_INTERRUPTED, "interrupted in the middle of its step");
        break_off(guarded);
    }
}

static void set_alarm(unsigned seconds)
{
    sigaction(SIGALRM, &(struct sigaction){.sa_handler = catch_alarm, .sa_flags = SA_ONSTACK}, NULL);
    alarm(seconds);
}

void devs_crash_guard_interrupt(void)
{
    if (crash_guard.guarded && !crash_guard.has_crashed) {
        crash_guard.is_interrupted = true;
        set_alarm(INTERRUPT_SECONDS);
    }
}

static void install(void)
{
    crash_guard.process = getpid();
    for (size_t i = 0; i < DEVS_COUNT(CRASHES); i++)
        devs_catch_crash(CRASHES[i].number, DEVS_CRASH_GUARD_CLIENT, catch_crash);
    devs_catch_exit(catch_exit, NULL);
}

void devs_set_exit_handler(devs_exit_handler *handler)
{
    crash_guard.exit_handler = handler;
}

static void exit_child(devs_status status, const char *message)
{
    devs_exit_child((int)status);
}

void devs_enable_crash_guard_in_child(void)
{
    devs_set_exit_handler(exit_child);
}

bool devs_crash_guard_is_enabled(void)
{
    return crash_guard.exit_handler != NULL;
}

void devs_run_guarded(const devs_guarded_work *guarded)
{
    if (!devs_crash_guard_is_enabled()) {
        guarded->work(guarded->context);
        return;
    }

    if (crash_guard.process != getpid())
        install();
    crash_guard.thread = pthread_self();
    devs_prepare_signal_stack(true);
    if (sigsetjmp(crash_guard.landing, true) == 0) {
        crash_guard.guarded = guarded;
        guarded->work(guarded->context);
        crash_guard.guarded = NULL;

        /* The alarm would break off the program's next run. */
        if (atomic_exchange(&crash_guard.is_interrupted, false))
            alarm(0);
        return;
    }

    set_alarm(RESCUE_SECONDS);
    if (guarded->rescue)
        guarded->rescue(guarded->context);
    alarm(0);
    if (guarded->linger)
        guarded->linger(guarded->context);
    devs_end_process(guarded->error);
}
