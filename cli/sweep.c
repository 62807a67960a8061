#include "cli/client.h"

static void run(devs_arena *arena, const devs_options *options)
{
    devs_client client;
    if (devs_client_open_sweep(&client, arena, options, options->operand))
        devs_client_close(&client, devs_sweep_run(client.sweep));
}

const devs_subcommand devs_sweep_command = {
    .name = "sweep",
    .bit = DEVS_SWEEP,
    .operand = "EXPERIMENT",
    .summary = "Run every replication of every case of an experiment, on all cores",
    .example = "devsbus sweep experiment.yaml --out results.csv --summary summary.csv",
    .run = run,
};
