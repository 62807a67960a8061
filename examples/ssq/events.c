/* The generator, the buffer and the processor as event-oriented models. */
#include "ssq.h"

enum { OUT, READY };

typedef struct generator {
    devs_distribution *period;
    int64_t sent;
} generator;

static void generator_start(devs_model *model, void *state)
{
    generator *self = state;
    self->period = devs_parameter_duration(model, "period");
    devs_schedule(model, 0);
}

static void generate(devs_model *model, void *state)
{
    generator *self = state;
    devs_send(model, OUT, devs_integer(++self->sent));
    devs_schedule(model, devs_draw(self->period));
}

static void stop(devs_model *model, void *state, int port, devs_value value)
{
    devs_schedule(model, DEVS_NEVER);
}

const devs_event_type event_generator = {
    .name = "event_generator",
    .inputs = "stop",
    .outputs = "out: integer",
    .state_size = sizeof(generator),
    .start = generator_start,
    .internal = generate,
    .external = stop,
};

static void pass_on(devs_model *model, void *state)
{
    buffer_send(model, state);
    buffer_let_go(state);
    if (buffer_can_send(state))
        devs_schedule(model, 0);
}

static void hear(devs_model *model, void *state, int port, devs_value job)
{
    buffer_take(state, port, job);
    if (buffer_can_send(state))
        devs_schedule(model, 0);
}

const devs_event_type event_buffer = {
    .name = "event_buffer",
    .inputs = BUFFER_INPUTS,
    .outputs = BUFFER_OUTPUTS,
    .state_size = sizeof(buffer),
    .start = buffer_start,
    .internal = pass_on,
    .external = hear,
};

typedef struct processor {
    devs_distribution *service;
    devs_value job; /* an integer, which needs no copy; nothing while idle */
    int64_t completed;
    int64_t dropped;
} processor;

static void processor_start(devs_model *model, void *state)
{
    processor *self = state;
    self->service = devs_parameter_duration(model, "service");
}

static void begin_service(devs_model *model, void *state, int port, devs_value job)
{
    processor *self = state;
    if (self->job.kind != DEVS_NOTHING) {
        self->dropped++;
        return;
    }
    self->job = job;
    devs_schedule(model, devs_draw(self->service));
}

static void end_service(devs_model *model, void *state)
{
    processor *self = state;
    devs_send(model, OUT, self->job);
    devs_send(model, READY, self->job);
    self->job = devs_nothing();
    self->completed++;
}

static void processor_report(devs_model *model, const void *state)
{
    const processor *self = state;
    devs_report(model, "completed", devs_integer(self->completed));
    devs_report(model, "dropped", devs_integer(self->dropped));
}

const devs_event_type event_processor = {
    .name = "event_processor",
    .inputs = "in: integer",
    .outputs = "out, ready",
    .state_size = sizeof(processor),
    .start = processor_start,
    .internal = end_service,
    .external = begin_service,
    .report = processor_report,
};
