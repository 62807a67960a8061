/* Counts the process's calls to malloc, calloc and realloc. */
#ifndef DEVS_TESTS_UNIT_ALLOCATIONS_H
#define DEVS_TESTS_UNIT_ALLOCATIONS_H

#include <stddef.h>

size_t allocation_count(void);

#endif
