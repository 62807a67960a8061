#include "core/file.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { FLUSH_SIZE = 64 << 10 };

static int open_untouched(devs_file *file)
{
    if (file->is_standard_output)
        return fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0);

    int descriptor = open(file->path, O_WRONLY | O_CLOEXEC | O_CREAT | O_EXCL, 0666);
    file->created = descriptor >= 0;
    return descriptor < 0 && errno == EEXIST ? open(file->path, O_WRONLY | O_CLOEXEC | O_CREAT, 0666)
                                             : descriptor;
}

devs_file *devs_file_claim(devs_arena *arena, const char *path)
{
    devs_file *file = DEVS_NEW(arena, devs_file, 1);
    const char *copy = devs_copy_text(arena, path);
    if (!file || !copy)
        return NULL;

    *file = (devs_file){.path = copy, .buffer.arena = arena};
    file->is_standard_output = strcmp(path, "-") == 0 || strcmp(path, "/dev/stdout") == 0;
    file->descriptor = open_untouched(file);
    if (file->descriptor < 0) {
        devs_error_set(arena->error, DEVS_INVALID, DEVS_NOWHERE, "cannot write %s: %s", path,
                       strerror(errno));
        return NULL;
    }
    return file;
}

bool devs_file_is(const devs_file *file, const char *path)
{
    struct stat own;
    struct stat other;
    return fstat(file->descriptor, &own) == 0 && stat(path, &other) == 0 && S_ISREG(own.st_mode) &&
           own.st_dev == other.st_dev && own.st_ino == other.st_ino;
}

static bool fail(devs_file *file)
{
    file->broken = true;
    return DEVS_FAIL(file->buffer.arena->error, "cannot write %s: %s",
                     file->is_standard_output ? "to standard output" : file->path, strerror(errno));
}

bool devs_file_begin(devs_file *file)
{
    struct stat status;
    file->begun = true;
    if (file->is_standard_output || fstat(file->descriptor, &status) != 0 || !S_ISREG(status.st_mode))
        return true;
    return ftruncate(file->descriptor, 0) == 0 || fail(file);
}

bool devs_file_flush(devs_file *file)
{
    if (!file->begun)
        return true;

    for (size_t written = 0; written < file->buffer.count && !file->broken;) {
        ssize_t result = write(file->descriptor, file->buffer.items + written, file->buffer.count - written);
        if (result >= 0)
            written += (size_t)result;
        else if (errno != EINTR)
            fail(file);
    }
    file->buffer.count = 0;
    return !file->broken;
}

bool devs_file_drain(devs_file *file)
{
    return file->buffer.count < FLUSH_SIZE || devs_file_flush(file);
}

bool devs_file_close(devs_file *file)
{
    if (!file || file->descriptor < 0)
        return true;

    devs_file_flush(file);
    if (close(file->descriptor) != 0)
        fail(file);
    file->descriptor = -1;
    if (file->created && !file->begun)
        unlink(file->path);
    return !file->broken;
}
