#include "core/scenario/plan.h"

#include "core/scenario/path.h"

#include <string.h>

typedef struct planner {
    devs_components *leaves;
    size_t edge_count;
} planner;

static int compare_ends(const devs_component *a, const char *a_port, const devs_component *b,
                        const char *b_port)
{
    if (a == b)
        return strcmp(a_port, b_port);
    if (!a || !b)
        return a ? 1 : -1;
    int order = strcmp(a->name, b->name);
    return order ? order : DEVS_COMPARE(a->copy, b->copy);
}

static int compare_sources(const void *left, const void *right)
{
    const devs_edge *a = left;
    const devs_edge *b = right;
    return compare_ends(a->source, a->coupling->source.port, b->source, b->coupling->source.port);
}

static int compare_meanings(const devs_edge *a, const devs_edge *b)
{
    int order = compare_sources(a, b);
    order = order ? order
                  : compare_ends(a->target, a->coupling->target.port, b->target, b->coupling->target.port);
    return order ? order : DEVS_COMPARE(a->coupling->delay, b->coupling->delay);
}

static int compare_edges(const void *left, const void *right)
{
    const devs_edge *a = left;
    const devs_edge *b = right;
    int order = compare_meanings(a, b);
    return order ? order : DEVS_COMPARE(a->coupling, b->coupling);
}

const devs_edge *devs_find_edges(const devs_component *parent, const devs_component *source, const char *port,
                                 size_t *count)
{
    const devs_composition *inside = parent->inside;
    devs_coupling coupling = {.source.port = port};
    devs_edge wanted = {.source = source, .coupling = &coupling};

    size_t first =
        devs_lower_bound(&wanted, inside->edges.items, inside->edges.count, sizeof wanted, compare_sources);
    size_t end = first;
    while (end < inside->edges.count && compare_sources(&wanted, &inside->edges.items[end]) == 0)
        end++;
    *count = end - first;
    return *count ? &inside->edges.items[first] : NULL;
}

/* At the top a bare name needs no partner, so a forgotten port would otherwise pass unnoticed. */
static bool check_not_a_model(const devs_component *top, const char *port, devs_origin origin)
{
    for (size_t i = 0; i < top->inside->children.count; i++)
        if (strcmp(top->inside->children.items[i]->name, port) == 0)
            return DEVS_REFUSE(top->arena->error, origin,
                               "\"%s\" is a model; name one of its ports, as in %s.PORT", port, port);
    return true;
}

/* The components at one end of a coupling. The enclosing model counts as one, which is NULL. */
static devs_matches find_end(const devs_component *parent, const devs_coupling *coupling, bool is_target)
{
    static devs_component *const enclosing = NULL;
    const devs_end *end = is_target ? &coupling->target : &coupling->source;
    if (!end->model) {
        devs_interface *own = &parent->inside->interface;
        devs_ports *ports = is_target ? &own->outputs : &own->inputs;
        bool named = devs_find_port(ports, end->port) >= 0 ||
                     ((*parent->path || check_not_a_model(parent, end->port, coupling->origin)) &&
                      DEVS_APPEND(parent->arena, ports, (devs_port){.name = end->port}));
        return (devs_matches){&enclosing, named};
    }

    devs_matches matches = devs_find_children(parent, end->model, coupling->origin);
    if (matches.count == 0 || !matches.members[0]->inside)
        return matches;

    const devs_interface *interface = &matches.members[0]->inside->interface;
    if (devs_find_port(is_target ? &interface->inputs : &interface->outputs, end->port) >= 0)
        return matches;
    devs_refuse_port(interface, is_target, end->port, matches.members[0]->path, coupling->origin,
                     parent->arena->error);
    return (devs_matches){0};
}

static bool add_edges(planner *self, const devs_component *parent, const devs_coupling *coupling)
{
    devs_error *error = parent->arena->error;
    bool both_bare = !coupling->source.model && !coupling->target.model;
    if (both_bare && !check_not_a_model(parent, coupling->source.port, coupling->origin))
        return false;
    if (both_bare)
        return DEVS_REFUSE(
            error, coupling->origin,
            "\"%s\" joins an input of %s straight to an output; name a component's port, as in a.out",
            coupling->text, devs_component_title(parent));

    devs_matches sources = find_end(parent, coupling, false);
    devs_matches targets = find_end(parent, coupling, true);
    self->edge_count += sources.count * targets.count;
    if (self->edge_count > DEVS_MOST_ROUTES)
        return DEVS_REFUSE(error, coupling->origin, "the couplings join more than the limit of %d pairs",
                           DEVS_MOST_ROUTES);

    for (size_t i = 0; i < sources.count; i++) {
        for (size_t j = 0; j < targets.count; j++) {
            devs_edge edge = {sources.members[i], targets.members[j], coupling};
            if (edge.source && edge.source == edge.target && coupling->delay == 0)
                return DEVS_REFUSE(error, coupling->origin,
                                   "\"%s\" couples %s to itself, which needs a delay: add \"after TIME\"",
                                   coupling->text, edge.source->path);
            if (!DEVS_APPEND(parent->arena, &parent->inside->edges, edge))
                return false;
        }
    }
    return devs_ok(error);
}

static bool resolve_couplings(planner *self, const devs_component *parent)
{
    devs_composition *inside = parent->inside;
    for (size_t i = 0; i < inside->couplings.count; i++)
        if (!add_edges(self, parent, &inside->couplings.items[i]))
            return false;

    DEVS_SORT(&inside->edges, compare_edges);
    for (size_t i = 1; i < inside->edges.count; i++) {
        const devs_edge *edge = &inside->edges.items[i];
        if (compare_meanings(edge - 1, edge) == 0)
            return DEVS_REFUSE(parent->arena->error, edge->coupling->origin,
                               "duplicate coupling \"%s\": it repeats \"%s\"", edge->coupling->text,
                               edge[-1].coupling->text);
    }
    return true;
}

static bool plan(planner *self, devs_component *component);

static bool plan_selected(planner *self, const devs_component *parent, const devs_entry *entry)
{
    devs_matches matches = devs_find_children(parent, entry->key, entry->origin);
    bool any = false;
    for (size_t i = 0; i < matches.count; i++) {
        any |= !matches.members[i]->planned;
        if (!plan(self, matches.members[i]))
            return false;
    }
    return any || DEVS_REFUSE(parent->arena->error, entry->origin, "select lists \"%s\" twice", entry->key);
}

static bool plan(planner *self, devs_component *component)
{
    if (component->planned)
        return true;
    component->planned = true;

    const devs_composition *inside = component->inside;
    if (!inside) {
        component->rank = (uint32_t)self->leaves->count;
        return DEVS_APPEND(component->arena, self->leaves, component);
    }

    if (!devs_index_children(component))
        return false;
    for (size_t i = 0; i < inside->select.count; i++)
        if (!plan_selected(self, component, &inside->select.items[i]))
            return false;
    for (size_t i = 0; i < inside->children.count; i++)
        if (!plan(self, inside->children.items[i]))
            return false;
    return resolve_couplings(self, component);
}

bool devs_plan(devs_component *top, devs_components *leaves)
{
    return plan(&(planner){.leaves = leaves}, top);
}
