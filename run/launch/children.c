#include "run/launch/children.h"

#include "core/platform/clock.h"
#include "core/platform/subprocess.h"
#include "run/caller/host.h"

#include <errno.h>
#include <float.h>
#include <signal.h>
#include <string.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

/* A frozen child would not hear its dismissal. After a finished run, one may still have its models'
 * files to close. */
static const double GRACE_AFTER_FAILURE = 1;
static const double GRACE_AFTER_SUCCESS = 60;

/* In place of a status from waitpid, if the program has waited for the child itself. */
enum { LOST_STATUS = -1 };

static const char *name_of(const devs_children *children, size_t federate)
{
    return children->scenario->federates.items[federate].key;
}

bool devs_children_init(devs_children *children, devs_controller *controller, const devs_scenario *scenario,
                        const devs_registry *registry, const devs_run_options *options,
                        devs_reporter *reporter)
{
    devs_arena *arena = scenario->arena;
    *children = (devs_children){.scenario = scenario,
                                .controller = controller,
                                .reporter = reporter,
                                .may_be_killed = options->journal != NULL,
                                .each = DEVS_NEW(arena, devs_child, scenario->federates.count)};
    const char *common[] = {
        "federate",
        "--bus",
        devs_controller_address(controller),
        "--parent",
        devs_format(arena, "%d", getpid()),
        "--join-timeout",
        devs_copy_text(arena, devs_format_real(fmin(2 * options->scenario.join_timeout, DBL_MAX)).text)};

    devs_add_own_command(arena, &children->arguments);
    for (size_t i = 0; i < DEVS_COUNT(common); i++)
        (void)DEVS_APPEND(arena, &children->arguments, common[i]);

    const devs_texts *folders = &registry->folders;
    if (registry->scenario_folder)
        (void)DEVS_APPEND(arena, &children->arguments,
                          devs_format(arena, "--scenario-folder=%s", registry->scenario_folder));
    for (size_t i = 0; i < folders->count; i++)
        if (access(folders->items[i], X_OK) == 0)
            (void)DEVS_APPEND(arena, &children->arguments,
                              devs_format(arena, "--models=%s", folders->items[i]));

    if (reporter->warnings_descriptor >= 0)
        (void)DEVS_APPEND(arena, &children->arguments,
                          devs_format(arena, "--warnings=%d", reporter->warnings_descriptor));

    devs_allow_awaiting_children();
    return devs_ok(arena->error);
}

static bool reap(devs_child *child, int *status, int flags)
{
    pid_t reaped = 0;
    while (child->process && (reaped = waitpid(child->process, status, flags)) < 0 && errno == EINTR)
        continue;
    if (reaped < 0 && status)
        *status = LOST_STATUS;
    if (reaped != 0)
        child->process = 0;
    return reaped != 0;
}

static void kill_child(devs_child *child, int *status)
{
    if (child->process)
        kill(child->process, SIGKILL);
    reap(child, status, 0);
}

bool devs_children_start(devs_children *children, uint32_t federate, const char *loss)
{
    devs_arena *arena = children->scenario->arena;
    devs_child *child = &children->each[federate];
    const char *name = name_of(children, federate);
    kill_child(child, NULL);
    if (loss && child->restarts++ == DEVS_MOST_RESTARTS)
        return DEVS_FAIL(arena->error, "federate %s %s; it has been restarted %d times already", name, loss,
                         DEVS_MOST_RESTARTS);

    const devs_texts *arguments = &children->arguments;
    char **vector = DEVS_NEW(arena, char *, arguments->count + 2);
    if (!vector)
        return false;
    memcpy(vector, arguments->items, arguments->count * sizeof(char *));
    memcpy(vector + arguments->count, &name, sizeof(char *));

    pid_t process = 0;
    int failure = devs_start_program(vector, children->reporter->warnings_descriptor, &process);
    child->process = failure ? 0 : process;
    return !failure || DEVS_FAIL(arena->error, "cannot start federate %s: %s", name, strerror(failure));
}

static const char *describe_end(devs_arena *arena, int status, const char *when)
{
    if (status == LOST_STATUS)
        return devs_format(arena, "ended %s, and another waitpid in this program took its status", when);
    if (WIFSIGNALED(status))
        return devs_format(arena, "died %s: signal %d (%s)", when, WTERMSIG(status),
                           strsignal(WTERMSIG(status)));
    return devs_format(arena, "exited %s, with status %d", when, WEXITSTATUS(status));
}

void devs_children_check(devs_children *children, devs_time now)
{
    for (uint32_t i = 0; children->each && i < children->scenario->federates.count; i++) {
        devs_arena *arena = children->scenario->arena;
        int status = 0;
        if (!reap(&children->each[i], &status, WNOHANG))
            continue;

        const char *when = devs_format(arena, "at or after time %s", devs_format_time(now).text);
        const char *how = when ? describe_end(arena, status, when) : NULL;
        if (how)
            devs_controller_process_exited(children->controller, i, how);
    }
}

typedef struct ending {
    devs_time time; /* of the run's end */
    double since;   /* in wall time */
} ending;

/* False if it is still there when its grace is over, which is at once if the user interrupts a long wait. */
static bool await_exit(devs_children *children, size_t federate, const ending *end, int *status)
{
    devs_arena *arena = children->scenario->arena;
    devs_child *child = &children->each[federate];
    const char *awaited = NULL;
    while (child->process && !reap(child, status, WNOHANG)) {
        double waited = devs_wall_seconds() - end->since;
        if (waited >= (devs_ok(arena->error) ? GRACE_AFTER_SUCCESS : GRACE_AFTER_FAILURE))
            return false;

        if (waited >= GRACE_AFTER_FAILURE) {
            awaited =
                awaited ? awaited : devs_format(arena, "federate %s to exit", name_of(children, federate));
            devs_reporter_progress(children->reporter,
                                   &(devs_progress){.waiting_for = awaited, .now = end->time});
            if (arena->error->status == DEVS_INTERRUPTED && awaited)
                devs_error_append(arena->error, ", while waiting for %s", awaited);
        }
        nanosleep(&(struct timespec){.tv_nsec = 500000}, NULL);
    }
    return true;
}

/* A federate's results are in by then, so being told to stop takes nothing from the run. */
static bool is_harmless(const devs_children *children, int status)
{
    if (WIFSIGNALED(status))
        return children->may_be_killed && (WTERMSIG(status) == SIGKILL || WTERMSIG(status) == SIGTERM);
    return WEXITSTATUS(status) == DEVS_EXIT_INTERRUPTED;
}

void devs_children_end(devs_children *children, devs_time time)
{
    if (!children->each)
        return;

    devs_arena *arena = children->scenario->arena;
    ending end = {time, devs_wall_seconds()};
    for (size_t i = 0; i < children->scenario->federates.count; i++) {
        int status = 0;
        bool has_left = await_exit(children, i, &end, &status);
        kill_child(&children->each[i], &status);

        if (status == LOST_STATUS && has_left)
            devs_warn(arena->error, DEVS_NOWHERE, "federate %s %s, so a failure as it closed would go unseen",
                      name_of(children, i), describe_end(arena, status, "after the run"));
        else if (status != 0 && !is_harmless(children, status))
            devs_error_set(arena->error, DEVS_FAILED, DEVS_NOWHERE, "federate %s %s", name_of(children, i),
                           has_left ? describe_end(arena, status, "after the run")
                                    : "did not exit after the run, and was killed");
    }
}

bool devs_follow_parent(const char *parent, devs_error *error)
{
    int64_t expected = 0;
    if (devs_parse_integer(parent, &expected) || expected != (pid_t)expected ||
        !devs_die_with((pid_t)expected))
        return DEVS_FAIL(error, "process %s is not this federate's parent", parent);
    return true;
}
