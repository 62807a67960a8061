#include "run/launch/children.h"

#include "core/platform/clock.h"
#include "core/platform/descendants.h"
#include "proto/transport/address.h"
#include "run/caller/host.h"
#include "run/launch/hosts/agent.h"

#include <errno.h>
#include <float.h>
#include <signal.h>
#include <string.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

/* A frozen child would not hear its dismissal. After a finished run, one may still have its models'
 * files to close. A program then has the time that it had to join. */
static const double GRACE_AFTER_FAILURE = 1;
static const double GRACE_AFTER_SUCCESS = 60;

static const double GRACE_FOR_ORPHANS = 1;

/* In place of a status from waitpid, if the program has waited for the child itself. */
enum { LOST_STATUS = -1 };

/* A shell exits with this plus the number of the signal that has killed its command. */
enum { SHELL_SIGNAL_STATUS = 128 };

enum { MOST_QUOTED_LINES = 10 };

static const char *name_of(const devs_children *children, size_t federate)
{
    return children->scenario->federates.items[federate].key;
}

/* " on HOST" to follow its name, or nothing. */
static const char *place_of(const devs_children *children, size_t federate)
{
    const char *host = children->hosts ? children->hosts->each[federate].host : NULL;
    const char *place = host ? devs_format(children->scenario->arena, " on %s", host) : NULL;
    return place ? place : "";
}

bool devs_children_init(devs_children *children, devs_controller *controller, const devs_scenario *scenario,
                        const devs_registry *registry, const devs_run_options *options,
                        devs_reporter *reporter)
{
    devs_arena *arena = scenario->arena;
    *children = (devs_children){
        .scenario = scenario,
        .controller = controller,
        .options = options,
        .reporter = reporter,
        .invitation = {.address = devs_address_from_here(arena, devs_controller_address(controller)),
                       .keys = devs_absolute_path(arena, options->keys),
                       .join_timeout = fmin(2 * options->scenario.join_timeout, DBL_MAX),
                       .parent = getpid(),
                       .folders = &children->folders,
                       .warnings_descriptor = reporter->warnings_descriptor},
        .each = DEVS_NEW(arena, devs_child, scenario->federates.count)};

    /* Messages name a library by its folder, so that is changed only for a child in another directory. */
    bool must_be_absolute = false;
    for (size_t i = 0; i < scenario->federates.count; i++)
        must_be_absolute |= scenario->deployments.items[i].directory && !devs_is_program(scenario, i);

    const devs_texts *folders = &registry->folders;
    children->invitation.scenario_folder =
        must_be_absolute ? devs_absolute_path(arena, registry->scenario_folder) : registry->scenario_folder;
    for (size_t i = 0; i < folders->count; i++)
        if (access(folders->items[i], X_OK) == 0)
            (void)DEVS_APPEND(arena, &children->folders,
                              must_be_absolute ? devs_absolute_path(arena, folders->items[i])
                                               : folders->items[i]);

    /* A user's program may start children of its own. So may a shell that then becomes the command. */
    devs_allow_awaiting_children();
    children->adopts_orphans = (devs_is_command() || reporter->is_in_fork) && devs_find_ended_child() < 0;
    if (children->adopts_orphans)
        devs_adopt_orphans();
    return devs_ok(arena->error);
}

/* True if it has ended, or has never started. */
static bool reap(devs_child *child, bool waits)
{
    if (child->supervisor.state) {
        bool has_ended = devs_supervisor_reap(&child->supervisor, waits);
        child->status = has_ended ? child->supervisor.state->status : 0;
        child->status = child->has_agent ? devs_status_behind_agent(child->status) : child->status;
        return has_ended;
    }

    pid_t reaped = 0;
    while (child->process && (reaped = waitpid(child->process, &child->status, waits ? 0 : WNOHANG)) < 0 &&
           errno == EINTR)
        continue;
    if (reaped < 0)
        child->status = LOST_STATUS;
    if (reaped != 0)
        child->process = 0;
    return child->process == 0;
}

static bool is_federate(const devs_children *children, pid_t process)
{
    for (size_t i = 0; i < children->scenario->federates.count; i++)
        if (children->each[i].process == process || children->each[i].supervisor.process == process)
            return true;
    return false;
}

/* True if this process has a child left. */
static bool reap_orphans(void *context)
{
    pid_t ended = 0;
    while ((ended = devs_find_ended_child()) > 0 && !is_federate(context, ended))
        devs_await_child(ended);
    return ended >= 0;
}

/* One that was fed by a pipe, such as gzip, needs a moment to finish its work. */
static void end_orphans(devs_children *children)
{
    devs_error *error = children->scenario->arena->error;
    if (devs_await_children(reap_orphans, children, GRACE_FOR_ORPHANS))
        return;

    devs_end_descendants(reap_orphans, children, 0);
    if (devs_ok(error))
        devs_warn(error, DEVS_NOWHERE,
                  "a process that a model had started still ran after the run, and was ended");
}

static void stop(devs_child *child)
{
    if (child->process)
        kill(child->process, SIGKILL);
    devs_supervisor_stop(&child->supervisor);
}

/* Adds the last lines of a program's standard error to the run's error. */
static void quote_errors(const devs_children *children, size_t federate)
{
    const devs_program_state *state = children->each[federate].supervisor.state;
    const char *text = state ? state->errors.text : "";
    const char *end = text + strlen(text);
    while (end > text && strchr(" \t\r\n", end[-1]))
        end--;
    if (end == text)
        return;

    const char *start = end;
    for (int lines = 0; start > text && (start[-1] != '\n' || ++lines < MOST_QUOTED_LINES);)
        start--;
    const char *second_line = memchr(text, '\n', (size_t)(end - text));
    if (start == text && state->errors.is_cut && second_line)
        start = second_line + 1;

    devs_error *error = children->scenario->arena->error;
    devs_error_append(error, "\nThe standard error of %s%s ends:", name_of(children, federate),
                      place_of(children, federate));
    for (; start < end; start += strcspn(start, "\n") + 1)
        devs_error_append(error, "\n  %.*s", (int)strcspn(start, "\n"), start);
}

/* Whether a program that has ended did so by itself, and with status 0. */
static bool has_quit(const devs_children *children, size_t federate)
{
    const devs_child *child = &children->each[federate];
    return devs_has_command(children->scenario, federate) && child->supervisor.state && child->status == 0 &&
           !child->supervisor.state->was_stopped;
}

static void explain_early_end(const devs_children *children, size_t federate)
{
    if (has_quit(children, federate))
        devs_error_append(
            children->scenario->arena->error,
            "; a program must leave the run before it exits (devs_federate_leave, or leave() in "
            "Python), and a wrapper script must wait for it");
    quote_errors(children, federate);
}

static void ask_user(const devs_children *children, uint32_t federate, const char *loss)
{
    devs_arena *arena = children->scenario->arena;
    const devs_invitation *invitation = &children->invitation;
    const char *name = name_of(children, federate);
    if (loss)
        devs_reporter_alert(children->reporter, "federate %s %s", name, loss);
    devs_reporter_alert(children->reporter,
                        "waiting %s s for federate %s, which has no command; start its program with "
                        "DEVSBUS_BUS=%s DEVSBUS_FEDERATE=%s%s%s",
                        devs_format_real(children->options->scenario.join_timeout).text, name,
                        devs_quote_word(arena, invitation->address), name,
                        invitation->keys ? " DEVSBUS_KEYS=" : "",
                        invitation->keys ? devs_quote_word(arena, invitation->keys) : "");
}

/* sshd drops connections at random while ten others have yet to log in. One that has been dropped waits too.
 */
static bool must_wait_for_host(const devs_children *children, uint32_t federate)
{
    const size_t most_logins = 8;
    const double login_seconds = 2;
    const devs_placement *placements = children->hosts->each;
    const char *host = placements[federate].host;
    if (!host || placements[federate].launcher != DEVS_SSH)
        return false;

    double recently = devs_wall_seconds() - login_seconds;
    size_t logins = 0;
    for (uint32_t i = 0; i < children->scenario->federates.count; i++)
        logins += children->each[i].started_at > recently && placements[i].host &&
                  strcmp(placements[i].host, host) == 0 && devs_controller_awaits(children->controller, i);
    const devs_child *child = &children->each[federate];
    return logins >= most_logins || (child->is_queued && child->started_at > recently);
}

static bool start_agent(devs_children *children, uint32_t federate)
{
    devs_child *child = &children->each[federate];
    child->has_agent = true;
    child->is_queued = must_wait_for_host(children, federate);
    if (child->is_queued)
        return true;

    devs_launch launch;
    if (!devs_agent_launch_of(children->hosts, federate, devs_controller_address(children->controller),
                              &children->invitation, &launch))
        return false;
    launch.kept = children->options->supervisors_descriptor;
    child->started_at = devs_wall_seconds();
    return devs_supervisor_start(&child->supervisor, children->scenario->arena, &launch,
                                 name_of(children, federate));
}

static bool start_directly(devs_children *children, uint32_t federate)
{
    devs_arena *arena = children->scenario->arena;
    devs_child *child = &children->each[federate];
    devs_launch launch;
    if (!devs_launch_of(children->scenario, federate, &children->invitation, &launch))
        return false;

    bool has_command = devs_has_command(children->scenario, federate);
    launch.kept =
        has_command ? children->options->supervisors_descriptor : children->reporter->warnings_descriptor;
    return has_command
               ? devs_supervisor_start(&child->supervisor, arena, &launch, name_of(children, federate))
               : devs_start_program(arena, &launch, &child->process);
}

static bool start(devs_children *children, uint32_t federate)
{
    devs_error *error = children->scenario->arena->error;
    bool has_started = (children->hosts ? start_agent : start_directly)(children, federate);
    children->each[federate].is_awaited = has_started;
    if (!has_started) {
        devs_error_prefix(error, DEVS_NOWHERE, "cannot start federate %s%s: ", name_of(children, federate),
                          place_of(children, federate));
        error->status = DEVS_FAILED;
    }
    return has_started;
}

bool devs_children_start(devs_children *children, uint32_t federate, const char *loss)
{
    devs_arena *arena = children->scenario->arena;
    devs_child *child = &children->each[federate];
    const char *name = name_of(children, federate);
    if (devs_is_started_by_user(children->scenario, federate)) {
        ask_user(children, federate, loss);
        return true;
    }

    stop(child);
    reap(child, true);
    child->is_awaited = child->has_just_ended = child->is_queued = false;
    if (loss && child->quits > 1) {
        devs_error_set(arena->error, DEVS_FAILED, DEVS_NOWHERE, "federate %s again %s", name, loss);
        explain_early_end(children, federate);
        return false;
    }
    if (loss && child->restarts++ == DEVS_MOST_RESTARTS) {
        devs_error_set(arena->error, DEVS_FAILED, DEVS_NOWHERE,
                       "federate %s %s; it has been restarted %d times already", name, loss,
                       DEVS_MOST_RESTARTS);
        quote_errors(children, federate);
        return false;
    }

    if (start(children, federate) && loss) {
        devs_reporter_notice(children->reporter,
                             devs_format(arena, "federate %s %s; restarting it (%u of at most %d)", name,
                                         loss, child->restarts, DEVS_MOST_RESTARTS));
    }
    return child->is_awaited;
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

static const char *describe_end_on_host(const devs_children *children, size_t federate, const char *when)
{
    devs_arena *arena = children->scenario->arena;
    const char *how = describe_end(arena, children->each[federate].status, when);
    const char *place = place_of(children, federate);
    return how && *place ? devs_format(arena, "%s %s", place + 1, how) : how;
}

/* Fails the run, even with a journal, if a restart would only end in the same way. */
static void report_early_end(const devs_children *children, uint32_t federate)
{
    devs_arena *arena = children->scenario->arena;
    const devs_child *child = &children->each[federate];
    const char *name = name_of(children, federate);
    const char *how = describe_end_on_host(children, federate, "before it joined");
    int cause = child->supervisor.state->start_failure;
    if (!how || !devs_ok(arena->error))
        return;

    if (cause) {
        devs_error_set(arena->error, DEVS_FAILED, DEVS_NOWHERE, "cannot start federate %s: %s%s", name,
                       strerror(cause),
                       cause == ENOEXEC  ? "; a script needs a first line such as #!/bin/sh"
                       : cause == ENOENT ? "; is the interpreter that its program names installed?"
                                         : "");
    } else if ((WIFEXITED(child->status) && WEXITSTATUS(child->status) < SHELL_SIGNAL_STATUS) ||
               devs_ssh_has_failed(children->hosts, federate, child->supervisor.state)) {
        devs_error_set(arena->error, DEVS_FAILED, DEVS_NOWHERE, "federate %s %s", name, how);
        if (has_quit(children, federate))
            devs_error_append(arena->error,
                              "; a program must join the run, and a wrapper script must wait for it");
        quote_errors(children, federate);
    } else {
        devs_controller_process_exited(children->controller, federate, how);
    }
}

/* Whether to try a login again, for as long as the controller waits: if the server was busy, or if the host
 * has been reached before and may come back. */
static bool should_log_in_again(const devs_children *children, uint32_t federate)
{
    const devs_child *child = &children->each[federate];
    const devs_program_state *state = child->supervisor.state;
    return devs_ssh_has_failed(children->hosts, federate, state) &&
           devs_controller_awaits(children->controller, federate) &&
           (child->restarts > 0 || devs_ssh_server_was_busy(state));
}

void devs_children_check(devs_children *children, devs_time now)
{
    if (children->adopts_orphans)
        reap_orphans(children);

    for (uint32_t i = 0; children->each && i < children->scenario->federates.count; i++) {
        devs_arena *arena = children->scenario->arena;
        devs_child *child = &children->each[i];
        if (child->is_queued && devs_ok(arena->error))
            start(children, i);
        if (!child->is_awaited || child->is_queued || !reap(child, false))
            continue;

        child->is_queued = should_log_in_again(children, i);
        if (child->is_queued)
            continue;

        /* A program may exit right after it has sent its results or a failure, which must be read first. */
        bool is_program = child->supervisor.state != NULL;
        if (is_program && !child->has_just_ended) {
            child->has_just_ended = true;
            continue;
        }

        child->is_awaited = false;
        if (is_program && devs_controller_awaits(children->controller, i)) {
            report_early_end(children, i);
            continue;
        }

        if (has_quit(children, i)) {
            child->quits = child->quit_at == now ? child->quits + 1 : 1;
            child->quit_at = now;
        }

        const char *when = devs_format(arena, "at or after time %s", devs_format_time(now).text);
        const char *how = when ? describe_end_on_host(children, i, when) : NULL;
        if (how)
            devs_controller_process_exited(children->controller, i, how);
    }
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

        stop(child);
        reap(child, true);
        const char *how = child->supervisor.state->was_stopped ? "was still running"
                                                               : describe_end(arena, child->status, "then");
        if (child->is_awaited && how)
            devs_error_append(arena->error, "; the program of %s%s %s", name_of(children, i),
                              place_of(children, i), how);
        explain_early_end(children, i);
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
    while (!reap(child, false)) {
        double waited = devs_wall_seconds() - end->since;
        if (waited >= grace_of(children, federate))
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
    const char *name = name_of(children, federate);
    if (child->status == LOST_STATUS && has_left) {
        devs_warn(arena->error, DEVS_NOWHERE, "federate %s %s, so a failure as it closed would go unseen",
                  name, describe_end(arena, child->status, "after the run"));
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
                       has_left || program ? describe_end_on_host(children, federate, "after the run")
                                           : "did not exit after the run, and was killed");
    if (!devs_ok(arena->error))
        quote_errors(children, federate);
}

void devs_children_end(devs_children *children, devs_time time)
{
    size_t count = children->each ? children->scenario->federates.count : 0;
    ending end = {time, devs_wall_seconds()};
    for (size_t i = 0; i < count; i++) {
        bool has_left = await_exit(children, i, &end);
        stop(&children->each[i]);

        /* After a failure, the programs that are left stop at the same time. */
        if (has_left || devs_ok(children->scenario->arena->error)) {
            reap(&children->each[i], true);
            judge_end(children, i, has_left);
        }
    }
    for (size_t i = 0; i < count; i++)
        reap(&children->each[i], true);
    if (children->adopts_orphans)
        end_orphans(children);
}

bool devs_follow_parent(const char *parent, devs_error *error)
{
    int64_t expected = 0;
    if (devs_parse_integer(parent, &expected) || expected != (pid_t)expected ||
        !devs_die_with(expected ? (pid_t)expected : getppid()))
        return DEVS_FAIL(error, "process %s is not this federate's parent", parent);
    return true;
}
