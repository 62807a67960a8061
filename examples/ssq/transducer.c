/* The transducer as an event-oriented model. It serves one generator, so jobs arrive as 1, 2, 3... and
 * a ring can hold the arrival times of those that are open. */
#include "ssq.h"

#include <stdlib.h>

enum { ARRIVED, SOLVED };
enum { STOP };

typedef struct arrival {
    int64_t job; /* 0 once it is solved */
    double time;
} arrival;

typedef struct transducer {
    int64_t jobs;
    int64_t arrived;
    int64_t solved;
    double turnaround_sum;
    arrival *open;
    size_t room; /* 0 or a power of two */
} transducer;

static void start(devs_model *model, void *state)
{
    transducer *self = state;
    self->jobs = devs_parameter_integer(model, "jobs");
    if (self->jobs < 1)
        devs_refuse_parameter(model, "jobs", "must be at least 1");
}

static arrival *place_of(const transducer *self, int64_t job)
{
    return &self->open[(size_t)job & (self->room - 1)];
}

static bool grow(transducer *self)
{
    transducer old = *self;
    size_t room = old.room ? 2 * old.room : 8;
    arrival *open = calloc(room, sizeof *open);
    if (!open)
        return false;

    self->open = open;
    self->room = room;
    for (size_t i = 0; i < old.room; i++)
        if (old.open[i].job)
            *place_of(self, old.open[i].job) = old.open[i];
    free(old.open);
    return true;
}

static void note_arrival(devs_model *model, transducer *self, int64_t job)
{
    if (job != ++self->arrived)
        devs_fail(model, "jobs must arrive as 1, 2, 3 and so on");
    else if ((!self->room || place_of(self, job)->job) && !grow(self))
        devs_fail(model, "out of memory");
    else
        *place_of(self, job) = (arrival){job, devs_now(model)};

    if (self->arrived == self->jobs)
        devs_schedule(model, 0);
}

static void note_solution(devs_model *model, transducer *self, int64_t job)
{
    if (job < 1 || !self->room || place_of(self, job)->job != job) {
        devs_fail(model, "a job was solved that is not open");
        return;
    }

    arrival *open = place_of(self, job);
    open->job = 0;
    self->solved++;
    self->turnaround_sum += devs_now(model) - open->time;
}

static void external(devs_model *model, void *state, int port, devs_value job)
{
    if (port == ARRIVED)
        note_arrival(model, state, job.integer);
    else
        note_solution(model, state, job.integer);
}

static void internal(devs_model *model, void *state)
{
    const transducer *self = state;
    devs_send(model, STOP, devs_integer(self->arrived));
}

static void report(devs_model *model, const void *state)
{
    const transducer *self = state;
    double solved = (double)self->solved;
    devs_report(model, "arrived", devs_integer(self->arrived));
    devs_report(model, "solved", devs_integer(self->solved));
    devs_report(model, "throughput",
                devs_now(model) > 0 ? devs_real(solved / devs_now(model)) : devs_nothing());
    devs_report(model, "mean_turnaround",
                solved > 0 ? devs_real(self->turnaround_sum / solved) : devs_nothing());
}

static void destroy(void *state)
{
    transducer *self = state;
    free(self->open);
}

const devs_event_type event_transducer = {
    .name = "event_transducer",
    .inputs = "arrived: integer, solved: integer",
    .outputs = "stop: integer",
    .state_size = sizeof(transducer),
    .start = start,
    .internal = internal,
    .external = external,
    .report = report,
    .destroy = destroy,
};
