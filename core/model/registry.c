#include "core/model/registry.h"

#include "core/base/suggestion.h"
#include "core/base/text.h"
#include "core/model/derivation.h"
#include "core/model/external.h"

#include <string.h>

const devs_type *devs_registry_find(const devs_registry *registry, const char *name)
{
    return devs_types_find(&registry->types, name);
}

/* Finds the last of that name, since a user's converter replaces a stock one. */
static devs_type_family *find_family(const devs_registry *registry, const char *name)
{
    for (size_t i = registry->families.count; i > 0; i--)
        if (strcmp(registry->families.items[i - 1]->converter.name, name) == 0)
            return registry->families.items[i - 1];
    return NULL;
}

void devs_registry_mark_stock(devs_registry *registry)
{
    for (size_t i = 0; i < registry->types.count; i++)
        registry->types.items[i].type->is_stock = true;
    for (size_t i = 0; i < registry->families.count; i++)
        registry->families.items[i]->is_stock = true;
}

bool devs_is_python_type(const char *name)
{
    return strcmp(name, "python") == 0 || strcmp(name, "simpy") == 0 || strcmp(name, "xdevs") == 0 ||
           strcmp(name, "fmu") == 0 || strcmp(name, "mosaik") == 0;
}

static void refuse_type(const devs_registry *registry, const char *name, devs_origin origin,
                        devs_error *error)
{
    if (devs_is_python_type(name)) {
        devs_error_set(
            error, DEVS_INVALID, origin,
            "the type \"%s\" needs the Python package, and the devsbus command that pip installs with it",
            name);
        return;
    }

    if (strcmp(name, DEVS_EXTERNAL_TYPE) == 0) {
        devs_error_set(
            error, DEVS_INVALID, origin,
            "an external model needs \"inputs\" or \"outputs\", which only a scenario can declare");
        return;
    }

    devs_arena scratch = {.error = error};
    devs_registry searcher = *registry;
    searcher.arena = &scratch;
    bool are_all_there = devs_registry_locate(&searcher, &registry->missing);
    devs_arena_release(&scratch);
    if (!are_all_there)
        return;

    devs_suggestion suggestion = {.wanted = name};
    for (size_t i = 0; i < registry->types.count; i++)
        devs_suggestion_offer(&suggestion, registry->types.items[i].name);
    for (size_t i = 0; i < registry->families.count; i++)
        devs_suggestion_offer(&suggestion, registry->families.items[i]->converter.name);
    devs_error_set(error, DEVS_INVALID, origin, "unknown type \"%s\"%s", name,
                   devs_suggestion_text(&suggestion));
    if (suggestion.distance > 2)
        devs_error_append(error, " (or list its library under \"load\")");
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

static bool check_new(const devs_registry *registry, const char *name)
{
    devs_error *error = registry->arena->error;
    if (!devs_check_name(name, "type", DEVS_NOWHERE, error))
        return false;

    const devs_type *type = devs_registry_find(registry, name);
    const devs_type_family *family = find_family(registry, name);
    return ((!type || type->is_stock) && (!family || family->is_stock)) ||
           DEVS_REFUSE(error, DEVS_NOWHERE, "there is already a type named \"%s\"", name);
}

static void add(devs_registry *registry, const devs_type *draft, const char *name, const char *inputs,
                const char *outputs)
{
    devs_arena *arena = registry->arena;
    if (!check_new(registry, name))
        return;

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
        devs_types_append(arena, &registry->types, type->name, type);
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

/* Replacing NULL functions with defaults here saves the engines a test at each event. */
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

void devs_register_converter_sized(devs_registry *registry, const devs_converter_type *type, size_t size)
{
    devs_converter_type known = {0};
    if (!copy_definition(registry, &known, sizeof known, type, size) || !check_new(registry, known.name))
        return;
    if (!known.describe || !known.open || !known.step) {
        devs_error_set(registry->arena->error, DEVS_INVALID, DEVS_NOWHERE,
                       "the converter %s needs describe, open and step", known.name);
        return;
    }

    devs_type_family *family = DEVS_NEW(registry->arena, devs_type_family, 1);
    known.name = devs_copy_text(registry->arena, known.name);
    if (!family || !known.name || !DEVS_APPEND(registry->arena, &registry->families, family))
        return;

    *family = (devs_type_family){.converter = known, .arena = registry->arena};
    if (devs_registry_find(registry, known.name))
        devs_types_append(registry->arena, &registry->types, known.name, NULL);
}

void devs_registry_mark_checks_process(devs_registry *registry, const char *converter)
{
    devs_type_family *family = find_family(registry, converter);
    if (family)
        family->checks_process = true;
}

/* What a converter's `describe` fills in is the first member of this. */
typedef struct full_description {
    devs_description description;
    const char *own_process;
    devs_ports_function *derive;
} full_description;

void devs_describe_own_process(devs_description *description, const char *reason)
{
    ((full_description *)description)->own_process = reason;
}

void devs_describe_ports(devs_description *description, devs_ports_function *derive)
{
    ((full_description *)description)->derive = derive;
}

void devs_derive_ports(devs_registry *registry, const char *type, devs_ports_function *derive)
{
    if (!registry || !devs_check_name(type, "type", DEVS_NOWHERE, registry->arena->error))
        return;

    devs_type *found = devs_types_find(&registry->types, type);
    devs_type_family *family = find_family(registry, type);
    const char *fault = NULL;
    if (found ? found->is_stock || found->fingerprint : !family || family->is_stock)
        fault = "which is not a type that this code has registered yet";
    else if (!derive)
        fault = "and no function";
    else if (found)
        found->derivation = devs_derivation_new(registry->arena, derive, true);
    else
        family->derive = derive;
    if (fault)
        devs_error_set(registry->arena->error, DEVS_INVALID, DEVS_NOWHERE,
                       "devs_derive_ports was given \"%s\", %s", type, fault);
}

void devs_require_own_process(devs_registry *registry, const char *type, const char *reason)
{
    if (!registry || !devs_check_name(type, "type", DEVS_NOWHERE, registry->arena->error))
        return;

    devs_type *found = devs_types_find(&registry->types, type);
    devs_type_family *family = find_family(registry, type);
    if (found || family)
        *(found ? &found->own_process : &family->own_process) =
            devs_copy_text(registry->arena, reason ? reason : "");
    else
        devs_error_set(registry->arena->error, DEVS_INVALID, DEVS_NOWHERE,
                       "devs_require_own_process was given \"%s\", which is not registered yet", type);
}

static const devs_type *describe(const devs_registry *registry, devs_type_family *family,
                                 const devs_item *model, devs_error *error)
{
    const devs_converter_type *converter = &family->converter;
    full_description full = {0};
    const char *fault = converter->describe(converter->context, registry, model->text, &full.description);
    if (fault) {
        devs_error_set(error, DEVS_INVALID, model->origin, "%s", fault);
        return NULL;
    }

    devs_arena *arena = family->arena;
    devs_type *type = DEVS_NEW(arena, devs_type, 1);
    const char *name = devs_copy_text(arena, model->text);
    if (!type || !name)
        return NULL;

    *type = (devs_type){.name = converter->name,
                        .formalism = DEVS_FOREIGN,
                        .is_event_oriented = true,
                        .atomic = {.internal = converter->step,
                                   .external = converter->input ? converter->input : ignore_input},
                        .own_process =
                            full.own_process ? devs_copy_text(arena, full.own_process) : family->own_process,
                        .checks_process = family->checks_process,
                        .converter = converter,
                        .model = name,
                        .found = full.description.found};
    devs_ports_function *derive = full.derive ? full.derive : family->derive;
    if (derive && !(type->derivation = devs_derivation_new(arena, derive, !full.derive)))
        return NULL;

    bool is_valid = devs_parse_ports(arena, full.description.inputs, name, &type->interface.inputs) &&
                    devs_parse_ports(arena, full.description.outputs, name, &type->interface.outputs);
    return is_valid && devs_types_append(arena, &family->types, name, type) ? type : NULL;
}

static const devs_type *find_base(const devs_registry *registry, const devs_definition *leaf,
                                  devs_error *error)
{
    if (leaf->ports)
        return devs_external_type(registry, leaf);

    const devs_type *type = devs_registry_find(registry, leaf->type);
    devs_type_family *family = type ? NULL : find_family(registry, leaf->type);
    if (!type && !family)
        refuse_type(registry, leaf->type, leaf->origin, error);
    if (type && type->is_stock && registry->missing.count > 0)
        devs_warn(error, DEVS_NOWHERE,
                  "the library %s is not here, so if it replaces a stock type, this process does not know",
                  registry->missing.items[0].name);
    if (!family)
        return type;

    const devs_entry *model = devs_find_entry(&leaf->parameters, "model");
    const char *name = NULL;
    if (!model)
        devs_error_set(error, DEVS_INVALID, leaf->origin, "the type %s needs the parameter \"model\"",
                       leaf->type);
    if (!model || !devs_read_text(model->item, "model", &name, error))
        return NULL;

    type = devs_types_find(&family->types, name);
    return type ? type : describe(registry, family, model->item, error);
}

const devs_type *devs_registry_resolve(const devs_registry *registry, const devs_component *leaf,
                                       devs_error *error)
{
    const devs_type *type = find_base(registry, leaf->definition, error);
    return type && type->derivation ? devs_derive_type(registry, type, leaf->definition, leaf->path, error)
                                    : type;
}
