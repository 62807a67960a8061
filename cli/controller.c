#include "cli/job.h"
#include "proto/address.h"

#include <stdio.h>

static bool check_input(const devs_job *job, const char *address)
{
    devs_error *error = job->arena->error;
    bool ipc = job->transport == DEVS_IPC;
    if (job->options->transport && job->transport != DEVS_SHM && ipc != (devs_address_file(address) != NULL))
        return DEVS_REFUSE(error, DEVS_NOWHERE, "--transport %s does not fit the address %s; give --bind %s",
                           job->options->transport, address, ipc ? "ipc://FILE" : "tcp://HOST:PORT");
    if (job->scenario.federates.count == 0)
        return DEVS_REFUSE(error, (devs_origin){.source = job->options->operand},
                           "there are no \"federates\" to wait for; add them, or use \"devsbus run\"");
    return true;
}

static void run(devs_arena *arena, const devs_options *options)
{
    const char *address = options->bind ? options->bind : DEVS_DEFAULT_ADDRESS;
    devs_job job;
    devs_controller *controller = NULL;
    if (devs_job_open(&job, arena, options) && check_input(&job, address))
        controller = devs_job_open_controller(&job, address);

    if (controller) {
        size_t count = job.scenario.federates.count;
        if (!options->quiet)
            fprintf(stderr, "listening on %s for %zu federate%s\n", devs_controller_address(controller),
                    count, devs_plural(count));
        devs_controller_run(controller, &job.results);
        devs_job_conclude(&job, true);
        devs_controller_close(controller);
    }
    devs_job_close(&job);
}

const devs_command devs_controller_command = {
    .name = "controller",
    .bit = DEVS_CONTROLLER,
    .operand = "SCENARIO",
    .summary = "Run the bus for federates that are started elsewhere",
    .example = "devsbus controller ef_pel.yaml --bind " DEVS_DEFAULT_ADDRESS,
    .run = run,
};
