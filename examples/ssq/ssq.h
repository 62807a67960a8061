/* What the two styles of the queue share. */
#ifndef SSQ_H
#define SSQ_H

#include <devsbus/atomic.h>
#include <devsbus/event.h>

/* A buffer in front of up to four processors. Input 0 takes jobs, and input n + 1 says that the
 * processor on output n is ready. A job goes to the first that is. */
#define BUFFER_INPUTS "in, ready0, ready1, ready2, ready3"
#define BUFFER_OUTPUTS "out0, out1, out2, out3"

typedef struct buffer {
    devs_queue *jobs;
    size_t waiting;
    unsigned ready; /* a bit for each processor */
} buffer;

void buffer_start(devs_model *model, void *state);

static inline bool buffer_can_send(const buffer *self)
{
    return self->ready && self->waiting > 0;
}

static inline void buffer_send(devs_model *model, const buffer *self)
{
    devs_send(model, __builtin_ctz(self->ready), devs_queue_front(self->jobs));
}

static inline void buffer_let_go(buffer *self)
{
    devs_queue_pop(self->jobs);
    self->waiting--;
    self->ready &= self->ready - 1;
}

static inline void buffer_take(buffer *self, int port, devs_value job)
{
    if (port == 0) {
        devs_queue_push(self->jobs, job);
        self->waiting++;
    } else {
        self->ready |= 1U << (port - 1);
    }
}

extern const devs_event_type event_generator;
extern const devs_event_type event_buffer;
extern const devs_event_type event_processor;
extern const devs_event_type event_transducer;

#endif
