#include "run/experiment/sweep/isolation.h"

#include "core/platform/calls/descriptor.h"
#include "run/launch/controller.h"
#include "run/launch/registry.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

/* Stock models and DEVSIF have no state outside their models. */
static bool has_foreign_code(const devs_scenario *scenario, const devs_registry *registry)
{
    for (size_t i = 0; i < scenario->libraries.count; i++)
        if (!strchr(scenario->libraries.items[i].name, '.'))
            return true;
    return !devs_knows_all_types(registry, scenario);
}

void devs_isolation_plan(devs_isolation *isolation, const devs_experiment *experiment,
                         const devs_registry *registry)
{
    const devs_scenario *scenario = &experiment->first;
    isolation->level = experiment->isolate ? DEVS_NEW_PROCESS : DEVS_USED_PROCESS;
    if (experiment->federated)
        isolation->level = DEVS_FEDERATION;

    for (size_t i = 0; i < scenario->federates.count; i++)
        isolation->has_programs |= devs_has_command(scenario, i) || scenario->deployments.items[i].host;

    isolation->full = isolation->level;
    if (has_foreign_code(scenario, registry))
        isolation->full = scenario->federates.count > 0 ? DEVS_FEDERATION : DEVS_NEW_PROCESS;
}

bool devs_isolation_prepare(devs_isolation *isolation, devs_isolation_level level)
{
    if (isolation->has_programs && !isolation->supervisors[1] && !devs_open_pipe(isolation->supervisors))
        return DEVS_FAIL(isolation->arena->error, "cannot open a pipe: %s", strerror(errno));
    if (level == DEVS_FEDERATION && !isolation->socket_folder)
        isolation->socket_folder = devs_make_socket_folder(isolation->arena);
    return level != DEVS_FEDERATION || isolation->socket_folder;
}

static void await_supervisors(int ends[2])
{
    const double longest_wait = 3;
    close(ends[1]);
    while (devs_poll_for(&(struct pollfd){.fd = ends[0], .events = POLLIN}, 1, longest_wait) < 0 &&
           errno == EINTR)
        continue;
    close(ends[0]);
    ends[0] = ends[1] = 0;
}

void devs_isolation_release(devs_isolation *isolation)
{
    if (isolation->supervisors[1])
        await_supervisors(isolation->supervisors);
    devs_remove_socket_folder(isolation->socket_folder);
    isolation->socket_folder = NULL;
}

bool devs_isolation_should_repeat(devs_isolation *isolation, const char *message)
{
    const uint32_t always_repeated = 8;
    size_t hash = 0;
    for (; *message; message++)
        if (!strchr("0123456789.-+e", *message))
            hash = 31 * hash + (unsigned char)*message;

    uint32_t count = ++isolation->failures[hash % DEVS_COUNT(isolation->failures)];
    return count <= always_repeated || (count & (count - 1)) == 0;
}

static const char *describe(devs_isolation_level level)
{
    return level == DEVS_FEDERATION ? "each run is a federation" : "each run gets a new process";
}

const char *devs_isolation_option(devs_isolation_level level)
{
    return level == DEVS_FEDERATION ? "--federated" : "--isolate";
}

void devs_isolation_raise(devs_isolation *isolation, devs_isolation_level level, const char *reason)
{
    if (level <= isolation->level)
        return;

    isolation->level = level;
    devs_warn(isolation->arena->error, DEVS_NOWHERE, "%s, as with %s, because %s", describe(level),
              devs_isolation_option(level), reason);
}

devs_taint devs_isolation_find_taint(const devs_isolation *isolation)
{
    if (isolation->level == isolation->full)
        return DEVS_NO_TAINT;
    if (isolation->has_exclusive_model)
        return DEVS_EXCLUSIVE_MODEL;
    return devs_statics_have_changed(&isolation->statics) ? DEVS_CHANGED_STATICS : DEVS_NO_TAINT;
}

void devs_isolation_note_taint(devs_isolation *isolation, devs_taint taint)
{
    if (taint == DEVS_NO_TAINT || isolation->level == isolation->full)
        return;

    isolation->level = isolation->full;
    devs_reporter_notice(isolation->reporter,
                         devs_format(isolation->arena, "%s, so %s",
                                     taint == DEVS_EXCLUSIVE_MODEL ? "a model needs a process of its own"
                                                                   : "a model library has global state",
                                     describe(isolation->level)));
}
