#include "core/base/file.h"

#include "core/platform/calls/descriptor.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { FLUSH_SIZE = 64 << 10, READER_MILLISECONDS = 500 };

/* The flushed content of a staged file: the first `matched` bytes of the original, followed by all of the
 * temporary file. */
typedef struct devs_staging {
    int original; /* the file, open for reading, or -1 */
    size_t matched;
    int temporary; /* -1 until there is a difference */
    char block[FLUSH_SIZE];
} devs_staging;

static int open_untouched(devs_file *file)
{
    if (file->is_standard_output)
        return fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0);

    file->created = access(file->path, F_OK) != 0;
    return open(file->path, O_WRONLY | O_CLOEXEC | O_CREAT, 0666);
}

static bool refuse(const devs_file *file, const char *reason)
{
    return DEVS_REFUSE(file->buffer.arena->error, DEVS_NOWHERE, "cannot write %s: %s", file->path, reason);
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
        refuse(file, strerror(errno));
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

bool devs_file_is_regular(const devs_file *file)
{
    struct stat status;
    return !file->is_standard_output && fstat(file->descriptor, &status) == 0 && S_ISREG(status.st_mode);
}

bool devs_protect_input(const devs_file *output, const char *path, const char *what)
{
    return !output || !path || !devs_file_is(output, path) ||
           DEVS_REFUSE(output->buffer.arena->error, DEVS_NOWHERE, "%s is %s, and would be overwritten",
                       output->path, what);
}

bool devs_file_has_content(const devs_file *file)
{
    struct stat status;
    return devs_file_is_regular(file) && fstat(file->descriptor, &status) == 0 && status.st_size > 0;
}

static bool is_removed(const devs_file *file)
{
    struct stat status;
    return fstat(file->descriptor, &status) == 0 && status.st_nlink == 0 && !devs_file_is(file, file->path);
}

bool devs_file_lock(devs_file *file)
{
    if (!file || file->locked || !devs_file_is_regular(file))
        return true;
    if (!devs_await_lock(file->descriptor, devs_try_lock_descriptor))
        return refuse(file, "another run is writing it");

    /* Another run may have created the file, and then removed it because that run never started. */
    if (is_removed(file)) {
        close(file->descriptor);
        file->descriptor = open_untouched(file);
        return file->descriptor >= 0 ? devs_file_lock(file) : refuse(file, strerror(errno));
    }
    file->locked = true;
    return true;
}

bool devs_file_stage(devs_file *file)
{
    if (!devs_file_lock(file) || !(file->staging = DEVS_NEW(file->buffer.arena, devs_staging, 1)))
        return false;
    file->staging->original = open(file->path, O_RDONLY | O_CLOEXEC);
    file->staging->temporary = -1;
    return true;
}

static bool fail_to_stage(devs_file *file)
{
    file->broken = true;
    return DEVS_FAIL(file->buffer.arena->error, "cannot keep the new content of %s in a temporary file: %s",
                     file->path, strerror(errno));
}

static bool flush_staged(devs_file *file, const char *bytes, size_t size)
{
    devs_staging *staging = file->staging;
    while (size > 0 && staging->temporary < 0) {
        ssize_t count = pread(staging->original, staging->block, size < FLUSH_SIZE ? size : FLUSH_SIZE,
                              (off_t)staging->matched);
        if (count > 0 && memcmp(staging->block, bytes, (size_t)count) == 0) {
            staging->matched += (size_t)count;
            bytes += count;
            size -= (size_t)count;
        } else if ((staging->temporary = devs_open_temporary_beside(file->path)) < 0) {
            return fail_to_stage(file);
        }
    }
    return devs_write_fully(staging->temporary, bytes, size) == size ? !file->broken : fail_to_stage(file);
}

static bool copy_staged(devs_file *file)
{
    devs_staging *staging = file->staging;
    file->written = staging->matched;
    while (staging->temporary >= 0) {
        ssize_t count =
            pread(staging->temporary, staging->block, FLUSH_SIZE, (off_t)(file->written - staging->matched));
        if (count <= 0)
            return count == 0 || fail_to_stage(file);
        if (devs_write_fully(file->descriptor, staging->block, (size_t)count) < (size_t)count)
            return fail(file);
        file->written += (size_t)count;
    }
    return true;
}

static void end_staging(devs_file *file)
{
    if (file->staging && file->staging->original >= 0)
        close(file->staging->original);
    if (file->staging && file->staging->temporary >= 0)
        close(file->staging->temporary);
    file->staging = NULL;
}

bool devs_file_begin(devs_file *file)
{
    if (!file->staging)
        return devs_file_continue(file, 0);

    bool is_whole = !file->broken && devs_file_continue(file, file->staging->matched) && copy_staged(file);
    end_staging(file);
    return is_whole;
}

bool devs_file_continue(devs_file *file, size_t size)
{
    if (!devs_file_lock(file))
        return false;

    file->begun = true;
    return !devs_file_is_regular(file) ||
           (ftruncate(file->descriptor, (off_t)size) == 0 && lseek(file->descriptor, 0, SEEK_END) >= 0) ||
           fail(file);
}

bool devs_file_sync(devs_file *file)
{
    return devs_file_flush(file) &&
           (!devs_file_is_regular(file) || fdatasync(file->descriptor) == 0 || errno == EINVAL || fail(file));
}

void devs_file_reserve(devs_file *file, size_t size)
{
    (void)DEVS_RESERVE(file->buffer.arena, &file->buffer, size);
    file->has_reserve = !file->is_standard_output && devs_reserve_disk_space(file->descriptor, size);
}

/* A pipe that polls as writable has room for PIPE_BUF bytes. */
static size_t write_unless_stalled(int descriptor, const char *bytes, size_t size,
                                   const atomic_int *interruption)
{
    size_t written = 0;
    while (written < size) {
        bool is_interrupted = interruption && *interruption;
        if (is_interrupted &&
            poll(&(struct pollfd){.fd = descriptor, .events = POLLOUT}, 1, READER_MILLISECONDS) == 0) {
            errno = ETIMEDOUT;
            break;
        }

        ssize_t result = write(descriptor, bytes + written,
                               is_interrupted && size - written > PIPE_BUF ? PIPE_BUF : size - written);
        if (result >= 0)
            written += (size_t)result;
        else if (errno != EINTR)
            break;
    }
    return written;
}

size_t devs_write_fully(int descriptor, const char *bytes, size_t size)
{
    return write_unless_stalled(descriptor, bytes, size, NULL);
}

/* Standard output may be a file that has earlier content, so this counts back from the current offset. */
static bool truncate_by(devs_file *file, size_t size)
{
    off_t end = lseek(file->descriptor, -(off_t)size, SEEK_CUR);
    file->written -= size;
    return end >= 0 && ftruncate(file->descriptor, end) == 0;
}

bool devs_file_flush(devs_file *file)
{
    if (!file->begun && !file->staging)
        return true;

    /* The buffer is emptied first, so that nothing is written twice if a signal handler jumps out of this
     * call. */
    const char *bytes = file->buffer.items;
    size_t size = file->broken ? 0 : file->buffer.count;
    file->buffer.count = 0;
    if (file->staging)
        return flush_staged(file, bytes, size);

    size_t written = write_unless_stalled(file->descriptor, bytes, size, file->interruption);
    file->written += written;
    if (written < size) {
        if (errno == ETIMEDOUT && file->interruption && *file->interruption)
            devs_error_set(file->buffer.arena->error, DEVS_INTERRUPTED, DEVS_NOWHERE,
                           "interrupted while waiting for the reader of %s",
                           file->is_standard_output ? "standard output" : file->path);
        fail(file);
        const char *line_end = memrchr(bytes, '\n', written);
        if (written > 0)
            truncate_by(file, line_end ? written - (size_t)(line_end + 1 - bytes) : written);
    }
    return !file->broken;
}

bool devs_file_rewind(devs_file *file)
{
    file->broken = file->written > 0 && !truncate_by(file, file->written);
    return !file->broken;
}

bool devs_file_drain(devs_file *file)
{
    return file->buffer.count < FLUSH_SIZE || devs_file_flush(file);
}

/* Removes a file that was created but never written. If the path is a symbolic link, the link existed before
 * the run, so only its target is removed. */
static void remove_unused(const devs_file *file)
{
    char target[PATH_MAX];
    bool is_taken = devs_try_lock_descriptor(file->descriptor) != 0 && (errno == EAGAIN || errno == EACCES);
    if (!is_taken && !devs_file_has_content(file) && realpath(file->path, target) &&
        devs_file_is(file, target))
        unlink(target);
}

bool devs_file_close(devs_file *file)
{
    if (!file || file->descriptor < 0)
        return true;

    end_staging(file);
    devs_file_flush(file);
    if (file->has_reserve)
        truncate_by(file, 0);
    if (file->created && !file->begun)
        remove_unused(file);

    /* A forked child may still have the descriptor, and would keep the lock. */
    if (file->locked || file->created)
        devs_unlock_descriptor(file->descriptor);
    if (close(file->descriptor) != 0)
        fail(file);
    file->descriptor = -1;
    return !file->broken;
}
