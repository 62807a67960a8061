/* Sends 1, 2, 3... from `start`, a `period` apart, until `jobs` have gone or it is stopped. */
#include "models/stock.h"

enum { OUT };

typedef struct generator {
    devs_distribution *period;
    int64_t jobs;
    int64_t sent;
    double wait;
} generator;

static void start(devs_model *model, void *state)
{
    generator *self = state;
    self->period = devs_parameter_duration(model, "period");
    self->wait = devs_draw(devs_parameter_duration_or(model, "start", 0));
    self->jobs = devs_parameter_integer_or(model, "jobs", INT64_MAX);
    if (self->jobs < 0)
        devs_refuse_parameter(model, "jobs", "cannot be negative");
}

static double advance(const void *state)
{
    const generator *self = state;
    return self->sent < self->jobs ? self->wait : DEVS_NEVER;
}

static void output(devs_model *model, const void *state)
{
    const generator *self = state;
    devs_send(model, OUT, devs_integer(self->sent + 1));
}

static void internal(devs_model *model, void *state)
{
    generator *self = state;
    self->sent++;
    self->wait = devs_draw(self->period);
}

static void external(devs_model *model, void *state, int port, devs_value value)
{
    generator *self = state;
    self->wait = DEVS_NEVER;
}

const devs_atomic_type devs_generator_type = {
    .name = "generator",
    .inputs = "stop",
    .outputs = "out: integer",
    .state_size = sizeof(generator),
    .start = start,
    .advance = advance,
    .output = output,
    .internal = internal,
    .external = external,
};
