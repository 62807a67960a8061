/* Gives each leaf its federate. The deepest path that names it or a model around it wins, and at
 * one depth the path that picks out more copies by number. */
#include "core/scenario/scenario.h"

#include "core/scenario/path.h"
#include "core/scenario/plan.h"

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

static bool stake(devs_component *component, const char *rest, void *context)
{
    const claim *self = context;
    devs_error *error = component->definition->arena->error;
    if (*rest)
        return DEVS_REFUSE(error, self->path->origin,
                           "\"%s\" reaches inside %s, which has a type and so runs whole on one federate",
                           self->path->key, component->path);

    size_t numbers = count_numbers(self->path->key);
    uint8_t strength = numbers < UINT8_MAX ? (uint8_t)(numbers + 1) : UINT8_MAX;
    int order = DEVS_COMPARE(strength, component->claim);
    if (order == 0)
        return DEVS_REFUSE(error, self->path->origin, "%s is already placed on %s", component->path,
                           self->scenario->federates.items[component->federate].key);
    if (order > 0) {
        component->claim = strength;
        component->federate = (uint16_t)self->federate;
    }
    return true;
}

static bool settle(devs_component *leaf)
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

bool devs_scenario_plan(devs_scenario *scenario)
{
    if (!devs_plan(scenario->top, &scenario->leaves))
        return false;

    for (uint32_t i = 0; i < scenario->federates.count; i++) {
        const devs_entries *paths = &scenario->federates.items[i].item->entries;
        for (size_t j = 0; j < paths->count; j++) {
            const devs_entry *path = &paths->items[j];
            if (!devs_visit_path(scenario->top, path->key, path->origin, stake, &(claim){scenario, i, path}))
                return false;
        }
    }

    for (size_t i = 0; scenario->federates.count > 0 && i < scenario->leaves.count; i++)
        if (!settle(scenario->leaves.items[i]))
            return false;
    return devs_scenario_load_data(scenario);
}
