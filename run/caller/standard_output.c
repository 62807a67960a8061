#include "run/caller/standard_output.h"

#include "run/caller/host.h"

#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

static void restore(void *context)
{
    const int *original = context;
    fflush(NULL);
    dup2(*original, STDOUT_FILENO);
    close(*original);
}

void devs_divert_standard_output(devs_arena *arena)
{
    int *original = devs_is_command() ? NULL : DEVS_NEW(arena, int, 1);
    /* What a user's program has printed so far is its own. In the command, it is a model library's. */
    if (original)
        fflush(NULL);
    if (original && (*original = fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, STDERR_FILENO + 1)) >= 0)
        devs_arena_defer(arena, restore, original);
    dup2(STDERR_FILENO, STDOUT_FILENO);
}
