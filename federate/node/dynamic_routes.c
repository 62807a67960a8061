#include "federate/node/dynamic_routes.h"

#include "federate/node/delivery.h"

static int compare_endpoints(const void *left, const void *right)
{
    return DEVS_COMPARE(((const devs_endpoint *)left)->id, ((const devs_endpoint *)right)->id);
}

/* Stops the steps at this instant. Its arrivals rank below 0, and so are still taken. */
void devs_dynamic_routes_hold(devs_dynamic_routes *dynamic_routes)
{
    devs_node *node = dynamic_routes->node;
    devs_event_key first_step = {node->world.clock.now, 0};
    node->limit = devs_earlier(node->limit, first_step);
    devs_world_shorten_grant(&node->world, first_step);
}

static void hold(void *dynamic_routes)
{
    devs_dynamic_routes_hold(dynamic_routes);
}

bool devs_dynamic_routes_open(devs_node *node)
{
    if (node->dynamic_routes)
        return true;

    devs_arena *arena = node->world.arena;
    devs_dynamic_routes *dynamic_routes = DEVS_NEW(arena, devs_dynamic_routes, 1);
    devs_arena *scratch = devs_arena_new(arena);
    if (!dynamic_routes || !scratch)
        return false;

    *dynamic_routes = (devs_dynamic_routes){.node = node,
                                            .drafts = {.arena = arena,
                                                       .registry = node->assembly.registry,
                                                       .asked = hold,
                                                       .context = dynamic_routes},
                                            .scratch = scratch};
    node->dynamic_routes = dynamic_routes;
    node->world.dynamic.drafts = &dynamic_routes->drafts;
    node->world.has_processes |= node->assembly.has_dynamic_simulator;
    return true;
}

static bool deliver(const devs_endpoint *receiver, uint32_t port, devs_value value, bool in_step)
{
    return devs_node_deliver(receiver->dynamic_routes->node, receiver->leaf, port, value, in_step);
}

devs_endpoint *devs_dynamic_routes_add_endpoint(devs_dynamic_routes *dynamic_routes, devs_leaf_id id,
                                                devs_model *leaf, bool is_volatile)
{
    size_t outputs = is_volatile ? leaf->type->interface.outputs.count : 0;
    devs_endpoint *endpoint =
        DEVS_BORROW(dynamic_routes->node->world.arena, devs_endpoint, outputs * sizeof(devs_ordered));
    if (endpoint) {
        *endpoint = (devs_endpoint){.id = id,
                                    .dynamic_routes = dynamic_routes,
                                    .leaf = leaf,
                                    .input = deliver,
                                    .outputs = is_volatile ? (devs_ordered *)(endpoint + 1) : NULL};
        devs_ordered_insert(&dynamic_routes->endpoints, endpoint, compare_endpoints);
    }
    return endpoint;
}

void devs_dynamic_routes_remove_endpoint(devs_endpoint *endpoint)
{
    devs_ordered_remove(&endpoint->dynamic_routes->endpoints, endpoint);
    devs_give_back(endpoint->dynamic_routes->node->world.arena, endpoint);
}

bool devs_dynamic_routes_make_volatile(devs_dynamic_routes *dynamic_routes, uint32_t rank)
{
    devs_model *leaf = devs_assembly_find(&dynamic_routes->node->assembly, rank);
    if (!leaf || devs_dynamic_routes_find(dynamic_routes, devs_id(rank, 0)))
        return DEVS_FAIL(dynamic_routes->node->world.error,
                         "protocol error: a volatile model is repeated, or is not here");
    return devs_dynamic_routes_add_endpoint(dynamic_routes, devs_id(rank, 0), leaf, true) != NULL;
}

devs_endpoint *devs_dynamic_routes_find(const devs_dynamic_routes *dynamic_routes, devs_leaf_id id)
{
    return devs_ordered_find(&dynamic_routes->endpoints, &(devs_endpoint){.id = id}, compare_endpoints);
}

static devs_endpoint *if_added_by(devs_endpoint *endpoint, uint32_t rank)
{
    return endpoint && devs_id_rank(endpoint->id) == rank ? endpoint : NULL;
}

devs_endpoint *devs_dynamic_routes_first_added(const devs_dynamic_routes *dynamic_routes, uint32_t rank)
{
    return if_added_by(devs_ordered_from(&dynamic_routes->endpoints, &(devs_endpoint){.id = devs_id(rank, 1)},
                                         compare_endpoints),
                       rank);
}

devs_endpoint *devs_dynamic_routes_next_added(const devs_endpoint *endpoint)
{
    return if_added_by(devs_ordered_next(endpoint), devs_id_rank(endpoint->id));
}

devs_model *devs_node_leaf(const devs_node *node, devs_leaf_id id)
{
    const devs_endpoint *endpoint =
        node->dynamic_routes ? devs_dynamic_routes_find(node->dynamic_routes, id) : NULL;
    if (endpoint)
        return endpoint->final_results ? NULL : endpoint->leaf;
    return devs_id_added(id) ? NULL : devs_assembly_find(&node->assembly, devs_id_rank(id));
}

static bool deliver_from(const devs_endpoint *sender, const devs_listing *listing, devs_value value)
{
    const devs_endpoint *receiver = listing->receiver;
    devs_model_call *call = &sender->dynamic_routes->node->world.call;
    call->sender = (devs_sender_path){devs_path(sender->leaf), sender->dynamic_model != NULL};
    bool is_taken = receiver->input(receiver, listing->route.input, value, true);
    call->sender = (devs_sender_path){0};
    return is_taken;
}

bool devs_dynamic_routes_carry(const devs_endpoint *sender, uint32_t output, devs_value value)
{
    devs_node *node = sender->dynamic_routes->node;
    for (const devs_listing *listing = devs_ordered_first(&sender->outputs[output]); listing;
         listing = devs_ordered_next(listing)) {
        const devs_live_route *route = &listing->route;
        devs_input input;

        /* Exports come last, and the first has the least lookahead. */
        if (!listing->receiver)
            return devs_node_export(node, sender->leaf, output, value, route->delay);
        if (route->delay == 0 ? !deliver_from(sender, listing, value)
                              : !(devs_live_route_input(route, devs_path(sender->leaf), node->world.clock.now,
                                                        value, &input, node->world.error) &&
                                  devs_node_post(node, &input)))
            return false;
    }
    return true;
}

bool devs_dynamic_routes_input(const devs_dynamic_routes *dynamic_routes, const devs_input *input)
{
    const devs_endpoint *receiver =
        devs_dynamic_routes_find(dynamic_routes, devs_id(input->receiver, input->receiver_added));
    DEVS_ASSERT(receiver);
    return receiver->input(receiver, input->port, input->value, false);
}

static bool is_gone(const void *node, const devs_input *input)
{
    return !devs_node_leaf(node, devs_id(input->receiver, input->receiver_added));
}

void devs_dynamic_routes_purge(const devs_dynamic_routes *dynamic_routes)
{
    devs_inbox_purge(&dynamic_routes->node->inbox, is_gone, dynamic_routes->node);
}

bool devs_dynamic_routes_report_removed(const devs_dynamic_routes *dynamic_routes, uint32_t rank,
                                        devs_results *results)
{
    const devs_endpoint *endpoint = devs_dynamic_routes_find(dynamic_routes, devs_id(rank, 0));
    const devs_results *kept = endpoint ? endpoint->final_results : NULL;
    for (size_t i = 0; kept && i < kept->statistics.count; i++) {
        const devs_statistic *statistic = &kept->statistics.items[i];
        devs_results_add(results, rank, statistic->path, statistic->name, statistic->value);
    }
    return kept != NULL;
}
