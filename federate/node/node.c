#include "federate/node/node.h"

#include "core/control/budget.h"
#include "core/model/sender.h"
#include "core/platform/clock.h"
#include "federate/node/dynamic_routes.h"
#include "federate/node/wiring.h"

/* Among the node's own ranks, arrivals come just before the first model. */
enum { ARRIVAL = -1 };

/* Enough steps to make reading the wall clock cheap, and few enough in case they suddenly become slow. */
enum { LONGEST_SLICE = 256 };

static const double PROGRESS_SECONDS = 0.001;

void devs_node_init(devs_node *node, devs_arena *arena, const devs_registry *registry, devs_settings settings)
{
    *node = (devs_node){
        .world = {.arena = arena, .error = arena->error, .settings = settings, .registry = registry},
        .assembly = {.world = &node->world, .registry = registry},
        .arrival_rank = ARRIVAL,
        .active_next = devs_start_of_instant(DEVS_TIME_NEVER),
        .inbox.arena = arena,
        .slice = 1,
    };
}

DEVS_HOT bool deliver(devs_node *node, devs_model *model, uint32_t port, devs_value value)
{
    devs_simulator *simulator = node->simulators[model->rank];
    if (!simulator->kind->input(simulator->state, model, port, value))
        return false;
    devs_world_shorten_grant(&node->world, devs_node_ask_next(node, simulator));
    return true;
}

static bool post(devs_node *node, const devs_action *action, devs_value value)
{
    const devs_route *route = action->route;
    devs_input input = {.sender = route->sender,
                        .receiver = route->receiver,
                        .port = route->input,
                        .value = value,
                        .sender_path = devs_path(action->model)};
    return devs_route_due(route, input.sender_path, node->world.clock.now, &input.due, node->world.error) &&
           devs_node_post(node, &input);
}

DEVS_NOINLINE static bool act(devs_node *node, const devs_action *action, devs_value value)
{
    switch (action->kind) {
    case DEVS_CHECK_KIND:
        return devs_model_accepts(action->model, action->boundary, value);
    case DEVS_POST:
        return post(node, action, value);
    case DEVS_FOLLOW_LIVE_ROUTES:
        return devs_dynamic_routes_carry(action->endpoint, action->port, value);
    default:
        return devs_node_export(node, action->model, action->port, value, action->lookahead);
    }
}

static bool trace(void *context, const devs_model *model, uint32_t port, devs_value value)
{
    const devs_node *node = context;
    return node->listener.row(node->listener.context, model, port, value);
}

DEVS_NOINLINE static bool write_rows(devs_node *node, const devs_model *sender)
{
    for (const devs_sending *sending = node->world.outbox.storage.items; sending != node->world.outbox.end;
         sending++)
        if (!trace(node, sender, devs_port_of(sender, sending), sending->slot.value))
            return false;
    return true;
}

DEVS_HOT bool carry(void *context, devs_model *sender, uint32_t port, devs_value value)
{
    devs_node *node = context;
    const devs_actions *table = node->actions[sender->rank];
    for (size_t i = 0; table && i < table[port].count; i++) {
        const devs_action *action = &table[port].items[i];
        if (!(action->kind == DEVS_DELIVER ? deliver(node, action->model, action->port, value)
                                           : act(node, action, value)))
            return false;
    }
    return true;
}

/* A step's (y,t) messages. All its trace rows are written first, so that if a receiver fails, the trace does
 * not depend on which federate that receiver is on. */
static bool announce(void *context, devs_model *sender)
{
    devs_node *node = context;
    if (node->listener.row && !write_rows(node, sender))
        return false;
    for (const devs_sending *sending = node->world.outbox.storage.items; sending != node->world.outbox.end;
         sending++)
        if (!carry(node, sender, devs_port_of(sender, sending), sending->slot.value))
            return false;
    return true;
}

bool devs_node_start(devs_node *node, devs_converters converters, const devs_routes *routes,
                     const devs_exports *exports, devs_listener listener)
{
    node->converters = converters;
    node->listener = listener;
    node->world.next_rank = (uint32_t)node->assembly.models.count;
    if (!devs_wire_node(node, routes, exports) || !devs_assembly_claim_process(&node->assembly))
        return false;

    size_t opened = 0;
    for (size_t i = 0; i < node->assembly.models.count; i++) {
        devs_simulator *simulator = node->simulators[i];
        if (simulator->state)
            continue;

        simulator->network.announce = announce;
        simulator->network.trace = listener.row ? trace : NULL;
        simulator->network.carry = carry;
        simulator->network.context = node;
        simulator->state = simulator->kind->open(&simulator->network);
        if (!simulator->state || !devs_heap_reserve(node->world.arena, &node->heap, ++opened))
            return false;
        devs_node_ask_next(node, simulator);
    }
    return true;
}

void devs_node_set_row_listener(devs_node *node, devs_row_listener *row)
{
    bool changes = !row != !node->listener.row;
    node->listener.row = row;
    for (size_t i = 0; changes && i < node->assembly.models.count; i++) {
        node->simulators[i]->network.trace = row ? trace : NULL;
        devs_mark_leaving_wires(node, node->assembly.models.items[i]);
    }
}

bool devs_node_input(devs_node *node, const devs_input *input)
{
    if (input->due > node->world.clock.now)
        return devs_inbox_post(&node->inbox, input);

    node->world.call.stepping = NULL;
    node->world.call.sender = devs_input_sender(input);
    bool is_taken = input->receiver_added
                        ? devs_dynamic_routes_input(node->dynamic_routes, input)
                        : devs_node_deliver(node, devs_assembly_find(&node->assembly, input->receiver),
                                            input->port, input->value, false);
    node->world.call.sender = (devs_sender_path){0};
    return is_taken;
}

static devs_event_key next_arrival(const devs_node *node)
{
    return (devs_event_key){devs_inbox_next(&node->inbox), ARRIVAL};
}

devs_event_key devs_node_next(const devs_node *node)
{
    devs_event_key next =
        devs_earlier(devs_earlier(node->active_next, devs_heap_next(&node->heap)), next_arrival(node));
    if (next.time == DEVS_TIME_NEVER)
        return devs_start_of_instant(DEVS_TIME_NEVER);
    next.rank = next.rank == ARRIVAL ? node->arrival_rank : node->assembly.models.items[next.rank]->leaf;
    return next;
}

/* Converts a key from the scenario's ranks to the node's own. */
static devs_event_key to_own_ranks(const devs_node *node, devs_event_key event_key)
{
    if (event_key.time == DEVS_TIME_NEVER || event_key.rank <= node->arrival_rank)
        return devs_start_of_instant(event_key.time);
    event_key.rank =
        event_key.rank < 0 ? 0 : devs_assembly_first_model(&node->assembly, (uint32_t)event_key.rank);
    return event_key;
}

DEVS_NOINLINE static bool take_arrival(devs_node *node)
{
    const devs_input *input = devs_inbox_take(&node->inbox);
    devs_world_tick(&node->world, input->due);
    if (!devs_node_input(node, input))
        return false;
    if (node->dynamic_routes)
        devs_dynamic_routes_purge(node->dynamic_routes);
    return true;
}

/* Swaps the active simulator with the earliest in the heap. */
DEVS_HOT void change_active(devs_node *node)
{
    devs_heap_entry first = node->heap.items[1];
    DEVS_ASSERT(!node->active || node->active->heap_node.position == 0);
    if (node->active_next.time == DEVS_TIME_NEVER) {
        devs_heap_set(&node->heap, first.heap_node, node->active_next);
    } else {
        first.heap_node->position = 0;
        devs_heap_fill(&node->heap, 1, &node->active->heap_node, node->active_next);
    }
    node->active = (devs_simulator *)first.heap_node;
    node->active_next = first.event_key;
}

static bool run_slice(devs_node *node, uint64_t steps)
{
    devs_world *world = &node->world;
    for (world->grant.steps_left = steps; world->grant.steps_left > 0;) {
        if (node->heap.count > 0 && devs_before(node->heap.items[1].event_key, node->active_next))
            change_active(node);

        devs_event_key end = devs_earlier(node->limit, next_arrival(node));
        if (devs_before(node->active_next, end)) {
            const devs_simulator *active = node->active;
            world->grant.horizon = devs_earlier(end, devs_heap_next(&node->heap));
            DEVS_ASSERT(devs_world_allows(world, active->kind->next(active->state)));
            if (!active->kind->run(active->state))
                return false;
            node->active_next = active->kind->next(active->state);
        } else if (!devs_before(end, node->limit)) {
            return true;
        } else if (!take_arrival(node)) {
            return false;
        }
    }
    return true;
}

/* Steps are taken in slices so that the observer can end the run. Where a slice ends has no other effect. */
bool devs_node_run(devs_node *node, devs_event_key horizon, uint64_t steps)
{
    const devs_world *world = &node->world;
    node->limit = to_own_ranks(node, horizon);
    if (node->dynamic_routes && devs_drafts_are_pending(&node->dynamic_routes->drafts))
        devs_dynamic_routes_hold(node->dynamic_routes);
    if (!node->observer.on_progress)
        return run_slice(node, steps);

    for (double before = devs_wall_seconds(); steps > node->slice;) {
        if (!run_slice(node, node->slice))
            return false;
        if (world->grant.steps_left > 0)
            return true;

        double now = devs_wall_seconds();
        if (now >= node->next_progress) {
            node->next_progress = now + PROGRESS_SECONDS;
            node->observer.on_progress(
                node->observer.context,
                &(devs_progress){.now = world->clock.now, .transitions = world->transitions});
        }
        if (!devs_ok(world->error))
            return false;

        uint64_t slice = devs_adapt_budget(node->slice, node->slice, now - before);
        steps -= node->slice;
        node->slice = slice < LONGEST_SLICE ? slice : LONGEST_SLICE;
        before = now;
    }
    return run_slice(node, steps);
}
