#include "core/platform/subprocess.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

int devs_run_program(char *const *arguments, const int streams[DEVS_STREAMS], int *status)
{
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    for (int i = 0; i < DEVS_STREAMS; i++)
        if (streams[i] >= 0)
            posix_spawn_file_actions_adddup2(&actions, streams[i], i);

    pid_t child = 0;
    int cause = posix_spawnp(&child, arguments[0], &actions, NULL, arguments, environ);
    posix_spawn_file_actions_destroy(&actions);
    if (cause == 0)
        *status = devs_await_child(child);
    return cause;
}

int devs_await_child(pid_t child)
{
    int status = 0;
    while (waitpid(child, &status, 0) < 0 && errno == EINTR)
        continue;
    return status;
}

bool devs_start_program(devs_arena *arena, const devs_launch *launch, pid_t *child)
{
    devs_invocation invocation;
    if (!devs_prepare_launch(arena, launch, &invocation))
        return false;

    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    if (launch->kept > STDERR_FILENO)
        posix_spawn_file_actions_adddup2(&actions, launch->kept, launch->kept);
    if (launch->directory)
        posix_spawn_file_actions_addchdir_np(&actions, launch->directory);

    pid_t process = 0;
    int cause =
        posix_spawn(&process, invocation.file, &actions, NULL, invocation.arguments, invocation.environment);
    posix_spawn_file_actions_destroy(&actions);
    *child = cause ? 0 : process;
    return !cause || DEVS_FAIL(arena->error, "%s", strerror(cause));
}

void devs_allow_awaiting_children(void)
{
    struct sigaction action;
    if (sigaction(SIGCHLD, NULL, &action) != 0)
        return;
    if (action.sa_handler == SIG_IGN)
        action.sa_handler = SIG_DFL;
    action.sa_flags &= ~SA_NOCLDWAIT;
    sigaction(SIGCHLD, &action, NULL);
}

bool devs_die_with(pid_t parent)
{
    signal(SIGINT, SIG_IGN);
    signal(SIGHUP, SIG_IGN);
    return prctl(PR_SET_PDEATHSIG, SIGKILL) == 0 && getppid() == parent;
}

void devs_exit_child(int status)
{
    _exit(status);
}

void devs_discard_output(void)
{
    int nowhere = open("/dev/null", O_WRONLY | O_CLOEXEC);
    dup2(nowhere, STDOUT_FILENO);
    dup2(nowhere, STDERR_FILENO);
    close(nowhere);
}
