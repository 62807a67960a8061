/* A process-style model on its own, with no DEVS model and no bus: an M/M/1 queue at half load. */
#include <devsbus/process.h>
#include <devsbus/simulation.h>
#include <stdio.h>

typedef struct shop {
    devs_facility *barber;
    devs_stream *chance;
} shop;

static void customer(devs_model *model, void *state, devs_value argument)
{
    shop *self = state;
    devs_reserve(model, self->barber);
    devs_hold(model, devs_exponential(self->chance, 10));
    devs_release(model, self->barber);
}

static void door(devs_model *model, void *state, devs_value customers)
{
    shop *self = state;
    for (int64_t i = 0; i < customers.integer; i++) {
        devs_hold(model, devs_exponential(self->chance, 20));
        devs_spawn(model, customer, devs_nothing());
    }
}

static void start(devs_model *model, void *state)
{
    shop *self = state;
    self->barber = devs_facility_new(model, "barber", 1);
    self->chance = devs_stream_new(model, "chance");
    devs_spawn(model, door, devs_integer(200000));
}

static const devs_process_type shop_type = {.name = "shop", .state_size = sizeof(shop), .start = start};

int main(void)
{
    devs_simulation *simulation = devs_simulation_new();
    if (!simulation)
        return 1;

    devs_register_process(devs_simulation_registry(simulation), &shop_type);
    devs_add(devs_simulation_top(simulation), "shop", "shop");

    devs_status status = devs_simulation_run(simulation);
    if (status == DEVS_OK)
        printf("a visit takes %.1f minutes; theory says 20\n",
               devs_simulation_statistic(simulation, "shop", "barber.mean_response_time").real);
    else
        fprintf(stderr, "%s\n", devs_simulation_error(simulation));
    devs_simulation_free(simulation);
    return (int)status;
}
