#include "cli/client.h"

static void run(devs_arena *arena, const devs_options *options)
{
    devs_client client;
    if (devs_client_open_sweep(&client, arena, options, NULL))
        devs_client_close(&client,
                          devs_sweep_join(client.sweep, options->operands.items, options->operands.count));
}

const devs_subcommand devs_join_command = {
    .name = "join",
    .bit = DEVS_JOIN,
    .operand = "SHARDS",
    .takes_many = true,
    .summary = "Join the results of a sweep's shards, and summarise them",
    .example = "devsbus join part-*.csv --out results.csv --summary summary.csv",
    .run = run,
};
