#include "run/experiment/sweep/sweep.h"

#include "core/model/library.h"
#include "core/platform/system.h"
#include "run/caller/host.h"
#include "run/experiment/sweep/programs.h"
#include "run/launch/commands.h"
#include "run/launch/crash_guard.h"
#include "run/launch/registry.h"

#include <inttypes.h>
#include <string.h>

static bool change_setting(devs_sweep *sweep, const char *option, const char *value)
{
    devs_origin origin = {.source = option};
    const devs_item *item = value ? devs_item_from_value(sweep->arena, devs_text(value), origin) : NULL;
    return item
               ? devs_experiment_change(&sweep->experiment, (devs_entry){option + strlen("--"), origin, item})
               : devs_ok(sweep->arena->error);
}

static bool apply_options(devs_sweep *sweep)
{
    const devs_sweep_options *options = &sweep->options;
    const devs_scenario_options *scenario = &options->scenario;
    devs_experiment *experiment = &sweep->experiment;
    devs_entries changes = {0};
    for (size_t i = 0; i < scenario->changes.count; i++)
        if (!devs_read_change(sweep->arena, scenario->changes.items[i], &changes) ||
            !devs_experiment_change(experiment, changes.items[i]))
            return false;

    experiment->isolate |= options->isolate;
    experiment->federated |= options->federated || options->scenario.hosts.spread;
    experiment->no_compose = scenario->no_compose;
    if (options->time_limit > 0)
        experiment->time_limit = options->time_limit;
    if (options->replications.text)
        experiment->replications = options->replications.value;
    if (scenario->engine.text)
        experiment->engine = (devs_engine_kind)scenario->engine.value;
    return change_setting(sweep, "--seed", scenario->seed.text) &&
           change_setting(sweep, "--until", scenario->until.text);
}

static void load_libraries(void *context)
{
    devs_sweep *sweep = context;
    const devs_library_names *names = &sweep->experiment.first.libraries;
    if (devs_registry_locate(&sweep->registry, names) &&
        devs_registry_load(&sweep->registry, names, !sweep->experiment.no_compose))
        devs_statics_note(&sweep->isolation.statics, &sweep->registry);
}

static void preload_converters(const devs_sweep *sweep)
{
    const devs_host *host = devs_own_host();
    const devs_scenario *scenario = &sweep->experiment.first;
    for (size_t i = 0; host && i < scenario->leaves.count; i++)
        host->preload(scenario->leaves.items[i]->definition->type);
}

static bool check_programs(const devs_scenario *scenario)
{
    for (size_t i = 0; i < scenario->federates.count; i++)
        if (devs_is_started_by_user(scenario, i))
            return DEVS_REFUSE(
                scenario->arena->error, scenario->federates.items[i].origin,
                "a sweep starts the program of %s for each run, so it needs a \"command\" under "
                "\"federates\"",
                scenario->federates.items[i].key);
    return devs_check_commands(scenario);
}

bool devs_sweep_open(devs_sweep *sweep)
{
    const devs_sweep_options *options = &sweep->options;
    devs_experiment *experiment = &sweep->experiment;
    devs_arena *arena = sweep->arena;
    sweep->isolation = (devs_isolation){.arena = arena, .reporter = &sweep->handle.reporter};
    if (!devs_experiment_load(experiment, arena, sweep->handle.file) || !apply_options(sweep) ||
        !devs_experiment_plan(experiment) || !check_programs(&experiment->first) ||
        !devs_layout_of(experiment, &sweep->layout) ||
        !devs_open_registry(&sweep->registry, arena, &options->scenario.folders, experiment->scenario_file))
        return false;
    if (options->shard.text) {
        sweep->layout.shard = options->shard.value;
        sweep->layout.shards = options->shards;
    }

    preload_converters(sweep);
    devs_runner_open(&sweep->runner, experiment, &sweep->registry);
    devs_run_guarded(&(devs_guarded_work){.world = &sweep->runner.local.node.world,
                                          .error = arena->error,
                                          .context = sweep,
                                          .work = load_libraries});
    sweep->layout.libraries =
        devs_add_programs_to_fingerprint(&experiment->first, sweep->isolation.statics.fingerprint);
    devs_isolation_plan(&sweep->isolation, experiment, &sweep->registry);
    sweep->workers = options->jobs.text ? options->jobs.value : devs_count_cores();
    if (devs_ok(arena->error))
        devs_reporter_send(&sweep->handle.reporter, (devs_update){.kind = DEVS_UPDATE_LOADED});
    return devs_ok(arena->error);
}

void devs_sweep_close(devs_sweep *sweep)
{
    devs_isolation_release(&sweep->isolation);
    devs_runner_close(&sweep->runner);
    devs_registry_close(&sweep->registry);
}

devs_pool_options devs_sweep_pool(devs_sweep *sweep, void *context,
                                  void (*perform)(void *context, uint64_t number, devs_buffer *text))
{
    return (devs_pool_options){.work = {.context = context,
                                        .error = sweep->arena->error,
                                        .world = &sweep->runner.local.node.world,
                                        .isolation = &sweep->isolation,
                                        .perform = perform},
                               .workers = sweep->workers,
                               .time_limit = sweep->experiment.time_limit};
}

bool devs_sweep_progress(devs_sweep *sweep, const char *activity)
{
    if (!sweep->handle.reporter.quiet)
        devs_reporter_send(&sweep->handle.reporter, (devs_update){DEVS_UPDATE_ROWS, activity,
                                                                  .rows = devs_layout_rows(&sweep->layout)});
    return !sweep->handle.reporter.interruption;
}

static void write_change(devs_buffer *command, const devs_entry *change)
{
    devs_arena *arena = command->arena;
    devs_buffer text = {.arena = arena};
    devs_item item = *change->item;
    if (item.shape == DEVS_SCALAR && devs_is_path_of_file(change->key))
        item.text = devs_locate_file(arena, item.text, item.origin);

    devs_write_format(&text, "%s=", change->key);
    if (item.shape == DEVS_SCALAR && item.text && !item.quoted && devs_is_name(item.text))
        devs_write_text(&text, item.text);
    else if (devs_ok(arena->error))
        devs_write_item_as(&text, &item, DEVS_FLOW_YAML);
    devs_write_format(command, " --set %s", devs_quote_word(arena, devs_buffer_text(&text)));
}

const char *devs_format_rerun(const devs_sweep *sweep, uint64_t run)
{
    const devs_experiment *experiment = &sweep->experiment;
    const devs_scenario_options *options = &sweep->options.scenario;
    devs_arena *arena = sweep->arena;
    devs_buffer command = {.arena = arena};
    devs_write_format(&command, "devsbus run %s --replication %" PRIu64,
                      devs_quote_word(arena, experiment->scenario_file), run % experiment->replications);

    devs_entries changes;
    devs_case_changes(experiment, run / experiment->replications, arena, &changes);
    for (size_t i = 0; i < changes.count; i++)
        write_change(&command, &changes.items[i]);
    for (size_t i = 0; i < options->folders.count; i++)
        devs_write_format(&command, " --models %s", devs_quote_word(arena, options->folders.items[i]));
    if (options->engine.text)
        devs_write_format(&command, " --engine %s", options->engine.text);
    devs_write_text(&command, options->no_compose ? " --no-compose" : "");
    return devs_buffer_text(&command);
}
