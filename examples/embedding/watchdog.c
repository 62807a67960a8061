/* An atomic model, and a program that owns the loop: it advances the clock, injects and reads. */
#include <devsbus/atomic.h>
#include <devsbus/simulation.h>
#include <stdio.h>

enum { ALARM };

typedef struct watchdog {
    double patience;
    int64_t alarms;
} watchdog;

static void start(devs_model *model, void *state)
{
    watchdog *self = state;
    self->patience = devs_parameter_real(model, "patience");
}

static double advance(const void *state)
{
    const watchdog *self = state;
    return self->patience;
}

static void output(devs_model *model, const void *state)
{
    const watchdog *self = state;
    devs_send(model, ALARM, devs_integer(self->alarms + 1));
}

static void internal(devs_model *model, void *state)
{
    watchdog *self = state;
    self->alarms++;
}

static void external(devs_model *model, void *state, int port, devs_value value)
{
    printf("%g: kicked after %g\n", devs_now(model), devs_elapsed(model));
}

static const devs_atomic_type watchdog_type = {
    .name = "watchdog",
    .inputs = "kick",
    .outputs = "alarm: integer",
    .state_size = sizeof(watchdog),
    .start = start,
    .advance = advance,
    .output = output,
    .internal = internal,
    .external = external,
};

int main(void)
{
    devs_simulation *simulation = devs_simulation_new();
    if (!simulation)
        return 1;

    devs_register_atomic(devs_simulation_registry(simulation), &watchdog_type);
    devs_component *top = devs_simulation_top(simulation);
    devs_set(devs_add(top, "dog", "watchdog"), "patience", devs_real(5));
    devs_couple(top, "kick -> dog.kick");
    devs_couple(top, "dog.alarm -> alarm");

    devs_simulation_advance(simulation, 3);
    devs_simulation_inject(simulation, "kick", devs_nothing());
    devs_status status = devs_simulation_advance(simulation, 12);

    double time = 0;
    const char *port = NULL;
    while (devs_simulation_read(simulation, &time, &port, NULL))
        printf("%g: %s\n", time, port);

    if (status != DEVS_OK)
        fprintf(stderr, "%s\n", devs_simulation_error(simulation));
    devs_simulation_free(simulation);
    return (int)status;
}
