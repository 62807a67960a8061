#include "core/scenario/assembly.h"

#include "core/scenario/plan.h"

static devs_model *assemble(devs_assembly *assembly, const devs_component *component, devs_part *parent);

/* A delayed input arrives before every step of its instant, on any federate. The bus could not keep that
 * order for a delay inside a coupled type, which it does not see. */
static bool check_undelayed(const devs_part *part)
{
    for (size_t i = 0; i < part->routes->count; i++)
        if (part->routes->items[i].delay > 0)
            return DEVS_REFUSE(
                part->model.world->error, part->model.component->definition->origin,
                "the type %s has a coupling with \"after\"; only a scenario's couplings can have delays",
                part->model.type->name);
    return true;
}

static bool build(devs_part *part, devs_component *inner, devs_components *leaves)
{
    devs_model *model = &part->model;
    inner->definition->depth = model->component->definition->depth;

    devs_model_begin_start(model);
    if (model->type->coupled.build)
        model->type->coupled.build(model, inner);
    return devs_model_end_start(model) && devs_plan(inner, leaves);
}

static bool expand_coupled(devs_assembly *assembly, devs_part *part)
{
    devs_arena *arena = assembly->world->arena;
    const devs_component *outer = part->model.component;
    devs_component *inner = devs_component_new(arena, outer->path, NULL, outer->definition->origin);
    devs_components leaves = {0};
    if (!inner || !build(part, inner, &leaves))
        return false;

    const devs_interface **interfaces = DEVS_NEW(arena, const devs_interface *, leaves.count);
    devs_routes *routes = DEVS_NEW(arena, devs_routes, 1);
    part->children = DEVS_NEW(arena, devs_model *, leaves.count);
    part->routes = routes;
    if (!interfaces || !routes || !part->children)
        return false;

    for (size_t i = 0; i < leaves.count; i++) {
        part->children[i] = assemble(assembly, leaves.items[i], part);
        if (!part->children[i])
            return false;
        interfaces[i] = &part->children[i]->type->interface;
    }
    return devs_flatten(inner, &leaves, interfaces, &part->model.type->interface, routes) &&
           check_undelayed(part);
}

/* A model's state and wires are allocated right after it, since an event touches all three. */
static devs_model *allocate_model(devs_arena *arena, const devs_type *type)
{
    if (type->formalism == DEVS_COUPLED)
        return (devs_model *)DEVS_NEW(arena, devs_part, 1);

    size_t state_size = type->formalism == DEVS_PROCESS ? type->process.state_size : type->atomic.state_size;
    state_size = type->formalism == DEVS_COMPOSED ? type->composed.state_size : state_size;
    devs_model *model = DEVS_NEW(arena, devs_model, 1);
    if (!model)
        return NULL;

    /* With NULL, a type that forgot its state_size fails at once instead of overwriting its neighbours. */
    model->state = state_size ? devs_allocate(arena, 1, state_size) : NULL;
    model->wires = DEVS_NEW(arena, devs_wire, type->interface.outputs.count);
    return devs_ok(arena->error) ? model : NULL;
}

/* The controller cannot see inside a coupled type, and so could not follow a change of structure there. */
static bool check_executive(const devs_component *component, const devs_type *type, const devs_part *parent)
{
    const devs_definition *definition = component->definition;
    if (component->is_executive && parent)
        return DEVS_REFUSE(definition->arena->error, definition->origin,
                           "the type %s has an executive; a coupled type cannot change its structure",
                           parent->model.type->name);
    return !component->is_executive || !type->interface.coupled ||
           DEVS_REFUSE(definition->arena->error, definition->origin,
                       "%s cannot be an executive, since its type %s is coupled", component->path,
                       type->name);
}

/* Sets the first part of the error, which the caller completes. */
static void refuse_to_share(const devs_model *model)
{
    const char *reason = model->type->own_process;
    devs_error_set(model->world->error, DEVS_INVALID, model->component->definition->origin,
                   "%s needs a process of its own%s%s%s", devs_path(model), *reason ? " (" : "", reason,
                   *reason ? ")" : "");
}

static bool add_exclusive(devs_assembly *assembly, const devs_model *model)
{
    if (assembly->exclusive.count == 0 || assembly->is_survey)
        return DEVS_APPEND(assembly->world->arena, &assembly->exclusive, model);

    const devs_model *other = assembly->exclusive.items[assembly->exclusive.count - 1];
    assembly->has_refused_second = true;
    refuse_to_share(model);
    devs_error_append(
        model->world->error, ", and so does %s; %s", devs_path(other),
        other->leaf == model->leaf
            ? "a coupled type runs in one process, so couple them in the scenario"
            : "put them on different federates, or use \"devsbus run\", which does that itself");
    return false;
}

bool devs_assembly_claim_process(const devs_assembly *assembly)
{
    /* The flag is global because the state that it guards is global. */
    static atomic_flag is_claimed = ATOMIC_FLAG_INIT;
    if (assembly->exclusive.count == 0 || !atomic_flag_test_and_set(&is_claimed))
        return true;

    refuse_to_share(assembly->exclusive.items[0]);
    devs_error_append(assembly->world->error, ", and such a model has already run in this one");
    return false;
}

static devs_model *assemble(devs_assembly *assembly, const devs_component *component, devs_part *parent)
{
    devs_arena *arena = assembly->world->arena;
    const devs_type *type = devs_registry_resolve(assembly->registry, component, arena->error);
    if (!type)
        return NULL;
    if (assembly->models.count >= DEVS_MOST_MODELS) {
        devs_error_set(arena->error, DEVS_INVALID, component->definition->origin,
                       "there are more than the limit of %d models", DEVS_MOST_MODELS);
        return NULL;
    }

    devs_model *model = check_executive(component, type, parent) ? allocate_model(arena, type) : NULL;
    if (!model)
        return NULL;

    model->type = type;
    model->world = assembly->world;
    model->rank = (uint32_t)assembly->models.count;
    model->component = component;
    model->parent = parent;
    model->leaf = (parent ? parent->model.leaf : component->rank) & DEVS_LAST_RANK;
    bool can_move = !parent && !assembly->world->dynamic.added;
    if (type->own_process && (can_move || !type->checks_process) && !add_exclusive(assembly, model))
        return NULL;
    if (type->formalism == DEVS_COUPLED)
        return expand_coupled(assembly, (devs_part *)model) ? model : NULL;
    return DEVS_APPEND(arena, &assembly->models, model) ? model : NULL;
}

static bool add_dynamic_simulator(devs_assembly *assembly, const devs_model *executive)
{
    static const devs_type type = {.name = "dynamic_simulator", .formalism = DEVS_DYNAMIC_SIMULATOR};
    devs_model *dynamic_simulator = DEVS_NEW(assembly->world->arena, devs_model, 1);
    if (!dynamic_simulator)
        return false;

    *dynamic_simulator = (devs_model){.type = &type,
                                      .world = assembly->world,
                                      .rank = (uint32_t)assembly->models.count,
                                      .component = executive->component,
                                      .leaf = executive->leaf};
    assembly->has_dynamic_simulator = true;
    return DEVS_APPEND(assembly->world->arena, &assembly->models, dynamic_simulator);
}

bool devs_assembly_add(devs_assembly *assembly, const devs_component *leaf)
{
    devs_model *model = assemble(assembly, leaf, NULL);
    return model && DEVS_APPEND(assembly->world->arena, &assembly->leaves, model) &&
           (!leaf->is_executive || assembly->world->dynamic.added || add_dynamic_simulator(assembly, model));
}

static int compare_rank(const void *rank, const void *leaf)
{
    return DEVS_COMPARE(*(const uint32_t *)rank, (*(devs_model *const *)leaf)->leaf);
}

/* The first leaf here whose rank is at least `rank`. If every leaf is here, as in a run in one process, a
 * leaf's position is its rank. */
static devs_model *first_from(const devs_assembly *assembly, uint32_t rank)
{
    if (rank < assembly->leaves.count && assembly->leaves.items[rank]->leaf == rank)
        return assembly->leaves.items[rank];

    size_t position = devs_lower_bound(&rank, assembly->leaves.items, assembly->leaves.count,
                                       sizeof(devs_model *), compare_rank);
    return position < assembly->leaves.count ? assembly->leaves.items[position] : NULL;
}

devs_model *devs_assembly_find(const devs_assembly *assembly, uint32_t rank)
{
    devs_model *leaf = first_from(assembly, rank);
    return leaf && leaf->leaf == rank ? leaf : NULL;
}

uint32_t devs_assembly_first_model(const devs_assembly *assembly, uint32_t rank)
{
    const devs_model *leaf = first_from(assembly, rank);
    return leaf ? leaf->rank : (uint32_t)assembly->models.count;
}

static bool walk_inside(devs_part *part, uint32_t sender, uint32_t output, const devs_walk *walk)
{
    devs_route_span routes = devs_routes_from(part->routes, sender, output);
    for (size_t i = 0; i < routes.count; i++) {
        const devs_route *route = &routes.items[i];
        bool outward = route->receiver == DEVS_OUTSIDE;
        if (!(outward ? devs_walk_output(&part->model, route->input, walk)
                      : devs_walk_input(part->children[route->receiver], route->input, walk)))
            return false;
    }
    return true;
}

static bool cross(devs_model *coupled, const devs_port *port, const devs_walk *walk)
{
    return !port->typed || walk->cross(walk->context, coupled, port);
}

bool devs_walk_input(devs_model *model, uint32_t input, const devs_walk *walk)
{
    if (model->type->formalism != DEVS_COUPLED)
        return walk->reach_model(walk->context, model, input);
    return cross(model, &model->type->interface.inputs.items[input], walk) &&
           walk_inside((devs_part *)model, DEVS_OUTSIDE, input, walk);
}

bool devs_walk_output(devs_model *model, uint32_t output, const devs_walk *walk)
{
    if (model->type->formalism == DEVS_COUPLED &&
        !cross(model, &model->type->interface.outputs.items[output], walk))
        return false;
    if (!model->parent)
        return walk->leave_leaf(walk->context, model, output);
    return walk_inside(model->parent, model->component->rank, output, walk);
}
