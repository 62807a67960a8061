/* A running model as every engine sees it, and the world that the models of one process share. */
#ifndef DEVS_CORE_MODEL_H
#define DEVS_CORE_MODEL_H

#include "core/registry.h"
#include "core/report.h"
#include "core/scenario/component.h"
#include "core/value.h"

#include <stdatomic.h>

typedef struct devs_sending {
    uint32_t port;
    devs_slot slot;
} devs_sending;

/* What decides a run's course, besides its models. */
typedef struct devs_settings {
    uint64_t seed;
    uint64_t replication;
    uint64_t max_steps_per_instant;
} devs_settings;

typedef struct devs_world {
    devs_arena *arena;
    devs_error *error;
    devs_settings settings;

    devs_time now;
    uint64_t steps_now;           /* taken at this instant, by every federate of the group: ε1 of the next */
    _Atomic devs_time shown_time; /* for another thread: `now`, as of the last step at least */
    uint64_t transitions;
    const devs_model *stepping; /* in the last step, or NULL if an input has come from outside since */
    const devs_model *running;  /* whose code was last called, and is blamed for a crash */
    bool endless;               /* the error is an endless instant */

    /* What is left of the grant. */
    devs_moment horizon;
    uint64_t steps_left;

    /* The model that may send, and what it has sent in this step. */
    devs_model *sender;
    DEVS_LIST(devs_sending) outbox;

    /* The model that is starting, the parameters that it asked for, and the first that it missed. */
    devs_model *starting;
    devs_texts asked;
    const char *missed;

    devs_results *results; /* while the models report */
} devs_world;

struct devs_model {
    void *state;
    const devs_type *type;
    devs_world *world;
    void *engine; /* its engine's own record of it */
    devs_time last_transition;
    devs_time instant; /* of its last step */
    uint64_t steps_at_instant;
    uint32_t rank; /* among the models of this world */
    uint32_t leaf; /* the rank in the scenario of the leaf that it is, or is part of */
    bool started;  /* and not yet closed */
    bool keeps_schedule;
    const devs_component *component;
    devs_distribution *durations;
};

/* Whether the grant covers a step at `moment`. */
static inline bool devs_world_allows(const devs_world *world, devs_moment moment)
{
    return world->steps_left > 0 && devs_before(moment, world->horizon);
}

/* Moves the clock to a step or an arrival, and charges it to the grant. */
static inline void devs_world_tick(devs_world *world, devs_time time)
{
    world->steps_now = time == world->now ? world->steps_now + 1 : 1;
    world->now = time;
    atomic_store_explicit(&world->shown_time, time, memory_order_relaxed);
    world->steps_left--;
}

bool devs_model_fail_endless(devs_model *model);

/* Opens a step of `model` at `time`, in which it may send. False if the instant is endless. */
static inline bool devs_model_begin_step(devs_model *model, devs_time time)
{
    devs_world *world = model->world;
    devs_world_tick(world, time);
    world->stepping = world->running = model;
    model->steps_at_instant = time == model->instant ? model->steps_at_instant + 1 : 1;
    model->instant = time;
    if (model->steps_at_instant > world->settings.max_steps_per_instant)
        return devs_model_fail_endless(model);

    world->transitions++;
    world->sender = model;
    world->outbox.count = 0;
    return true;
}

bool devs_model_fail_kind(devs_model *model, const devs_port *port, devs_value value);

/* Fails the model unless its port takes the value. */
static inline bool devs_model_accepts(devs_model *model, const devs_port *port, devs_value value)
{
    return !port->typed || port->kind == value.kind || devs_model_fail_kind(model, port, value);
}

/* Opens an external transition. False if the port does not take the value. */
static inline bool devs_model_begin_input(devs_model *model, uint32_t port, devs_value value)
{
    model->world->transitions++;
    model->world->running = model;
    return devs_model_accepts(model, &model->type->interface.inputs.items[port], value);
}

/* Whether the model has stepped so often at `time` that it counts as part of an endless loop. */
bool devs_model_is_looping(const devs_model *model, devs_time time);

/* Makes the model's state, and calls `start`, which may be NULL, to read its parameters. */
bool devs_model_start(devs_model *model, size_t state_size, void (*start)(devs_model *, void *));

/* The calls between which a model reads its parameters. The second refuses unknown and missing ones. */
void devs_model_begin_start(devs_model *model);
bool devs_model_end_start(devs_model *model);

bool devs_model_due_checked(devs_model *model, double units, const char *what, devs_time *due);

/* The time `units` from now. Fails the model if there is none, calling the number `what`. */
static inline bool devs_model_due(devs_model *model, double units, const char *what, devs_time *due)
{
    if (units == DEVS_NEVER) {
        *due = DEVS_TIME_NEVER;
        return true;
    }
    if (units >= 0 && units < DEVS_SMALL_UNITS && model->world->now < DEVS_TIME_LAST / 2) {
        *due = model->world->now + devs_small_time(units);
        return true;
    }
    return devs_model_due_checked(model, units, what, due);
}

/* Fails the model unless the value is sound. `verb` says what it did with it: "sent". */
bool devs_model_check_value(devs_model *model, devs_value value, const char *verb);

#endif
