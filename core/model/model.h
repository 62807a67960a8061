/* A running model as every engine sees it. */
#ifndef DEVS_CORE_MODEL_MODEL_H
#define DEVS_CORE_MODEL_MODEL_H

#include "core/base/compiler.h"
#include "core/base/file.h"
#include "core/model/component.h"
#include "core/model/value.h"
#include "core/model/world.h"

/* An input of a model. */
typedef struct devs_target {
    devs_model *model;
    uint32_t port;
    uint32_t kinds; /* a bit for each kind of value that the port accepts */
} devs_target;

/* Where one output leads. */
typedef struct devs_wire {
    const devs_target *targets; /* in the sender's simulator, in order of delivery */
    uint32_t count;
    uint16_t kinds; /* a bit for each kind of value that the output accepts */
    bool leaves;    /* the node must be told of what is sent on it */
} devs_wire;

enum { DEVS_LAST_RANK = (1 << 29) - 1 };

/* The members that every event uses come first, and fit one cache line. */
struct devs_model {
    void *state;
    const devs_type *type;
    devs_world *world;
    devs_wire *wires; /* by output */
    union {
        devs_time due; /* of a DEVS model: the time of its next step */
        void *engine;  /* of any other: its engine's record of it */
    };
    devs_time last_transition;
    devs_time instant; /* the time of its last step */
    uint32_t steps_at_instant;
    uint32_t rank; /* among the models of this world */

    const devs_component *component;
    devs_distribution *durations;
    struct devs_part *parent;  /* the coupled type that it is a component of, or NULL */
    uint32_t sendable;         /* its number of outputs while it may send, or else 0 */
    bool is_part : 1;          /* of a composed model */
    uint32_t leaf : 29;        /* the rank in the scenario of the leaf that it is, or is part of */
    bool started : 1;          /* and not yet closed */
    bool has_leaving_wire : 1; /* see devs_wire.leaves */
};

static inline uint16_t devs_kinds_of(const devs_port *port)
{
    return (uint16_t)(port->typed ? 1U << port->kind : UINT16_MAX);
}

static inline devs_target devs_target_of(devs_model *model, uint32_t input)
{
    return (devs_target){model, input, devs_kinds_of(&model->type->interface.inputs.items[input])};
}

static inline uint32_t devs_port_of(const devs_model *sender, const devs_sending *sending)
{
    return (uint32_t)(sending->wire - sender->wires);
}

static inline bool devs_model_is_starting(const devs_model *model)
{
    return model->world->state == DEVS_WORLD_STARTING && model->world->startup.model == model;
}

/* Fails a started run, with an error that names the model and the time. For a process-style model it also
 * names the process and the seed. */
void devs_model_blame(const devs_model *model, devs_status status, const char *reason);

/* Warns of a likely mistake in the model, once for each text. */
void devs_model_warn(const devs_model *model, const char *text);

/* Warns, once for the model, that the positive time `units` rounds to no ticks. `what` names it. */
void devs_model_warn_of_rounding(const devs_model *model, double units, const char *what);

void devs_model_fail_endless(devs_model *model);

/* Begins a step of `model` at `time`, in which it may send. Fails if the model has exceeded
 * max_steps_per_instant. */
DEVS_HOT bool devs_model_begin_step(devs_world *world, devs_model *model, devs_time time)
{
    devs_world_tick(world, time);
    world->call.stepping = world->call.model = model;
    model->steps_at_instant = 1 + (time == model->instant ? model->steps_at_instant : 0);
    model->instant = time;
    if (DEVS_UNLIKELY(model->steps_at_instant > world->settings.max_steps_per_instant)) {
        devs_model_fail_endless(model);
        return false;
    }

    world->transitions++;
    model->sendable = (uint32_t)model->type->interface.outputs.count;
    world->outbox.end = world->outbox.storage.items;
    return true;
}

/* Copies a valid value to the outbox, with none of the checks of devs_send. */
bool devs_outbox_add(devs_model *sender, uint32_t port, devs_value value);

/* Whether any output of the step leaves its simulator. */
static inline bool devs_outbox_leaves(const devs_world *world, const devs_model *sender)
{
    for (const devs_sending *sending = world->outbox.storage.items;
         sender->has_leaving_wire && sending != world->outbox.end; sending++)
        if (sending->wire->leaves)
            return true;
    return false;
}

bool devs_model_fail_kind(devs_model *model, const devs_port *port, devs_value value);

/* Fails the model unless the port accepts the value's kind. */
static inline bool devs_model_accepts(devs_model *model, const devs_port *port, devs_value value)
{
    return !port->typed || port->kind == value.kind || devs_model_fail_kind(model, port, value);
}

/* Begins an external transition. Fails if the port does not accept the value's kind. */
DEVS_HOT bool devs_model_begin_input(devs_world *world, const devs_target *target, devs_value value)
{
    devs_model *model = target->model;
    DEVS_ASSERT(world == model->world && world->state == DEVS_WORLD_SIMULATING);
    world->transitions++;
    world->call.model = model;
    if (!DEVS_UNLIKELY(!(target->kinds >> value.kind & 1)))
        return true;
    devs_model_fail_kind(model, &model->type->interface.inputs.items[target->port], value);
    return false;
}

/* Whether the model has stepped so often at `time` that it counts as part of an endless loop. */
bool devs_model_is_looping(const devs_model *model, devs_time time);

/* Calls `start`, which may be NULL, between the two functions below. */
bool devs_model_start(devs_model *model, void (*start)(devs_model *, void *));

/* A model may read its parameters only between these two calls. The second refuses unknown and missing
 * parameters. */
void devs_model_begin_start(devs_model *model);
bool devs_model_end_start(devs_model *model);

/* In place of devs_model_end_start, for a ports function, which reads only some of the parameters. */
bool devs_model_end_derivation(devs_model *model);

/* A parameter as it was written, or NULL. */
const devs_item *devs_parameter_item(devs_model *model, const char *name);

/* As devs_parameter_json, for a parameter of a Python model that does not say what kind it wants. */
const char *devs_parameter_python_json(devs_model *model, const char *name);

/* The slow path of devs_model_due. Returns DEVS_UNSCHEDULED after failing the model. */
devs_time devs_model_due_checked(devs_model *model, double units, const char *what);

/* Finds the time `units` from now. Fails the model if `units` is negative, NaN or past the end of the clock,
 * with an error that calls it `what`. */
DEVS_HOT bool devs_model_due(devs_model *model, double units, const char *what, devs_time *due)
{
    /* Doubles that are not negative sort as their bit patterns do, and integers are cheaper to compare. */
    uint64_t bits = devs_bits_of(units);
    if (bits == devs_bits_of(DEVS_NEVER)) {
        *due = DEVS_TIME_NEVER;
        return true;
    }

    devs_time now = model->world->clock.now;
    if (bits == 0) {
        *due = now;
        return true;
    }
    uint64_t least = devs_bits_of(DEVS_TICK_UNITS);
    if (!DEVS_UNLIKELY(bits - least >= devs_bits_of(DEVS_SMALL_UNITS) - least || now >> 62)) {
        *due = now + devs_small_time(units);
        return true;
    }
    *due = devs_model_due_checked(model, units, what);
    return *due != DEVS_UNSCHEDULED;
}

/* Fails the model unless the value is valid. `verb` says what the model did with it, such as "sent". */
bool devs_model_check_large_value(devs_model *model, devs_value value, const char *verb);

static inline bool devs_model_check_value(devs_model *model, devs_value value, const char *verb)
{
    return devs_is_scalar(value) || devs_model_check_large_value(model, value, verb);
}

#endif
