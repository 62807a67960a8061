#include "federate/node/dynamic_simulator.h"

#include "federate/node/node.h"
#include "federate/node/phases.h"

typedef struct dynamic_simulator {
    devs_node *host;
    devs_model *model;
    devs_heap heap;
    size_t count;

    /* Between `output` and `transition`: the leaf that is stepping, and which of its node's models. */
    devs_dynamic_model *stepping;
    devs_model *sender;
} dynamic_simulator;

struct devs_dynamic_model {
    devs_heap_node heap_node;
    dynamic_simulator *owner;
    devs_endpoint *endpoint;
    devs_arena arena;
    devs_node node;

    /* By output of the leaf. NULL until it first steps by phases. */
    devs_wire *wires;
    devs_actions *actions;
};

/* The dynamic model's code may run only between `enter` and `leave`. `enter` returns what `leave` must
 * restore. */
static const devs_world *enter(devs_dynamic_model *dynamic_model)
{
    devs_world *outer = &dynamic_model->owner->host->world;
    const devs_world *before = outer->call.inner_world;
    outer->call.inner_world = &dynamic_model->node.world;
    devs_world_set_time(&dynamic_model->node.world, outer->clock.now);
    return before;
}

static void leave(devs_dynamic_model *dynamic_model, const devs_world *before)
{
    devs_world *outer = &dynamic_model->owner->host->world;
    devs_world *inner = &dynamic_model->node.world;
    DEVS_ASSERT(outer->call.inner_world == inner);
    outer->call.inner_world = before;
    outer->endless |= inner->endless;
    outer->transitions += inner->transitions;
    inner->transitions = 0;
}

static void schedule(devs_dynamic_model *dynamic_model, devs_time time)
{
    devs_heap_set(&dynamic_model->owner->heap, &dynamic_model->heap_node,
                  (devs_event_key){time, dynamic_model->node.world.dynamic.added});
}

static void reschedule_in_host(const dynamic_simulator *self, bool in_step)
{
    devs_node_reschedule(self->host, self->host->simulators[self->model->rank], in_step);
}

static bool write_row(void *context, const devs_model *model, uint32_t port, devs_value value)
{
    const devs_listener *listener = &((const devs_dynamic_model *)context)->owner->host->listener;
    return listener->row(listener->context, model, port, value);
}

static bool carry(void *context, const devs_model *leaf, uint32_t port, devs_value value)
{
    devs_dynamic_model *dynamic_model = context;
    if (dynamic_model->owner->stepping == dynamic_model)
        return true; /* `output` has put it in the host's outbox */

    leave(dynamic_model, NULL);
    bool carried = devs_dynamic_routes_carry(dynamic_model->endpoint, port, value);
    enter(dynamic_model);
    return carried;
}

static bool input(const devs_endpoint *endpoint, uint32_t port, devs_value value, bool in_step)
{
    devs_dynamic_model *dynamic_model = endpoint->dynamic_model;
    const devs_world *before = enter(dynamic_model);
    devs_model_call *call = &dynamic_model->node.world.call;
    call->sender = dynamic_model->owner->host->world.call.sender;
    bool taken = devs_node_deliver(&dynamic_model->node, endpoint->leaf, port, value, false);
    call->sender = (devs_sender_path){0};
    leave(dynamic_model, before);
    schedule(dynamic_model, devs_node_next(&dynamic_model->node).time);
    reschedule_in_host(dynamic_model->owner, in_step);
    return taken;
}

static devs_component *copy_component(devs_arena *arena, const devs_edit *edit,
                                      const devs_component *requested)
{
    const char *path = devs_copy_text(arena, edit->path);
    const char *type = devs_copy_text(arena, requested->definition->type);
    devs_component *leaf = path && type ? devs_component_new(arena, path, type, DEVS_NOWHERE) : NULL;
    if (!leaf || !devs_copy_entries(arena, &requested->definition->parameters, &leaf->definition->parameters))
        return NULL;

    leaf->rank = devs_id_rank(edit->route.sender);
    leaf->is_executive = edit->is_executive;
    return leaf;
}

/* Every output of the leaf is an export, which the host node routes. */
static bool start_node(devs_dynamic_model *dynamic_model, const devs_model *leaf)
{
    const devs_node *host = dynamic_model->owner->host;
    devs_exports exports = {.count = leaf->type->interface.outputs.count};
    exports.items = DEVS_NEW(&dynamic_model->arena, devs_export, exports.count);
    for (uint32_t i = 0; exports.items && i < exports.count; i++)
        exports.items[i] = (devs_export){leaf->leaf, i, DEVS_TIME_NEVER};
    for (size_t i = 0; i < dynamic_model->node.assembly.models.count; i++)
        dynamic_model->node.assembly.models.items[i]->last_transition = host->world.clock.now;

    devs_listener listener = {.export = carry, .context = dynamic_model};
    return exports.items &&
           devs_node_start(&dynamic_model->node, host->converters, &(devs_routes){0}, &exports, listener);
}

static bool create_model(devs_dynamic_model *dynamic_model, const devs_edit *edit,
                         const devs_component *requested)
{
    dynamic_simulator *self = dynamic_model->owner;
    const devs_component *component = copy_component(&dynamic_model->arena, edit, requested);
    if (!component || !devs_assembly_add(&dynamic_model->node.assembly, component) ||
        !devs_heap_reserve(self->host->world.arena, &self->heap, self->count))
        return false;

    devs_model *leaf = dynamic_model->node.assembly.leaves.items[0];
    dynamic_model->endpoint =
        devs_dynamic_routes_add_endpoint(self->host->dynamic_routes, edit->route.sender, leaf, true);
    if (!dynamic_model->endpoint)
        return false;

    dynamic_model->endpoint->dynamic_model = dynamic_model;
    dynamic_model->endpoint->input = input;
    return start_node(dynamic_model, leaf);
}

static void destroy_model(devs_dynamic_model *dynamic_model)
{
    const devs_world *before = enter(dynamic_model);
    devs_node_close(&dynamic_model->node);
    leave(dynamic_model, before);

    schedule(dynamic_model, DEVS_TIME_NEVER);
    if (dynamic_model->endpoint)
        devs_dynamic_routes_remove_endpoint(dynamic_model->endpoint);
    dynamic_model->owner->count--;
    devs_arena_release(&dynamic_model->arena);
    devs_give_back(dynamic_model->owner->host->world.arena, dynamic_model);
}

bool devs_dynamic_simulator_start(devs_dynamic_routes *dynamic_routes, const devs_edit *edit,
                                  const devs_component *requested)
{
    devs_node *host = dynamic_routes->node;
    const devs_world *outer = &host->world;
    const devs_model *executive = devs_assembly_find(&host->assembly, devs_id_rank(edit->route.sender));
    devs_dynamic_model *dynamic_model = DEVS_BORROW(outer->arena, devs_dynamic_model, 0);
    if (!dynamic_model)
        return false;

    dynamic_model->owner = host->assembly.models.items[executive->rank + 1]->engine;
    dynamic_model->owner->count++;
    dynamic_model->arena = (devs_arena){.error = outer->error, .is_small = true};
    devs_node_init(&dynamic_model->node, &dynamic_model->arena, host->assembly.registry, outer->settings);

    devs_world *inner = &dynamic_model->node.world;
    inner->log = outer->log;
    inner->stacks = outer->stacks;
    inner->dynamic = (devs_world_dynamics){.drafts = outer->dynamic.drafts,
                                           .added = devs_id_added(edit->route.sender),
                                           .added_at = outer->clock.now};

    const devs_world *before = enter(dynamic_model);
    bool started = create_model(dynamic_model, edit, requested);
    leave(dynamic_model, before);
    if (!started) {
        destroy_model(dynamic_model);
        return false;
    }
    schedule(dynamic_model, devs_node_next(&dynamic_model->node).time);
    reschedule_in_host(dynamic_model->owner, false);
    return true;
}

static bool report_dynamic_model(devs_dynamic_model *dynamic_model, devs_results *results)
{
    const devs_world *before = enter(dynamic_model);
    devs_time now = dynamic_model->node.world.clock.now;
    bool reported = devs_node_survey(&dynamic_model->node, now, NULL, 1, results);
    leave(dynamic_model, before);
    return reported;
}

bool devs_dynamic_simulator_stop(devs_endpoint *endpoint, devs_results *results)
{
    const dynamic_simulator *self = endpoint->dynamic_model->owner;
    bool reported = report_dynamic_model(endpoint->dynamic_model, results);
    destroy_model(endpoint->dynamic_model);
    reschedule_in_host(self, false);
    return reported;
}

static void *open_dynamic_simulator(const devs_network *network)
{
    dynamic_simulator *self = DEVS_NEW(network->world->arena, dynamic_simulator, 1);
    if (self) {
        *self = (dynamic_simulator){.host = network->context, .model = network->models[0]};
        self->model->engine = self;
        self->model->started = true;
    }
    return self;
}

static devs_event_key next(const void *simulator)
{
    const dynamic_simulator *self = simulator;
    return (devs_event_key){devs_heap_next(&self->heap).time, self->model->rank};
}

/* Charges the next step to the host's grant, and returns the dynamic model that is to take it. */
DEVS_HOT devs_dynamic_model *begin_step(const dynamic_simulator *self)
{
    devs_world *outer = &self->host->world;
    devs_dynamic_model *dynamic_model = devs_heap_first(&self->heap);
    devs_world_tick(outer, next(self).time);
    outer->call.stepping = self->model;
    devs_node_set_row_listener(&dynamic_model->node, self->host->listener.row ? write_row : NULL);
    return dynamic_model;
}

/* A dynamic model does not know when the others are due, so it is granted one step at a time. */
static bool run(void *simulator)
{
    const dynamic_simulator *self = simulator;
    const devs_world *outer = &self->host->world;
    do {
        devs_dynamic_model *dynamic_model = begin_step(self);
        const devs_world *before = enter(dynamic_model);
        bool stepped = devs_node_run(&dynamic_model->node, devs_start_of_instant(DEVS_TIME_NEVER), 1);
        leave(dynamic_model, before);
        if (!stepped)
            return false;
        schedule(dynamic_model, devs_node_next(&dynamic_model->node).time);
    } while (devs_world_allows(outer, next(self)));
    return true;
}

/* Wires each output of the leaf to its live routes, as the host does for a volatile leaf of its own. */
static bool wire_to_host(devs_dynamic_model *dynamic_model)
{
    devs_endpoint *endpoint = dynamic_model->endpoint;
    size_t count = endpoint->leaf->type->interface.outputs.count;
    devs_wire *wires = DEVS_NEW(&dynamic_model->arena, devs_wire, count);
    devs_actions *table = DEVS_NEW(&dynamic_model->arena, devs_actions, count);
    devs_action *actions = DEVS_NEW(&dynamic_model->arena, devs_action, count);
    if (!wires || !table || !actions)
        return false;

    for (uint32_t i = 0; i < count; i++) {
        wires[i].leaves = true;
        actions[i] = (devs_action){.kind = DEVS_FOLLOW_LIVE_ROUTES, .port = i, .endpoint = endpoint};
        table[i] = (devs_actions){&actions[i], 1};
    }
    dynamic_model->wires = wires;
    dynamic_model->actions = table;
    return true;
}

/* Copies the outputs that leave the stepping leaf to the host's outbox. The simulator's model has no outputs
 * of its own, so it takes that leaf's wires and actions for the step. */
static bool collect_exports(const dynamic_simulator *self)
{
    devs_dynamic_model *dynamic_model = self->stepping;
    if (!dynamic_model->wires && !wire_to_host(dynamic_model))
        return false;
    self->model->wires = dynamic_model->wires;
    self->host->actions[self->model->rank] = dynamic_model->actions;
    self->host->world.outbox.end = self->host->world.outbox.storage.items;

    const devs_outbox *inner = &dynamic_model->node.world.outbox;
    const devs_actions *table = dynamic_model->node.actions[self->sender->rank];
    for (const devs_sending *sending = inner->storage.items; table && sending != inner->end; sending++) {
        const devs_actions *actions = &table[devs_port_of(self->sender, sending)];
        for (size_t i = 0; i < actions->count; i++)
            if (actions->items[i].kind == DEVS_EXPORT &&
                !devs_outbox_add(self->model, actions->items[i].port, sending->slot.value))
                return false;
    }
    return true;
}

/* A step of the simulator's model is one step of the leaf that is next. */
static bool output(void *simulator, devs_model *model)
{
    dynamic_simulator *self = simulator;
    DEVS_ASSERT(!self->stepping);
    self->stepping = begin_step(self);
    devs_node *node = &self->stepping->node;
    node->world.grant = (devs_world_grant){devs_start_of_instant(DEVS_TIME_NEVER), 1};

    const devs_world *before = enter(self->stepping);
    self->sender = devs_node_output(node);
    leave(self->stepping, before);
    return self->sender && collect_exports(self);
}

static bool transition(void *simulator, devs_model *model)
{
    dynamic_simulator *self = simulator;
    devs_dynamic_model *dynamic_model = self->stepping;
    const devs_world *before = enter(dynamic_model);
    bool stepped = devs_node_transition(&dynamic_model->node, self->sender);
    leave(dynamic_model, before);

    self->stepping = NULL;
    if (stepped)
        schedule(dynamic_model, devs_node_next(&dynamic_model->node).time);
    return stepped;
}

static devs_endpoint *first_endpoint(const dynamic_simulator *self)
{
    return devs_dynamic_routes_first_added(self->host->dynamic_routes, self->model->leaf);
}

static void report(void *simulator, devs_model *model)
{
    const devs_endpoint *endpoint = first_endpoint(simulator);
    while (endpoint && report_dynamic_model(endpoint->dynamic_model, model->world->results))
        endpoint = devs_dynamic_routes_next_added(endpoint);
}

static void list_looping(const void *simulator, devs_time time, devs_results *results)
{
    for (const devs_endpoint *endpoint = first_endpoint(simulator); endpoint;
         endpoint = devs_dynamic_routes_next_added(endpoint))
        devs_node_list_looping(&endpoint->dynamic_model->node, time, results);
}

static void close_dynamic_simulator(devs_model *model)
{
    for (const devs_endpoint *endpoint = NULL; (endpoint = first_endpoint(model->engine));)
        destroy_model(endpoint->dynamic_model);
}

const devs_simulator_kind devs_dynamic_simulator = {
    .one_for_each_model = true,
    .writes_own_rows = true,
    .open = open_dynamic_simulator,
    .next = next,
    .output = output,
    .transition = transition,
    .run = run,
    .report = report,
    .list_looping = list_looping,
    .close = close_dynamic_simulator,
};
