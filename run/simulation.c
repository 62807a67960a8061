/* The embedding API: a local run whose loop belongs to the caller. */
#include "run/simulation.h"

#include "core/output/report.h"
#include "core/output/summary.h"
#include "core/output/trace.h"
#include "core/platform/clock.h"
#include "models/stock.h"
#include "run/local.h"
#include "run/stack_overflow.h"

#include <float.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static const double POLL_SECONDS = 0.02;

typedef enum stage { DESCRIBED, RUNNING, FINISHED } stage;

struct devs_simulation {
    devs_error error;
    devs_arena arena;
    devs_registry registry;
    devs_scenario scenario;
    devs_local local;
    devs_inbox pending; /* outputs of the top model that are not due yet */
    devs_inbox unread;
    devs_results results;
    stage stage;
    bool loaded;
    devs_texts changes;
    devs_entries settings; /* that the program has set, which a scenario loaded later does not replace */
    devs_time arrival;     /* of the last delayed output stepped to; the models' clock may be earlier */
    devs_warning_set warning_set;
    devs_texts warnings;

    bool (*keep_running)(void *context);
    void *context;
    double next_poll; /* in wall time */
};

const char *devs_version(void)
{
    return DEVS_VERSION;
}

static void keep_warning(void *context, const char *text)
{
    devs_simulation *self = context;
    const char *copy = devs_copy_text(&self->arena, text);
    if (copy)
        (void)DEVS_APPEND(&self->arena, &self->warnings, copy);
}

static devs_warning_set *warning_set_of(void *context)
{
    return &((devs_simulation *)context)->warning_set;
}

devs_simulation *devs_simulation_new(void)
{
    devs_simulation *self = calloc(1, sizeof *self);
    if (!self)
        return NULL;

    self->error = (devs_error){.warn = keep_warning, .warn_context = self, .warnings = warning_set_of};
    self->arena.error = &self->error;
    self->registry.arena = &self->arena;
    self->pending.arena = &self->arena;
    self->unread.arena = &self->arena;
    self->results.arena = &self->arena;
    self->local =
        (devs_local){.scenario = &self->scenario, .registry = &self->registry, .outputs = &self->pending};
    devs_register_stock(&self->registry);
    devs_registry_mark_stock(&self->registry);
    if (devs_scenario_init(&self->scenario, &self->arena) && devs_ok(&self->error))
        return self;

    devs_simulation_free(self);
    return NULL;
}

void devs_simulation_free(devs_simulation *simulation)
{
    if (!simulation)
        return;
    devs_node_close(&simulation->local.node);
    devs_file_close(simulation->local.trace);
    devs_registry_close(&simulation->registry);
    devs_arena_release(&simulation->arena);
    free(simulation);
}

const char *devs_simulation_error(const devs_simulation *simulation)
{
    return devs_ok(&simulation->error) ? NULL : simulation->error.message;
}

const char *devs_simulation_warning(const devs_simulation *simulation, size_t index)
{
    return index < simulation->warnings.count ? simulation->warnings.items[index] : NULL;
}

devs_registry *devs_simulation_registry(devs_simulation *simulation)
{
    return &simulation->registry;
}

devs_component *devs_simulation_top(devs_simulation *simulation)
{
    return simulation->scenario.top;
}

static bool can_describe(devs_simulation *self, const char *call)
{
    if (self->stage != DESCRIBED)
        return DEVS_REFUSE(&self->error, DEVS_NOWHERE, "%s came after the simulation had started", call);
    return devs_ok(&self->error);
}

/* `item` is NULL for an `until` of never. */
static void apply_setting(devs_simulation *self, devs_entry setting)
{
    if (setting.item)
        devs_scenario_set(&self->scenario, setting.key, setting.item);
    else
        self->scenario.until = DEVS_TIME_NEVER;
}

static void keep_setting(devs_simulation *self, const char *key, const devs_item *item)
{
    devs_entry setting = {.key = devs_copy_text(&self->arena, key), .item = item};
    if (devs_ok(&self->error) && DEVS_APPEND(&self->arena, &self->settings, setting))
        apply_setting(self, setting);
}

devs_status devs_simulation_load(devs_simulation *simulation, const char *file)
{
    if (simulation->loaded)
        devs_error_set(&simulation->error, DEVS_INVALID, DEVS_NOWHERE, "a simulation loads one scenario");
    simulation->loaded = true;

    if (can_describe(simulation, __func__) &&
        devs_scenario_load(&simulation->scenario, file, &simulation->changes))
        devs_registry_add_folder_of(&simulation->registry, file);
    for (size_t i = 0; i < simulation->settings.count && devs_ok(&simulation->error); i++)
        apply_setting(simulation, simulation->settings.items[i]);

    /* Placement means nothing here, and would refuse models that the program goes on to add. */
    simulation->scenario.federates.count = 0;
    return simulation->error.status;
}

devs_status devs_simulation_load_as(devs_simulation *simulation, const char *text_file, const char *file)
{
    simulation->scenario.text_file = devs_copy_text(&simulation->arena, text_file);
    return devs_simulation_load(simulation, file);
}

devs_status devs_simulation_add_folder(devs_simulation *simulation, const char *folder)
{
    if (can_describe(simulation, __func__))
        devs_registry_add_folder(&simulation->registry, folder);
    return simulation->error.status;
}

devs_status devs_simulation_change(devs_simulation *simulation, const char *change)
{
    if (simulation->loaded)
        devs_error_set(&simulation->error, DEVS_INVALID, DEVS_NOWHERE,
                       "%s came after the scenario was loaded", __func__);
    const char *copy =
        can_describe(simulation, __func__) ? devs_copy_text(&simulation->arena, change ? change : "") : NULL;
    if (copy)
        (void)DEVS_APPEND(&simulation->arena, &simulation->changes, copy);
    return simulation->error.status;
}

devs_status devs_simulation_set_replication(devs_simulation *simulation, uint64_t replication)
{
    if (can_describe(simulation, __func__))
        simulation->scenario.settings.replication = replication;
    return simulation->error.status;
}

devs_status devs_simulation_set_seed(devs_simulation *simulation, uint64_t seed)
{
    const char *digits =
        can_describe(simulation, __func__) ? devs_format(&simulation->arena, "%" PRIu64, seed) : NULL;
    if (digits)
        keep_setting(simulation, "seed",
                     devs_item_from_value(&simulation->arena, devs_text(digits), DEVS_NOWHERE));
    return simulation->error.status;
}

devs_status devs_simulation_set(devs_simulation *simulation, const char *key, devs_value value)
{
    const char *fault = devs_value_fault(value);
    if (!key || fault)
        devs_error_set(&simulation->error, DEVS_INVALID, DEVS_NOWHERE, "devs_simulation_set was given %s",
                       key ? fault : "no key");

    const devs_item *item = key && can_describe(simulation, __func__)
                                ? devs_item_from_value(&simulation->arena, value, DEVS_NOWHERE)
                                : NULL;
    if (item)
        keep_setting(simulation, key,
                     strcmp(key, "until") == 0 && devs_number(value) == DEVS_NEVER ? NULL : item);
    return simulation->error.status;
}

devs_status devs_simulation_set_engine(devs_simulation *simulation, const char *name)
{
    if (can_describe(simulation, __func__))
        devs_find_engine(name, DEVS_NOWHERE, &simulation->scenario.settings.engine, &simulation->error);
    return simulation->error.status;
}

devs_status devs_simulation_set_trace(devs_simulation *simulation, const char *file)
{
    if (can_describe(simulation, __func__) && devs_file_close(simulation->local.trace))
        simulation->local.trace = devs_trace_claim(&simulation->arena, file);
    return simulation->error.status;
}

devs_status devs_simulation_set_watch(devs_simulation *simulation, bool (*go_on)(void *context),
                                      void *context)
{
    if (can_describe(simulation, __func__)) {
        simulation->keep_running = go_on;
        simulation->context = context;
    }
    return simulation->error.status;
}

static void on_progress(void *context, const devs_progress *progress)
{
    devs_simulation *self = context;
    double now = devs_wall_seconds();
    if (now < self->next_poll)
        return;

    self->next_poll = now + POLL_SECONDS;
    if (!self->keep_running(self->context))
        devs_error_set(&self->error, DEVS_INTERRUPTED, DEVS_NOWHERE, "interrupted at time %s",
                       devs_format_time(progress->now).text);
}

static devs_status close_run(devs_simulation *self)
{
    self->stage = FINISHED;
    devs_file_close(self->local.trace);
    return self->error.status;
}

/* Ends any call that runs models. After an error, it gives the report the run's time and completes the
 * trace. */
static devs_status end_call(devs_simulation *self)
{
    self->local.node.world.call.model = NULL;
    if (devs_ok(&self->error) || self->stage != RUNNING)
        return self->error.status;

    if (self->local.node.world.error)
        devs_local_finish(&self->local, &self->results);
    return close_run(self);
}

static bool refuse_external_models(devs_simulation *self)
{
    for (size_t i = 0; i < self->scenario.leaves.count; i++) {
        const devs_component *leaf = self->scenario.leaves.items[i];
        if (leaf->definition->ports)
            return DEVS_REFUSE(&self->error, leaf->definition->origin,
                               "%s is external, and a simulation has no bus for its program to join; run the "
                               "scenario as a federation, as \"devsbus run\" does",
                               leaf->path);
    }
    return true;
}

static bool can_advance(devs_simulation *self, const char *call)
{
    if (self->stage == FINISHED)
        return DEVS_REFUSE(&self->error, DEVS_NOWHERE, "%s came after the simulation had finished", call);
    if (self->stage == DESCRIBED && devs_ok(&self->error)) {
        self->stage = RUNNING;
        if (self->changes.count > 0 && !self->loaded)
            devs_error_set(&self->error, DEVS_INVALID, DEVS_NOWHERE, "there is no scenario for the change %s",
                           self->changes.items[0]);
        else if (devs_scenario_plan(&self->scenario) && refuse_external_models(self))
            devs_local_start(&self->local);
        self->local.node.observer =
            (devs_observer){.on_progress = self->keep_running ? on_progress : NULL, .context = self};
    }
    return end_call(self) == DEVS_OK;
}

static bool run_to(devs_simulation *self, devs_event_key horizon, uint64_t steps)
{
    const devs_world *outer = devs_catch_overflow_in(&self->local.node.world);
    bool ran = devs_local_advance(&self->local, devs_earlier(horizon, devs_local_end(&self->local)), steps);
    devs_catch_overflow_in(outer);
    return ran;
}

/* The time as the caller sees it. */
static devs_time now_of(const devs_simulation *self)
{
    return devs_time_most(self->local.node.world.clock.now, self->stage == RUNNING ? self->arrival : 0);
}

double devs_simulation_now(const devs_simulation *simulation)
{
    return devs_time_to_units(now_of(simulation));
}

static const devs_interface *own_ports(devs_simulation *self, const char *caller)
{
    if (self->stage == DESCRIBED)
        can_advance(self, caller);
    return &self->scenario.top->definition->inside->interface;
}

const char *devs_simulation_input(devs_simulation *simulation, size_t index)
{
    const devs_ports *ports = &own_ports(simulation, __func__)->inputs;
    return index < ports->count ? ports->items[index].name : NULL;
}

const char *devs_simulation_output(devs_simulation *simulation, size_t index)
{
    const devs_ports *ports = &own_ports(simulation, __func__)->outputs;
    return index < ports->count ? ports->items[index].name : NULL;
}

double devs_simulation_until(const devs_simulation *simulation)
{
    return devs_time_to_units(simulation->scenario.until);
}

static devs_time next_time(const devs_simulation *self)
{
    devs_time next = devs_time_least(devs_node_next(&self->local.node).time, devs_inbox_next(&self->pending));
    return next <= self->scenario.until ? next : DEVS_TIME_NEVER;
}

double devs_simulation_next_time(devs_simulation *simulation)
{
    bool running = simulation->stage != FINISHED && can_advance(simulation, __func__);
    return running ? devs_time_to_units(next_time(simulation)) : DEVS_NEVER;
}

/* Lets the caller read the outputs that are due by `time`. */
static devs_status release_outputs(devs_simulation *self, devs_time time)
{
    while (devs_inbox_next(&self->pending) <= devs_time_least(time, DEVS_TIME_LAST))
        devs_inbox_post(&self->unread, devs_inbox_take(&self->pending));
    return end_call(self);
}

static void move_clock(devs_simulation *self, devs_time time)
{
    if (run_to(self, devs_start_of_instant(time + 1), UINT64_MAX))
        devs_world_set_time(&self->local.node.world, time);
}

devs_status devs_simulation_step(devs_simulation *simulation)
{
    if (!can_advance(simulation, __func__) || next_time(simulation) == DEVS_TIME_NEVER)
        return simulation->error.status;

    if (devs_inbox_next(&simulation->pending) == next_time(simulation))
        simulation->arrival = next_time(simulation);
    else
        run_to(simulation, devs_start_of_instant(DEVS_TIME_NEVER), 1);
    return release_outputs(simulation, now_of(simulation));
}

devs_status devs_simulation_advance(devs_simulation *simulation, double duration)
{
    if (!can_advance(simulation, __func__))
        return simulation->error.status;

    devs_time now = now_of(simulation);
    devs_time ticks = 0;
    if (!devs_time_from_units(duration, &ticks) || devs_time_add(now, ticks) == DEVS_TIME_NEVER)
        devs_error_set(&simulation->error, DEVS_INVALID, DEVS_NOWHERE, "cannot advance by %s from time %s",
                       devs_format_any_real(duration).text, devs_format_time(now).text);
    else if (ticks == 0 && duration > devs_time_to_units(now) * DBL_EPSILON)
        devs_warn(&simulation->error, DEVS_NOWHERE,
                  "an advance of less than half a tick, 0.000000001, leaves the clock where it is");
    if (devs_ok(&simulation->error))
        move_clock(simulation, devs_time_least(now + ticks, simulation->scenario.until));
    return release_outputs(simulation, now_of(simulation));
}

devs_status devs_simulation_inject(devs_simulation *simulation, const char *port, devs_value value)
{
    if (!can_advance(simulation, __func__))
        return simulation->error.status;

    const devs_interface *interface = &simulation->scenario.top->definition->inside->interface;
    int position = devs_find_port(&interface->inputs, port);
    const char *fault = devs_value_fault(value);
    devs_world_set_time(&simulation->local.node.world, now_of(simulation));
    if (position < 0)
        devs_refuse_port(interface, true, port, "the top model", DEVS_NOWHERE, &simulation->error);
    else if (fault)
        devs_error_set(&simulation->error, DEVS_INVALID, DEVS_NOWHERE, "cannot inject %s", fault);
    else
        devs_local_inject(&simulation->local, (uint32_t)position, value);
    return end_call(simulation);
}

bool devs_simulation_read(devs_simulation *simulation, double *time, const char **port, devs_value *value)
{
    if (devs_inbox_next(&simulation->unread) == DEVS_TIME_NEVER)
        return false;

    const devs_input *output = devs_inbox_take(&simulation->unread);
    if (time)
        *time = devs_time_to_units(output->due);
    if (port)
        *port = simulation->scenario.top->definition->inside->interface.outputs.items[output->port].name;
    if (value)
        *value = output->value;
    return true;
}

devs_status devs_simulation_finish(devs_simulation *simulation)
{
    if (simulation->stage == FINISHED || !can_advance(simulation, __func__))
        return simulation->error.status;

    /* A run that has no event left ends at its last transition, whichever calls advanced it. */
    if (next_time(simulation) != DEVS_TIME_NEVER || simulation->scenario.until != DEVS_TIME_NEVER)
        devs_world_set_time(&simulation->local.node.world, now_of(simulation));
    devs_local_finish(&simulation->local, &simulation->results);
    return close_run(simulation);
}

devs_status devs_simulation_run(devs_simulation *simulation)
{
    if (!can_advance(simulation, __func__))
        return simulation->error.status;

    const devs_world *outer = devs_catch_overflow_in(&simulation->local.node.world);
    bool finished = devs_local_run(&simulation->local, NULL, &simulation->results);
    devs_catch_overflow_in(outer);

    close_run(simulation);
    bool ran_out = finished && devs_node_next(&simulation->local.node).time == DEVS_TIME_NEVER;
    return release_outputs(simulation, ran_out ? simulation->scenario.until : simulation->results.end_time);
}

devs_value devs_simulation_statistic(const devs_simulation *simulation, const char *path, const char *name)
{
    return devs_results_find(&simulation->results, path, name);
}

const char *devs_simulation_summary(devs_simulation *simulation)
{
    devs_buffer text = {.arena = &simulation->arena};
    for (size_t i = 0; i < simulation->warnings.count; i++)
        devs_write_format(&text, "warning: %s\n", simulation->warnings.items[i]);
    if (!devs_ok(&simulation->error))
        devs_write_format(&text, "%s\n", simulation->error.message);
    else if (simulation->stage == FINISHED)
        devs_write_summary(&text, &simulation->scenario, &simulation->results, false);
    return devs_buffer_text(&text);
}

static const char *format_report(devs_simulation *simulation, bool for_python)
{
    const devs_scenario *scenario = &simulation->scenario;
    devs_file unwritten = {.buffer.arena = &simulation->arena, .is_for_python = for_python};
    if (simulation->stage != FINISHED && devs_ok(&simulation->error))
        return NULL;

    devs_write_report(&unwritten, scenario->name, scenario->settings.seed, scenario->settings.replication,
                      &simulation->results, &simulation->error);
    return devs_buffer_text(&unwritten.buffer);
}

const char *devs_simulation_report(devs_simulation *simulation)
{
    return format_report(simulation, false);
}

const char *devs_simulation_python_report(devs_simulation *simulation)
{
    return format_report(simulation, true);
}
