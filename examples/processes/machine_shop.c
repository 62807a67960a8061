/* A machine shop with breakdowns. Wear interrupts a machine in the middle of a part. The one mechanic then
 * drops the chores that he does otherwise, and comes back to them later. Times are in minutes. */
#include <devsbus/process.h>
#include <devsbus/simulation.h>
#include <stdio.h>

enum { MACHINES = 6, URGENT = 1 };

typedef struct shop {
    devs_process machines[MACHINES];
    devs_facility *mechanic;
    devs_stream *chance;
    devs_collector *working;
    devs_collector *part_time;
    int working_now;
} shop;

static void wear(devs_model *model, void *state, devs_value number)
{
    shop *self = state;
    devs_hold(model, devs_exponential(self->chance, 300));
    devs_interrupt(model, self->machines[number.integer], devs_text("breakdown"));
}

static void machine(devs_model *model, void *state, devs_value number)
{
    shop *self = state;
    devs_set_priority(model, devs_self(model), URGENT);
    devs_spawn(model, "wear", wear, number);
    for (;;) {
        double begun = devs_now(model);
        double done = begun + devs_triangular(self->chance, 8, 10, 15);
        while (devs_hold(model, fmax(0, done - devs_now(model))) == DEVS_WAIT_INTERRUPTED) {
            double broke = devs_now(model);
            devs_observe(self->working, --self->working_now);
            devs_use(model, self->mechanic, devs_exponential(self->chance, 30));
            devs_observe(self->working, ++self->working_now);

            done += devs_now(model) - broke;
            devs_spawn(model, "wear", wear, number);
        }
        devs_observe(self->part_time, devs_now(model) - begun);
    }
}

static void chores(devs_model *model, void *state, devs_value argument)
{
    shop *self = state;
    for (;;)
        devs_use(model, self->mechanic, 45);
}

static void start(devs_model *model, void *state)
{
    shop *self = state;
    self->mechanic = devs_facility_new(model, "mechanic", DEVS_PREEMPT_RESUME, 1);
    self->chance = devs_stream_new(model, "chance");
    self->working_now = MACHINES;
    self->working = devs_level_new(model, "working", MACHINES);
    self->part_time = devs_tally_new(model, "part_time");
    devs_keep_quantile(self->part_time, 0.99);

    for (int i = 0; i < MACHINES; i++)
        self->machines[i] = devs_spawn(model, "machine", machine, devs_integer(i));
    devs_spawn(model, "chores", chores, devs_nothing());
}

static const devs_process_type shop_type = {.name = "shop", .state_size = sizeof(shop), .start = start};

int main(void)
{
    devs_simulation *simulation = devs_simulation_new();
    if (!simulation)
        return 1;

    devs_register_process(devs_simulation_registry(simulation), &shop_type);
    devs_add(devs_simulation_top(simulation), "shop", "shop");
    devs_simulation_set(simulation, "until", devs_real(365 * 24 * 60));

    devs_status status = devs_simulation_run(simulation);
    fputs(devs_simulation_summary(simulation), status == DEVS_OK ? stdout : stderr);
    devs_simulation_free(simulation);
    return (int)status;
}
