/* Pages of private memory. */
#ifndef DEVS_CORE_PLATFORM_CALLS_MEMORY_H
#define DEVS_CORE_PLATFORM_CALLS_MEMORY_H

#include <stdbool.h>
#include <stddef.h>

size_t devs_page_size(void);

/* A hint, which the system may ignore. `start` need not be aligned. */
void devs_ask_for_huge_pages(void *start, size_t size);

/* A stack of `size` bytes, of which the first `guard_size` fault when touched. A page takes memory only once
 * it is used. If it returns NULL, errno says why. */
char *devs_map_stack(size_t size, size_t guard_size);

/* Makes those pages fault when touched. False if that would take a mapping of their own. */
bool devs_guard_in_place(char *start, size_t size);

/* For any mapping, private or shared. `memory` may be NULL. */
void devs_unmap(void *memory, size_t size);

#endif
