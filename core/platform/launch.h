/* How to start a program: its words, its environment and its working directory. */
#ifndef DEVS_CORE_PLATFORM_LAUNCH_H
#define DEVS_CORE_PLATFORM_LAUNCH_H

#include "core/base/text.h"

typedef struct devs_launch {
    devs_texts words;
    devs_texts environment; /* NAME=VALUE, in addition to this process's. The last of a name wins */
    const char *directory;  /* NULL for this process's */
    int kept; /* a descriptor for the child to inherit, if it is above 2. A supervisor does not pass it on */

    /* The rest is only for a supervisor. */

    /* Up to 1 MiB for the program's standard input, or NULL for none. The input then stays open, and the
     * program is first asked to stop by its closing. */
    const char *input;
    size_t input_size;

    bool is_detached; /* from the terminal, so that it can neither prompt nor get Ctrl-C */

    /* Each is NULL, or is removed once the program has ended. */
    const char *temporary_file;
    const char *temporary_folder;
} devs_launch;

/* What execve takes. */
typedef struct devs_invocation {
    const char *file;
    char **arguments;
    char **environment;
} devs_invocation;

/* Finds the program as a shell in that directory and environment would. Refuses a directory or a program that
 * is not there. */
bool devs_prepare_launch(devs_arena *arena, const devs_launch *launch, devs_invocation *invocation);

/* Refuses a directory that cannot be entered. It may be NULL. */
bool devs_check_directory(devs_arena *arena, const char *directory);

/* The path from the root, or NULL. The file need not exist. */
const char *devs_absolute_path(devs_arena *arena, const char *path);

#endif
