/* Gives each leaf its federate. The deepest path that names it or a model around it wins, and at
 * one depth the path that picks out more copies by number. */
#include "core/scenario/scenario.h"

#include "core/scenario/path.h"
#include "core/scenario/plan.h"

#include <string.h>

typedef struct claim {
    const devs_scenario *scenario;
    uint32_t federate;
    const devs_entry *path;
} claim;

static size_t count_numbers(const char *path)
{
    size_t count = 0;
    for (; *path; path++)
        count += *path == '[';
    return count;
}

static bool apply_claim(devs_component *component, const char *rest, void *context)
{
    const claim *self = context;
    devs_error *error = component->definition->arena->error;
    if (*rest)
        return DEVS_REFUSE(error, self->path->origin,
                           "\"%s\" reaches inside %s, which has a type and so runs whole on one federate",
                           self->path->key, component->path);

    size_t numbers = count_numbers(self->path->key);
    uint8_t specificity = numbers < UINT8_MAX ? (uint8_t)(numbers + 1) : UINT8_MAX;
    int order = DEVS_COMPARE(specificity, component->claim);
    if (order == 0)
        return DEVS_REFUSE(error, self->path->origin, "%s is already placed on %s", component->path,
                           self->scenario->federates.items[component->federate].key);
    if (order > 0) {
        component->claim = specificity;
        component->federate = (uint16_t)self->federate;
    }
    return true;
}

static bool inherit_federate(devs_component *leaf)
{
    const devs_component *claimed = leaf;
    while (claimed->parent && !claimed->claim)
        claimed = claimed->parent;
    if (!claimed->claim)
        return DEVS_REFUSE(leaf->definition->arena->error, leaf->definition->origin,
                           "%s has no federate; list it, or a model around it, under \"federates\"",
                           leaf->path);

    leaf->federate = claimed->federate;
    return true;
}

static bool check_external(const devs_scenario *scenario, const devs_component *leaf)
{
    devs_error *error = scenario->arena->error;
    if (leaf->is_executive)
        return DEVS_REFUSE(error, leaf->definition->origin, "%s is external, so it cannot be an executive",
                           leaf->path);
    return !devs_precision_concerns(&scenario->precision, leaf) ||
           DEVS_REFUSE(
               error, scenario->precision.statistics.items[0].origin,
               "stop_when cannot name %s, which is external; send its values to a model that measures them",
               leaf->path);
}

static bool place_external_models(devs_scenario *scenario)
{
    bool is_placed = scenario->federates.count > 0;
    for (size_t i = 0; i < scenario->leaves.count; i++) {
        devs_component *leaf = scenario->leaves.items[i];
        if (!leaf->definition->ports)
            continue;
        if (!check_external(scenario, leaf) || (!is_placed && !devs_scenario_place_apart(scenario, leaf)))
            return false;
        scenario->deployments.items[leaf->federate].has_external_model = true;
    }
    return true;
}

bool devs_scenario_plan(devs_scenario *scenario)
{
    if (!devs_plan(scenario->top, &scenario->leaves))
        return false;

    for (uint32_t i = 0; i < scenario->federates.count; i++) {
        const devs_entries *paths = &scenario->deployments.items[i].paths;
        for (size_t j = 0; j < paths->count; j++) {
            const devs_entry *path = &paths->items[j];
            if (!devs_visit_path(scenario->top, path->key, path->origin, apply_claim,
                                 &(claim){scenario, i, path}))
                return false;
        }
    }

    for (size_t i = 0; scenario->federates.count > 0 && i < scenario->leaves.count; i++)
        if (!inherit_federate(scenario->leaves.items[i]))
            return false;
    return place_external_models(scenario) && devs_scenario_load_data(scenario);
}

/* Names a federate after `path`, with "_" for its punctuation, and a number if that name is taken. */
static const char *name_federate(const devs_scenario *scenario, const char *path)
{
    const size_t longest = 100;
    char *stem = devs_copy_text(scenario->arena, strlen(path) <= longest ? path : "model");
    for (char *mark = stem; mark && (mark = strpbrk(mark, ".[]"));)
        *mark = '_';

    const char *name = stem;
    for (int number = 2; name && devs_find_entry(&scenario->federates, name); number++)
        name = devs_format(scenario->arena, "%s-%d", stem, number);
    return name;
}

static bool add_federate(devs_scenario *scenario, const devs_component *model, const char *path)
{
    devs_origin origin = model->definition->origin;
    if (scenario->federates.count == DEVS_MOST_FEDERATES)
        return DEVS_REFUSE(
            scenario->arena->error, origin,
            "%s needs a process of its own, and there would be more than the limit of %d federates", path,
            DEVS_MOST_FEDERATES);

    const char *name = name_federate(scenario, path);
    return name && devs_add_federate(scenario, name, origin, (devs_deployment){0});
}

/* Its name is not that of an external model, whose own federate is to have that. */
static bool add_main_federate(devs_scenario *scenario)
{
    bool is_needed = false;
    bool is_name_taken = false;
    for (size_t i = 0; i < scenario->leaves.count; i++) {
        devs_component *leaf = scenario->leaves.items[i];
        leaf->federate = 0;
        is_needed |= !leaf->definition->ports;
        is_name_taken |= leaf->definition->ports && strcmp(leaf->path, "main") == 0;
    }
    return !is_needed || add_federate(scenario, scenario->top, is_name_taken ? "main-2" : "main");
}

bool devs_scenario_place_apart(devs_scenario *scenario, devs_component *leaf)
{
    if (scenario->federates.count == 0 && !add_main_federate(scenario))
        return false;

    devs_deployment former = leaf->federate < scenario->federates.count
                                 ? scenario->deployments.items[leaf->federate]
                                 : (devs_deployment){0};
    leaf->federate = (uint16_t)scenario->federates.count;
    if (!add_federate(scenario, leaf, leaf->path))
        return false;

    scenario->deployments.items[leaf->federate] = (devs_deployment){
        .environment = former.environment, .directory = former.directory, .host = former.host};
    return true;
}

static bool keeps_process(const devs_scenario *scenario, size_t federate)
{
    const devs_deployment *deployment = &scenario->deployments.items[federate];
    return devs_is_program(scenario, federate) ||
           (!deployment->host && (deployment->directory || deployment->environment.count > 0));
}

bool devs_scenario_needs_bus(const devs_scenario *scenario)
{
    for (size_t i = 0; i < scenario->federates.count; i++)
        if (keeps_process(scenario, i))
            return true;
    return false;
}

bool devs_scenario_merge_federates(devs_scenario *scenario)
{
    uint16_t *moved_to = DEVS_NEW(scenario->arena, uint16_t, scenario->federates.count);
    if (!moved_to)
        return false;

    uint16_t count = 0;
    const uint16_t *merged = NULL;
    for (size_t i = 0; i < scenario->federates.count; i++) {
        bool is_kept = keeps_process(scenario, i);
        moved_to[i] = is_kept || !merged ? count++ : *merged;
        if (!is_kept && merged)
            continue;

        merged = is_kept ? merged : &moved_to[i];
        scenario->federates.items[moved_to[i]] = scenario->federates.items[i];
        scenario->deployments.items[moved_to[i]] =
            is_kept ? scenario->deployments.items[i] : (devs_deployment){0};
    }

    scenario->federates.count = scenario->deployments.count = count;
    for (size_t i = 0; i < scenario->leaves.count; i++)
        scenario->leaves.items[i]->federate = moved_to[scenario->leaves.items[i]->federate];
    return true;
}
