/* Servers with a queue, on the process kernel: each job is a process. */
#include "models/stock.h"

enum { IN };
enum { OUT, READY };

typedef struct station {
    devs_distribution *service;
    devs_facility *servers;
} station;

static void serve(devs_model *model, void *state, devs_value job)
{
    station *self = state;
    devs_reserve(model, self->servers);
    devs_hold(model, devs_draw(self->service));
    devs_release(model, self->servers);

    devs_send(model, OUT, job);
    devs_send(model, READY, job);
}

static void start(devs_model *model, void *state)
{
    station *self = state;
    self->service = devs_parameter_duration(model, "service");
    int64_t servers = devs_parameter_integer_or(model, "servers", 1);
    if (servers < 1)
        devs_refuse_parameter(model, "servers", "must be at least 1");

    self->servers = devs_facility_new(model, NULL, servers);
    devs_spawn_on_input(model, IN, serve);
}

const devs_process_type devs_facility_type = {
    .name = "facility",
    .inputs = "in",
    .outputs = "out, ready",
    .state_size = sizeof(station),
    .start = start,
};
