/* The public API of a federation. */
#include "core/model/library.h"
#include "core/output/report.h"
#include "run/caller/handle.h"
#include "run/launch/check.h"
#include "run/launch/controller.h"
#include "run/launch/crash_guard.h"
#include "run/launch/federate.h"
#include "run/launch/hosts/agent.h"
#include "run/launch/keys.h"
#include "run/launch/separation.h"
#include "run/stack_overflow.h"

#include <stdlib.h>

struct devs_federation {
    devs_handle handle;
    devs_run_options options;
    devs_job job;
};

devs_federation *devs_federation_new(const char *scenario, devs_update_handler *handler, void *context)
{
    devs_federation *self = calloc(1, sizeof *self);
    if (!self)
        return NULL;

    devs_handle_open(&self->handle, scenario, handler, context);
    self->options = devs_default_run_options();
    devs_job_init(&self->job, &self->handle.arena, &self->options, &self->handle.reporter);
    return self;
}

void devs_federation_free(devs_federation *federation)
{
    if (!federation)
        return;
    devs_handle_close(&federation->handle);
    free(federation);
}

devs_status devs_federation_set(devs_federation *federation, const char *option, const char *value)
{
    if (devs_handle_is_unused(&federation->handle, __func__))
        devs_set_run_option(&federation->handle.arena, &federation->options, option, value);
    return federation->handle.error.status;
}

/* Without the crash guard, only a stack overflow can be caught. */
static void simulate(void *context)
{
    devs_job *job = context;
    devs_observer observer = devs_job_observer(job);
    if (devs_local_start(&job->local) && devs_job_begin(job)) {
        const devs_world *outer =
            devs_catch_overflow_in(devs_crash_guard_is_enabled() ? NULL : &job->local.node.world);
        devs_local_run(&job->local, &observer, &job->results);
        devs_catch_overflow_in(outer);
    }
    devs_node_close(&job->local.node);
}

static void rescue(void *context)
{
    devs_job *job = context;
    const devs_world *world = &job->local.node.world;
    job->results.end_time = world->clock.now;
    job->results.transitions = world->transitions;
    devs_job_conclude(job, NULL);
}

static void run_single(devs_job *job)
{
    if (job->options->journal) {
        devs_error_set(job->arena->error, DEVS_INVALID, DEVS_NOWHERE, "--journal logs the bus, and %s",
                       job->options->single ? "--single has none"
                                            : "a scenario without \"federates\" has none");
        return;
    }

    if (job->log && job->scenario.settings.engine != DEVS_HIERARCHICAL)
        devs_reporter_notice(
            job->reporter,
            "one process has no bus, so --bus-log stays empty; --engine hierarchical has messages to show");

    job->local.trace = job->trace;
    job->local.log = job->log;
    job->local.run_control = devs_job_run_control(job);
    devs_run_guarded(&(devs_guarded_work){.world = &job->local.node.world,
                                          .error = job->arena->error,
                                          .context = job,
                                          .work = simulate,
                                          .rescue = rescue});
    devs_job_conclude(job, NULL);
}

static bool prepare_libraries(devs_job *job)
{
    const devs_library_names *libraries = &job->scenario.libraries;
    bool may_be_elsewhere = !job->options->single && devs_uses_hosts(&job->scenario, job->options);
    for (size_t i = 0; may_be_elsewhere && i < libraries->count; i++)
        if (!devs_registry_find_library(&job->registry, &libraries->items[i]))
            return true;
    return devs_registry_locate(&job->registry, libraries) &&
           devs_registry_prepare(&job->registry, libraries, !job->options->scenario.no_compose);
}

static void run_here(devs_job *job, const char *file)
{
    devs_scenario *scenario = &job->scenario;
    if (!prepare_libraries(job))
        return;

    bool is_single =
        job->options->single ? !devs_scenario_needs_bus(scenario) : scenario->federates.count == 0;
    if (job->options->single && !is_single && !devs_scenario_merge_federates(scenario))
        return;

    if (is_single && job->options->scenario.hosts.spread) {
        devs_error_set(job->arena->error, DEVS_INVALID, DEVS_NOWHERE,
                       "--spread gives hosts to federates, and %s",
                       job->options->single ? "--single has none" : "the scenario has no \"federates\"");
        return;
    }

    if (is_single)
        run_single(job);
    else if (devs_check_commands(scenario))
        devs_job_run_on_bus(job, file);
    else
        return;

    if (job->arena->error->status == DEVS_INVALID && devs_separate_models(job, is_single)) {
        devs_reporter_notice(job->reporter,
                             "some models need a process of their own, so each of them gets one");
        devs_job_run_on_bus(job, file);
    }
}

static bool begin(devs_federation *self, devs_purpose purpose, const char *call)
{
    const devs_run_options *options = &self->options;
    return devs_handle_use(&self->handle, &options->scenario, purpose, call) &&
           (!options->keys || !options->insecure ||
            DEVS_REFUSE(&self->handle.error, DEVS_NOWHERE,
                        "--insecure means going without --keys; give one of them"));
}

static devs_status do_job(devs_federation *self, devs_purpose purpose, const char *call)
{
    if (!begin(self, purpose, call))
        return self->handle.error.status;

    bool is_loaded = devs_job_load(&self->job, self->handle.file);
    if (is_loaded && purpose == DEVS_FOR_CONTROLLER)
        devs_job_run_controller(&self->job, self->handle.file);
    else if (is_loaded && purpose == DEVS_FOR_CHECK)
        devs_job_check(&self->job);
    else if (is_loaded)
        run_here(&self->job, self->handle.file);
    devs_job_close(&self->job);
    return self->handle.error.status;
}

devs_status devs_federation_run(devs_federation *federation)
{
    return do_job(federation, DEVS_FOR_RUN, __func__);
}

devs_status devs_federation_run_controller(devs_federation *federation)
{
    return do_job(federation, DEVS_FOR_CONTROLLER, __func__);
}

devs_status devs_federation_check(devs_federation *federation)
{
    return do_job(federation, DEVS_FOR_CHECK, __func__);
}

devs_status devs_federation_run_federate(devs_federation *federation, const char *name)
{
    devs_handle *handle = &federation->handle;
    if (!begin(federation, DEVS_FOR_FEDERATE, __func__))
        return handle->error.status;

    if (federation->options.is_agent)
        devs_run_agent(&handle->arena, name ? name : "", &handle->reporter);
    else
        devs_run_federate(&handle->arena, name ? name : "", &federation->options, &handle->reporter);
    return handle->error.status;
}

devs_status devs_federation_make_keys(devs_federation *federation)
{
    devs_handle *handle = &federation->handle;
    if (begin(federation, DEVS_FOR_KEYGEN, __func__))
        devs_make_keys(&handle->arena, handle->file, federation->options.keys, &handle->reporter);
    return handle->error.status;
}

void devs_federation_interrupt(devs_federation *federation, int signal)
{
    if (devs_reporter_interrupt(&federation->handle.reporter, signal))
        devs_crash_guard_interrupt();
}

const char *devs_federation_error(const devs_federation *federation)
{
    return devs_handle_error(&federation->handle);
}

devs_value devs_federation_statistic(devs_federation *federation, const char *path, const char *name)
{
    return devs_ok(&federation->handle.error) ? devs_results_find(&federation->job.results, path, name)
                                              : devs_nothing();
}
