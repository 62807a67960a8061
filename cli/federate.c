#include "cli/client.h"

#include <stdio.h>
#include <string.h>

static void run(devs_arena *arena, const devs_options *options)
{
    devs_client client;
    if (!devs_client_open_federation(&client, arena, options, NULL))
        return;

    devs_status status = devs_federation_run_federate(client.federation, options->operand);
    if (status == DEVS_OK && !options->quiet && !options->parent)
        fprintf(stderr, "%s finished; the controller has the results\n", options->operand);

    /* This comes before the federation closes the descriptor that the option --warnings names. */
    int failure = 0;
    if (client.console.must_start_over) {
        if (!options->quiet && !options->parent)
            fputs("devsbus: the controller cannot go on from where this federate is, so it starts over\n",
                  stderr);
        failure = devs_repeat_command(arena, options);
    }

    devs_client_close(&client, status);
    if (failure && !options->parent)
        devs_error_append(arena->error, ", which failed: %s", strerror(failure));

    /* A child leaves it to its parent to report this too. */
    if (options->parent && (fflush(stdout) != 0 || ferror(stdout)))
        devs_error_set(arena->error, DEVS_FAILED, DEVS_NOWHERE, "%s", "");
}

const devs_subcommand devs_federate_command = {
    .name = "federate",
    .bit = DEVS_FEDERATE,
    .operand = "NAME",
    .summary = "Join a bus, and run the models that the scenario places on NAME",
    .example = "devsbus federate p1 --bus " DEVS_DEFAULT_ADDRESS,
    .run = run,
};
