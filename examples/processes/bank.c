/* A bank whose customers give up: at the door if the queue is long, and in the queue if it is slow. It runs
 * until the mean wait is known to 2%. Times are in minutes. */
#include <devsbus/process.h>
#include <devsbus/simulation.h>
#include <stdio.h>

enum { TELLERS = 3, LONGEST_QUEUE = 6 };

typedef struct bank {
    devs_facility *tellers;
    devs_stream *chance;
    devs_collector *wait;
    devs_collector *served; /* 1 or 0 for each customer, so its mean is a share */
} bank;

static void customer(devs_model *model, void *state, devs_value argument)
{
    bank *self = state;
    double arrival = devs_now(model);
    double patience = devs_exponential(self->chance, 10);
    double business = devs_exponential(self->chance, 3);

    bool stays = devs_facility_length(self->tellers) < TELLERS + LONGEST_QUEUE &&
                 devs_reserve_within(model, self->tellers, patience) == DEVS_WAIT_DONE;
    devs_observe(self->served, stays);
    if (!stays)
        return;

    devs_observe(self->wait, devs_now(model) - arrival);
    devs_hold(model, business);
    devs_release(model, self->tellers);
}

static void door(devs_model *model, void *state, devs_value argument)
{
    bank *self = state;
    for (;;) {
        devs_hold(model, devs_exponential(self->chance, 1));
        devs_spawn(model, "customer", customer, devs_nothing());
    }
}

static void start(devs_model *model, void *state)
{
    bank *self = state;
    self->tellers = devs_facility_new(model, "tellers", DEVS_FCFS, TELLERS);
    self->chance = devs_stream_new(model, "chance");
    self->served = devs_tally_new(model, "served");
    self->wait = devs_tally_new(model, "wait");
    devs_keep_quantile(self->wait, 0.95);
    devs_keep_histogram(self->wait, 0, 8, 8);
    devs_spawn(model, "door", door, devs_nothing());
}

static const devs_process_type bank_type = {.name = "bank", .state_size = sizeof(bank), .start = start};

int main(void)
{
    devs_simulation *simulation = devs_simulation_new();
    if (!simulation)
        return 1;

    devs_register_process(devs_simulation_registry(simulation), &bank_type);
    devs_add(devs_simulation_top(simulation), "bank", "bank");
    devs_simulation_set(simulation, "warm_up", devs_real(100));
    devs_simulation_set(simulation, "stop_when",
                        DEVS_FIELDS({"statistics", devs_text("bank.wait")}, {"precision", devs_real(0.02)},
                                    {"every", devs_real(10000)}));

    devs_status status = devs_simulation_run(simulation);
    fputs(devs_simulation_summary(simulation), status == DEVS_OK ? stdout : stderr);
    devs_simulation_free(simulation);
    return (int)status;
}
