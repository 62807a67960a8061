#include "run/local.h"

#include "converters/converters.h"
#include "core/model/library.h"
#include "core/output/trace.h"
#include "core/platform/clock.h"
#include "engines/devsif/build.h"
#include "federate/node/dynamic_routes.h"

static bool send_along(devs_local *local, devs_live_route route, const char *path, devs_value value)
{
    const devs_world *world = &local->node.world;
    devs_input input;
    if (!devs_live_route_input(&route, path, world->clock.now, value, &input, world->error))
        return false;
    if (route.receiver != DEVS_OUTSIDE_ID)
        return devs_node_input(&local->node, &input);

    /* Undelayed outputs follow the delayed ones of their instant, in the order sent. */
    input.sender = route.delay ? input.sender : DEVS_OUTSIDE;
    input.sender_added = route.delay ? input.sender_added : 0;
    return devs_inbox_post(local->outputs, &input);
}

/* Sends along those of an output's routes that start or end at the top model's ports. */
static bool send_outer(devs_local *local, devs_leaf_id sender, uint32_t port, const char *path,
                       devs_value value)
{
    devs_route_span routes = devs_routes_from(&local->routes, devs_id_rank(sender), port);
    for (size_t i = 0; i < routes.count; i++)
        if ((sender == DEVS_OUTSIDE_ID || routes.items[i].receiver == DEVS_OUTSIDE) &&
            !send_along(local, devs_as_live(&routes.items[i]), path, value))
            return false;

    for (const devs_listing *live = devs_live_first(&local->outer_routes, sender, port); live;
         live = devs_live_next(live))
        if (!send_along(local, live->route, path, value))
            return false;
    return true;
}

static bool keep_output(void *context, const devs_model *leaf, uint32_t port, devs_value value)
{
    return send_outer(context, devs_id(leaf->leaf, leaf->world->dynamic.added), port, devs_path(leaf), value);
}

static bool retire(void *context, const devs_results *results)
{
    return devs_archive_add(&((devs_local *)context)->archive, &results->statistics);
}

/* Gives the node the structure's edits, but for the top model's ports, which the node knows as exports. */
static bool pass_edits(devs_local *local)
{
    devs_edits *edits = &local->structure->edits;
    size_t count = 0;
    for (size_t i = 0; i < edits->count; i++) {
        devs_edit edit = edits->items[i];
        bool is_outer = edit.route.sender == DEVS_OUTSIDE_ID || edit.route.receiver == DEVS_OUTSIDE_ID;
        if (is_outer && local->outputs &&
            !devs_live_edit(&local->outer_routes, local->node.world.arena, &edit))
            return false;
        if (is_outer && (!local->outputs || edit.route.sender == DEVS_OUTSIDE_ID))
            continue;

        edit.route.delay = is_outer ? DEVS_TIME_NEVER : edit.route.delay;
        edits->items[count++] = edit;
    }
    return devs_dynamic_routes_edit(local->node.dynamic_routes, edits->items, count);
}

/* Whether changes have been asked for, and every arrival of their instant has come. */
static bool is_due_to_change(const devs_local *local)
{
    const devs_node *node = &local->node;
    return local->structure && devs_drafts_are_pending(&node->dynamic_routes->drafts) &&
           devs_inbox_next(&node->inbox) > node->world.clock.now;
}

/* A new executive may ask for more as it starts. */
static bool make_changes(devs_local *local)
{
    devs_node *node = &local->node;
    while (is_due_to_change(local)) {
        devs_leaf_id culprit = 0;
        devs_arena_reset(local->scratch);
        devs_requests requests = {0};
        if (!devs_drafts_take(&node->dynamic_routes->drafts, local->scratch, &requests) ||
            !devs_structure_change(local->structure, node->world.clock.now, &requests, node->world.error,
                                   &culprit) ||
            !pass_edits(local))
            return false;
    }
    return true;
}

bool devs_local_advance(devs_local *local, devs_event_key horizon, uint64_t steps)
{
    devs_node *node = &local->node;
    const devs_world *world = &node->world;
    while (devs_node_run(node, horizon, steps) && is_due_to_change(local) && make_changes(local) &&
           steps == UINT64_MAX) {
        if (node->observer.on_progress)
            node->observer.on_progress(
                node->observer.context,
                &(devs_progress){.now = world->clock.now, .transitions = world->transitions});
        if (!devs_ok(world->error) || local->is_past_deadline)
            break;
    }
    return devs_ok(world->error);
}

bool devs_local_inject(devs_local *local, uint32_t port, devs_value value)
{
    return send_outer(local, DEVS_OUTSIDE_ID, port, "the top model", value) && make_changes(local);
}

static bool take_row(void *context, const devs_model *model, uint32_t output, devs_value value)
{
    const devs_local *local = context;
    const char *port = model->type->interface.outputs.items[output].name;
    if (local->is_sampled)
        local->run_control->sample(local->run_control->context, model->world->clock.now, devs_path(model),
                                   port, value);
    if (!local->trace)
        return true;

    devs_write_trace_row(&local->trace->buffer, local->trace, model->world->clock.now, devs_path(model), port,
                         value);
    return devs_file_drain(local->trace);
}

static void on_progress(void *context, const devs_progress *progress)
{
    devs_local *local = context;
    local->observer.on_progress(local->observer.context, progress);
    if (devs_wall_seconds() > local->run_loop.deadline) {
        local->is_past_deadline = true;
        devs_node_stop(&local->node);
    }
}

static void observe(devs_local *local, devs_observer observer)
{
    local->observer = observer;
    local->node.observer =
        local->run_control ? (devs_observer){.on_progress = on_progress, .context = local} : observer;
}

/* The run loop's backend. The context of each function is the devs_local. */

static devs_time next(void *context)
{
    return devs_node_next(&((devs_local *)context)->node).time;
}

static devs_time latest(void *context)
{
    return ((devs_local *)context)->node.world.clock.now;
}

static bool has_events_before(devs_local *local, devs_time end)
{
    return devs_ok(local->node.world.error) && !local->is_past_deadline && next(local) < end;
}

/* Rows stay enabled for as long as intervals are short, since enabling or disabling them visits every
 * wire. */
static void take_sample(devs_local *local, devs_time end)
{
    const devs_world *world = &local->node.world;
    uint64_t enough = world->transitions + DEVS_SAMPLED_TRANSITIONS;
    local->is_sampled = true;
    devs_node_set_row_listener(&local->node, take_row);
    while (has_events_before(local, end) && world->transitions < enough)
        devs_local_advance(local, devs_start_of_instant(end), enough - world->transitions);

    local->is_sampled = false;
    if (!local->trace && has_events_before(local, end))
        devs_node_set_row_listener(&local->node, NULL);
}

static bool advance(void *context, devs_time end)
{
    devs_local *local = context;
    local->is_past_deadline = false;
    if (local->run_control && local->run_control->sample)
        take_sample(local, end);
    if (has_events_before(local, end))
        devs_local_advance(local, devs_start_of_instant(end), UINT64_MAX);
    return devs_ok(local->node.world.error);
}

static bool post(void *context, const devs_input *input)
{
    return devs_node_post(&((devs_local *)context)->node, input);
}

static bool survey(void *context, devs_time time, devs_results *findings)
{
    devs_local *local = context;
    return devs_node_survey(&local->node, time, local->surveyed.items, local->surveyed.count, findings);
}

static void idle(void *context)
{
    devs_local *local = context;
    devs_world *world = &local->node.world;
    world->call.model = NULL;
    local->observer.on_progress(local->observer.context,
                                &(devs_progress){.now = world->clock.now, .transitions = world->transitions});
}

static const devs_backend BACKEND = {
    .next = next, .latest = latest, .advance = advance, .post = post, .survey = survey, .idle = idle};

/* The check is skipped if it concerns a leaf whose type is not known here. */
static bool check_precision(devs_local *local)
{
    const devs_scenario *scenario = local->scenario;
    local->surveyed.count = 0;
    for (uint32_t i = 0; scenario->precision.every && i < scenario->leaves.count; i++) {
        if (!devs_precision_concerns(&scenario->precision, scenario->leaves.items[i]))
            continue;
        if (!devs_assembly_find(&local->node.assembly, i))
            return true;
        if (!DEVS_APPEND(scenario->arena, &local->surveyed, i))
            return false;
    }
    return devs_precision_check(&scenario->precision, (devs_surveyor){survey, local, scenario->arena->error});
}

const devs_interface **devs_local_interfaces(const devs_local *local)
{
    const devs_assembly *assembly = &local->node.assembly;
    const devs_interface **interfaces =
        DEVS_NEW(assembly->world->arena, const devs_interface *, local->scenario->leaves.count);
    for (size_t i = 0; interfaces && i < assembly->leaves.count; i++)
        interfaces[assembly->leaves.items[i]->leaf] = &assembly->leaves.items[i]->type->interface;
    return interfaces;
}

static bool list_routes(const devs_local *local, devs_routes *routes)
{
    const devs_scenario *scenario = local->scenario;
    const devs_interface **interfaces = devs_local_interfaces(local);
    const devs_interface *outside = local->outputs ? &scenario->top->definition->inside->interface : NULL;
    return interfaces && devs_flatten(scenario->top, &scenario->leaves, interfaces, outside, routes);
}

static bool open_structure(devs_local *local)
{
    const devs_interface **interfaces = devs_local_interfaces(local);
    devs_arena *arena = local->node.world.arena;
    devs_structure *structure = DEVS_NEW(arena, devs_structure, 1);
    local->scratch = devs_arena_new(arena);
    if (!interfaces || !structure || !local->scratch || !devs_dynamic_routes_open(&local->node) ||
        !devs_structure_open(structure, arena, local->scenario, interfaces))
        return false;

    local->structure = structure;
    for (size_t i = 0; i < structure->volatiles.count; i++)
        if (!devs_dynamic_routes_make_volatile(local->node.dynamic_routes, structure->volatiles.items[i]))
            return false;
    return true;
}

static bool list_exports(devs_local *local)
{
    local->exports.count = 0;
    for (size_t i = 0; i < local->routes.count; i++) {
        const devs_route *route = &local->routes.items[i];
        if (route->receiver == DEVS_OUTSIDE &&
            !DEVS_APPEND(local->scenario->arena, &local->exports,
                         ((devs_export){route->sender, route->output, DEVS_TIME_NEVER})))
            return false;
    }
    return true;
}

/* If a type is not known here, the executives' requests are not checked either. */
static bool flatten(devs_local *local)
{
    const devs_scenario *scenario = local->scenario;
    const devs_assembly *assembly = &local->node.assembly;
    bool changes = assembly->has_dynamic_simulator && assembly->leaves.count == scenario->leaves.count;
    if (local->is_flat && !changes)
        return true;

    if (local->is_flat)
        return open_structure(local);

    local->routes.count = 0;
    if (!list_routes(local, &local->routes) || (changes && !open_structure(local)))
        return false;

    if (changes)
        devs_structure_keep_fixed(local->structure, &local->routes);
    local->is_flat = list_exports(local);
    return local->is_flat;
}

static bool open_run_loop(devs_local *local)
{
    local->run_loop = (devs_run_loop){
        .arena = local->node.world.arena,
        .external_input = {.scenario = local->scenario,
                           .interfaces = local->run_control ? devs_local_interfaces(local) : NULL,
                           .structure = local->structure},
        .run_control = local->run_control,
        .backend = &BACKEND,
        .context = local};
    return devs_ok(local->node.world.error) && devs_run_loop_open(&local->run_loop);
}

/* Which leaves a node is to have: those of one federate, or one of these. */
enum { ALL_LEAVES = -1, KNOWN_LEAVES = -2 };

static void init_node(devs_local *local, devs_arena *arena)
{
    devs_node *node = &local->node;
    devs_node_init(node, arena, local->registry, local->scenario->settings);
    node->world.log = (devs_engine_log){local->log, local->scenario->name};
    node->world.stacks = local->stacks;
    local->structure = NULL;
    local->outer_routes = (devs_ordered){0};
    local->archive = (devs_archive){.arena = arena};
}

static bool is_selected(const devs_local *local, const devs_component *leaf, int64_t selection)
{
    if (selection >= 0 && selection != leaf->federate)
        return false;

    /* A program may have types of its own. */
    bool must_be_known = selection == KNOWN_LEAVES || devs_has_command(local->scenario, leaf->federate);
    return !must_be_known || leaf->definition->ports ||
           devs_registry_find(local->registry, leaf->definition->type);
}

static bool add_leaves(devs_local *local, int64_t selection)
{
    const devs_components *leaves = &local->scenario->leaves;
    for (size_t i = 0; i < leaves->count; i++)
        if (is_selected(local, leaves->items[i], selection) &&
            !devs_assembly_add(&local->node.assembly, leaves->items[i]))
            return false;
    return true;
}

static bool start(devs_local *local, devs_arena *arena, int64_t selection)
{
    devs_node *node = &local->node;
    init_node(local, arena);
    if (!add_leaves(local, selection))
        return false;

    devs_listener listener = {local->trace ? take_row : NULL, keep_output, local, retire};
    return flatten(local) &&
           devs_node_start(node, devs_built_in_converters, &local->routes, &local->exports, listener) &&
           (!local->structure || (pass_edits(local) && make_changes(local))) && check_precision(local) &&
           open_run_loop(local);
}

bool devs_local_load(devs_local *local)
{
    const devs_library_names *libraries = &local->scenario->libraries;
    local->registry->compile = devsif_compile;
    return local->registry->libraries.count > 0 ||
           (devs_registry_locate(local->registry, libraries) &&
            devs_registry_load(local->registry, libraries, !local->scenario->settings.no_compose));
}

bool devs_local_start(devs_local *local)
{
    return devs_local_load(local) && start(local, local->scenario->arena, ALL_LEAVES) &&
           (!local->trace || devs_file_begin(local->trace));
}

bool devs_local_restart(devs_local *local, devs_arena *arena)
{
    return start(local, arena, ALL_LEAVES);
}

static bool check(devs_local *local, int64_t selection)
{
    bool is_valid = start(local, local->scenario->arena, selection);
    devs_node_close(&local->node);
    return is_valid;
}

bool devs_local_check_known(devs_local *local)
{
    return check(local, KNOWN_LEAVES);
}

bool devs_local_check_federate(devs_local *local, uint32_t federate)
{
    return check(local, federate);
}

bool devs_local_assemble(devs_local *local)
{
    init_node(local, local->scenario->arena);
    local->node.assembly.is_survey = true;
    return add_leaves(local, ALL_LEAVES) && flatten(local);
}

devs_event_key devs_local_end(const devs_local *local)
{
    return devs_start_of_instant(devs_time_add(local->scenario->until, 1));
}

bool devs_local_run(devs_local *local, const devs_observer *observer, devs_results *results)
{
    devs_world *world = &local->node.world;
    if (observer)
        observe(local, *observer);

    devs_time end = devs_run_loop_run(&local->run_loop);
    results->seconds = devs_run_loop_seconds(&local->run_loop);
    if (devs_ok(world->error) && end != DEVS_TIME_NEVER)
        devs_world_set_time(world, end);
    return devs_local_finish(local, results);
}

bool devs_local_finish(devs_local *local, devs_results *results)
{
    const devs_world *world = &local->node.world;
    results->end_time = world->clock.now;
    results->transitions = world->transitions;
    results->archive = &local->archive;
    if (world->endless)
        devs_node_list_looping(&local->node, world->clock.now, results);
    else if (devs_ok(world->error))
        devs_node_finish(&local->node, world->clock.now, results);

    devs_results_close(results, world->error);
    devs_precision_judge(&local->scenario->precision, results, world->error);
    return devs_ok(world->error);
}
