#include "core/platform/descendants.h"

#include "core/platform/clock.h"

#include <dirent.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdalign.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

static const double TERMINATE_SECONDS = 0.5;

/* A process of another user, or one that is stuck in the kernel, cannot be killed. */
static const double KILL_SECONDS = 5;

enum { MOST_GENERATIONS = 1000 };

void devs_adopt_orphans(void)
{
    prctl(PR_SET_CHILD_SUBREAPER, 1);
}

pid_t devs_find_ended_child(void)
{
    siginfo_t child = {0};
    return waitid(P_ALL, 0, &child, WEXITED | WNOHANG | WNOWAIT) == 0 ? child.si_pid : -1;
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

static void signal_descendants(int signal)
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

bool devs_await_children(devs_reaper *reap, void *context, double seconds)
{
    double deadline = devs_wall_seconds() + seconds;
    while (reap(context)) {
        if (devs_wall_seconds() >= deadline)
            return false;
        poll(NULL, 0, 5);
    }
    return true;
}

void devs_end_descendants(devs_reaper *reap, void *context, pid_t known)
{
    signal_descendants(SIGTERM);
    double deadline = devs_wall_seconds() + TERMINATE_SECONDS + KILL_SECONDS;
    for (double wait = TERMINATE_SECONDS;
         !devs_await_children(reap, context, wait) && devs_wall_seconds() < deadline;) {
        /* Once it has been reaped, its number may be another's. */
        if (known && waitid(P_PID, (id_t)known, &(siginfo_t){0}, WEXITED | WNOHANG | WNOWAIT) == 0)
            kill(known, SIGKILL);
        signal_descendants(SIGKILL);
        wait = 0.02;
    }
}
