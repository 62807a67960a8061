#include "core/platform/calls/memory.h"

#include <errno.h>
#include <stdint.h>
#include <sys/mman.h>
#include <unistd.h>
#include <valgrind/valgrind.h>

/* Since Linux 6.13. Older headers do not name it. */
enum { MADVISE_GUARD_INSTALL = 102 };

size_t devs_page_size(void)
{
    return (size_t)sysconf(_SC_PAGESIZE);
}

void devs_ask_for_huge_pages(void *start, size_t size)
{
    size_t into_page = (uintptr_t)start % devs_page_size();
    madvise((char *)start - into_page, into_page + size, MADV_HUGEPAGE);
}

/* Valgrind would not know of a guard that is not a mapping. */
bool devs_guard_in_place(char *start, size_t size)
{
    return !RUNNING_ON_VALGRIND && madvise(start, size, MADVISE_GUARD_INSTALL) == 0;
}

char *devs_map_stack(size_t size, size_t guard_size)
{
    char *mapping = mmap(NULL, size, PROT_READ | PROT_WRITE,
                         MAP_PRIVATE | MAP_ANONYMOUS | MAP_STACK | MAP_NORESERVE, -1, 0);
    if (mapping == MAP_FAILED)
        return NULL;
    if (devs_guard_in_place(mapping, guard_size) || mprotect(mapping, guard_size, PROT_NONE) == 0)
        return mapping;

    int cause = errno;
    munmap(mapping, size);
    errno = cause;
    return NULL;
}

void devs_unmap(void *memory, size_t size)
{
    if (memory)
        munmap(memory, size);
}
