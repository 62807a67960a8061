#include "core/platform/crash_handler.h"

#include <pthread.h>
#include <stdlib.h>

enum { SIGNAL_STACK_SIZE = 256 << 10 };

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static devs_crash_callback *_Atomic callbacks[DEVS_CRASH_CLIENTS];
static struct sigaction former[NSIG];
static pthread_key_t signal_stack;

static void handle_crash(int number, siginfo_t *cause, void *machine)
{
    for (int client = 0; client < DEVS_CRASH_CLIENTS; client++) {
        devs_crash_callback *callback = callbacks[client];
        if (callback)
            callback(number, cause);
    }

    /* A fault comes again once this returns, but a signal that was sent does not. */
    const struct sigaction *action = &former[number];
    if (action->sa_handler == SIG_DFL || action->sa_handler == SIG_IGN) {
        sigaction(number, action, NULL);
        if (cause->si_code <= 0)
            raise(number);
    } else if (action->sa_flags & SA_SIGINFO) {
        action->sa_sigaction(number, cause, machine);
    } else {
        action->sa_handler(number);
    }
}

void devs_catch_crash(int number, devs_crash_client client, devs_crash_callback *callback)
{
    struct sigaction action;
    pthread_mutex_lock(&lock);
    callbacks[client] = callback;
    if (sigaction(number, NULL, &action) == 0 && action.sa_sigaction != handle_crash)
        sigaction(number,
                  &(struct sigaction){.sa_sigaction = handle_crash, .sa_flags = SA_SIGINFO | SA_ONSTACK},
                  &former[number]);
    pthread_mutex_unlock(&lock);
}

void devs_unblock_signal(int number)
{
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, number);
    pthread_sigmask(SIG_UNBLOCK, &signals, NULL);
}

void devs_catch_exit(void (*callback)(int status, void *context), void *context)
{
    on_exit(callback, context);
}

static void free_signal_stack(void *stack)
{
    sigaltstack(&(stack_t){.ss_flags = SS_DISABLE}, NULL);
    free(stack);
}

static void create_key(void)
{
    pthread_key_create(&signal_stack, free_signal_stack);
}

void devs_prepare_signal_stack(bool replace)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, create_key);

    stack_t stack;
    if (!replace && (sigaltstack(NULL, &stack) != 0 || !(stack.ss_flags & SS_DISABLE)))
        return;

    void *own = pthread_getspecific(signal_stack);
    stack = (stack_t){.ss_sp = own ? own : malloc(SIGNAL_STACK_SIZE), .ss_size = SIGNAL_STACK_SIZE};
    if (stack.ss_sp && pthread_setspecific(signal_stack, stack.ss_sp) == 0)
        sigaltstack(&stack, NULL);
    else
        free(stack.ss_sp);
}
