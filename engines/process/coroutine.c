#include "engines/process/coroutine.h"

#include <errno.h>
#include <sys/mman.h>

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/asan_interface.h>
#define WITH_ASAN(call) call
#else
#define WITH_ASAN(call)
#endif

#ifdef __SANITIZE_THREAD__
#include <sanitizer/tsan_interface.h>
#define WITH_TSAN(call) call
#else
#define WITH_TSAN(call)
#endif

/* The guard is a whole number of pages on every processor, and wider than most stack frames. */
enum { STACK_SIZE = 256 << 10, GUARD_SIZE = 64 << 10, MADVISE_GUARD_INSTALL = 102 };

/* Boost's header is C++, but these have C linkage. */
typedef struct transfer {
    void *context;
    void *data;
} transfer;

extern transfer jump_fcontext(void *to, void *data);
extern void *make_fcontext(void *stack_top, size_t size, void (*function)(transfer));

static char *stack_of(const devs_coroutine *coroutine)
{
    return (char *)coroutine->mapping + GUARD_SIZE;
}

static void enter(transfer from)
{
    devs_coroutine *coroutine = from.data;
    coroutine->context = from.context;
    WITH_ASAN(__sanitizer_finish_switch_fiber(NULL, &coroutine->caller_stack, &coroutine->caller_stack_size));
    coroutine->function(coroutine);
}

bool devs_coroutine_open(devs_coroutine *coroutine, void (*function)(devs_coroutine *))
{
    void *mapping = mmap(NULL, GUARD_SIZE + STACK_SIZE, PROT_READ | PROT_WRITE,
                         MAP_PRIVATE | MAP_ANONYMOUS | MAP_STACK | MAP_NORESERVE, -1, 0);
    if (mapping == MAP_FAILED)
        return false;

    /* mprotect splits the mapping, and vm.max_map_count then ends a run at about 32,000 stacks. */
    if (madvise(mapping, GUARD_SIZE, MADVISE_GUARD_INSTALL) != 0 &&
        mprotect(mapping, GUARD_SIZE, PROT_NONE) != 0) {
        int cause = errno;
        munmap(mapping, GUARD_SIZE + STACK_SIZE);
        errno = cause;
        return false;
    }

    *coroutine = (devs_coroutine){.mapping = mapping, .function = function};
    coroutine->context = make_fcontext(stack_of(coroutine) + STACK_SIZE, STACK_SIZE, enter);
    WITH_TSAN(coroutine->fiber = __tsan_create_fiber(0));
    return true;
}

void devs_coroutine_close(devs_coroutine *coroutine)
{
    WITH_TSAN(__tsan_destroy_fiber(coroutine->fiber));
    WITH_ASAN(__asan_unpoison_memory_region(stack_of(coroutine), STACK_SIZE));
    munmap(coroutine->mapping, GUARD_SIZE + STACK_SIZE);
}

void devs_coroutine_resume(devs_coroutine *coroutine)
{
    WITH_ASAN(void *frames = NULL);
    WITH_ASAN(__sanitizer_start_switch_fiber(&frames, stack_of(coroutine), STACK_SIZE));
    WITH_TSAN(coroutine->caller_fiber = __tsan_get_current_fiber());
    WITH_TSAN(__tsan_switch_to_fiber(coroutine->fiber, 0));
    coroutine->context = jump_fcontext(coroutine->context, coroutine).context;
    WITH_ASAN(__sanitizer_finish_switch_fiber(frames, NULL, NULL));
}

void devs_coroutine_yield(devs_coroutine *coroutine)
{
    WITH_ASAN(void *frames = NULL);
    WITH_ASAN(__sanitizer_start_switch_fiber(&frames, coroutine->caller_stack, coroutine->caller_stack_size));
    WITH_TSAN(__tsan_switch_to_fiber(coroutine->caller_fiber, 0));
    coroutine->context = jump_fcontext(coroutine->context, coroutine).context;
    WITH_ASAN(
        __sanitizer_finish_switch_fiber(frames, &coroutine->caller_stack, &coroutine->caller_stack_size));
}
