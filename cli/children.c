#include "cli/children.h"

#include "cli/job.h"

#include <signal.h>
#include <spawn.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

/* A child in the middle of a long step would not hear its dismissal. After a finished run none is,
 * and one may still have its models' files to close. */
static const double GRACE_AFTER_FAILURE = 1;
static const double GRACE_AFTER_SUCCESS = 60;

static bool spawn(devs_children *children, const devs_texts *arguments, const char *name)
{
    devs_arena *arena = children->scenario->arena;
    char **vector = DEVS_NEW(arena, char *, arguments->count + 2);
    if (!vector || !DEVS_APPEND(arena, &children->running, 0))
        return false;
    memcpy(vector, arguments->items, arguments->count * sizeof(char *));
    memcpy(vector + arguments->count, &name, sizeof(char *));

    pid_t child = 0;
    int failure = posix_spawn(&child, vector[0], NULL, NULL, vector, environ);
    if (failure)
        return DEVS_FAIL(arena->error, "cannot start federate %s: %s", name, strerror(failure));
    children->running.items[children->running.count - 1] = child;
    return true;
}

bool devs_children_start(devs_children *children, const devs_scenario *scenario, const devs_texts *folders,
                         const char *address, double join_timeout)
{
    devs_arena *arena = scenario->arena;
    const char *common[] = {devs_own_file(arena),
                            "federate",
                            "--bus",
                            address,
                            "--parent",
                            devs_format(arena, "%d", getpid()),
                            "--join-timeout",
                            devs_format(arena, "%g", 2 * join_timeout)};

    devs_texts arguments = {0};
    for (size_t i = 0; i < DEVS_COUNT(common); i++)
        (void)DEVS_APPEND(arena, &arguments, common[i]);
    for (size_t i = 0; i < folders->count; i++)
        if (access(folders->items[i], X_OK) == 0)
            (void)DEVS_APPEND(arena, &arguments, devs_format(arena, "--models=%s", folders->items[i]));

    children->scenario = scenario;
    signal(SIGCHLD, SIG_DFL);
    for (size_t i = 0; i < scenario->federates.count && devs_ok(arena->error); i++)
        spawn(children, &arguments, scenario->federates.items[i].key);
    return devs_ok(arena->error);
}

static bool reap(devs_children *children, size_t federate, int *status)
{
    pid_t *child = &children->running.items[federate];
    if (*child == 0 || waitpid(*child, status, WNOHANG) == 0)
        return false;
    *child = 0;
    return true;
}

static void fail(const devs_children *children, size_t federate, int status, const char *when)
{
    const char *name = children->scenario->federates.items[federate].key;
    devs_error *error = children->scenario->arena->error;
    if (WIFSIGNALED(status))
        devs_error_set(error, DEVS_FAILED, DEVS_NOWHERE, "federate %s died %s: signal %d (%s)", name, when,
                       WTERMSIG(status), strsignal(WTERMSIG(status)));
    else
        devs_error_set(error, DEVS_FAILED, DEVS_NOWHERE, "federate %s exited %s, with status %d", name, when,
                       WEXITSTATUS(status));
}

void devs_children_check(devs_children *children, devs_time now)
{
    for (size_t i = 0; i < children->running.count; i++) {
        int status = 0;
        if (reap(children, i, &status))
            fail(children, i, status,
                 devs_format(children->scenario->arena, "at or after time %s", devs_spell_time(now).text));
    }
}

void devs_children_end(devs_children *children)
{
    if (!children->scenario)
        return;

    double deadline = devs_wall_seconds() +
                      (devs_ok(children->scenario->arena->error) ? GRACE_AFTER_SUCCESS : GRACE_AFTER_FAILURE);
    for (size_t i = 0; i < children->running.count; i++) {
        int status = 0;
        while (children->running.items[i] && !reap(children, i, &status)) {
            if (devs_wall_seconds() >= deadline)
                kill(children->running.items[i], SIGKILL);
            nanosleep(&(struct timespec){.tv_nsec = 500000}, NULL);
        }
        if (status != 0)
            fail(children, i, status, "after the run");
    }
}

bool devs_follow_parent(const char *parent, devs_error *error)
{
    int64_t expected = 0;
    signal(SIGINT, SIG_IGN);
    signal(SIGHUP, SIG_IGN);
    if (devs_parse_integer(parent, &expected) || prctl(PR_SET_PDEATHSIG, SIGKILL) != 0 ||
        getppid() != expected)
        return DEVS_FAIL(error, "process %s is not this federate's parent", parent);
    return true;
}
