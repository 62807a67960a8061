#include "core/structure/live.h"

static int compare_routes(const devs_live_route *a, const devs_live_route *b)
{
    if (a->sender != b->sender)
        return DEVS_COMPARE(a->sender, b->sender);
    if (a->output != b->output)
        return DEVS_COMPARE(a->output, b->output);
    if (a->receiver != b->receiver)
        return DEVS_COMPARE(a->receiver, b->receiver);
    if (a->input_order != b->input_order)
        return DEVS_COMPARE(a->input_order, b->input_order);
    return DEVS_COMPARE(a->delay, b->delay);
}

/* Never returns 0, so that a search finds the first of several equal routes, and a new one is inserted before
 * them. */
static int compare_listings(const void *left, const void *right)
{
    const devs_listing *a = left;
    const devs_listing *b = right;
    return compare_routes(&a->route, &b->route) > 0 ? 1 : -1;
}

static devs_listing *find_from(const devs_ordered *table, devs_live_route route)
{
    return devs_ordered_from(table, &(devs_listing){.route = route}, compare_listings);
}

devs_listing *devs_live_add(devs_ordered *table, devs_arena *arena, const devs_live_route *route)
{
    devs_listing *listing = DEVS_BORROW(arena, devs_listing, 0);
    if (listing) {
        listing->route = *route;
        devs_ordered_insert(table, listing, compare_listings);
    }
    return listing;
}

bool devs_live_drop(devs_ordered *table, devs_arena *arena, const devs_live_route *route)
{
    devs_listing *listing = find_from(table, *route);
    if (!listing || compare_routes(&listing->route, route) != 0)
        return false;

    devs_ordered_remove(table, listing);
    devs_give_back(arena, listing);
    return true;
}

bool devs_live_edit(devs_ordered *table, devs_arena *arena, const devs_edit *edit)
{
    return edit->kind == DEVS_ADD_ROUTE ? devs_live_add(table, arena, &edit->route) != NULL
                                        : devs_live_drop(table, arena, &edit->route);
}

static const devs_listing *if_from(const devs_listing *listing, devs_leaf_id sender, uint32_t output)
{
    return listing && listing->route.sender == sender && listing->route.output == output ? listing : NULL;
}

const devs_listing *devs_live_first(const devs_ordered *table, devs_leaf_id sender, uint32_t output)
{
    return table->root ? if_from(find_from(table, (devs_live_route){.sender = sender, .output = output}),
                                 sender, output)
                       : NULL;
}

const devs_listing *devs_live_next(const devs_listing *listing)
{
    return if_from(devs_ordered_next(listing), listing->route.sender, listing->route.output);
}

bool devs_live_route_input(const devs_live_route *route, const char *path, devs_time now, devs_value value,
                           devs_input *input, devs_error *error)
{
    *input = (devs_input){.sender = devs_id_rank(route->sender),
                          .sender_added = devs_id_added(route->sender),
                          .receiver = devs_id_rank(route->receiver),
                          .receiver_added = devs_id_added(route->receiver),
                          .port = route->input,
                          .value = value,
                          .sender_path = route->sender == DEVS_OUTSIDE_ID ? NULL : path};
    return devs_route_due(&(devs_route){.delay = route->delay}, path, now, &input->due, error);
}
