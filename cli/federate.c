#include "federate/federate.h"
#include "cli/job.h"
#include "converters/converters.h"

#include <stdio.h>

static void run(devs_arena *arena, const devs_options *options)
{
    bool quiet = options->quiet || options->parent;
    devs_console console;
    devs_console_open(&console, arena->error, quiet, DEVS_TIME_NEVER);
    if (options->parent && !devs_follow_parent(options->parent, arena->error))
        return;

    devs_federate_options federate = {
        .name = options->operand,
        .address = options->bus ? options->bus : DEVS_DEFAULT_ADDRESS,
        .join_timeout = options->join_timeout,
        .converters = devs_built_in_converters,
        .watch = {.pulse = devs_console_pulse, .context = &console},
    };
    devs_registry registry;
    bool finished = devs_open_registry(&registry, arena, options, NULL) &&
                    devs_check_name(federate.name, "federate", DEVS_NOWHERE, arena->error) &&
                    devs_federate_serve(&registry, &federate);

    devs_console_clear(&console);
    if (finished && !quiet)
        fprintf(stderr, "%s finished; the controller has the results\n", federate.name);
    devs_registry_close(&registry);
}

const devs_command devs_federate_command = {
    .name = "federate",
    .bit = DEVS_FEDERATE,
    .operand = "NAME",
    .summary = "Join a bus, and run the models that the scenario places on NAME",
    .example = "devsbus federate p1 --bus " DEVS_DEFAULT_ADDRESS,
    .run = run,
};
