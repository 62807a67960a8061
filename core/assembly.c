#include "core/assembly.h"

#include "core/scenario/plan.h"

static devs_part *assemble(devs_assembly *assembly, const devs_component *component, devs_part *parent);

/* A delayed input arrives before every step of its instant, on any federate. The bus could not keep
 * that order for a delay that it does not see. */
static bool check_undelayed(const devs_part *part)
{
    for (size_t i = 0; i < part->routes->count; i++)
        if (part->routes->items[i].delay > 0)
            return DEVS_REFUSE(
                part->model.world->error, part->model.component->origin,
                "the type %s has a coupling with \"after\"; only a scenario's couplings can have delays",
                part->model.type->name);
    return true;
}

static bool build(devs_part *part, devs_component *inner, devs_components *leaves)
{
    devs_model *model = &part->model;
    inner->depth = model->component->depth;

    devs_model_begin_start(model);
    if (model->type->coupled.build)
        model->type->coupled.build(model, inner);
    return devs_model_end_start(model) && devs_plan(inner, leaves);
}

static bool open_up(devs_assembly *assembly, devs_part *part)
{
    devs_arena *arena = assembly->world->arena;
    const devs_component *outer = part->model.component;
    devs_component *inner = devs_component_new(arena, outer->path, NULL, outer->origin);
    devs_components leaves = {0};
    if (!inner || !build(part, inner, &leaves))
        return false;

    const devs_interface **interfaces = DEVS_NEW(arena, const devs_interface *, leaves.count);
    devs_routes *routes = DEVS_NEW(arena, devs_routes, 1);
    part->children = DEVS_NEW(arena, devs_part *, leaves.count);
    part->routes = routes;
    if (!interfaces || !routes || !part->children)
        return false;

    for (size_t i = 0; i < leaves.count; i++) {
        part->children[i] = assemble(assembly, leaves.items[i], part);
        if (!part->children[i])
            return false;
        interfaces[i] = &part->children[i]->model.type->interface;
    }
    return devs_flatten(inner, &leaves, interfaces, &part->model.type->interface, routes) &&
           check_undelayed(part);
}

static devs_part *assemble(devs_assembly *assembly, const devs_component *component, devs_part *parent)
{
    devs_arena *arena = assembly->world->arena;
    const devs_type *type = devs_registry_find(assembly->registry, component->type);
    if (!type) {
        devs_registry_refuse(assembly->registry, component->type, component->origin);
        return NULL;
    }
    if (assembly->models.count >= DEVS_MOST_MODELS) {
        devs_error_set(arena->error, DEVS_INVALID, component->origin,
                       "there are more than the limit of %d models", DEVS_MOST_MODELS);
        return NULL;
    }

    devs_part *part = DEVS_NEW(arena, devs_part, 1);
    if (!part)
        return NULL;

    part->parent = parent;
    part->model = (devs_model){
        .type = type,
        .world = assembly->world,
        .rank = (uint32_t)assembly->models.count,
        .leaf = parent ? parent->model.leaf : component->rank,
        .component = component,
    };
    if (type->formalism == DEVS_COUPLED)
        return open_up(assembly, part) ? part : NULL;
    return DEVS_APPEND(arena, &assembly->models, &part->model) ? part : NULL;
}

bool devs_assembly_add(devs_assembly *assembly, const devs_component *leaf)
{
    devs_part *part = assemble(assembly, leaf, NULL);
    return part && DEVS_APPEND(assembly->world->arena, &assembly->leaves, part);
}

static int compare_rank(const void *rank, const void *leaf)
{
    return DEVS_COMPARE(*(const uint32_t *)rank, (*(devs_part *const *)leaf)->model.leaf);
}

static devs_part *first_from(const devs_assembly *assembly, uint32_t rank)
{
    size_t position = devs_lower_bound(&rank, assembly->leaves.items, assembly->leaves.count,
                                       sizeof(devs_part *), compare_rank);
    return position < assembly->leaves.count ? assembly->leaves.items[position] : NULL;
}

devs_part *devs_assembly_find(const devs_assembly *assembly, uint32_t rank)
{
    devs_part *leaf = first_from(assembly, rank);
    return leaf && leaf->model.leaf == rank ? leaf : NULL;
}

uint32_t devs_assembly_first_model(const devs_assembly *assembly, uint32_t rank)
{
    const devs_part *leaf = first_from(assembly, rank);
    return leaf ? leaf->model.rank : (uint32_t)assembly->models.count;
}

static bool walk_inside(devs_part *part, uint32_t sender, uint32_t output, const devs_walk *walk)
{
    devs_route_span routes = devs_routes_from(part->routes, sender, output);
    for (size_t i = 0; i < routes.count; i++) {
        const devs_route *route = &routes.items[i];
        bool outward = route->receiver == DEVS_OUTSIDE;
        if (!(outward ? devs_walk_output(part, route->input, walk)
                      : devs_walk_input(part->children[route->receiver], route->input, walk)))
            return false;
    }
    return true;
}

static bool cross(devs_part *part, const devs_port *port, const devs_walk *walk)
{
    return !port->typed || walk->cross(walk->context, &part->model, port);
}

bool devs_walk_input(devs_part *part, uint32_t input, const devs_walk *walk)
{
    if (!part->children)
        return walk->reach_model(walk->context, &part->model, input);
    return cross(part, &part->model.type->interface.inputs.items[input], walk) &&
           walk_inside(part, DEVS_OUTSIDE, input, walk);
}

bool devs_walk_output(devs_part *part, uint32_t output, const devs_walk *walk)
{
    if (part->children && !cross(part, &part->model.type->interface.outputs.items[output], walk))
        return false;
    if (!part->parent)
        return walk->leave_leaf(walk->context, part, output);
    return walk_inside(part->parent, part->model.component->rank, output, walk);
}
