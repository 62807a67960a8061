/* Files and pipes, by their descriptors. Each that is opened here is closed on exec. If a call fails, errno
 * says why. */
#ifndef DEVS_CORE_PLATFORM_CALLS_DESCRIPTOR_H
#define DEVS_CORE_PLATFORM_CALLS_DESCRIPTOR_H

#include <poll.h>
#include <stdbool.h>
#include <stddef.h>

/* Takes or releases a file's exclusive lock, without waiting, and returns 0 or -1. The lock belongs to the
 * descriptor, so it also holds between two simulations of one process. It stops no reader. */
int devs_try_lock_descriptor(int descriptor);
int devs_unlock_descriptor(int descriptor);

/* Sets aside space on the disk for a file's first `size` bytes. Its length stays. */
bool devs_reserve_disk_space(int descriptor, size_t size);

/* Creates a file to append to, and replaces the XXXXXX at the end of `name`. -1 if it fails. */
int devs_create_unique_file(char *name);

/* Neither end blocks. */
bool devs_open_pipe(int ends[2]);

/* As poll, with a timeout that may be less than a millisecond. */
int devs_poll_for(struct pollfd *sources, size_t count, double seconds);

#endif
