#include "cli/client.h"

static void run(devs_arena *arena, const devs_options *options)
{
    devs_client client;
    if (devs_client_open_federation(&client, arena, options, options->operand))
        devs_client_close(&client, devs_federation_make_keys(client.federation));
}

const devs_subcommand devs_keygen_command = {
    .name = "keygen",
    .bit = DEVS_KEYGEN,
    .operand = "SCENARIO",
    .summary = "Make keys for a scenario's controller and for each of its federates",
    .example = "devsbus keygen ef_pel.yaml --keys keys",
    .run = run,
};
