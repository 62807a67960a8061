#include "run/experiment/statics.h"

#include "core/base/file.h"
#include "core/platform/loaded_library.h"

#include <dlfcn.h>
#include <xxhash.h>

enum { LARGEST_MEBIBYTES = 4096 };

/* AddressSanitizer would report reads of the padding between a library's variables. */
#define UNCHECKED __attribute__((no_sanitize("address")))

UNCHECKED static bool add_region(devs_statics *statics, devs_arena *arena, devs_memory_range range)
{
    size_t before = range.start % sizeof(uint64_t);
    devs_region region = {.words =
                              (const uint64_t *)(range.start - before), // NOLINT(performance-no-int-to-ptr)
                          .count = (before + range.size + sizeof(uint64_t) - 1) / sizeof(uint64_t)};
    region.copy = DEVS_NEW(arena, uint64_t, region.count);
    for (size_t i = 0; region.copy && i < region.count; i++)
        region.copy[i] = ((const volatile uint64_t *)region.words)[i];
    return region.copy && DEVS_APPEND(arena, &statics->regions, region);
}

/* A library that calls a function has its address in a writable segment, in the global offset table. */
static bool holds_address(const devs_statics *statics, const void *address)
{
    for (size_t i = 0; address && i < statics->regions.count; i++)
        for (size_t j = 0; j < statics->regions.items[i].count; j++)
            if (statics->regions.items[i].copy[j] == (uintptr_t)address)
                return true;
    return false;
}

static bool hash_file(devs_statics *statics, const char *path, devs_error *error)
{
    devs_arena scratch = {.error = error};
    devs_buffer content = {.arena = &scratch};
    if (devs_read_file(path, LARGEST_MEBIBYTES, DEVS_NOWHERE, &content))
        statics->fingerprint = XXH64(content.items, content.count, statics->fingerprint);
    devs_arena_release(&scratch);
    return devs_ok(error);
}

bool devs_statics_note(devs_statics *statics, const devs_registry *registry)
{
    *statics = (devs_statics){0};
    for (size_t i = 0; i < registry->libraries.count; i++) {
        devs_loaded_library library;
        if (!devs_inspect_library(registry->arena, registry->libraries.items[i], &library))
            return false;

        statics->has_hidden_state |= library.has_thread_locals;
        for (size_t j = 0; j < library.writable.count; j++)
            add_region(statics, registry->arena, library.writable.items[j]);
        if (!hash_file(statics, library.path, registry->arena->error))
            return false;
    }

    static const char *const generators[] = {"rand", "random", "drand48", "lrand48", "mrand48"};
    for (size_t i = 0; i < DEVS_COUNT(generators); i++)
        statics->has_hidden_state |= holds_address(statics, dlsym(RTLD_DEFAULT, generators[i]));
    return true;
}

UNCHECKED bool devs_statics_have_changed(const devs_statics *statics)
{
    uint64_t difference = statics->has_hidden_state;
    for (size_t i = 0; i < statics->regions.count; i++) {
        const devs_region *region = &statics->regions.items[i];
        for (size_t j = 0; j < region->count; j++)
            difference |= region->words[j] ^ region->copy[j];
    }
    return difference != 0;
}
