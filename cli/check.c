#include "cli/client.h"

static void run(devs_arena *arena, const devs_options *options)
{
    devs_client client;
    if (devs_client_open_federation(&client, arena, options, options->operand))
        devs_client_close(&client, devs_federation_check(client.federation));
}

const devs_subcommand devs_check_command = {
    .name = "check",
    .bit = DEVS_CHECK,
    .operand = "SCENARIO",
    .summary = "Check a scenario without running it, and list its models, routes and groups",
    .example = "devsbus check ef_pel.yaml",
    .run = run,
};
