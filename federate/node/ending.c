/* The reports of a node's models, and their closing. */
#include "core/statistics/gauge.h"
#include "federate/node/dynamic_routes.h"
#include "federate/node/node.h"

static void report_model(devs_node *node, devs_model *model)
{
    const devs_simulator *simulator = node->simulators[model->rank];
    node->world.call.model = model;
    devs_report_gauges(model);
    simulator->kind->report(simulator->state, model);
}

static void close_model(devs_node *node, devs_model *model)
{
    if (!model->started)
        return;
    model->started = false;
    node->world.call.model = model;
    const devs_simulator_kind *kind = node->simulators[model->rank]->kind;
    if (kind->close)
        kind->close(model);
}

/* The model of that rank here, if it is part of the leaf. */
static devs_model *part_of(const devs_node *node, uint32_t leaf, size_t rank)
{
    const devs_assembly *assembly = &node->assembly;
    devs_model *model = rank < assembly->models.count ? assembly->models.items[rank] : NULL;
    return model && model->leaf == leaf && devs_ok(node->world.error) ? model : NULL;
}

static void report_leaf(devs_node *node, uint32_t leaf)
{
    if (node->dynamic_routes &&
        devs_dynamic_routes_report_removed(node->dynamic_routes, leaf, node->world.results))
        return;

    devs_model *model = NULL;
    for (size_t i = devs_assembly_first_model(&node->assembly, leaf); (model = part_of(node, leaf, i)); i++)
        report_model(node, model);
}

/* An executive's dynamic simulator stays: the leaves that it added are removed one by one. */
bool devs_node_retire(devs_node *node, uint32_t leaf, devs_results *results)
{
    devs_model *model = NULL;
    for (size_t i = devs_assembly_first_model(&node->assembly, leaf);
         (model = part_of(node, leaf, i)) && model->type->formalism != DEVS_DYNAMIC_SIMULATOR; i++) {
        devs_world_begin_report(&node->world, results);
        report_model(node, model);
        devs_world_end_report(&node->world);
        devs_node_unschedule(node, model);
        close_model(node, model);
    }
    return devs_ok(node->world.error);
}

bool devs_node_survey(devs_node *node, devs_time time, const uint32_t *leaves, size_t count,
                      devs_results *results)
{
    devs_world *world = &node->world;
    devs_time now = world->clock.now;
    uint64_t steps_now = world->clock.steps_now;
    devs_world_set_time(world, time);
    world->call.stepping = NULL;
    devs_world_begin_report(world, results);
    for (size_t i = 0; i < count; i++)
        report_leaf(node, leaves ? leaves[i] : node->assembly.leaves.items[i]->leaf);
    devs_world_end_report(world);

    if (devs_ok(world->error))
        devs_world_set_clock(world, now, steps_now);
    return devs_ok(world->error);
}

bool devs_node_finish(devs_node *node, devs_time end, devs_results *results)
{
    devs_world_set_time(&node->world, end);
    return devs_node_survey(node, end, NULL, node->assembly.leaves.count, results);
}

void devs_node_list_looping(const devs_node *node, devs_time time, devs_results *results)
{
    for (size_t i = 0; i < node->assembly.models.count; i++) {
        const devs_model *model = node->assembly.models.items[i];
        const devs_simulator *simulator = node->simulators[i];
        if (simulator->kind->list_looping)
            simulator->kind->list_looping(simulator->state, time, results);
        else if (devs_model_is_looping(model, time))
            devs_results_add_looping(results, model->leaf, devs_path(model));
    }
}

void devs_node_close(devs_node *node)
{
    /* A failure may have left the node in the middle of a step or an input. */
    node->world.call.stepping = NULL;
    node->world.call.sender = (devs_sender_path){0};
    for (size_t i = 0; i < node->assembly.models.count; i++)
        close_model(node, node->assembly.models.items[i]);
    if (node->dynamic_routes)
        devs_drafts_close(&node->dynamic_routes->drafts);
}
