#include "bus/dispatcher.h"

static bool is_local(const devs_federation *federation, const devs_route *route)
{
    uint32_t home = devs_leaf(federation, route->sender)->federate;
    devs_abilities abilities = federation->abilities[home];
    return home == devs_leaf(federation, route->receiver)->federate && abilities.routes &&
           (route->delay == 0 || abilities.horizons);
}

/* Routes come in order of sender and output, so an output that is already exported is the last. */
static bool add_export(devs_arena *arena, devs_exports *exports, const devs_route *route, devs_time lookahead)
{
    size_t count = exports->count;
    if (count == 0 || exports->items[count - 1].leaf != route->sender ||
        exports->items[count - 1].output != route->output)
        return DEVS_APPEND(arena, exports, ((devs_export){route->sender, route->output, lookahead}));

    devs_export *last = &exports->items[count - 1];
    last->lookahead = devs_time_least(last->lookahead, lookahead);
    return true;
}

/* Within its group an input has effects when it is due. From another group they must first come back. */
static devs_time lookahead_of(const devs_groups *groups, const devs_route *route)
{
    return devs_time_add(route->delay, devs_lookahead(groups, devs_group_of_leaf(groups, route->receiver),
                                                      devs_group_of_leaf(groups, route->sender)));
}

static bool add_route(devs_dispatcher *dispatcher, devs_arena *arena, const devs_route *route)
{
    devs_share *share = &dispatcher->shares[devs_leaf(dispatcher->federation, route->sender)->federate];
    if (is_local(dispatcher->federation, route))
        return DEVS_APPEND(arena, &share->routes, *route);
    return DEVS_APPEND(arena, &dispatcher->routes, *route) &&
           add_export(arena, &share->exports, route, lookahead_of(&dispatcher->groups, route));
}

bool devs_dispatcher_init(devs_dispatcher *dispatcher, devs_arena *arena, const devs_federation *federation)
{
    const devs_scenario *scenario = federation->scenario;
    *dispatcher = (devs_dispatcher){.federation = federation,

                                    .shares = DEVS_NEW(arena, devs_share, devs_federate_count(federation))};

    devs_routes routes = {0};
    if (!dispatcher->shares ||
        !devs_flatten(scenario->top, &scenario->leaves, federation->interfaces, NULL, &routes) ||
        !devs_find_groups(&dispatcher->groups, scenario, &routes))
        return false;

    for (size_t i = 0; i < routes.count; i++)
        if (!add_route(dispatcher, arena, &routes.items[i]))
            return false;
    return true;
}

bool devs_dispatcher_route(const devs_dispatcher *dispatcher, const devs_output *output,
                           devs_forward *forward, void *context, devs_error *overflow)
{
    const devs_federation *federation = dispatcher->federation;
    devs_route_span routes = devs_routes_from(&dispatcher->routes, output->leaf, output->port);
    for (size_t i = 0; i < routes.count; i++) {
        const devs_route *route = &routes.items[i];
        devs_time due = 0;
        if (!devs_route_due(route, devs_leaf(federation, route->sender)->path, output->stamp.time, &due,
                            overflow))
            return true;

        /* An undelayed input keeps its t and ε1, and is one hop later. */
        devs_stamped_input input = {
            .stamp = route->delay ? (devs_stamp){.time = due} : devs_stamp_hop(output->stamp),
            .input = {due, route->sender, route->receiver, route->input, output->value},
            .delayed = route->delay > 0,
        };
        if (!forward(context, devs_leaf(federation, route->receiver)->federate, &input))
            return false;
    }
    return true;
}
