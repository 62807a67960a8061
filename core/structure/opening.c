/* Makes the structure from a scenario, and finds how far each executive's changes can reach. */
#include "core/structure/structure.h"

typedef struct opener {
    devs_structure *structure;
    devs_graph *graph;
    const devs_interface *const *interfaces;
    const devs_element *executive; /* the one whose reach is being found */
} opener;

static devs_terminal *terminal_at(const opener *self, devs_element *parent, const devs_component *child,
                                  const char *port, bool is_target)
{
    devs_element *element = child ? devs_graph_child(parent, child->definition->name, child->copy) : parent;
    return devs_graph_add_terminal(self->graph, element, port, child ? is_target : !is_target);
}

static bool fill(const opener *self, devs_element *element, const devs_component *component)
{
    const devs_composition *inside = component->definition->inside;
    if (!inside) {
        devs_graph_make_leaf(self->graph, element, self->interfaces[component->rank],
                             devs_id(component->rank, 0));
        element->is_external = component->definition->ports != NULL;
        if (component->is_executive)
            element->parent->executive = element;
        return true;
    }

    for (size_t i = 0; i < component->children->count; i++) {
        const devs_component *child = component->children->items[i];
        devs_element *added =
            devs_graph_add(self->graph, element, child->definition->name, child->copy, child->path);
        if (!added || !fill(self, added, child))
            return false;
    }
    for (size_t i = 0; i < inside->edges.count; i++) {
        const devs_edge *edge = &inside->edges.items[i];
        devs_terminal *source = terminal_at(self, element, devs_child_at(component, edge->source),
                                            edge->coupling->source.port, false);
        devs_terminal *target = terminal_at(self, element, devs_child_at(component, edge->target),
                                            edge->coupling->target.port, true);
        if (!source || !target || !devs_graph_couple(self->graph, source, target, edge->coupling->delay))
            return false;
    }
    return true;
}

static bool tie(const opener *self, const devs_element *leaf, devs_time delay)
{
    devs_route route = {
        .sender = devs_id_rank(self->executive->id), .receiver = devs_id_rank(leaf->id), .delay = delay};
    return DEVS_APPEND(self->graph->arena, &self->structure->ties, route);
}

static bool reach_inside(const opener *self, devs_element *element)
{
    for (devs_element *child = devs_ordered_first(&element->children); child;
         child = devs_ordered_next(child))
        if (!reach_inside(self, child))
            return false;
    element->is_volatile = element->is_leaf;
    return !element->is_leaf || tie(self, element, 0);
}

/* A sender's routes are looked up at the instant of sending, so it is tied to the executive with no delay,
 * whatever the delay of its couplings. */
static bool reach_senders(const opener *self, const devs_terminal *terminal)
{
    for (void *hook = devs_ordered_first(&terminal->incoming); hook; hook = devs_ordered_next(hook)) {
        const devs_terminal *source = DEVS_OWNER(hook, devs_graph_coupling, incoming)->source;
        devs_element *leaf = source->element->is_leaf ? source->element : source->element->executive;
        if (leaf)
            leaf->is_volatile = true;
        if (!devs_graph_follow(self->graph) || !(leaf ? tie(self, leaf, 0) : reach_senders(self, source)))
            return false;
    }
    return true;
}

/* A receiver that has its own executive is skipped: reach_senders ties it to its senders. */
static bool reach_receivers(const opener *self, const devs_terminal *terminal, devs_time delay)
{
    if (terminal->element->is_leaf)
        return tie(self, terminal->element, delay);
    if (terminal->element->executive && terminal->is_input)
        return true;

    for (const devs_graph_coupling *next = devs_ordered_first(&terminal->outgoing); next;
         next = devs_ordered_next(next))
        if (!devs_graph_follow(self->graph) ||
            !reach_receivers(self, next->target, devs_time_add(delay, next->delay)))
            return false;
    return true;
}

/* Only the outermost executives matter, since each could remove all that is inside its model. */
static bool find_reaches(opener *self, devs_element *element)
{
    if (!element->executive) {
        for (devs_element *child = devs_ordered_first(&element->children); child;
             child = devs_ordered_next(child))
            if (!find_reaches(self, child))
                return false;
        return true;
    }

    self->executive = element->executive;
    for (const devs_terminal *port = devs_ordered_first(&element->terminals); port;
         port = devs_ordered_next(port))
        if (!(port->is_input ? reach_senders(self, port) : reach_receivers(self, port, 0)))
            return false;
    return reach_inside(self, element);
}

static bool list_routes(devs_graph *graph, const devs_element *element)
{
    for (const devs_terminal *port = devs_ordered_first(&element->terminals); port;
         port = devs_ordered_next(port))
        if (port->is_input != element->is_leaf && !devs_graph_list_routes(graph, port))
            return false;
    return true;
}

static bool list_volatiles(devs_structure *structure)
{
    devs_graph *graph = &structure->graph;
    graph->followed = 0;
    graph->edits = &structure->edits;
    graph->edit_arena = graph->arena;
    for (void *hook = devs_ordered_first(&graph->leaves); hook; hook = devs_ordered_next(hook)) {
        const devs_element *leaf = DEVS_OWNER(hook, devs_element, by_id);
        if (leaf->is_volatile && !(DEVS_APPEND(graph->arena, &structure->volatiles, devs_id_rank(leaf->id)) &&
                                   list_routes(graph, leaf)))
            return false;
    }
    return list_routes(graph, graph->top);
}

bool devs_structure_open(devs_structure *structure, devs_arena *arena, const devs_scenario *scenario,
                         const devs_interface *const *interfaces)
{
    *structure = (devs_structure){.graph = {.arena = arena, .refusal = arena->error},
                                  .most_changes = scenario->settings.max_steps_per_instant,
                                  .scratch = devs_arena_new(arena)};
    opener self = {structure, &structure->graph, interfaces, NULL};
    devs_element *top = structure->graph.top = devs_graph_add(self.graph, NULL, "", DEVS_NO_COPY, "");
    if (!top || !structure->scratch)
        return false;

    top->interface = &scenario->top->definition->inside->interface;
    top->id = DEVS_OUTSIDE_ID;
    return fill(&self, top, scenario->top) && find_reaches(&self, top) && list_volatiles(structure);
}

void devs_structure_keep_fixed(const devs_structure *structure, devs_routes *routes)
{
    size_t kept = 0;
    for (size_t i = 0; i < routes->count; i++) {
        const devs_element *sender = devs_graph_leaf(&structure->graph, devs_id(routes->items[i].sender, 0));
        if (sender && !sender->is_volatile)
            routes->items[kept++] = routes->items[i];
    }
    routes->count = kept;
}
