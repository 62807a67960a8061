#include "core/platform/shared_memory.h"

#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

enum { SEALS = F_SEAL_GROW | F_SEAL_SHRINK | F_SEAL_SEAL, NAME_SIZE = 64 };

static void *map(size_t size, int flags, int descriptor)
{
    void *memory = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED | flags, descriptor, 0);
    return memory == MAP_FAILED ? NULL : memory;
}

void *devs_map_for_forks(size_t size)
{
    return map(size, MAP_ANONYMOUS | MAP_NORESERVE, -1);
}

int devs_create_shared_memory(const char *name, size_t size)
{
    int first = memfd_create(name, MFD_ALLOW_SEALING | MFD_CLOEXEC);
    if (first < 0)
        return -1;

    int descriptor = fcntl(first, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
    close(first);
    if (descriptor < 0 ||
        (ftruncate(descriptor, (off_t)size) == 0 && fcntl(descriptor, F_ADD_SEALS, SEALS) == 0))
        return descriptor;
    close(descriptor);
    return -1;
}

void *devs_map_shared_memory(int descriptor, size_t size)
{
    struct stat status;
    if (fcntl(descriptor, F_GET_SEALS) != SEALS || fstat(descriptor, &status) != 0 ||
        status.st_size != (off_t)size)
        return NULL;
    return map(size, 0, descriptor);
}

void *devs_map_descriptor(int descriptor, size_t size, bool is_populated)
{
    return map(size, is_populated ? MAP_POPULATE : 0, descriptor);
}

/* The numbers may come from the network, so a file is opened only if its name is the expected one. */
static int open_theirs(uint32_t process, uint32_t descriptor, const char *expected)
{
    char path[NAME_SIZE];
    char target[NAME_SIZE] = "";
    snprintf(path, sizeof path, "/proc/%u/fd/%u", process, descriptor);
    if (readlink(path, target, sizeof target - 1) < 0 || strcmp(target, expected) != 0)
        return -1;
    return open(path, O_RDWR | O_CLOEXEC | O_NONBLOCK);
}

int devs_open_shared_memory_of(uint32_t process, uint32_t descriptor, const char *name)
{
    char expected[NAME_SIZE];
    snprintf(expected, sizeof expected, "/memfd:%s (deleted)", name);
    return open_theirs(process, descriptor, expected);
}

int devs_open_pipe_of(uint32_t process, uint32_t descriptor, uint64_t inode)
{
    char expected[NAME_SIZE];
    snprintf(expected, sizeof expected, "pipe:[%" PRIu64 "]", inode);
    return open_theirs(process, descriptor, expected);
}
