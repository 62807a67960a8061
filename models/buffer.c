/* Queues jobs, and passes one on each time that the model after it is ready. */
#include "models/stock.h"

enum { IN, READY };
enum { OUT };

typedef struct buffer {
    devs_queue *jobs;
    bool ready;
} buffer;

static void start(devs_model *model, void *state)
{
    buffer *self = state;
    self->jobs = devs_queue_new(model);
    self->ready = true;
}

static double advance(const void *state)
{
    const buffer *self = state;
    return self->ready && devs_queue_length(self->jobs) > 0 ? 0 : DEVS_NEVER;
}

static void output(devs_model *model, const void *state)
{
    const buffer *self = state;
    devs_send(model, OUT, devs_queue_front(self->jobs));
}

static void internal(devs_model *model, void *state)
{
    buffer *self = state;
    devs_queue_pop(self->jobs);
    self->ready = false;
}

static void external(devs_model *model, void *state, int port, devs_value value)
{
    buffer *self = state;
    if (port == IN)
        devs_queue_push(self->jobs, value);
    else
        self->ready = true;
}

const devs_atomic_type devs_buffer_type = {
    .name = "buffer",
    .inputs = "in, ready",
    .outputs = "out",
    .state_size = sizeof(buffer),
    .start = start,
    .advance = advance,
    .output = output,
    .internal = internal,
    .external = external,
};
