#include "core/base/disk.h"

#include "core/platform/calls/descriptor.h"

#include <errno.h>
#include <limits.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

const char *devs_locate_file(devs_arena *arena, const char *name, devs_origin origin)
{
    const char *slash = origin.line > 0 && *name != '/' ? strrchr(origin.source, '/') : NULL;
    return slash ? devs_format(arena, "%.*s/%s", (int)(slash - origin.source), origin.source, name) : name;
}

bool devs_make_folder(devs_arena *arena, const char *path, bool *made)
{
    char *above = devs_copy_text(arena, path);
    for (char *slash = above; slash && (slash = strchr(slash + 1, '/')) && slash[strspn(slash, "/")];) {
        *slash = '\0';
        mkdir(above, 0777);
        *slash = '/';
    }

    struct stat status;
    *made = mkdir(path, 0700) == 0;
    if (*made || (errno == EEXIST && stat(path, &status) == 0 && S_ISDIR(status.st_mode)))
        return true;
    return DEVS_REFUSE(arena->error, DEVS_NOWHERE, "cannot make the folder %s: %s", path,
                       errno == EEXIST ? "a file of that name is there" : strerror(errno));
}

bool devs_read_file(const char *path, size_t most_mebibytes, devs_origin origin, devs_buffer *content)
{
    devs_error *error = content->arena->error;
    FILE *stream = fopen(path, "rbe");
    if (!stream)
        return DEVS_REFUSE(error, origin, "cannot read %s: %s", path, strerror(errno));

    struct stat status;
    size_t expected = fstat(fileno(stream), &status) == 0 ? (size_t)status.st_size : 0;
    bool too_large = expected > most_mebibytes << 20;
    if (!too_large)
        (void)DEVS_GROW(content->arena, content, expected + 2, false);

    char block[BUFSIZ];
    for (size_t size = 0;
         !too_large && devs_ok(error) && (size = fread(block, 1, sizeof block, stream)) > 0;) {
        devs_write(content, block, size);
        too_large = content->count > most_mebibytes << 20;
    }
    if (too_large)
        devs_error_set(error, DEVS_INVALID, origin, "%s is larger than the limit of %zu MiB", path,
                       most_mebibytes);
    if (ferror(stream))
        devs_error_set(error, DEVS_INVALID, origin, "cannot read %s: %s", path, strerror(errno));
    fclose(stream);
    return devs_ok(error);
}

const char *devs_temporary_folder(void)
{
    const char *folder = getenv("TMPDIR");
    return folder && *folder ? folder : "/tmp";
}

static int open_temporary_in(const char *folder, size_t length)
{
    char name[PATH_MAX];
    snprintf(name, sizeof name, "%.*s/devsbus-XXXXXX", (int)length, folder);
    int descriptor = devs_create_unique_file(name);
    if (descriptor >= 0)
        unlink(name);
    return descriptor;
}

int devs_open_temporary(void)
{
    return open_temporary_in(devs_temporary_folder(), strlen(devs_temporary_folder()));
}

int devs_open_temporary_beside(const char *path)
{
    const char *slash = strrchr(path, '/');
    int descriptor = slash ? open_temporary_in(path, (size_t)(slash - path)) : open_temporary_in(".", 1);
    return descriptor >= 0 ? descriptor : devs_open_temporary();
}

bool devs_await_lock(int descriptor, int (*try_lock)(int descriptor))
{
    enum { ATTEMPTS = 100, PAUSE_MILLISECONDS = 20 };
    for (int i = 0; i < ATTEMPTS; i++) {
        if (try_lock(descriptor) == 0 || (errno != EAGAIN && errno != EACCES))
            return true;
        poll(NULL, 0, PAUSE_MILLISECONDS);
    }
    return false;
}
