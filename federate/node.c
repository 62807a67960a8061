#include "federate/wiring.h"

/* Among the node's own ranks, arrivals come just before the first model. */
enum { ARRIVAL = -1 };

/* Enough steps to make a look at the clock cheap, and few enough should they suddenly turn slow. */
enum { LONGEST_SLICE = 256 };

void devs_node_init(devs_node *node, devs_arena *arena, const devs_registry *registry, devs_settings settings)
{
    *node = (devs_node){
        .world = {.arena = arena, .error = arena->error, .settings = settings},
        .assembly = {.world = &node->world, .registry = registry},
        .arrival_rank = ARRIVAL,
        .inbox.arena = arena,
        .slice = 1,
    };
}

static void shorten(devs_node *node, devs_moment horizon)
{
    node->world.horizon = devs_earlier(node->world.horizon, horizon);
}

/* The simulator's (done,tN). */
static devs_moment reserve(devs_node *node, devs_simulator *simulator)
{
    devs_moment next = simulator->converter->next(simulator->state);
    devs_agenda_set(&node->agenda, &simulator->ticket, next);
    return next;
}

static bool deliver(devs_node *node, devs_model *model, uint32_t port, devs_value value)
{
    devs_simulator *simulator = node->simulators[model->rank];
    if (!simulator->converter->input(simulator->state, model, port, value))
        return false;
    shorten(node, reserve(node, simulator));
    return true;
}

static bool post(devs_node *node, const devs_action *action, devs_value value)
{
    const devs_route *route = action->route;
    devs_input input = {
        .sender = route->sender, .receiver = route->receiver, .port = route->input, .value = value};
    if (!devs_route_due(route, devs_path(action->model), node->world.now, &input.due, node->world.error))
        return false;
    shorten(node, devs_dawn(input.due));
    return devs_inbox_post(&node->inbox, &input);
}

static bool export(devs_node *node, const devs_action *action, devs_value value)
{
    node->limit = devs_earlier(node->limit, devs_dawn(devs_time_add(node->world.now, action->lookahead)));
    shorten(node, node->limit);
    return node->listener.export(node->listener.context, action->model, action->port, value);
}

static bool act(devs_node *node, const devs_action *action, devs_value value)
{
    if (action->verb == DEVS_DELIVER)
        return deliver(node, action->model, action->port, value);
    if (action->verb == DEVS_CHECK)
        return devs_model_accepts(action->model, action->boundary, value);
    return action->verb == DEVS_POST ? post(node, action, value) : export(node, action, value);
}

/* A step's (y,t) messages. All its rows are written first, so that the trace of a run that a
 * receiver fails does not depend on where that receiver is. */
static bool announce(void *context, devs_model *sender)
{
    devs_node *node = context;
    const devs_sending *outbox = node->world.outbox.items;
    size_t count = (size_t)(node->world.outbox_end - outbox);

    for (size_t i = 0; node->listener.row && i < count; i++)
        if (!node->listener.row(node->listener.context, sender, devs_port_of(sender, &outbox[i]),
                                outbox[i].slot.value))
            return false;

    for (size_t i = 0; node->actions[sender->rank] && i < count; i++) {
        const devs_actions *actions = &node->actions[sender->rank][devs_port_of(sender, &outbox[i])];
        for (size_t j = 0; j < actions->count; j++)
            if (!act(node, &actions->items[j], outbox[i].slot.value))
                return false;
    }
    return true;
}

bool devs_node_start(devs_node *node, devs_converters converters, const devs_routes *routes,
                     const devs_exports *exports, devs_listener listener)
{
    node->converters = converters;
    node->listener = listener;
    if (!devs_wire_node(node, routes, exports))
        return false;

    size_t opened = 0;
    for (size_t i = 0; i < node->assembly.models.count; i++) {
        devs_simulator *simulator = node->simulators[i];
        if (simulator->state)
            continue;

        simulator->network.announce = announce;
        simulator->network.context = node;
        simulator->state = simulator->converter->open(&simulator->network);
        if (!simulator->state || !devs_agenda_reserve(node->world.arena, &node->agenda, ++opened))
            return false;
        reserve(node, simulator);
    }
    return true;
}

typedef struct delivery {
    devs_node *node;
    devs_value value;
} delivery;

static bool reach_model(void *context, devs_model *model, uint32_t port)
{
    const delivery *self = context;
    return deliver(self->node, model, port, self->value);
}

static bool cross(void *context, devs_model *coupled, const devs_port *port)
{
    const delivery *self = context;
    return devs_model_accepts(coupled, port, self->value);
}

bool devs_node_input(devs_node *node, const devs_input *input)
{
    if (input->due > node->world.now)
        return devs_inbox_post(&node->inbox, input);

    node->world.stepping = NULL;
    devs_walk walk = {.reach_model = reach_model, .cross = cross, .context = &(delivery){node, input->value}};
    return devs_walk_input(devs_assembly_find(&node->assembly, input->receiver), input->port, &walk);
}

static devs_moment next_arrival(const devs_node *node)
{
    return (devs_moment){devs_inbox_next(&node->inbox), ARRIVAL};
}

devs_moment devs_node_next(const devs_node *node)
{
    devs_moment next = devs_earlier(devs_agenda_next(&node->agenda), next_arrival(node));
    if (next.time == DEVS_TIME_NEVER)
        return devs_dawn(DEVS_TIME_NEVER);
    next.rank = next.rank == ARRIVAL ? node->arrival_rank : node->assembly.models.items[next.rank]->leaf;
    return next;
}

/* The same point in the order, among the node's own ranks. */
static devs_moment own_moment(const devs_node *node, devs_moment moment)
{
    if (moment.time == DEVS_TIME_NEVER || moment.rank <= node->arrival_rank)
        return devs_dawn(moment.time);
    moment.rank = moment.rank < 0 ? 0 : devs_assembly_first_model(&node->assembly, (uint32_t)moment.rank);
    return moment;
}

static bool take_arrival(devs_node *node)
{
    const devs_input *input = devs_inbox_take(&node->inbox);
    devs_world_tick(&node->world, input->due);
    return devs_node_input(node, input);
}

static bool grant(devs_node *node)
{
    devs_simulator *simulator = devs_agenda_first(&node->agenda);
    shorten(node,
            devs_earlier(next_arrival(node), devs_agenda_next_without(&node->agenda, &simulator->ticket)));
    if (!simulator->converter->grant(simulator->state))
        return false;
    reserve(node, simulator);
    return true;
}

static bool run_slice(devs_node *node, uint64_t steps)
{
    node->world.steps_left = steps;
    for (;;) {
        node->world.horizon = node->limit;
        devs_moment next = devs_earlier(devs_agenda_next(&node->agenda), next_arrival(node));
        if (!devs_world_allows(&node->world, next))
            return true;
        if (!(next.rank == ARRIVAL ? take_arrival(node) : grant(node)))
            return false;
    }
}

/* Slices only give the watch a chance to end the run. Where they fall changes nothing else. */
bool devs_node_run(devs_node *node, devs_moment horizon, uint64_t steps)
{
    const devs_world *world = &node->world;
    node->limit = own_moment(node, horizon);
    if (!node->watch.pulse)
        return run_slice(node, steps);

    for (double before = devs_wall_seconds(); steps > node->slice;) {
        if (!run_slice(node, node->slice))
            return false;
        if (world->steps_left > 0)
            return true;

        node->watch.pulse(node->watch.context,
                          &(devs_progress){.now = world->now, .transitions = world->transitions});
        if (!devs_ok(world->error))
            return false;

        double now = devs_wall_seconds();
        uint64_t slice = devs_adapt_budget(node->slice, node->slice, now - before);
        steps -= node->slice;
        node->slice = slice < LONGEST_SLICE ? slice : LONGEST_SLICE;
        before = now;
    }
    return run_slice(node, steps);
}

bool devs_node_finish(devs_node *node, devs_time end, devs_results *results)
{
    node->world.now = end;
    node->world.results = results;
    for (size_t i = 0; i < node->assembly.models.count && devs_ok(node->world.error); i++) {
        node->world.running = node->assembly.models.items[i];
        node->simulators[i]->converter->report(node->simulators[i]->state, node->assembly.models.items[i]);
    }
    node->world.results = NULL;
    return devs_ok(node->world.error);
}

void devs_node_list_looping(const devs_node *node, devs_time time, devs_results *results)
{
    for (size_t i = 0; i < node->assembly.models.count; i++) {
        const devs_model *model = node->assembly.models.items[i];
        if (devs_model_is_looping(model, time))
            devs_results_add_looping(results, model->leaf, devs_path(model));
    }
}

void devs_node_close(devs_node *node)
{
    for (size_t i = 0; i < node->assembly.models.count; i++) {
        devs_model *model = node->assembly.models.items[i];
        if (!model->started)
            continue;
        model->started = false;
        node->world.running = model;
        node->simulators[i]->converter->close(model);
    }
}
