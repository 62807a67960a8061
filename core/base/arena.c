#include "core/base/arena.h"

#include "core/base/compiler.h"
#include "core/platform/calls/memory.h"

#include <stdalign.h>
#include <stdlib.h>
#include <string.h>

enum {
    ALIGNMENT = alignof(max_align_t),
    LARGEST_KEPT = 32 << 20,
    LARGEST_CHUNK = 64 << 20,
    HUGE_FROM = 4 << 20
};

/* AddressSanitizer can only guard allocations that are blocks of their own. */
#ifdef __SANITIZE_ADDRESS__
enum { CHUNK_SIZE = 0, SMALL_CHUNK_SIZE = 0 };
#else
enum { CHUNK_SIZE = 32 << 10, SMALL_CHUNK_SIZE = 1000 };
#endif

typedef struct devs_block {
    struct devs_block *next;
    struct devs_block *previous;
    size_t size; /* 0 for the block of a list, which cannot be reused as a chunk */
    alignas(max_align_t) char bytes[];
} devs_block;

typedef struct devs_pooled {
    struct devs_pooled *next;
    size_t size_class; /* the block holds 2^size_class bytes */
    alignas(max_align_t) char bytes[];
} devs_pooled;

typedef struct devs_finalizer {
    struct devs_finalizer *next;
    void (*finish)(void *context);
    void *context;
} devs_finalizer;

static void *out_of_memory(devs_arena *arena)
{
    arena->exhausted = true;
    devs_error_set(arena->error, DEVS_FAILED, DEVS_NOWHERE, "out of memory");
    return NULL;
}

DEVS_NOINLINE static void *resize(devs_arena *arena, devs_block *old, size_t size)
{
    if (size >= PTRDIFF_MAX / 2)
        return out_of_memory(arena);
    devs_block *block = realloc(old, sizeof *block + size);
    if (!block)
        return out_of_memory(arena);

    /* A run of many models touches their memory at random, and without huge pages would spend much of its
     * time on TLB misses. */
    if (size >= HUGE_FROM)
        devs_ask_for_huge_pages(block, sizeof *block + size);
    if (!old)
        *block = (devs_block){.next = arena->blocks};
    block->size = size;
    *(block->previous ? &block->previous->next : &arena->blocks) = block;
    if (block->next)
        block->next->previous = block;
    return block->bytes;
}

static size_t least_chunk(const devs_arena *arena)
{
    return arena->is_small && arena->chunked <= CHUNK_SIZE ? SMALL_CHUNK_SIZE : CHUNK_SIZE;
}

static bool is_large(const devs_arena *arena, size_t size)
{
    return size > arena->spare_size && size > least_chunk(arena) / 4;
}

DEVS_NOINLINE static bool add_chunk(devs_arena *arena)
{
    size_t chunk_size = arena->chunked < LARGEST_CHUNK ? arena->chunked : LARGEST_CHUNK;
    chunk_size = chunk_size > least_chunk(arena) ? chunk_size : least_chunk(arena);
    char *chunk = resize(arena, NULL, chunk_size);
    if (!chunk)
        return false;

    arena->spare = chunk;
    arena->spare_size = chunk_size;
    arena->chunked += chunk_size;
    return true;
}

/* Text is taken from the end of the chunk, so that the free space at its start stays aligned. */
char *devs_allocate_text(devs_arena *arena, size_t size)
{
    if (is_large(arena, size))
        return DEVS_NEW(arena, char, size);
    if (size > arena->spare_size && !add_chunk(arena))
        return NULL;
    arena->spare_size -= size;
    return memset(arena->spare + arena->spare_size, 0, size);
}

static void *take(devs_arena *arena, size_t size)
{
    size_t padded = (size / ALIGNMENT + (size % ALIGNMENT != 0 || size == 0)) * ALIGNMENT;
    if (is_large(arena, padded))
        return resize(arena, NULL, size);
    if (padded > arena->spare_size && !add_chunk(arena))
        return NULL;

    void *memory = arena->spare;
    arena->spare += padded;
    arena->spare_size -= padded;
    return memory;
}

DEVS_NOINLINE void *devs_allocate(devs_arena *arena, size_t count, size_t size)
{
    size_t total = 0;
    if (__builtin_mul_overflow(count, size, &total) || total > PTRDIFF_MAX)
        return out_of_memory(arena);

    void *memory = take(arena, total);
    return memory ? memset(memory, 0, total) : NULL;
}

void *devs_borrow(devs_arena *arena, size_t size)
{
    size_t size_class = 64 - (size_t)__builtin_clzll((size ? size - 1 : 0) | (ALIGNMENT - 1));
    if (size_class >= DEVS_SIZE_CLASSES)
        return out_of_memory(arena);

    devs_pooled *pooled = arena->pools[size_class];
    if (pooled)
        arena->pools[size_class] = pooled->next;
    else
        pooled = take(arena, sizeof *pooled + ((size_t)1 << size_class));
    if (!pooled)
        return NULL;

    pooled->size_class = size_class;
    return pooled->bytes;
}

void *devs_borrow_zeroed(devs_arena *arena, size_t size)
{
    void *memory = devs_borrow(arena, size);
    return memory ? memset(memory, 0, size) : NULL;
}

void devs_give_back(devs_arena *arena, void *memory)
{
    if (!memory)
        return;

    devs_pooled *pooled = (devs_pooled *)((char *)memory - offsetof(devs_pooled, bytes));
    pooled->next = arena->pools[pooled->size_class];
    arena->pools[pooled->size_class] = pooled;
    arena->has_pooled = true;
}

/* The flag saves clearing the pools in arenas that are reset for every frame and never use them. */
static void clear_pools(devs_arena *arena)
{
    if (arena->has_pooled)
        memset(arena->pools, 0, sizeof arena->pools);
    arena->has_pooled = false;
}

char *devs_copy_span(devs_arena *arena, const char *text, size_t length)
{
    char *copy = devs_allocate_text(arena, length + 1);
    return copy ? memcpy(copy, text, length) : NULL;
}

char *devs_copy_text(devs_arena *arena, const char *text)
{
    return devs_copy_span(arena, text, strlen(text));
}

bool devs_arena_defer(devs_arena *arena, void (*finish)(void *context), void *context)
{
    devs_finalizer *finalizer = DEVS_NEW(arena, devs_finalizer, 1);
    if (finalizer) {
        *finalizer = (devs_finalizer){arena->finalizers, finish, context};
        arena->finalizers = finalizer;
    }
    return finalizer != NULL;
}

static void release_child(void *child)
{
    devs_arena_release(child);
}

devs_arena *devs_arena_new(devs_arena *parent)
{
    devs_arena *child = DEVS_NEW(parent, devs_arena, 1);
    if (!child || !devs_arena_defer(parent, release_child, child))
        return NULL;
    *child = (devs_arena){.error = parent->error, .is_small = true};
    return child;
}

void devs_arena_release(devs_arena *arena)
{
    for (; arena->finalizers; arena->finalizers = arena->finalizers->next)
        arena->finalizers->finish(arena->finalizers->context);
    while (arena->blocks) {
        devs_block *block = arena->blocks;
        arena->blocks = block->next;
        free(block);
    }
    arena->spare = NULL;
    arena->spare_size = arena->chunked = 0;
    arena->exhausted = false;
    clear_pools(arena);
}

/* Frees the blocks that hold lists, and returns the total size of the other blocks. */
static size_t free_lists(devs_arena *arena)
{
    size_t total = 0;
    devs_block *block = arena->blocks;
    arena->blocks = NULL;
    for (devs_block *next = NULL; block; block = next) {
        next = block->next;
        total += block->size;
        if (block->size == 0) {
            free(block);
            continue;
        }

        *block = (devs_block){.next = arena->blocks, .size = block->size};
        if (block->next)
            block->next->previous = block;
        arena->blocks = block;
    }
    return total;
}

void devs_arena_reset(devs_arena *arena)
{
    size_t total = CHUNK_SIZE == 0 || arena->exhausted || arena->finalizers ? 0 : free_lists(arena);
    if (total == 0 || total > LARGEST_KEPT) {
        devs_arena_release(arena);
        return;
    }
    if (arena->blocks->next) {
        devs_arena_release(arena);
        if (!resize(arena, NULL, total))
            return;
    }
    clear_pools(arena);
    arena->spare = arena->blocks->bytes;
    arena->spare_size = total;
}

bool devs_list_reserve(devs_arena *arena, void *items, size_t *capacity, size_t count, size_t size,
                       bool zeroed)
{
    size_t larger = count > 2 * *capacity ? count : 2 * *capacity;
    if (larger > PTRDIFF_MAX / size) {
        out_of_memory(arena);
        return false;
    }

    char *block = NULL;
    memcpy(&block, items, sizeof block);
    block = resize(arena, block ? (devs_block *)(block - offsetof(devs_block, bytes)) : NULL, larger * size);
    if (!block)
        return false;

    ((devs_block *)(block - offsetof(devs_block, bytes)))->size = 0;
    if (zeroed)
        memset(block + *capacity * size, 0, (larger - *capacity) * size);
    memcpy(items, &block, sizeof block);
    *capacity = larger;
    return true;
}

/* Most large lists are already in order, and qsort would allocate a copy of the list. */
void devs_sort(void *items, size_t count, size_t size, int (*compare)(const void *, const void *))
{
    size_t sorted = 1;
    while (sorted < count && compare((char *)items + (sorted - 1) * size, (char *)items + sorted * size) <= 0)
        sorted++;
    if (sorted < count)
        qsort(items, count, size, compare);
}

size_t devs_lower_bound(const void *key, const void *items, size_t count, size_t size,
                        int (*compare)(const void *, const void *))
{
    size_t low = 0;
    while (low < count) {
        size_t middle = low + (count - low) / 2;
        if (compare(key, (const char *)items + middle * size) > 0)
            low = middle + 1;
        else
            count = middle;
    }
    return low;
}
