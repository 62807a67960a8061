#include "core/platform/calls/descriptor.h"

#include <fcntl.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

/* The lock is on a byte beyond any content, in case the file system's locks are mandatory. */
static int set_lock(int descriptor, short type)
{
    const off_t far_byte = (off_t)1 << (8 * sizeof(off_t) - 2);
    return fcntl(descriptor, F_OFD_SETLK,
                 &(struct flock){.l_type = type, .l_whence = SEEK_SET, .l_start = far_byte, .l_len = 1});
}

int devs_try_lock_descriptor(int descriptor)
{
    return set_lock(descriptor, F_WRLCK);
}

int devs_unlock_descriptor(int descriptor)
{
    return set_lock(descriptor, F_UNLCK);
}

bool devs_reserve_disk_space(int descriptor, size_t size)
{
    return fallocate(descriptor, FALLOC_FL_KEEP_SIZE, 0, (off_t)size) == 0;
}

int devs_create_unique_file(char *name)
{
    return mkostemp(name, O_APPEND | O_CLOEXEC);
}

bool devs_open_pipe(int ends[2])
{
    return pipe2(ends, O_CLOEXEC | O_NONBLOCK) == 0;
}

int devs_poll_for(struct pollfd *sources, size_t count, double seconds)
{
    time_t whole = (time_t)seconds;
    return ppoll(sources, count, &(struct timespec){whole, (long)(1e9 * (seconds - (double)whole))}, NULL);
}
