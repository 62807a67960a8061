#include "run/experiment/sweep/perform.h"

#include "run/launch/controller.h"
#include "run/launch/separation.h"

#include <unistd.h>

/* False if the job could not be run as a federation. One without federates can if some of its models each
 * need a process of their own. */
static bool run_federation(devs_job *job, const char *socket_folder)
{
    const char *address = socket_folder ? devs_format(job->arena, "ipc://%s/%d", socket_folder, getpid())
                                        : DEVS_ANY_LOCAL_ADDRESS;
    bool single = job->scenario.federates.count == 0;
    if (!address || (single && !devs_separate_models(job, true)))
        return false;

    devs_job_run_federation(job, address);
    if (!single && job->arena->error->status == DEVS_INVALID && devs_separate_models(job, false))
        devs_job_run_federation(job, address);
    return true;
}

static void adapt(devs_scenario *scenario, const devs_run_request *request)
{
    scenario->until = devs_time_least(scenario->until, request->until);
    if (request->is_compared) {
        scenario->settings.warm_up = 0;
        scenario->precision = (devs_precision){0};
    }
}

/* False if it could not be run in that way. */
static bool perform_as_federation(devs_sweep *sweep, const devs_run_request *request)
{
    devs_experiment *experiment = &sweep->experiment;
    devs_error *error = sweep->arena->error;
    devs_arena arena = {.error = error};
    devs_run_options options = devs_default_run_options();
    options.scenario.join_timeout = sweep->options.scenario.join_timeout;
    options.scenario.hosts = sweep->options.scenario.hosts;
    options.bind = sweep->options.bind;
    options.supervisors_descriptor = sweep->isolation.supervisors[1];
    devs_job job;
    devs_job_init(&job, &arena, &options, &sweep->handle.reporter);
    sweep->handle.reporter.quiet = true;

    bool has_run = false;
    devs_entries changes;
    if (devs_case_changes(experiment, request->run / experiment->replications, &arena, &changes) &&
        devs_case_plan(experiment, &changes, &arena, &job.scenario) &&
        devs_open_registry(&job.registry, &arena, &sweep->options.scenario.folders,
                           experiment->scenario_file)) {
        bool only_starts = request->limit && request->limit->seconds == 0;
        job.scenario.settings.replication = request->run % experiment->replications;
        job.scenario.until = only_starts ? 0 : job.scenario.until;
        adapt(&job.scenario, request);
        has_run = run_federation(&job, sweep->isolation.socket_folder);
    }
    if (has_run && devs_ok(error))
        request->take(request->context, &job.results);
    devs_job_close(&job);
    devs_arena_release(&arena);
    return has_run;
}

/* After one process has refused the run. The refusal stands unless the models can be separated. */
static void retry_as_federation(devs_sweep *sweep, const devs_run_request *request)
{
    devs_error *error = sweep->arena->error;
    devs_error refusal = *error;
    devs_error_clear(error);
    if (!perform_as_federation(sweep, request) && devs_ok(error))
        *error = refusal;
}

static void perform_here(devs_sweep *sweep, const devs_run_request *request)
{
    devs_runner *runner = &sweep->runner;
    adapt(&runner->scenario, request);
    if (request->limit ? devs_runner_try(runner, *request->limit) : devs_runner_run(runner))
        request->take(request->context, &runner->results);
    sweep->isolation.has_exclusive_model |= runner->local.node.assembly.exclusive.count > 0;
}

bool devs_perform(devs_sweep *sweep, const devs_run_request *request)
{
    devs_runner *runner = &sweep->runner;
    const devs_isolation *isolation = &sweep->isolation;
    bool is_federated = isolation->level == DEVS_FEDERATION;
    if ((!is_federated || request->limit) && !devs_runner_plan(runner, request->run))
        return false;
    if (request->limit && !devs_runner_check_changes(runner))
        return false;

    if (is_federated) {
        perform_as_federation(sweep, request);
    } else {
        perform_here(sweep, request);
        if (isolation->level == isolation->full && runner->local.node.assembly.has_refused_second)
            retry_as_federation(sweep, request);
    }
    return devs_ok(sweep->arena->error);
}
