#include "core/model/external.h"

void devs_accept_all_parameters(devs_model *model)
{
    const devs_entries *parameters = &model->component->definition->parameters;
    for (size_t i = 0; i < parameters->count; i++)
        devs_parameter_item(model, parameters->items[i].key);
}

static void *open_stand_in(devs_model *model, void *found)
{
    devs_accept_all_parameters(model);
    devs_schedule(model, 0);
    return NULL;
}

static void refuse_step(devs_model *model, void *simulator)
{
    devs_fail(model, "it is external, so a program must run it on the bus");
}

static void ignore_input(devs_model *model, void *simulator, int port, devs_value value)
{
}

const devs_type *devs_external_type(const devs_registry *registry, const devs_definition *leaf)
{
    static const devs_converter_type stand_in = {
        .name = DEVS_EXTERNAL_TYPE, .open = open_stand_in, .step = refuse_step, .input = ignore_input};

    const devs_converter_type *converter = registry->external ? registry->external : &stand_in;
    devs_type *type = DEVS_NEW(registry->arena, devs_type, 1);
    if (type)
        *type = (devs_type){.name = leaf->type,
                            .formalism = DEVS_FOREIGN,
                            .is_event_oriented = true,
                            .interface = *leaf->ports,
                            .atomic = {.internal = converter->step, .external = converter->input},
                            .converter = converter,
                            .found = converter->context};
    return type;
}
