#include "core/scenario/plan.h"

#include "core/scenario/path.h"

#include <string.h>

typedef struct planner {
    devs_components *leaves;
    size_t edge_count;
    size_t edges_followed; /* by one value from every output */
} planner;

bool devs_refuse_model_count(devs_error *error, devs_origin origin)
{
    return DEVS_REFUSE(error, origin, "the scenario has more than the limit of %d models", DEVS_MOST_MODELS);
}

bool devs_refuse_pair_count(devs_error *error, devs_origin origin)
{
    return DEVS_REFUSE(error, origin, "the couplings join more than the limit of %d pairs", DEVS_MOST_ROUTES);
}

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

static devs_edge *first_edge(const devs_component *parent, const devs_component *source, const char *port)
{
    const devs_composition *inside = parent->inside;
    devs_coupling coupling = {.source.port = port};
    devs_edge wanted = {.source = source, .coupling = &coupling};

    size_t first =
        devs_lower_bound(&wanted, inside->edges.items, inside->edges.count, sizeof wanted, compare_sources);
    bool found = first < inside->edges.count && compare_sources(&wanted, &inside->edges.items[first]) == 0;
    return found ? &inside->edges.items[first] : NULL;
}

const devs_edge *devs_find_edges(const devs_component *parent, const devs_component *source, const char *port,
                                 size_t *count)
{
    const devs_edge *first = first_edge(parent, source, port);
    size_t most = first ? parent->inside->edges.count - (size_t)(first - parent->inside->edges.items) : 0;
    for (*count = 0; *count < most && compare_sources(first, first + *count) == 0;)
        ++*count;
    return first;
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

static bool count_edges(planner *self, const devs_component *parent, const devs_coupling *coupling)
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
    return self->edge_count > DEVS_MOST_ROUTES ? devs_refuse_pair_count(error, coupling->origin)
                                               : devs_ok(error);
}

static bool add_edges(const devs_component *parent, const devs_coupling *coupling)
{
    devs_error *error = parent->arena->error;
    devs_matches sources = find_end(parent, coupling, false);
    devs_matches targets = find_end(parent, coupling, true);

    for (size_t i = 0; i < sources.count; i++) {
        for (size_t j = 0; j < targets.count; j++) {
            devs_edge edge = {sources.members[i], targets.members[j], coupling, 0};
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

static bool resolve_couplings(const devs_component *parent)
{
    devs_composition *inside = parent->inside;
    if (!inside)
        return true;
    for (size_t i = 0; i < inside->children.count; i++)
        if (!resolve_couplings(inside->children.items[i]))
            return false;
    for (size_t i = 0; i < inside->couplings.count; i++)
        if (!add_edges(parent, &inside->couplings.items[i]))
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
    for (size_t i = 0; i < inside->couplings.count; i++)
        if (!count_edges(self, component, &inside->couplings.items[i]))
            return false;
    return true;
}

static size_t reach_of_port(const devs_component *parent, const devs_component *source, const char *port);

/* The edges that a value follows from this one on, or any number above the limit. */
static size_t reach_of(const devs_component *parent, const devs_edge *edge)
{
    const char *port = edge->coupling->target.port;
    if (edge->target && edge->target->inside)
        return 1 + reach_of_port(edge->target, NULL, port);
    return !edge->target && parent->parent ? 1 + reach_of_port(parent->parent, parent, port) : 1;
}

static size_t reach_of_port(const devs_component *parent, const devs_component *source, const char *port)
{
    devs_edge *first = first_edge(parent, source, port);
    if (!first || first->reach > 0)
        return first ? first->reach : 0;

    size_t count = 0;
    devs_find_edges(parent, source, port, &count);
    for (size_t i = 0; i < count && first->reach <= DEVS_MOST_ROUTES; i++)
        first->reach += reach_of(parent, first + i);
    return first->reach;
}

static bool count_routes(planner *self, const devs_component *parent, bool is_top)
{
    const devs_composition *inside = parent->inside;
    for (size_t i = 0; inside && i < inside->edges.count; i++) {
        const devs_edge *edge = &inside->edges.items[i];
        self->edges_followed += (edge->source ? !edge->source->inside : is_top) ? reach_of(parent, edge) : 0;
        if (self->edges_followed > DEVS_MOST_ROUTES)
            return DEVS_REFUSE(parent->arena->error, edge->coupling->origin,
                               "the couplings make more than the limit of %d routes", DEVS_MOST_ROUTES);
    }
    for (size_t i = 0; inside && i < inside->children.count; i++)
        if (!count_routes(self, inside->children.items[i], false))
            return false;
    return true;
}

/* Edges, and then routes, are counted before any is made. */
bool devs_plan(devs_component *top, devs_components *leaves)
{
    planner self = {.leaves = leaves};
    return top->planned || (plan(&self, top) && resolve_couplings(top) && count_routes(&self, top, true));
}
