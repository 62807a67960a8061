#include "engines/process/stacks.h"

#include "core/platform/calls/memory.h"

#include <errno.h>
#include <string.h>

enum {
    LEAST_SIZE = 32 << 10,
    USUAL_SIZE = 256 << 10,
    MOST_SIZE = 1 << 30,

    /* The size of Linux's guard gap below the main stack. It costs only its page table entries. */
    GUARD_SIZE = 1 << 20,

    /* The tops of the stacks are offset by up to this many cache lines, so that they do not all compete for
     * the same cache sets. */
    STAGGERS = 16,
    CACHE_LINE = 64,
};

/* An odd number of pages, which spreads neighbouring stacks over the TLB. */
static size_t mapping_size(const devs_stacks *stacks)
{
    size_t bytes = GUARD_SIZE + stacks->size + (size_t)STAGGERS * CACHE_LINE;
    size_t page = devs_page_size();
    return ((bytes + page - 1) / page | 1) * page;
}

bool devs_stacks_init(devs_stacks *stacks, devs_model *model, void (*function)(devs_coroutine *))
{
    size_t size = model->type->process.stack_size;
    *stacks = (devs_stacks){.model = model, .function = function, .size = size ? size : USUAL_SIZE};
    return (stacks->size >= LEAST_SIZE && stacks->size <= MOST_SIZE) ||
           DEVS_REFUSE(model->world->error, model->component->definition->origin,
                       "the stack_size of the type %s is %zu bytes, and must be from 32 KiB to 1 GiB",
                       model->type->name, size);
}

/* Trying a guard on the last stack shows whether this version of Linux needs a separate mapping for each. */
static void refuse_stack(const devs_stacks *stacks, int cause)
{
    bool uses_mappings =
        stacks->all && !devs_guard_in_place(stacks->all->coroutine.stack - GUARD_SIZE, GUARD_SIZE);
    devs_fail(stacks->model,
              "there is no stack for it, beyond the %zu of this model's live processes (%s). Is a queue "
              "growing without end? If not, %s",
              stacks->count, strerror(cause),
              uses_mappings
                  ? "raise vm.max_map_count (sysctl -w vm.max_map_count=1000000): before Linux 6.13, a "
                    "guarded stack takes two mappings"
                  : "raise the limit on address space (ulimit -v), or lower the type's stack_size");
}

static char *take_stored(devs_stack_store *store, size_t size)
{
    for (size_t i = store ? store->count : 0; i > 0; i--) {
        char *mapping = store->items[i - 1].mapping;
        if (store->items[i - 1].size == size) {
            store->items[i - 1] = store->items[--store->count];
            return mapping;
        }
    }
    return NULL;
}

static void store_or_unmap(devs_stack_store *store, char *mapping, size_t size)
{
    if (!store || store->count == DEVS_MOST_STORED_STACKS) {
        devs_unmap(mapping, size);
        return;
    }
    store->items[store->count].mapping = mapping;
    store->items[store->count++].size = size;
}

void devs_stack_store_close(devs_stack_store *store)
{
    for (; store->count > 0; store->count--)
        devs_unmap(store->items[store->count - 1].mapping, store->items[store->count - 1].size);
}

static char *map_stack(const devs_stacks *stacks)
{
    char *mapping = take_stored(stacks->model->world->stacks, mapping_size(stacks));
    if (mapping)
        return mapping;

    mapping = devs_map_stack(mapping_size(stacks), GUARD_SIZE);
    if (!mapping)
        refuse_stack(stacks, errno);
    return mapping;
}

devs_stack *devs_stacks_take_slowly(devs_stacks *stacks)
{
    devs_stack *stack = stacks->spare;
    if (stack) {
        stacks->spare = stack->next_spare;
        stack->is_stale = false;
        devs_coroutine_close(&stack->coroutine);
        devs_coroutine_open(&stack->coroutine, stack->coroutine.stack, stack->coroutine.size,
                            stacks->function);
        return stack;
    }

    stack = DEVS_NEW(stacks->model->world->arena, devs_stack, 1);
    char *mapping = stack ? map_stack(stacks) : NULL;
    if (!mapping)
        return NULL;

    size_t size = mapping_size(stacks) - GUARD_SIZE - stacks->count++ % STAGGERS * CACHE_LINE;
    devs_coroutine_open(&stack->coroutine, mapping + GUARD_SIZE, size, stacks->function);
    stack->model = stacks->model;
    stack->next = stacks->all;
    stacks->all = stack;
    return stack;
}

void devs_stacks_close(devs_stacks *stacks)
{
    for (; stacks->all; stacks->all = stacks->all->next) {
        devs_coroutine_close(&stacks->all->coroutine);
        store_or_unmap(stacks->model->world->stacks, stacks->all->coroutine.stack - GUARD_SIZE,
                       mapping_size(stacks));
    }
}

bool devs_stack_guards(const devs_stack *stack, const void *address)
{
    return (uintptr_t)stack->coroutine.stack - (uintptr_t)address - 1 < GUARD_SIZE;
}
