#include "core/platform/launch.h"

#include "core/base/suggestion.h"

#include <errno.h>
#include <limits.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

const char *devs_absolute_path(devs_arena *arena, const char *path)
{
    char here[PATH_MAX];
    if (!path || *path == '/')
        return path;
    if (getcwd(here, sizeof here))
        return devs_format(arena, "%s/%s", here, path);
    devs_error_set(arena->error, DEVS_INVALID, DEVS_NOWHERE, "cannot find the working directory: %s",
                   strerror(errno));
    return NULL;
}

static bool is_overridden(const char *variable, const devs_texts *later, size_t first)
{
    size_t length = strcspn(variable, "=") + 1;
    for (size_t i = first; i < later->count; i++)
        if (strncmp(variable, later->items[i], length) == 0)
            return true;
    return false;
}

static char **to_vector(devs_arena *arena, const devs_texts *texts)
{
    char **vector = DEVS_NEW(arena, char *, texts->count + 1);
    if (vector && texts->count > 0)
        memcpy(vector, texts->items, texts->count * sizeof(char *));
    return vector;
}

static char **merge_environment(devs_arena *arena, const devs_texts *added)
{
    devs_texts all = {0};
    for (char **variable = environ; variable && *variable; variable++)
        if (!is_overridden(*variable, added, 0))
            (void)DEVS_APPEND(arena, &all, *variable);
    for (size_t i = 0; i < added->count; i++)
        if (!is_overridden(added->items[i], added, i + 1))
            (void)DEVS_APPEND(arena, &all, added->items[i]);
    return to_vector(arena, &all);
}

static const char *search_path_of(char *const *environment)
{
    for (; *environment; environment++)
        if (strncmp(*environment, "PATH=", strlen("PATH=")) == 0)
            return *environment + strlen("PATH=");
    return "/usr/local/bin:/usr/bin:/bin";
}

/* As this process reaches it. "" if there is no memory. */
static const char *seen_from_here(devs_arena *arena, const devs_launch *launch, const char *path)
{
    if (launch->directory && *path != '/')
        path = devs_format(arena, "%s/%s", launch->directory, strncmp(path, "./", 2) == 0 ? path + 2 : path);
    return path ? path : "";
}

/* 0 if the file can be run, or else an errno. */
static int find_fault(const char *file)
{
    struct stat status;
    if (stat(file, &status) != 0 || access(file, X_OK) != 0)
        return errno;
    return S_ISDIR(status.st_mode) ? EISDIR : 0;
}

/* For a word that was written as for a shell. */
static void explain_shell_syntax(const char *word, devs_error *error)
{
    if (strchr(word, ' '))
        devs_error_append(error, "; put commas between the words of the command");
    else if (*word == '~' || strchr(word, '$'))
        devs_error_append(error, "; no shell expands ~ or $ in it");
    else if (strchr(word, '='))
        devs_error_append(error, "; a variable goes under \"environment\"");
}

static const char *check_file(devs_arena *arena, const devs_launch *launch, const char *word)
{
    const char *file = seen_from_here(arena, launch, word);
    int fault = find_fault(file);
    if (!fault)
        return word;

    devs_error_set(arena->error, DEVS_INVALID, DEVS_NOWHERE, "cannot run %s: %s%s", file, strerror(fault),
                   fault == EACCES ? "; make it executable, or put its interpreter before it" : "");
    if (fault == ENOENT) {
        explain_shell_syntax(word, arena->error);
        devs_suggest_file(file, arena->error);
    }
    return NULL;
}

static const char *search(devs_arena *arena, const devs_launch *launch, const char *word, const char *folders)
{
    char *rest = devs_copy_text(arena, folders);
    for (const char *folder = NULL; (folder = strsep(&rest, ":"));) {
        const char *file = devs_format(arena, "%s/%s", *folder ? folder : ".", word);
        if (file && !find_fault(seen_from_here(arena, launch, file)))
            return file;
    }

    devs_error_set(arena->error, DEVS_INVALID, DEVS_NOWHERE, "there is no program \"%s\" on the PATH", word);
    if (access(seen_from_here(arena, launch, word), F_OK) == 0)
        devs_error_append(arena->error, "; for the file of that name, write ./%s", word);
    else
        explain_shell_syntax(word, arena->error);
    return NULL;
}

bool devs_check_directory(devs_arena *arena, const char *directory)
{
    if (!directory)
        return true;

    const char *inside = devs_format(arena, "%s/.", directory);
    return inside && (access(inside, X_OK) == 0 ||
                      DEVS_REFUSE(arena->error, DEVS_NOWHERE, "cannot enter the directory %s: %s", directory,
                                  strerror(errno)));
}

bool devs_prepare_launch(devs_arena *arena, const devs_launch *launch, devs_invocation *invocation)
{
    *invocation = (devs_invocation){.arguments = to_vector(arena, &launch->words),
                                    .environment = merge_environment(arena, &launch->environment)};
    if (!devs_ok(arena->error) || !devs_check_directory(arena, launch->directory))
        return false;

    const char *word = launch->words.items[0];
    invocation->file = strchr(word, '/')
                           ? check_file(arena, launch, word)
                           : search(arena, launch, word, search_path_of(invocation->environment));
    return invocation->file != NULL;
}
