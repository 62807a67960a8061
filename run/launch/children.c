#include "run/launch/children.h"

#include "core/platform/clock.h"
#include "core/platform/descendants.h"
#include "proto/transport/address.h"
#include "run/caller/host.h"
#include "run/launch/hosts/agent.h"

#include <errno.h>
#include <float.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

/* A shell exits with this plus the number of the signal that has killed its command. */
enum { SHELL_SIGNAL_STATUS = 128 };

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

static void ask_user(const devs_children *children, uint32_t federate, const char *loss)
{
    devs_arena *arena = children->scenario->arena;
    const devs_invitation *invitation = &children->invitation;
    const char *name = devs_child_name(children, federate);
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
                                 devs_child_name(children, federate));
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
    return has_command ? devs_supervisor_start(&child->supervisor, arena, &launch,
                                               devs_child_name(children, federate))
                       : devs_start_program(arena, &launch, &child->process);
}

static bool start(devs_children *children, uint32_t federate)
{
    devs_error *error = children->scenario->arena->error;
    bool has_started = (children->hosts ? start_agent : start_directly)(children, federate);
    children->each[federate].is_awaited = has_started;
    if (!has_started) {
        devs_error_prefix(error, DEVS_NOWHERE,
                          "cannot start federate %s%s: ", devs_child_name(children, federate),
                          devs_child_place(children, federate));
        error->status = DEVS_FAILED;
    }
    return has_started;
}

bool devs_children_start(devs_children *children, uint32_t federate, const char *loss)
{
    devs_arena *arena = children->scenario->arena;
    devs_child *child = &children->each[federate];
    const char *name = devs_child_name(children, federate);
    if (devs_is_started_by_user(children->scenario, federate)) {
        ask_user(children, federate, loss);
        return true;
    }

    devs_child_stop(child);
    devs_child_reap(child, true);
    child->is_awaited = child->has_just_ended = child->is_queued = false;
    if (loss && child->quits > 1) {
        devs_error_set(arena->error, DEVS_FAILED, DEVS_NOWHERE, "federate %s again %s", name, loss);
        devs_child_explain_early_end(children, federate);
        return false;
    }
    if (loss && child->restarts++ == DEVS_MOST_RESTARTS) {
        devs_error_set(arena->error, DEVS_FAILED, DEVS_NOWHERE,
                       "federate %s %s; it has been restarted %d times already", name, loss,
                       DEVS_MOST_RESTARTS);
        devs_child_quote_errors(children, federate);
        return false;
    }

    if (start(children, federate) && loss) {
        devs_reporter_notice(children->reporter,
                             devs_format(arena, "federate %s %s; restarting it (%u of at most %d)", name,
                                         loss, child->restarts, DEVS_MOST_RESTARTS));
    }
    return child->is_awaited;
}

/* Fails the run, even with a journal, if a restart would only end in the same way. */
static void report_early_end(const devs_children *children, uint32_t federate)
{
    devs_arena *arena = children->scenario->arena;
    const devs_child *child = &children->each[federate];
    const char *name = devs_child_name(children, federate);
    const char *how = devs_child_describe_exit(children, federate, "before it joined");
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
        if (devs_child_has_quit(children, federate))
            devs_error_append(arena->error,
                              "; a program must join the run, and a wrapper script must wait for it");
        devs_child_quote_errors(children, federate);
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
        devs_reap_orphans(children);

    for (uint32_t i = 0; children->each && i < children->scenario->federates.count; i++) {
        devs_arena *arena = children->scenario->arena;
        devs_child *child = &children->each[i];
        if (child->is_queued && devs_ok(arena->error))
            start(children, i);
        if (!child->is_awaited || child->is_queued || !devs_child_reap(child, false))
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

        if (devs_child_has_quit(children, i)) {
            child->quits = child->quit_at == now ? child->quits + 1 : 1;
            child->quit_at = now;
        }

        const char *when = devs_format(arena, "at or after time %s", devs_format_time(now).text);
        const char *how = when ? devs_child_describe_exit(children, i, when) : NULL;
        if (how)
            devs_controller_process_exited(children->controller, i, how);
    }
}

bool devs_follow_parent(const char *parent, devs_error *error)
{
    int64_t expected = 0;
    if (devs_parse_integer(parent, &expected) || expected != (pid_t)expected ||
        !devs_die_with(expected ? (pid_t)expected : getppid()))
        return DEVS_FAIL(error, "process %s is not this federate's parent", parent);
    return true;
}
