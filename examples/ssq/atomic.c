/* The queue as atomic models. All but the buffer are stock ones. */
#include "ssq.h"

void buffer_start(devs_model *model, void *state)
{
    buffer *self = state;
    int64_t processors = devs_parameter_integer(model, "processors");
    self->jobs = devs_queue_new(model);
    if (processors < 1 || processors > 4)
        devs_refuse_parameter(model, "processors", "must be from 1 to 4");
    else
        self->ready = (1U << processors) - 1;
}

static double advance(const void *state)
{
    return buffer_can_send(state) ? 0 : DEVS_NEVER;
}

static void output(devs_model *model, const void *state)
{
    buffer_send(model, state);
}

static void internal(devs_model *model, void *state)
{
    buffer_let_go(state);
}

static void external(devs_model *model, void *state, int port, devs_value job)
{
    buffer_take(state, port, job);
}

static const devs_atomic_type shared_buffer = {
    .name = "shared_buffer",
    .inputs = BUFFER_INPUTS,
    .outputs = BUFFER_OUTPUTS,
    .state_size = sizeof(buffer),
    .start = buffer_start,
    .advance = advance,
    .output = output,
    .internal = internal,
    .external = external,
};

void devs_library(devs_registry *registry)
{
    devs_register_atomic(registry, &shared_buffer);
    devs_register_event(registry, &event_generator);
    devs_register_event(registry, &event_buffer);
    devs_register_event(registry, &event_processor);
    devs_register_event(registry, &event_transducer);
}
