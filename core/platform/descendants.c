#include "core/platform/descendants.h"

#include <dirent.h>
#include <fcntl.h>
#include <signal.h>
#include <stdalign.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <unistd.h>

enum { MOST_GENERATIONS = 1000 };

void devs_adopt_orphans(void)
{
    prctl(PR_SET_CHILD_SUBREAPER, 1);
}

/* 0 if the text does not start with a digit. */
static pid_t read_number(const char *text)
{
    return *text >= '0' && *text <= '9' ? (pid_t)strtol(text, NULL, 10) : 0;
}

/* 0 if the process has gone. */
static pid_t parent_of(int processes, pid_t process)
{
    char path[] = "0123456789/stat";
    char *start = strchr(path, '/');
    for (; process > 0; process /= 10)
        *--start = (char)('0' + process % 10);

    char line[256] = "";
    int file = openat(processes, start, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return 0;
    ssize_t size = read(file, line, sizeof line - 1);
    close(file);

    /* The line starts "NUMBER (NAME) STATE PARENT", and the name may hold any character. */
    const char *name_end = size > 0 ? strrchr(line, ')') : NULL;
    return name_end && strlen(name_end) > strlen(") S ") ? read_number(name_end + strlen(") S ")) : 0;
}

static bool is_descendant(int processes, pid_t process)
{
    pid_t self = getpid();
    for (int i = 0; i < MOST_GENERATIONS && process > 1; i++) {
        process = parent_of(processes, process);
        if (process == self)
            return true;
    }
    return false;
}

/* /proc may be that of another namespace, in which the same numbers mean other processes. */
static bool has_own_numbers(int processes)
{
    char number[16] = "";
    return readlinkat(processes, "self", number, sizeof number - 1) > 0 && read_number(number) == getpid();
}

void devs_signal_descendants(int signal)
{
    int processes = open("/proc", O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (processes < 0)
        return;

    alignas(struct dirent64) char entries[4096];
    ssize_t size = 0;
    while (has_own_numbers(processes) && (size = getdents64(processes, entries, sizeof entries)) > 0) {
        for (ssize_t offset = 0; offset < size;) {
            const struct dirent64 *entry = (const struct dirent64 *)(entries + offset);
            pid_t process = read_number(entry->d_name);
            if (is_descendant(processes, process))
                kill(process, signal);
            offset += entry->d_reclen;
        }
    }
    close(processes);
}
