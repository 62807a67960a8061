/* Where the loader has put a shared library. */
#ifndef DEVS_CORE_PLATFORM_LOADED_LIBRARY_H
#define DEVS_CORE_PLATFORM_LOADED_LIBRARY_H

#include "core/base/arena.h"

typedef struct devs_memory_range {
    uintptr_t start;
    size_t size;
} devs_memory_range;

typedef struct devs_loaded_library {
    const char *path; /* lasts while the library is loaded */
    DEVS_LIST(devs_memory_range) writable;
    bool has_thread_locals;
} devs_loaded_library;

/* `handle` is from dlopen. */
bool devs_inspect_library(devs_arena *arena, void *handle, devs_loaded_library *library);

#endif
