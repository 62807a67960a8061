#include "core/model/model.h"

#include "core/base/text.h"
#include "core/random/distribution.h"

#include <float.h>
#include <inttypes.h>
#include <stdio.h>

const char *devs_path(const devs_model *model)
{
    if (model->type->is_being_derived)
        model->world->path_was_read = true;
    return model->component->path;
}

static const char *name_of(const devs_ports *ports, int port)
{
    return (size_t)port < ports->count ? ports->items[port].name : NULL;
}

const char *devs_input_name(const devs_model *model, int port)
{
    return name_of(&model->type->interface.inputs, port);
}

const char *devs_output_name(const devs_model *model, int port)
{
    return name_of(&model->type->interface.outputs, port);
}

double devs_now(const devs_model *model)
{
    return devs_time_to_units(model->world->clock.now);
}

double devs_elapsed(const devs_model *model)
{
    return devs_time_to_units(model->world->clock.now - model->last_transition);
}

void devs_keep_schedule(devs_model *model)
{
    devs_world *world = model->world;
    if (model->type->is_event_oriented)
        devs_fail(model, "devs_keep_schedule is for atomic models; an event-oriented one keeps its schedule "
                         "unless it calls devs_schedule");
    else if (model == world->call.model)
        world->call.scheduled = model->due;
}

DEVS_COLD static void refuse_to_schedule(devs_model *model)
{
    devs_fail(model,
              model->type->is_event_oriented
                  ? "devs_schedule may be called only from its own start, internal or external function"
                  : "only an event-oriented model may call devs_schedule");
}

void devs_schedule(devs_model *model, double delay)
{
    devs_world *world = model->world;
    if (DEVS_UNLIKELY(model != world->call.model || !model->type->is_event_oriented ||
                      world->state == DEVS_WORLD_REPORTING))
        refuse_to_schedule(model);
    else
        devs_model_due(model, delay, "its delay", &world->call.scheduled);
}

void devs_model_blame(const devs_model *model, devs_status status, const char *reason)
{
    const devs_world *world = model->world;
    char process[256] = "";
    char circumstances[512] = "";
    if (world->call.actor)
        snprintf(process, sizeof process, "process %s#%" PRIu64 ", ", world->call.actor->name,
                 world->call.actor->number);
    if (model->type->formalism == DEVS_PROCESS)
        snprintf(circumstances, sizeof circumstances, " (%s%s)", process,
                 devs_format_seed(&world->settings).text);
    devs_error_set(world->error, status, DEVS_NOWHERE, "%s at time %s%s: %s", devs_path(model),
                   devs_format_time(world->clock.now).text, circumstances, reason);
}

void devs_fail(devs_model *model, const char *format, ...)
{
    devs_world *world = model->world;
    /* This failure probably follows from the missing parameter, which devs_model_end_start reports. */
    if (world->state == DEVS_WORLD_STARTING && world->startup.missed)
        return;

    char reason[DEVS_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(reason, sizeof reason, format, arguments);
    va_end(arguments);

    if (world->state == DEVS_WORLD_STARTING)
        devs_error_set(world->error, DEVS_INVALID, model->component->definition->origin, "%s: %s",
                       devs_path(model), reason);
    else
        devs_model_blame(model, DEVS_FAILED, reason);
}

void devs_model_warn(const devs_model *model, const char *text)
{
    devs_error *error = model->world->error;
    if (devs_warning_is_due(error, text, devs_path(model)))
        devs_warn(error, DEVS_NOWHERE, "%s: %s", devs_path(model), text);
}

/* Whether `units` was drawn from a distribution whose draws are usually much larger. Such a draw is no
 * mistake. */
static bool is_rare_draw(const devs_model *model, double units)
{
    const int draws = 16;
    for (const devs_distribution *duration = model->durations; duration; duration = duration->next) {
        devs_distribution copy = *duration;
        for (int i = 0; duration->draw && duration->last == units && i < draws; i++)
            if (devs_draw(&copy) >= 1000 * DEVS_TICK_UNITS)
                return true;
    }
    return false;
}

/* A value too small to change the clock as a double is the rounding error of a subtraction of times, and gets
 * no warning. */
void devs_model_warn_of_rounding(const devs_model *model, double units, const char *what)
{
    devs_error *error = model->world->error;
    if (units > devs_now(model) * DBL_EPSILON && !is_rare_draw(model, units) &&
        devs_warning_is_due(error, __func__, devs_path(model)))
        devs_warn(
            error, DEVS_NOWHERE,
            "%s at time %s: %s (%s) counts as 0, since a tick is 0.000000001; choose a smaller unit of time",
            devs_path(model), devs_format_time(model->world->clock.now).text, what,
            devs_format_real(units).text);
}

void devs_model_fail_endless(devs_model *model)
{
    model->world->endless = true;
    devs_fail(model,
              "endless instant: more than %" PRIu64 " steps (max_steps_per_instant) while time stood still",
              model->world->settings.max_steps_per_instant);
}

/* The square root of the limit includes the slower models of an uneven loop, and excludes models that merely
 * took a few steps at that instant. */
bool devs_model_is_looping(const devs_model *model, devs_time time)
{
    const devs_world *world = model->world;
    return model->instant == time &&
           (double)model->steps_at_instant >= sqrt((double)world->settings.max_steps_per_instant);
}

bool devs_model_fail_kind(devs_model *model, const devs_port *port, devs_value value)
{
    devs_fail(model, "its port \"%s\" takes %s values, and was given %s", port->name,
              devs_kind_name(port->kind), devs_kind_name(value.kind));
    return false;
}

/* A duration that the scenario wrote as a decimal keeps every digit, although the model passes it as a
 * double. */
static bool to_ticks(const devs_model *model, double units, devs_time *ticks)
{
    for (const devs_distribution *duration = model->durations; duration; duration = duration->next) {
        if (!duration->draw && duration->number == units) {
            *ticks = duration->exact;
            return true;
        }
    }
    return devs_time_from_units(units, ticks);
}

devs_time devs_model_due_checked(devs_model *model, double units, const char *what)
{
    if (isnan(units)) {
        devs_fail(model, "%s is NaN", what);
        return DEVS_UNSCHEDULED;
    }
    if (units < 0) {
        devs_fail(model, "%s is negative (%s)", what, devs_format_any_real(units).text);
        return DEVS_UNSCHEDULED;
    }

    devs_time ticks = 0;
    devs_time due =
        to_ticks(model, units, &ticks) ? devs_time_add(model->world->clock.now, ticks) : DEVS_TIME_NEVER;
    if (due == DEVS_TIME_NEVER)
        devs_fail(model, "%s (%s) overflows the clock, which ends at %s", what, devs_format_real(units).text,
                  devs_format_time(DEVS_TIME_LAST).text);
    else if (units > 0 && ticks == 0)
        devs_model_warn_of_rounding(model, units, what);
    return due == DEVS_TIME_NEVER ? DEVS_UNSCHEDULED : due;
}

bool devs_model_check_large_value(devs_model *model, devs_value value, const char *verb)
{
    const char *fault = devs_value_fault(value);
    if (fault)
        devs_fail(model, "it %s %s", verb, fault);
    return !fault;
}

static bool check_sending(devs_model *model, int port, devs_value value)
{
    const devs_ports *outputs = &model->type->interface.outputs;
    if (model->sendable == 0 && outputs->count > 0)
        devs_fail(
            model,
            model->type->is_event_oriented
                ? "only its internal function may send; to send at once from another, schedule a step after 0"
                : "only an output function or a process may send");
    else if ((size_t)port >= outputs->count)
        devs_fail(model, "it sent on port number %d, and has %zu output%s", port, outputs->count,
                  devs_plural(outputs->count));
    else
        return devs_model_accepts(model, &outputs->items[port], value) &&
               devs_model_check_value(model, value, "sent");
    return false;
}

static bool make_room_to_send(devs_world *world)
{
    size_t count = world->outbox.storage.capacity;
    if (world->outbox.end != world->outbox.limit)
        return true;
    if (!DEVS_RESERVE(world->arena, &world->outbox.storage, count + 1))
        return false;

    world->outbox.end = world->outbox.storage.items + count;
    world->outbox.limit = world->outbox.storage.items + world->outbox.storage.capacity;
    return true;
}

bool devs_outbox_add(devs_model *sender, uint32_t port, devs_value value)
{
    devs_world *world = sender->world;
    if (!make_room_to_send(world) || !devs_slot_store(world->arena, &world->outbox.end->slot, value))
        return false;
    world->outbox.end++->wire = &sender->wires[port];
    return true;
}

DEVS_NOINLINE static void send_checked(devs_model *model, int port, devs_value value)
{
    if (check_sending(model, port, value))
        devs_outbox_add(model, (uint32_t)port, value);
}

/* A scalar does not free its slot's memory, which the next large value in that slot reuses. */
void devs_send(devs_model *model, int port, devs_value value)
{
    devs_world *world = model->world;
    devs_sending *sending = world->outbox.end;
    if (DEVS_UNLIKELY((uint32_t)port >= model->sendable || !devs_is_scalar(value) ||
                      !(model->wires[(uint32_t)port].kinds >> value.kind & 1) ||
                      sending == world->outbox.limit)) {
        send_checked(model, port, value);
        return;
    }

    sending->wire = &model->wires[(uint32_t)port];
    sending->slot.value = value;
    world->outbox.end = sending + 1;
}

DEVS_NOINLINE static void store_checked(devs_model *model, devs_slot *slot, devs_value value)
{
    if (devs_model_check_value(model, value, "stored"))
        devs_slot_store(model->world->arena, slot, value);
}

void devs_store(devs_model *model, devs_slot *slot, devs_value value)
{
    if (DEVS_UNLIKELY(!devs_is_scalar(value) || slot->memory))
        store_checked(model, slot, value);
    else
        slot->value = value;
}

void devs_report(devs_model *model, const char *name, devs_value value)
{
    devs_results *results = model->world->results;
    if (model->world->state != DEVS_WORLD_REPORTING)
        devs_fail(model, "only the report function may report");
    else if (!name || !*name || !devs_is_utf8(name))
        devs_fail(model, "a statistic needs a name in UTF-8");
    else if (devs_results_just_added(results, devs_path(model), name))
        devs_fail(model, "it reported \"%s\" twice", name);
    else if (devs_model_check_value(model, value, "reported"))
        devs_results_add(results, model->leaf, devs_path(model), name, value);
}

devs_stream *devs_stream_new(devs_model *model, const char *name)
{
    const devs_settings *settings = &model->world->settings;
    devs_stream *stream = DEVS_NEW(model->world->arena, devs_stream, 1);
    if (!stream)
        return NULL;

    devs_stream_init(stream, settings->seed, settings->replication, devs_path(model), name ? name : "");
    stream->model = model;
    return stream;
}
