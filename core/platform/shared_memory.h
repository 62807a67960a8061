/* Zeroed memory that this process shares with others. It has no name, so nothing is left behind. devs_unmap
 * releases it. */
#ifndef DEVS_CORE_PLATFORM_SHARED_MEMORY_H
#define DEVS_CORE_PLATFORM_SHARED_MEMORY_H

#include "core/platform/calls/memory.h"

#include <stdint.h>

/* For children that are forked later. A page takes memory only once it is used. NULL if it fails. */
void *devs_map_for_forks(size_t size);

/* For any child that inherits the descriptor, which is closed on exec and is above the standard streams'.
 * -1 if it fails. */
int devs_create_shared_memory(const char *name, size_t size);

/* NULL if the descriptor is not such memory of that size, as after a model has closed it and opened a file.
 */
void *devs_map_shared_memory(int descriptor, size_t size);

/* Maps `size` bytes of it, with no check. If `is_populated`, every page takes memory at once. NULL if it
 * fails. */
void *devs_map_descriptor(int descriptor, size_t size, bool is_populated);

/* These open, to read and write without blocking, what another process of this host has open as `descriptor`.
 * They return -1 unless it is shared memory of that name, or the pipe with that inode. */
int devs_open_shared_memory_of(uint32_t process, uint32_t descriptor, const char *name);
int devs_open_pipe_of(uint32_t process, uint32_t descriptor, uint64_t inode);

#endif
