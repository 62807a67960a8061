/* Works on one job at a time, and drops those that come while it is busy. */
#include "models/stock.h"

enum { OUT, READY };

typedef struct processor {
    devs_distribution *service;
    devs_slot job;
    double work; /* DEVS_NEVER while idle */
    int64_t completed;
    int64_t dropped;
} processor;

static void start(devs_model *model, void *state)
{
    processor *self = state;
    self->service = devs_parameter_duration(model, "service");
    self->work = DEVS_NEVER;
}

static double advance(const void *state)
{
    const processor *self = state;
    return self->work;
}

static void output(devs_model *model, const void *state)
{
    const processor *self = state;
    devs_send(model, OUT, self->job.value);
    devs_send(model, READY, self->job.value);
}

static void internal(devs_model *model, void *state)
{
    processor *self = state;
    self->completed += devs_is_warm(model);
    self->work = DEVS_NEVER;
}

static void external(devs_model *model, void *state, int port, devs_value job)
{
    processor *self = state;
    if (self->work == DEVS_NEVER) {
        devs_store(model, &self->job, job);
        self->work = devs_draw(self->service);
    } else {
        self->dropped += devs_is_warm(model);
        devs_keep_schedule(model);
    }
}

static void report(devs_model *model, const void *state)
{
    const processor *self = state;
    devs_report(model, "completed", devs_integer(self->completed));
    devs_report(model, "dropped", devs_integer(self->dropped));
}

const devs_atomic_type devs_processor_type = {
    .name = "processor",
    .inputs = "in",
    .outputs = "out, ready",
    .state_size = sizeof(processor),
    .start = start,
    .advance = advance,
    .output = output,
    .internal = internal,
    .external = external,
    .report = report,
};
