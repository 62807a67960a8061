/* What an engine does with a DEVS model, atomic or event-oriented: start it, step it, or give it an input.
 * Each function gives the time of the model's next step in `*due`, which the engine must schedule and store
 * in `model->due`. Each returns false if the run has failed. `error` is the world's.
 *
 * They are inline because they are most of an engine's inner loop. */
#ifndef DEVS_ENGINES_TRANSITION_H
#define DEVS_ENGINES_TRANSITION_H

#include "core/model/simulator.h"

DEVS_HOT bool devs_ask_advance(devs_model *model, const devs_type *type, devs_time *due)
{
    return devs_model_due(model, type->atomic.advance(model->state), "its time advance", due);
}

static inline bool devs_start_model(devs_model *model, devs_time *due)
{
    devs_world *world = model->world;
    world->call.scheduled = model->due = DEVS_TIME_NEVER;
    if (!devs_model_start(model, model->type->atomic.start))
        return false;

    *due = world->call.scheduled;
    return model->type->is_event_oriented || devs_ask_advance(model, model->type, due);
}

/* The whole step of an event-oriented model, whose internal function also sends. */
DEVS_HOT bool devs_call_event(devs_world *world, const devs_error *error, devs_model *model,
                              const devs_type *type, devs_time time, devs_time *due)
{
    world->call.scheduled = DEVS_TIME_NEVER;
    type->atomic.internal(model, model->state);
    model->sendable = 0;
    model->last_transition = time;
    *due = world->call.scheduled;
    return !DEVS_UNLIKELY(error->status);
}

DEVS_HOT bool devs_call_output(const devs_error *error, devs_model *model, const devs_type *type)
{
    type->atomic.output(model, model->state);
    model->sendable = 0;
    return !DEVS_UNLIKELY(error->status);
}

/* The internal transition and the time advance. */
DEVS_HOT bool devs_call_internal(const devs_error *error, devs_model *model, const devs_type *type,
                                 devs_time time, devs_time *due)
{
    type->atomic.internal(model, model->state);
    model->last_transition = time;
    return !DEVS_UNLIKELY(error->status) && devs_ask_advance(model, type, due);
}

/* The first phase of a step at `model->due`. The outputs are then in the outbox. */
DEVS_HOT bool devs_output_phase(devs_model *model, devs_time *due)
{
    devs_world *world = model->world;
    const devs_type *type = model->type;
    *due = model->due;
    if (!devs_model_begin_step(world, model, model->due))
        return false;
    return type->is_event_oriented ? devs_call_event(world, world->error, model, type, model->due, due)
                                   : devs_call_output(world->error, model, type);
}

/* The second phase. Other models may have run since the first. */
static inline bool devs_transition_phase(devs_model *model, devs_time *due)
{
    devs_world *world = model->world;
    DEVS_ASSERT(model->instant == world->clock.now && model->sendable == 0);
    world->call.stepping = world->call.model = model;
    *due = model->due;
    return model->type->is_event_oriented ||
           devs_call_internal(world->error, model, model->type, world->clock.now, due);
}

/* Both phases of a step at `time`, with nothing in between. */
DEVS_HOT bool devs_step_model(devs_world *world, const devs_error *error, devs_model *model, devs_time time,
                              devs_time *due)
{
    const devs_type *type = model->type;
    if (!devs_model_begin_step(world, model, time))
        return false;
    if (type->is_event_oriented)
        return devs_call_event(world, error, model, type, time, due);
    return devs_call_output(error, model, type) && devs_call_internal(error, model, type, time, due);
}

/* The external transition and the time advance, which is not asked if the model has said when it is due. */
DEVS_HOT bool devs_input_to_model(devs_world *world, const devs_error *error, const devs_target *target,
                                  devs_value value, devs_time *due)
{
    devs_model *model = target->model;
    const devs_type *type = model->type;
    if (!devs_model_begin_input(world, target, value))
        return false;

    world->call.scheduled = DEVS_UNSCHEDULED;
    type->atomic.external(model, model->state, (int)target->port, value);
    model->last_transition = world->clock.now;
    if (DEVS_UNLIKELY(error->status))
        return false;

    *due = world->call.scheduled;
    if (*due != DEVS_UNSCHEDULED)
        return true;
    *due = model->due;
    return type->is_event_oriented || devs_ask_advance(model, type, due);
}

/* The `report` and `close` of a DEVS engine. */

static inline void devs_report_atomic(void *simulator, devs_model *model)
{
    if (model->type->atomic.report)
        model->type->atomic.report(model, model->state);
}

static inline void devs_close_atomic(devs_model *model)
{
    if (model->type->atomic.destroy)
        model->type->atomic.destroy(model->state);
}

#endif
