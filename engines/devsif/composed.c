#include "engines/devsif/composed.h"

#include "core/statistics/gauge.h"

typedef struct devs_composed {
    devsif_run run; /* first, so that a pointer to it can be cast to this struct */
    const devs_network *network;
    devs_time due;
    DEVS_LIST(devsif_part *) parts;
} devs_composed;

/* All that a part's model needs. */
typedef struct part_model {
    devs_model model;
    devs_type type;
    devs_component component;
} part_model;

static devs_model *make_part_model(devs_model *whole, const char *path, const char *outputs)
{
    devs_world *world = whole->world;
    part_model *self = DEVS_NEW(world->arena, part_model, 1);
    if (!self || !path || !devs_parse_ports(world->arena, outputs, path, &self->type.interface.outputs))
        return whole;

    self->component = (devs_component){.definition = whole->component->definition, .path = path};
    self->model = (devs_model){.type = &self->type,
                               .world = world,
                               .component = &self->component,
                               .rank = world->next_rank++,
                               .leaf = whole->leaf,
                               .is_part = true};
    return &self->model;
}

void devs_compiled_open(devsif_part *part, devs_model *model, bool draws, devsif_run *run, const char *path,
                        const char *outputs)
{
    devs_composed *self = (devs_composed *)run;
    part->model = run ? make_part_model(model, path, outputs) : model;
    part->status = &model->world->error->status;
    part->last = model->world->clock.now;
    part->stream = draws ? devs_stream_new(part->model, "own stream") : NULL;
    if (run && DEVS_APPEND(model->world->arena, &self->parts, part))
        run->parts = self->parts.items;
}

const char *devs_compiled_path(devs_model *model, const char *parent, const char *name)
{
    return parent ? devs_concatenate(model->world->arena, (const char *[]){parent, ".", name}, 3) : NULL;
}

void devs_compiled_report_collectors(const devsif_part *part)
{
    devs_report_gauges(part->model);
}

void devs_compiled_fill(const devsif_run *run, devsif_entry *agenda, size_t leaves, size_t count)
{
    for (size_t node = 0; node < 2 * leaves; node++)
        agenda[node] = (devsif_entry){DEVSIF_NEVER, node >= leaves ? node - leaves : 0};
    for (size_t rank = 0; *run->status == DEVS_OK && rank < count; rank++)
        devsif_book(agenda, leaves, rank, run->now, run->parts[rank]->first_due);
}

/* Generated code works on its own copy of the grant. These two copy it in and out around each call. */
static void take_grant(devsif_run *run)
{
    const devs_world *world = run->model->world;
    run->is_traced = ((devs_composed *)run)->network->trace != NULL;
    run->now = world->clock.now;
    run->limit = devs_world_time_limit(world, run->model->rank);
    run->steps_left = world->grant.steps_left;
    run->steps_now = world->clock.steps_now;
    run->transitions = world->transitions;
}

static void return_grant(const devsif_run *run)
{
    devs_world *world = run->model->world;
    DEVS_ASSERT(run->now == world->clock.now);
    world->grant.steps_left = run->steps_left;
    devs_world_set_clock(world, run->now, run->steps_now);
    world->transitions = run->transitions;
    devs_world_publish_time(world, run->now);
}

void devs_compiled_trace(devsif_run *run, const devsif_part *part, int port, devs_value value)
{
    const devs_network *network = ((devs_composed *)run)->network;
    return_grant(run);
    if (*run->status == DEVS_OK)
        network->trace(network->context, part->model, (uint32_t)port, value);
    take_grant(run);
}

void devs_compiled_send(devsif_run *run, int port, devs_value value)
{
    const devs_network *network = ((devs_composed *)run)->network;
    if (!run->model->wires[port].leaves || *run->status != DEVS_OK)
        return;

    return_grant(run);
    network->carry(network->context, run->model, (uint32_t)port, value);
    run->model->world->call.model = run->model;
    take_grant(run);
}

static void start(devs_model *model, void *state)
{
    devs_composed *self = model->engine;
    self->due = model->type->composed.start(&self->run, state);
}

static void *open_composed(const devs_network *network)
{
    devs_world *world = network->world;
    devs_model *model = network->models[0];
    devs_composed *self = DEVS_NEW(world->arena, devs_composed, 1);
    if (!self)
        return NULL;

    self->network = network;
    self->run = (devsif_run){.now = world->clock.now,
                             .most_steps = world->settings.max_steps_per_instant,
                             .clock = &world->clock.now,
                             .status = &world->error->status,
                             .model = model};
    model->engine = self;
    return devs_model_start(model, start) ? self : NULL;
}

static devs_event_key next(const void *simulator)
{
    const devs_composed *composed = simulator;
    return (devs_event_key){composed->due, composed->run.model->rank};
}

static bool run_composed(void *simulator)
{
    devs_composed *composed = simulator;
    devs_model *model = composed->run.model;
    model->world->call.stepping = model->world->call.model = model;
    take_grant(&composed->run);
    composed->due = model->type->composed.run(&composed->run, model->state);
    return_grant(&composed->run);
    return devs_ok(model->world->error);
}

static bool collect(void *context, devs_model *sender, uint32_t port, devs_value value)
{
    return devs_outbox_add(sender, port, value);
}

/* Generated code cannot stop within a step. So it is granted one step, on a network that only collects what
 * it sends. */
static bool output(void *simulator, devs_model *model)
{
    devs_composed *composed = simulator;
    devs_world *world = model->world;
    const devs_network *network = composed->network;
    devs_network collector = *network;
    collector.carry = collect;
    uint64_t later_steps = world->grant.steps_left - 1;

    world->outbox.end = world->outbox.storage.items;
    world->grant.steps_left = 1;
    composed->network = &collector;
    bool stepped = run_composed(composed);
    composed->network = network;
    world->grant.steps_left += later_steps;
    return stepped;
}

/* The parts made their transitions in `output`. */
static bool transition(void *simulator, devs_model *model)
{
    return true;
}

/* Only what reaches a part counts as a transition. */
static bool input(void *simulator, devs_model *model, uint32_t port, devs_value value)
{
    devs_composed *composed = simulator;
    model->world->call.model = model;
    if (!devs_model_accepts(model, &model->type->interface.inputs.items[port], value))
        return false;

    take_grant(&composed->run);
    composed->due = model->type->composed.input(&composed->run, model->state, (int)port, value);
    return_grant(&composed->run);
    return devs_ok(model->world->error);
}

static void report(void *simulator, devs_model *model)
{
    devs_composed *composed = simulator;
    take_grant(&composed->run);
    model->type->composed.report(&composed->run, model->state);
}

static void list_looping(const void *simulator, devs_time time, devs_results *results)
{
    const devs_composed *composed = simulator;
    for (size_t i = 0; i < composed->parts.count; i++) {
        const devsif_part *part = composed->parts.items[i];
        part->model->instant = part->instant;
        part->model->steps_at_instant = (uint32_t)part->steps;
        if (devs_model_is_looping(part->model, time))
            devs_results_add_looping(results, part->model->leaf, devs_path(part->model));
    }
}

const devs_simulator_kind devs_composed_engine = {
    .one_for_each_model = true,
    .writes_own_rows = true,
    .open = open_composed,
    .next = next,
    .output = output,
    .transition = transition,
    .run = run_composed,
    .input = input,
    .report = report,
    .list_looping = list_looping,
};
