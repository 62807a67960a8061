#include "cli/children.h"
#include "simulation/local.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef struct launch {
    devs_job *job;
    devs_children children;
} launch;

static void run_single(devs_job *job)
{
    devs_local local = {.scenario = &job->scenario, .registry = &job->registry, .trace = job->trace};
    devs_watch watch = devs_console_watch(&job->console);
    if (devs_local_start(&local))
        devs_local_run(&local, &watch, &job->results);
    devs_job_conclude(job, false);
    devs_node_close(&local.node);
}

static void pulse(void *context, const devs_progress *progress)
{
    launch *self = context;
    devs_watch console = devs_console_watch(&self->job->console);
    console.pulse(console.context, progress);
    devs_children_check(&self->children, progress->now);
}

static void refused(void *context, const char *reason)
{
    const launch *self = context;
    devs_watch console = devs_console_watch(&self->job->console);
    console.refused(console.context, reason);
}

static void run_federation(devs_job *job, const char *address)
{
    launch self = {.job = job};
    devs_controller *controller = devs_job_open_controller(job, address, (devs_watch){pulse, refused, &self});
    if (controller && devs_children_start(&self.children, job, devs_controller_address(controller)))
        devs_controller_run(controller, &job->results);

    devs_job_conclude(job, true);
    devs_controller_close(controller);
    devs_children_end(&self.children);
}

/* The socket sits in a folder that only this user can enter. */
static void run_over_ipc(devs_job *job)
{
    const size_t longest_base = 80;
    const char *base = getenv("TMPDIR");
    char *folder = devs_format(job->arena, "%s/devsbus-XXXXXX",
                               base && *base && strlen(base) <= longest_base ? base : "/tmp");
    if (!folder || !mkdtemp(folder)) {
        devs_error_set(job->arena->error, DEVS_INVALID, DEVS_NOWHERE,
                       "cannot make a folder for the socket under TMPDIR: %s", strerror(errno));
        return;
    }

    const char *address = devs_format(job->arena, "ipc://%s/bus", folder);
    if (address)
        run_federation(job, address);
    rmdir(folder);
}

static void run(devs_arena *arena, const devs_options *options)
{
    devs_job job;
    bool ipc = false;
    if (devs_job_open(&job, arena, options) && devs_job_wants_ipc(&job, &ipc) &&
        devs_registry_locate(&job.registry, &job.scenario.libraries)) {
        if (options->single || job.scenario.federates.count == 0)
            run_single(&job);
        else if (ipc)
            run_over_ipc(&job);
        else
            run_federation(&job, "tcp://127.0.0.1:*");
    }
    devs_job_close(&job);
}

const devs_command devs_run_command = {
    .name = "run",
    .bit = DEVS_RUN,
    .operand = "SCENARIO",
    .summary = "Run a scenario on this host: the controller and every federate",
    .example = "devsbus run ef_pel.yaml --trace trace.csv --set ef.transducer.jobs=500",
    .run = run,
};
