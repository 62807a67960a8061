#include "run/launch/federate.h"

#include "converters/converters.h"
#include "federate/federate.h"
#include "run/launch/children.h"
#include "run/launch/crash_guard.h"
#include "run/launch/registry.h"

/* One that has failed waits for the other groups to catch up, but not if it is told to stop. */
static void on_progress(void *context, const devs_progress *progress)
{
    const devs_reporter *reporter = context;
    if (reporter->interruption && reporter->error->status == DEVS_FAILED && devs_crash_guard_is_enabled())
        devs_end_process(reporter->error);
    devs_reporter_progress(context, progress);
}

/* A child prints among its parent's lines, so it says who it is. */
static void name_child(devs_error *error, const char *name)
{
    devs_error_prefix(error, DEVS_NOWHERE, "federate %.200s: ", name);
}

static void abandon(const devs_federate_options *federate, const devs_error *outcome, bool was_dismissed)
{
    devs_end_process(outcome);
}

static void abandon_child(const devs_federate_options *federate, const devs_error *outcome,
                          bool was_dismissed)
{
    devs_error error = *outcome;
    name_child(&error, federate->name);
    devs_withhold_exit_message(was_dismissed);
    devs_end_process(&error);
}

static devs_service serve(devs_arena *arena, const char *name, const devs_run_options *options,
                          devs_reporter *reporter)
{
    devs_federate_options federate = {
        .name = name,
        .address = options->bus ? options->bus : DEVS_DEFAULT_ADDRESS,
        .join_timeout = options->scenario.join_timeout,
        .converters = devs_built_in_converters,
        .observer = {on_progress, devs_reporter_notice, reporter},
        .crash_guard = devs_run_guarded,
    };
    if (devs_crash_guard_is_enabled())
        federate.abandon = options->scenario.parent ? abandon_child : abandon;

    devs_registry registry;
    devs_service service = DEVS_CUT_OFF;
    if (devs_open_registry(&registry, arena, &options->scenario.folders, NULL) &&
        devs_federate_secure(arena, &federate, options->keys, options->insecure)) {
        registry.scenario_folder = options->scenario_folder;
        service = devs_federate_serve(&registry, &federate);
    }

    devs_reporter_send(reporter, (devs_update){.kind = DEVS_UPDATE_ENDED});
    devs_registry_close(&registry);
    return service;
}

void devs_run_federate(devs_arena *arena, const char *name, const devs_run_options *options,
                       devs_reporter *reporter)
{
    const char *parent = options->scenario.parent;
    reporter->quiet |= parent != NULL;
    if (options->warnings.text)
        devs_reporter_adopt_warnings(reporter, (int)options->warnings.value);
    devs_reporter_send(reporter, (devs_update){.kind = DEVS_UPDATE_LOADED});
    devs_withhold_exit_message(parent != NULL);

    devs_service service = DEVS_NOT_SERVED;
    if (!parent || devs_follow_parent(parent, arena->error))
        service = serve(arena, name, options, reporter);

    if (parent && service == DEVS_CUT_OFF)
        name_child(arena->error, name);
    else if (parent)
        arena->error->message[0] = '\0';

    /* Models may keep state in their libraries, so only a fresh program is sure to replay. */
    if (service == DEVS_START_OVER)
        devs_reporter_send(reporter, (devs_update){.kind = DEVS_UPDATE_START_OVER});
}
