#include "bus/controller/state.h"

#include "core/platform/clock.h"

static const double LOOP_SURVEY_SECONDS = 2;

static bool await_federates(devs_controller *self)
{
    devs_controller_report_progress(self);
    while (devs_ok(self->error) && !devs_roster_are_all(&self->roster, DEVS_READY))
        devs_controller_receive(self);
    return devs_ok(self->error);
}

static bool begin(void *context)
{
    devs_controller *self = context;
    self->is_resuming = devs_connections_is_replaying(self->connections);
    (self->is_resuming ? self->options.resuming : self->options.started)(self->options.observer.context);
    return devs_ok(self->error);
}

static bool start(devs_controller *self)
{
    const devs_topology *topology = &self->roster.topology;
    devs_coordinator_options options = {devs_controller_send_turn, begin, self->options.trace,
                                        self->options.log,         self,  self->options.run_control};
    self->run_loop = (devs_run_loop){.arena = self->arena,
                                     .external_input = {.scenario = self->scenario,
                                                        .interfaces = topology->interfaces,
                                                        .structure = topology->structure},
                                     .run_control = self->options.run_control,
                                     .backend = &devs_controller_backend,
                                     .context = self};
    if (!devs_coordinator_init(&self->coordinator, self->arena, topology, options) ||
        !devs_run_loop_open(&self->run_loop))
        return false;

    for (uint32_t i = 0; i < devs_federate_count(topology); i++) {
        const devs_federate_routes *own = &self->coordinator.dispatcher.by_federate[i];
        devs_start message = {
            .routes = own->routes,
            .exports = own->exports,
            .trace = self->options.trace != NULL,
            .horizons = topology->abilities[i].horizons,
            .senders = topology->abilities[i].senders,
            .arrival_rank = devs_arrival_rank(topology, i),
            .volatiles = own->volatiles,
            .edits = own->edits,
        };
        if (!devs_controller_ask(self, &self->roster.entries[i], DEVS_RUNNING,
                                 &(devs_frame){DEVS_FRAME_START, .start = &message}))
            return false;
    }
    return true;
}

/* Returns the time at which the run is to end, or DEVS_TIME_NEVER for that of its last transition. */
static devs_time run_to_end(devs_controller *self)
{
    while (!self->coordinator.finished && devs_controller_receive(self))
        continue;

    devs_surveyor surveyor = {devs_controller_backend.survey, self, self->error};
    if (!devs_ok(self->error) || !devs_precision_check(&self->scenario->precision, surveyor))
        return DEVS_TIME_NEVER;

    /* An end time together with an error means that a test of stop_when failed at that time. */
    devs_time end = devs_run_loop_run(&self->run_loop);
    if (end != DEVS_TIME_NEVER && !devs_ok(self->error))
        self->coordinator.latest = end;
    return end;
}

/* Asks for statistics. After an endless instant it instead asks the failed group which models were in the
 * loop, and does not wait long. */
static void collect_results(devs_controller *self)
{
    const devs_failure *failure = self->coordinator.failure;
    const devs_federate_proxy *proxies = self->coordinator.proxies;
    devs_frame end = {DEVS_FRAME_END, .end = {self->results->end_time, failure != NULL}};
    for (size_t i = 0; i < devs_federate_count(&self->roster.topology); i++) {
        if (!failure || proxies[i].group == proxies[failure->federate].group)
            devs_controller_ask(self, &self->roster.entries[i], DEVS_ENDING, &end);
        else
            devs_roster_set_state(&self->roster, &self->roster.entries[i], DEVS_ENDED);
    }

    double deadline = self->now + LOOP_SURVEY_SECONDS;
    while (!devs_roster_are_all(&self->roster, DEVS_ENDED) &&
           (failure ? self->now < deadline : devs_ok(self->error)))
        devs_controller_receive(self);
}

bool devs_controller_run(devs_controller *controller, devs_results *results)
{
    const devs_coordinator *coordinator = &controller->coordinator;
    controller->results = results;
    results->archive = &controller->archive;
    controller->now = devs_wall_seconds();
    devs_time end =
        await_federates(controller) && start(controller) ? run_to_end(controller) : DEVS_TIME_NEVER;

    const devs_failure *failure = coordinator->failure;
    if (failure)
        devs_error_set(controller->error, DEVS_FAILED, DEVS_NOWHERE, "federate %s: %s",
                       devs_roster_entry_name(controller, &controller->roster.entries[failure->federate]),
                       failure->message);
    else if (coordinator->earliest)
        devs_error_append(
            controller->error, "; federate %s had failed already: %s",
            devs_roster_entry_name(controller, &controller->roster.entries[coordinator->earliest->federate]),
            coordinator->earliest->message);

    results->end_time =
        devs_ok(controller->error) && end != DEVS_TIME_NEVER ? end : devs_coordinator_now(coordinator);
    if (controller->error->status == DEVS_INTERRUPTED && results->end_time < controller->shown_time)
        devs_error_append(controller->error, "; the results end at time %s",
                          devs_format_time(results->end_time).text);
    results->seconds = devs_run_loop_seconds(&controller->run_loop);
    results->transitions = devs_coordinator_transitions(coordinator);
    results->round_trips = coordinator->round_trips;

    if (devs_ok(controller->error) || (failure && failure->endless))
        collect_results(controller);
    devs_controller_check_resumed(controller, devs_ok(controller->error) || failure);
    devs_connections_sync(controller->connections);
    devs_results_close(results, controller->error);
    devs_precision_judge(&controller->scenario->precision, results, controller->error);
    return devs_ok(controller->error);
}

devs_controller *devs_controller_open(const devs_scenario *scenario, const devs_controller_options *options)
{
    devs_arena *arena = scenario->arena;
    devs_controller *self = DEVS_NEW(arena, devs_controller, 1);
    if (!self)
        return NULL;

    *self = (devs_controller){.options = *options,
                              .scenario = scenario,
                              .arena = arena,
                              .error = arena->error,
                              .archive.arena = arena,
                              .absent.arena = arena,
                              .holders.arena = arena,
                              .activities = DEVS_NEW(arena, devs_activity, scenario->federates.count)};
    if (self->activities && devs_roster_init(&self->roster, arena, scenario))
        self->connections = devs_connections_open(&self->roster.topology, &self->options);
    return self->connections ? self : NULL;
}

const char *devs_controller_address(const devs_controller *controller)
{
    return devs_connections_address(controller->connections);
}

bool devs_controller_has_run_models(const devs_controller *controller)
{
    return controller->roster.counts[DEVS_RUNNING] > 0;
}

bool devs_controller_has_started(const devs_controller *controller)
{
    return controller && controller->coordinator.started;
}

void devs_controller_process_exited(devs_controller *controller, uint32_t federate, const char *how)
{
    devs_connections_process_exited(controller->connections, federate, how);
}

bool devs_controller_awaits(const devs_controller *controller, uint32_t federate)
{
    return devs_connections_awaits(controller->connections, federate);
}

bool devs_controller_has_given_up_on(const devs_controller *controller, uint32_t federate)
{
    return devs_connections_has_given_up_on(controller->connections, federate);
}

void devs_controller_close(devs_controller *controller)
{
    if (controller)
        devs_connections_close(controller->connections, controller->coordinator.started);
}
