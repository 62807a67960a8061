/* A model's parameters. No type declares them: a model's parameters are those that it asks for while it
 * starts. A missing one is reported only after the start, because the likely cause is a misspelt name, and
 * reporting that is more helpful. */
#include "core/base/suggestion.h"
#include "core/base/text.h"
#include "core/base/typography.h"
#include "core/model/external.h"
#include "core/random/distribution.h"

#include <stdio.h>
#include <string.h>

enum { MOST_NAMES_SHARED = 64 };

/* A parameter that the scenario gives, and what messages call it. */
typedef struct given {
    const devs_item *item;
    char what[512];
} given;

static bool was_asked(const devs_world *world, const char *name)
{
    return devs_index_find(&world->startup.asked_index, DEVS_TEXT_NAMES(&world->startup.asked), name) !=
           DEVS_NOT_FOUND;
}

static bool note_asked(devs_world *world, const char *name)
{
    return was_asked(world, name) || (DEVS_APPEND(world->arena, &world->startup.asked, name) &&
                                      devs_index_update(world->arena, &world->startup.asked_index,
                                                        DEVS_TEXT_NAMES(&world->startup.asked)));
}

void devs_model_begin_start(devs_model *model)
{
    devs_world *world = model->world;
    DEVS_ASSERT(world->state == DEVS_WORLD_SIMULATING);
    world->state = DEVS_WORLD_STARTING;
    world->call.model = world->startup.model = model;
    world->startup.asked.count = 0;
    world->startup.missed = NULL;
    devs_index_clear(world->arena, &world->startup.asked_index);
    devs_index_clear(world->arena, &world->startup.given_index);
    devs_index_update(world->arena, &world->startup.given_index,
                      DEVS_NAMES(&model->component->definition->parameters, key));
    for (size_t i = 0; i < model->type->port_parameters.count; i++)
        note_asked(world, model->type->port_parameters.items[i]);
}

static bool refuse_unknown(const devs_model *model, const devs_entry *entry)
{
    const devs_world *world = model->world;
    devs_suggestion suggestion = {.wanted = entry->key};
    for (size_t i = 0; i < world->startup.asked.count; i++)
        devs_suggestion_offer(&suggestion, world->startup.asked.items[i]);
    /* --set has the same syntax for "copies" as for a parameter. */
    if (devs_differ_in_case_alone(entry->key, "copies"))
        devs_suggestion_offer(&suggestion, "copies");
    return DEVS_REFUSE(world->error, entry->origin, "%s has no parameter \"%s\"%s", devs_path(model),
                       entry->key, suggestion.count ? devs_suggestion_text(&suggestion) : "; it takes none");
}

/* Whether the model asked for that key in another letter case, and did not get it. */
static bool is_miscased(const devs_world *world, const devs_entries *parameters, const char *key)
{
    if (was_asked(world, key))
        return false;

    for (size_t i = 0; i < world->startup.asked.count; i++)
        if (devs_differ_in_case_alone(key, world->startup.asked.items[i]) &&
            !devs_find_entry(parameters, world->startup.asked.items[i]))
            return true;
    return false;
}

static bool check_none_missed(const devs_model *model)
{
    const devs_world *world = model->world;
    const devs_entries *withheld = model->component->definition->unpassed;
    const devs_entry *unpassed =
        world->startup.missed && withheld ? devs_find_entry(withheld, world->startup.missed) : NULL;
    if (unpassed)
        return DEVS_REFUSE(world->error, model->component->definition->origin,
                           "the parameter %s is needed, for %s", unpassed->origin.source, devs_path(model));
    if (world->startup.missed)
        return DEVS_REFUSE(world->error, model->component->definition->origin,
                           "%s needs the parameter \"%s\"", devs_path(model), world->startup.missed);
    return devs_ok(world->error);
}

bool devs_model_end_start(devs_model *model)
{
    devs_world *world = model->world;
    const devs_entries *parameters = &model->component->definition->parameters;
    DEVS_ASSERT(devs_model_is_starting(model));
    world->state = DEVS_WORLD_SIMULATING;

    /* An error from the model most likely follows from the miscased parameter, so that is reported
     * instead. */
    for (size_t i = 0; world->error->status == DEVS_INVALID && i < parameters->count; i++) {
        if (is_miscased(world, parameters, parameters->items[i].key)) {
            devs_error_clear(world->error);
            return refuse_unknown(model, &parameters->items[i]);
        }
    }

    for (size_t i = 0; i < parameters->count; i++)
        if (!was_asked(world, parameters->items[i].key))
            return refuse_unknown(model, &parameters->items[i]);

    return check_none_missed(model);
}

bool devs_model_end_derivation(devs_model *model)
{
    const devs_world *world = model->world;
    const devs_entries *parameters = &model->component->definition->parameters;
    for (size_t i = 0; world->startup.missed && i < parameters->count; i++) {
        devs_suggestion suggestion = {.wanted = parameters->items[i].key};
        devs_suggestion_offer(&suggestion, world->startup.missed);
        if (!was_asked(world, suggestion.wanted) && devs_suggestion_is_near(&suggestion))
            return DEVS_REFUSE(world->error, parameters->items[i].origin,
                               "%s needs the parameter \"%s\"; is \"%s\" meant to be that?", devs_path(model),
                               world->startup.missed, suggestion.wanted);
    }
    return check_none_missed(model);
}

bool devs_model_start(devs_model *model, void (*start)(devs_model *, void *))
{
    model->started = true;
    devs_model_begin_start(model);
    if (start)
        start(model, model->state);
    return devs_model_end_start(model);
}

/* Shares the copies of names, since many models of one type omit the same few parameters. */
static const char *keep_name(devs_world *world, const char *name)
{
    for (size_t i = 0; i < world->startup.absent_names.count && i < MOST_NAMES_SHARED; i++)
        if (strcmp(world->startup.absent_names.items[i], name) == 0)
            return world->startup.absent_names.items[i];

    const char *copy = devs_copy_text(world->arena, name);
    return copy && DEVS_APPEND(world->arena, &world->startup.absent_names, copy) ? copy : NULL;
}

static const devs_entry *ask_for_program(devs_model *model, const char *name, bool required)
{
    const devs_definition *definition = model->component->definition;
    const devs_entry *entry = devs_find_entry(&definition->parameters, name);
    if (entry) {
        ((devs_external_state *)model->state)->was_read[entry - definition->parameters.items] = true;
    } else if (required) {
        devs_suggestion suggestion = {.wanted = name};
        for (size_t i = 0; i < definition->parameters.count; i++)
            devs_suggestion_offer(&suggestion, definition->parameters.items[i].key);
        devs_error_set(model->world->error, DEVS_INVALID, definition->origin,
                       "%s needs the parameter \"%s\"%s", devs_path(model), name,
                       devs_suggestion_text(&suggestion));
    }
    return entry;
}

static const devs_entry *ask(devs_model *model, const char *name, bool required)
{
    devs_world *world = model->world;
    if (!devs_model_is_starting(model) && model->component->definition->ports)
        return ask_for_program(model, name, required);
    if (!devs_model_is_starting(model)) {
        devs_fail(model, "parameters can be read only while the model starts");
        return NULL;
    }

    const devs_entries *parameters = &model->component->definition->parameters;
    size_t position = devs_index_find(&world->startup.given_index, DEVS_NAMES(parameters, key), name);
    const devs_entry *entry = position == DEVS_NOT_FOUND ? NULL : &parameters->items[position];
    const char *kept = entry ? entry->key : keep_name(world, name);
    if (!kept || !note_asked(world, kept))
        return NULL;
    if (!entry && required && !world->startup.missed)
        world->startup.missed = kept;
    return entry;
}

static bool find(devs_model *model, const char *name, bool required, given *parameter)
{
    const devs_entry *entry = ask(model, name, required);
    if (!entry)
        return false;
    parameter->item = entry->item;
    snprintf(parameter->what, sizeof parameter->what, "%s.%s", model->component->path, name);
    return true;
}

static bool get_bool(devs_model *model, const char *name, bool required, bool boolean)
{
    given parameter;
    if (find(model, name, required, &parameter))
        devs_read_bool(parameter.item, parameter.what, &boolean, model->world->error);
    return boolean;
}

/* For the numbers that only YAML has, such as 0x1F and .inf. */
static devs_value resolve(const devs_item *item)
{
    return item->shape == DEVS_SCALAR && !item->quoted && strpbrk(item->text, "xonN")
               ? devs_resolve_scalar(item->text)
               : devs_nothing();
}

static int64_t get_integer(devs_model *model, const char *name, bool required, int64_t integer)
{
    given parameter;
    if (!find(model, name, required, &parameter))
        return integer;

    devs_value resolved = resolve(parameter.item);
    if (resolved.kind == DEVS_INTEGER)
        return resolved.integer;
    devs_read_integer(parameter.item, parameter.what, &integer, model->world->error);
    return integer;
}

static double get_real(devs_model *model, const char *name, bool required, double real)
{
    given parameter;
    if (!find(model, name, required, &parameter))
        return real;

    devs_value resolved = resolve(parameter.item);
    if (!isnan(devs_number(resolved)))
        return devs_number(resolved);
    devs_read_real(parameter.item, parameter.what, &real, model->world->error);
    return real;
}

static const char *get_text(devs_model *model, const char *name, bool required, const char *text)
{
    given parameter;
    if (find(model, name, required, &parameter))
        devs_read_text(parameter.item, parameter.what, &text, model->world->error);
    return text;
}

static devs_distribution *get_distribution(devs_model *model, const char *name, bool required,
                                           double fallback, bool is_duration)
{
    devs_world *world = model->world;
    devs_distribution *distribution = DEVS_NEW(world->arena, devs_distribution, 1);
    if (!distribution)
        return NULL;

    given parameter;
    if (!find(model, name, required, &parameter)) {
        distribution->number = fallback;
        return distribution;
    }
    if (!devs_read_distribution(world->arena, parameter.item, parameter.what, is_duration, distribution))
        return NULL;

    devs_stream_init(&distribution->stream, world->settings.seed, world->settings.replication,
                     devs_path(model), name);
    if (is_duration) {
        distribution->next = model->durations;
        model->durations = distribution;
    }
    return distribution;
}

bool devs_parameter_bool(devs_model *model, const char *name)
{
    return get_bool(model, name, true, false);
}

bool devs_parameter_bool_or(devs_model *model, const char *name, bool fallback)
{
    return get_bool(model, name, false, fallback);
}

int64_t devs_parameter_integer(devs_model *model, const char *name)
{
    return get_integer(model, name, true, 0);
}

int64_t devs_parameter_integer_or(devs_model *model, const char *name, int64_t fallback)
{
    return get_integer(model, name, false, fallback);
}

double devs_parameter_real(devs_model *model, const char *name)
{
    return get_real(model, name, true, 0);
}

double devs_parameter_real_or(devs_model *model, const char *name, double fallback)
{
    return get_real(model, name, false, fallback);
}

const char *devs_parameter_text(devs_model *model, const char *name)
{
    return get_text(model, name, true, "");
}

const char *devs_parameter_text_or(devs_model *model, const char *name, const char *fallback)
{
    return get_text(model, name, false, fallback);
}

devs_distribution *devs_parameter_duration(devs_model *model, const char *name)
{
    return get_distribution(model, name, true, 0, true);
}

devs_distribution *devs_parameter_duration_or(devs_model *model, const char *name, double fallback)
{
    return get_distribution(model, name, false, fallback, true);
}

devs_distribution *devs_parameter_distribution(devs_model *model, const char *name)
{
    return get_distribution(model, name, true, 0, false);
}

devs_distribution *devs_parameter_distribution_or(devs_model *model, const char *name, double fallback)
{
    return get_distribution(model, name, false, fallback, false);
}

const devs_item *devs_parameter_item(devs_model *model, const char *name)
{
    const devs_entry *entry = ask(model, name, false);
    return entry ? entry->item : NULL;
}

devs_value devs_parameter_file(devs_model *model)
{
    const devs_entry *entry = ask(model, "file", true);
    const devs_data *data = entry ? entry->item->data : NULL;
    if (entry && !data)
        devs_refuse_parameter(model, "file", "must be passed on from a parameter \"file\" in the scenario");
    return data ? devs_bytes(data->bytes, data->size) : devs_bytes("", 0);
}

void devs_pass_parameter(devs_model *model, const char *name, devs_component *component,
                         const char *parameter)
{
    bool is_drafted = component && component->definition->is_drafted;
    const devs_entry *entry = is_drafted && !devs_model_is_starting(model)
                                  ? devs_find_entry(&model->component->definition->parameters, name)
                                  : ask(model, name, false);
    const char *source = entry || !component || is_drafted
                             ? NULL
                             : devs_format(model->world->arena, "%s.%s", devs_path(model), name);
    const char *key = source ? devs_copy_text(model->world->arena, parameter) : NULL;
    if (entry && component)
        devs_component_set(component, parameter, entry->item, entry->origin);
    if (!key)
        return;

    devs_definition *definition = component->definition;
    if (!definition->unpassed)
        definition->unpassed = DEVS_NEW(model->world->arena, devs_entries, 1);
    if (definition->unpassed)
        (void)DEVS_APPEND(model->world->arena, definition->unpassed,
                          ((devs_entry){key, {.source = source}, NULL}));
}

void devs_refuse_parameter(devs_model *model, const char *name, const char *format, ...)
{
    devs_world *world = model->world;
    const devs_entry *entry = devs_find_entry(&model->component->definition->parameters, name);
    if (!entry && world->startup.missed)
        return;

    va_list arguments;
    va_start(arguments, format);
    const char *reason = devs_format_list(world->arena, format, arguments);
    va_end(arguments);
    if (reason)
        devs_error_set(world->error, DEVS_INVALID,
                       entry ? entry->origin : model->component->definition->origin, "%s.%s %s",
                       devs_path(model), name, reason);
}

const char *devs_parameter_name(devs_model *model, size_t index)
{
    const devs_entries *parameters = &model->component->definition->parameters;
    return index < parameters->count ? parameters->items[index].key : NULL;
}

static const char *format_item(const devs_model *model, const devs_item *item, devs_notation notation)
{
    devs_buffer json = {.arena = model->world->arena};
    if (!item)
        return NULL;
    devs_write_item_as(&json, item, notation);
    return devs_buffer_text(&json);
}

const char *devs_parameter_json(devs_model *model, const char *name)
{
    return format_item(model, devs_parameter_item(model, name), DEVS_TYPED_JSON);
}

const char *devs_parameter_python_json(devs_model *model, const char *name)
{
    const devs_item *item = devs_parameter_item(model, name);
    const devs_item *ambiguous = item ? devs_find_ambiguous_scalar(item) : NULL;
    if (ambiguous)
        devs_warn(
            model->world->error, ambiguous->origin,
            "in the parameter \"%s\", %s reaches Python as text; put it in quotes, or write true, false or a "
            "plain number",
            name, ambiguous->text);
    return format_item(model, item, DEVS_PYTHON_JSON);
}
