#include "tests/unit/allocations.h"

#include <stdatomic.h>
#include <stdlib.h>

static atomic_size_t count;

size_t allocation_count(void)
{
    return count;
}

/* The names below are the sanitizers' and glibc's own. */
// NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp,readability-inconsistent-declaration-parameter-name)
#define EXPORTED __attribute__((visibility("default")))

#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
EXPORTED void __sanitizer_malloc_hook(const volatile void *memory, size_t size);

void __sanitizer_malloc_hook(const volatile void *memory, size_t size)
{
    count++;
}
#else
void *__libc_malloc(size_t size);
void *__libc_calloc(size_t items, size_t size);
void *__libc_realloc(void *memory, size_t size);

EXPORTED void *malloc(size_t size)
{
    count++;
    return __libc_malloc(size);
}

EXPORTED void *calloc(size_t items, size_t size)
{
    count++;
    return __libc_calloc(items, size);
}

EXPORTED void *realloc(void *memory, size_t size)
{
    count++;
    return __libc_realloc(memory, size);
}
#endif
// NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp,readability-inconsistent-declaration-parameter-name)
