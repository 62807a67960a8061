/* Coroutines: functions with stacks of their own, switched by Boost.Context's fcontext. */
#ifndef DEVS_ENGINES_PROCESS_COROUTINE_H
#define DEVS_ENGINES_PROCESS_COROUTINE_H

#include <stdbool.h>
#include <stddef.h>

/* It must not move once opened. */
typedef struct devs_coroutine {
    void *context; /* of whichever side is not running */
    void *mapping;
    void (*function)(struct devs_coroutine *);

    /* What the sanitizers need to follow a switch. */
    const void *caller_stack;
    size_t caller_stack_size;
    void *fiber;
    void *caller_fiber;
} devs_coroutine;

/* Maps a guarded stack, or sets errno. `function` starts at the first resume, and never returns. */
bool devs_coroutine_open(devs_coroutine *coroutine, void (*function)(devs_coroutine *));

/* Unmaps the stack of a coroutine that is not running, wherever it had got to. */
void devs_coroutine_close(devs_coroutine *coroutine);

/* Runs the coroutine until it yields. */
void devs_coroutine_resume(devs_coroutine *coroutine);
void devs_coroutine_yield(devs_coroutine *coroutine);

#endif
