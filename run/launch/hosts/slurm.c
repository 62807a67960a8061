#include "run/launch/hosts/slurm.h"

#include "core/base/disk.h"
#include "core/platform/subprocess.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static char *read_all(devs_arena *arena, int file)
{
    off_t size = lseek(file, 0, SEEK_END);
    char *text = devs_allocate_text(arena, size > 0 ? (size_t)size + 1 : 1);
    if (text && size > 0 && pread(file, text, (size_t)size, 0) != size)
        *text = '\0';
    return text;
}

/* Returns a line for each node of a list such as node[01-04,9], or NULL. */
static char *expand(devs_arena *arena, const char *list)
{
    const char *words[] = {"scontrol", "show", "hostnames", list, NULL};
    int status = 0;
    int output = devs_open_temporary();
    int cause = output < 0 ? errno : devs_run_program((void *)words, (int[]){-1, output, -1}, &status);
    char *lines = cause == 0 && status == 0 ? read_all(arena, output) : NULL;
    if (output >= 0)
        close(output);

    if (lines && *lines)
        return lines;
    devs_error_set(
        arena->error, DEVS_FAILED, DEVS_NOWHERE,
        "scontrol cannot list the nodes of the Slurm allocation, %s%s%s; --launcher ssh does without them",
        list, cause ? ": " : "", cause ? strerror(cause) : "");
    return NULL;
}

bool devs_list_allocated_nodes(devs_arena *arena, devs_texts *nodes)
{
    const char *list = getenv("SLURM_JOB_NODELIST");
    if (!list || !*list || !getenv("SLURM_JOB_ID"))
        return true;

    devs_allow_awaiting_children();
    char *lines = expand(arena, list);
    for (const char *node = NULL; (node = strsep(&lines, "\n"));)
        if (*node && !DEVS_APPEND(arena, nodes, node))
            return false;
    return devs_ok(arena->error);
}
