#include "core/registry.h"

#include "core/hint.h"
#include "core/model.h"
#include "core/text.h"

#include <string.h>

const devs_type *devs_registry_find(const devs_registry *registry, const char *name)
{
    for (size_t i = 0; i < registry->types.count; i++)
        if (strcmp(registry->types.items[i]->name, name) == 0)
            return registry->types.items[i];
    return NULL;
}

void devs_registry_refuse(const devs_registry *registry, const char *name, devs_origin origin)
{
    if (!devs_registry_locate(registry, &registry->missing))
        return;

    devs_hint hint = {.wanted = name};
    for (size_t i = 0; i < registry->types.count; i++)
        devs_hint_offer(&hint, registry->types.items[i]->name);
    devs_error_set(registry->arena->error, DEVS_INVALID, origin, "unknown type \"%s\"%s", name,
                   devs_hint_text(&hint));
    if (hint.distance > 2)
        devs_error_append(registry->arena->error, " (or list its library under \"load\")");
}

/* Members that an older library does not know stay zero. */
static bool copy_definition(devs_registry *registry, void *copy, size_t known_size, const void *definition,
                            size_t size)
{
    if (!registry)
        return false;
    if (size > known_size)
        return DEVS_REFUSE(registry->arena->error, DEVS_NOWHERE,
                           "a model type was compiled for a later devsbus than this, " DEVS_VERSION);
    memcpy(copy, definition, size);
    return true;
}

static void add(devs_registry *registry, const devs_type *draft, const char *name, const char *inputs,
                const char *outputs)
{
    devs_arena *arena = registry->arena;
    if (!devs_check_name(name, "type", DEVS_NOWHERE, arena->error))
        return;
    if (devs_registry_find(registry, name)) {
        devs_error_set(arena->error, DEVS_INVALID, DEVS_NOWHERE, "there is already a type named \"%s\"",
                       name);
        return;
    }

    devs_type *type = DEVS_NEW(arena, devs_type, 1);
    const char *owner = devs_format(arena, "type %s", name);
    if (!type || !owner)
        return;

    *type = *draft;
    type->fingerprint = registry->claimed;
    registry->claimed = 0;
    type->name = devs_copy_text(arena, name);
    if (type->name && devs_parse_ports(arena, inputs, owner, &type->interface.inputs) &&
        devs_parse_ports(arena, outputs, owner, &type->interface.outputs))
        (void)DEVS_APPEND(arena, &registry->types, type);
}

static double never(const void *state)
{
    return DEVS_NEVER;
}

static void send_nothing(devs_model *model, const void *state)
{
}

static void change_nothing(devs_model *model, void *state)
{
}

static void ignore_input(devs_model *model, void *state, int port, devs_value value)
{
    if (!model->type->is_event_oriented)
        devs_keep_schedule(model);
}

/* Filling the gaps here spares the engines a test at each event. */
static void add_atomic(devs_registry *registry, devs_type *draft)
{
    devs_atomic_type *atomic = &draft->atomic;
    atomic->advance = atomic->advance ? atomic->advance : never;
    atomic->output = atomic->output ? atomic->output : send_nothing;
    atomic->internal = atomic->internal ? atomic->internal : change_nothing;
    atomic->external = atomic->external ? atomic->external : ignore_input;
    add(registry, draft, atomic->name, atomic->inputs, atomic->outputs);
}

void devs_register_event_sized(devs_registry *registry, const devs_event_type *type, size_t size)
{
    devs_event_type known = {0};
    if (!copy_definition(registry, &known, sizeof known, type, size))
        return;

    add_atomic(registry, &(devs_type){.formalism = DEVS_ATOMIC,
                                      .is_event_oriented = true,
                                      .atomic = {.name = known.name,
                                                 .inputs = known.inputs,
                                                 .outputs = known.outputs,
                                                 .state_size = known.state_size,
                                                 .start = known.start,
                                                 .internal = known.internal,
                                                 .external = known.external,
                                                 .report = known.report,
                                                 .destroy = known.destroy}});
}

void devs_register_atomic_sized(devs_registry *registry, const devs_atomic_type *type, size_t size)
{
    devs_type draft = {.formalism = DEVS_ATOMIC, .atomic = {0}};
    if (copy_definition(registry, &draft.atomic, sizeof draft.atomic, type, size))
        add_atomic(registry, &draft);
}

void devs_register_process_sized(devs_registry *registry, const devs_process_type *type, size_t size)
{
    devs_type draft = {.formalism = DEVS_PROCESS, .process = {0}};
    if (copy_definition(registry, &draft.process, sizeof draft.process, type, size))
        add(registry, &draft, type->name, type->inputs, type->outputs);
}

void devs_register_coupled_sized(devs_registry *registry, const devs_coupled_type *type, size_t size)
{
    devs_type draft = {.formalism = DEVS_COUPLED, .interface.coupled = true, .coupled = {0}};
    if (copy_definition(registry, &draft.coupled, sizeof draft.coupled, type, size))
        add(registry, &draft, type->name, type->inputs, type->outputs);
}

bool devs_compiled_claim(devs_registry *registry, const char *name, uint64_t fingerprint)
{
    const devs_type *known = devs_registry_find(registry, name);
    bool is_new = !known || known->fingerprint != fingerprint;
    registry->claimed = is_new ? fingerprint : 0;
    return is_new;
}

void devs_compiled_register(devs_registry *registry, const devsif_composed_type *type, size_t size)
{
    devs_type draft = {.formalism = DEVS_COMPOSED, .interface.coupled = true, .composed = {0}};
    if (copy_definition(registry, &draft.composed, sizeof draft.composed, type, size))
        add(registry, &draft, type->name, type->inputs, type->outputs);
}
