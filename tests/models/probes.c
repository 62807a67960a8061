/* Models that tests use to provoke and observe the engine and the bus. */
#include "stunts.h"

#include <devsbus/atomic.h>
#include <devsbus/coupled.h>
#include <devsbus/event.h>

/* witness: after `delay`, sends a digest of the port, value and elapsed time of every input so far.
 * Any difference in the order of inputs therefore shows in the trace. It sends `quota` times at most. */

typedef struct witness {
    devs_distribution *delay;
    int64_t quota;
    uint32_t digest;
    double wait;
    bool repeats; /* every other step schedules the next by itself */
} witness;

static void witness_start(devs_model *model, void *state)
{
    witness *self = state;
    self->delay = devs_parameter_duration_or(model, "delay", 0);
    self->quota = devs_parameter_integer_or(model, "quota", INT64_MAX);
    self->wait = devs_parameter_real_or(model, "first", DEVS_NEVER);
    self->repeats = devs_parameter_bool_or(model, "repeats", false);
}

static double witness_advance(const void *state)
{
    const witness *self = state;
    return self->quota > 0 ? self->wait : DEVS_NEVER;
}

static void witness_output(devs_model *model, const void *state)
{
    const witness *self = state;
    devs_send(model, (int)(self->digest % 2), devs_integer(self->digest));
    devs_send(model, (int)(1 - self->digest % 2), devs_integer(self->digest / 2));
}

static void witness_internal(devs_model *model, void *state)
{
    witness *self = state;
    self->quota--;
    self->wait = self->repeats && self->quota % 2 ? devs_draw(self->delay) : DEVS_NEVER;
}

/* True if that made it active. */
static bool witness_digest(devs_model *model, witness *self, int port, devs_value value)
{
    for (const char *letter = devs_sender(model); *letter; letter++)
        self->digest = self->digest * 31 + (unsigned char)*letter;

    uint32_t elapsed = (uint32_t)(int64_t)(devs_elapsed(model) * 1000);
    self->digest = ((self->digest * 31 + (uint32_t)port) * 31 + (uint32_t)value.integer) * 31 + elapsed + 1;
    if (self->wait != DEVS_NEVER)
        return false;
    self->wait = devs_draw(self->delay);
    return true;
}

static void witness_external(devs_model *model, void *state, int port, devs_value value)
{
    if (!witness_digest(model, state, port, value))
        devs_keep_schedule(model);
}

static void witness_report(devs_model *model, const void *state)
{
    const witness *self = state;
    devs_report(model, "digest", devs_integer(self->digest));
}

/* Its inputs are listed out of alphabetical order on purpose. */
static const devs_atomic_type witness_type = {
    .name = "witness",
    .inputs = "b: integer, a: integer",
    .outputs = "y: integer, z: integer",
    .state_size = sizeof(witness),
    .start = witness_start,
    .advance = witness_advance,
    .output = witness_output,
    .internal = witness_internal,
    .external = witness_external,
    .report = witness_report,
};

/* event_witness: the same, as an event-oriented model. */

static void event_witness_start(devs_model *model, void *state)
{
    witness_start(model, state);
    devs_schedule(model, witness_advance(state));
}

static void event_witness_internal(devs_model *model, void *state)
{
    witness_output(model, state);
    witness_internal(model, state);
    devs_schedule(model, witness_advance(state));
}

static void event_witness_external(devs_model *model, void *state, int port, devs_value value)
{
    if (witness_digest(model, state, port, value))
        devs_schedule(model, witness_advance(state));
}

static const devs_event_type event_witness_type = {
    .name = "event_witness",
    .inputs = "b: integer, a: integer",
    .outputs = "y: integer, z: integer",
    .state_size = sizeof(witness),
    .start = event_witness_start,
    .internal = event_witness_internal,
    .external = event_witness_external,
    .report = witness_report,
};

/* echo: sends each input on at zero advance, as it came. */

static void echo_start(devs_model *model, void *state)
{
    *(devs_queue **)state = devs_queue_new(model);
}

static double echo_advance(const void *state)
{
    return devs_queue_length(*(devs_queue *const *)state) ? 0 : DEVS_NEVER;
}

static void echo_output(devs_model *model, const void *state)
{
    devs_send(model, 0, devs_queue_front(*(devs_queue *const *)state));
}

static void echo_internal(devs_model *model, void *state)
{
    devs_queue_pop(*(devs_queue **)state);
}

static void echo_external(devs_model *model, void *state, int port, devs_value value)
{
    devs_queue_push(*(devs_queue **)state, value);
}

static const devs_atomic_type echo_type = {
    .name = "echo",
    .inputs = "in",
    .outputs = "out",
    .state_size = sizeof(devs_queue *),
    .start = echo_start,
    .advance = echo_advance,
    .output = echo_output,
    .internal = echo_internal,
    .external = echo_external,
};

/* scale: counts its inputs and their lengths. */

static void scale_external(devs_model *model, void *state, int port, devs_value value)
{
    int64_t *sums = state;
    sums[0]++;
    sums[1] += value.length;
}

static void scale_report(devs_model *model, const void *state)
{
    const int64_t *sums = state;
    devs_report(model, "values", devs_integer(sums[0]));
    devs_report(model, "length", devs_integer(sums[1]));
}

static const devs_atomic_type scale_type = {
    .name = "scale",
    .inputs = "in, label: text",
    .state_size = 2 * sizeof(int64_t),
    .external = scale_external,
    .report = scale_report,
};

/* cell: a coupled type, of a DEVS buffer and a process-style server. One output leaves by two ports. */

static void cell_build(devs_model *model, devs_component *self)
{
    devs_pass_parameter(model, "service", devs_add(self, "server", "facility"), "service");
    devs_add(self, "buffer", "buffer");
    devs_couple(self, "in -> buffer.in");
    devs_couple(self, "buffer.out -> server.in");
    devs_couple(self, "server.ready -> buffer.ready");
    devs_couple(self, "server.out -> z");
    devs_couple(self, "server.out -> y");
}

static const devs_coupled_type cell_type = {
    .name = "cell", .inputs = "in", .outputs = "z, y", .build = cell_build};

void devs_library(devs_registry *registry)
{
    devs_register_atomic(registry, &witness_type);
    devs_register_event(registry, &event_witness_type);
    devs_register_atomic(registry, &echo_type);
    register_stunts(registry);
    register_crowd(registry);
    register_gambler(registry);
    register_architect(registry);
    devs_register_atomic(registry, &scale_type);
    devs_register_coupled(registry, &cell_type);
    devs_register_atomic(registry, &(devs_atomic_type){.name = "portless"});
}
