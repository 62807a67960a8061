#include "engines/process/coroutine.h"

#include <valgrind/memcheck.h>

extern void *make_fcontext(void *stack_top, size_t size, void (*function)(devs_transfer));

static void enter(devs_transfer from)
{
    devs_coroutine *coroutine = from.data;
    coroutine->context = from.context;
    DEVS_WITH_ASAN(
        __sanitizer_finish_switch_fiber(NULL, &coroutine->caller_stack, &coroutine->caller_stack_size));
    coroutine->function(coroutine);
}

void devs_coroutine_open(devs_coroutine *coroutine, char *stack, size_t size,
                         void (*function)(devs_coroutine *))
{
    *coroutine = (devs_coroutine){.stack = stack, .size = size, .function = function};
    coroutine->registration = VALGRIND_STACK_REGISTER(stack, stack + size);
    coroutine->context = make_fcontext(stack + size, size, enter);
    DEVS_WITH_TSAN(coroutine->fiber = __tsan_create_fiber(0));
}

void devs_coroutine_close(devs_coroutine *coroutine)
{
    DEVS_WITH_TSAN(__tsan_destroy_fiber(coroutine->fiber));
    DEVS_WITH_ASAN(__asan_unpoison_memory_region(coroutine->stack, coroutine->size));
    VALGRIND_STACK_DEREGISTER(coroutine->registration);
    (void)VALGRIND_MAKE_MEM_UNDEFINED(coroutine->stack, coroutine->size);
}
