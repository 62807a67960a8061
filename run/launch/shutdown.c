#include "run/launch/shutdown.h"

#include "core/platform/clock.h"
#include "core/platform/descendants.h"
#include "run/caller/host.h"

#include <signal.h>
#include <sys/wait.h>
#include <time.h>

/* A frozen child would not hear its dismissal. After a finished run, one may still have its models'
 * files to close. A program then has the time that it had to join. */
static const double GRACE_AFTER_FAILURE = 1;
static const double GRACE_AFTER_SUCCESS = 60;

static const double GRACE_FOR_ORPHANS = 1;

/* One that was fed by a pipe, such as gzip, needs a moment to finish its work. */
static void end_orphans(devs_children *children)
{
    devs_error *error = children->scenario->arena->error;
    if (devs_await_children(devs_reap_orphans, children, GRACE_FOR_ORPHANS))
        return;

    devs_end_descendants(devs_reap_orphans, children, 0);
    if (devs_ok(error))
        devs_warn(error, DEVS_NOWHERE,
                  "a process that a model had started still ran after the run, and was ended");
}

static void note_failure(devs_children *children)
{
    const double longest_wait = 0.5;
    double deadline = devs_wall_seconds() + longest_wait;
    for (size_t i = 0; i < children->scenario->federates.count; i++)
        devs_supervisor_note_failure(&children->each[i].supervisor, deadline);
}

void devs_children_explain_failure(devs_children *children)
{
    if (!children->each || devs_ok(children->scenario->arena->error))
        return;

    for (uint32_t i = 0; i < children->scenario->federates.count; i++) {
        devs_child *child = &children->each[i];
        devs_arena *arena = children->scenario->arena;
        if (!child->supervisor.state || !devs_controller_has_given_up_on(children->controller, i))
            continue;

        devs_child_stop(child);
        devs_child_reap(child, true);
        const char *how = child->supervisor.state->was_stopped
                              ? "was still running"
                              : devs_describe_exit(arena, child->status, "then");
        if (child->is_awaited && how)
            devs_error_append(arena->error, "; the program of %s%s %s", devs_child_name(children, i),
                              devs_child_place(children, i), how);
        devs_child_explain_early_end(children, i);
    }
    if (children->scenario->arena->error->status != DEVS_INTERRUPTED)
        note_failure(children);
}

typedef struct ending {
    devs_time time; /* of the run's end */
    double since;   /* in wall time */
} ending;

static double grace_of(const devs_children *children, size_t federate)
{
    if (!devs_ok(children->scenario->arena->error))
        return GRACE_AFTER_FAILURE;

    /* The supervisor of a program that has ended waits only for the reader of its output. */
    const devs_program_state *program = children->each[federate].supervisor.state;
    if (program && program->has_ended)
        return INFINITY;
    return devs_has_command(children->scenario, federate) ? children->options->scenario.join_timeout
                                                          : GRACE_AFTER_SUCCESS;
}

/* False if it is still there when its grace is over, which is at once if the user interrupts a long wait. */
static bool await_exit(devs_children *children, size_t federate, const ending *end)
{
    devs_arena *arena = children->scenario->arena;
    devs_child *child = &children->each[federate];
    const char *awaited = NULL;
    while (!devs_child_reap(child, false)) {
        double waited = devs_wall_seconds() - end->since;
        if (waited >= grace_of(children, federate))
            return false;

        if (waited >= GRACE_AFTER_FAILURE) {
            awaited = awaited
                          ? awaited
                          : devs_format(arena, "federate %s to exit", devs_child_name(children, federate));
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
static bool is_harmless(const devs_children *children, size_t federate)
{
    int status = children->each[federate].status;
    if (WIFSIGNALED(status))
        return children->options->journal && (WTERMSIG(status) == SIGKILL || WTERMSIG(status) == SIGTERM);
    return status == 0 ||
           (WEXITSTATUS(status) == DEVS_EXIT_INTERRUPTED && !devs_has_command(children->scenario, federate));
}

static void judge_end(const devs_children *children, size_t federate, bool has_left)
{
    devs_arena *arena = children->scenario->arena;
    const devs_child *child = &children->each[federate];
    const devs_program_state *program = child->supervisor.state;
    const char *name = devs_child_name(children, federate);
    if (child->status == DEVS_LOST_STATUS && has_left) {
        devs_warn(arena->error, DEVS_NOWHERE, "federate %s %s, so a failure as it closed would go unseen",
                  name, devs_describe_exit(arena, child->status, "after the run"));
        return;
    }
    if (!devs_ok(arena->error))
        return;

    if (program && program->was_stopped && !has_left)
        devs_error_set(arena->error, DEVS_FAILED, DEVS_NOWHERE,
                       "federate %s did not exit within %s s after the run (--join-timeout), and was killed",
                       name, devs_format_real(children->options->scenario.join_timeout).text);
    else if (!is_harmless(children, federate))
        devs_error_set(arena->error, DEVS_FAILED, DEVS_NOWHERE, "federate %s %s", name,
                       has_left || program ? devs_child_describe_exit(children, federate, "after the run")
                                           : "did not exit after the run, and was killed");
    if (!devs_ok(arena->error))
        devs_child_quote_errors(children, federate);
}

void devs_children_end(devs_children *children, devs_time time)
{
    size_t count = children->each ? children->scenario->federates.count : 0;
    ending end = {time, devs_wall_seconds()};
    for (size_t i = 0; i < count; i++) {
        bool has_left = await_exit(children, i, &end);
        devs_child_stop(&children->each[i]);

        /* After a failure, the programs that are left stop at the same time. */
        if (has_left || devs_ok(children->scenario->arena->error)) {
            devs_child_reap(&children->each[i], true);
            judge_end(children, i, has_left);
        }
    }
    for (size_t i = 0; i < count; i++)
        devs_child_reap(&children->each[i], true);
    if (children->adopts_orphans)
        end_orphans(children);
}
