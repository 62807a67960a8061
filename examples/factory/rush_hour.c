/* Everyone else on the road (DEVS): sends the ratio of traffic to capacity whenever it changes. */
#include "factory.h"

enum { LOAD };

static const struct {
    double hours;
    double load;
} DAY[] = {{7, 0.3}, {2, 1.6}, {7, 0.8}, {3, 1.5}, {5, 0.5}};

typedef struct rush_hour {
    size_t next; /* period of the day */
    double wait;
} rush_hour;

static double advance(const void *state)
{
    const rush_hour *self = state;
    return self->wait;
}

static void output(devs_model *model, const void *state)
{
    const rush_hour *self = state;
    devs_send(model, LOAD, devs_real(DAY[self->next].load));
}

static void internal(devs_model *model, void *state)
{
    rush_hour *self = state;
    self->wait = DAY[self->next].hours;
    self->next = (self->next + 1) % (sizeof DAY / sizeof DAY[0]);
}

const devs_atomic_type rush_hour_type = {
    .name = "rush_hour",
    .outputs = "load: real",
    .state_size = sizeof(rush_hour),
    .advance = advance,
    .output = output,
    .internal = internal,
};
