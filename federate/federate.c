#include "federate/federate.h"

#include "core/model/library.h"
#include "core/platform/clock.h"
#include "federate/results.h"
#include "federate/turns.h"
#include "proto/transport/address.h"

static const double PROGRESS_SECONDS = 0.1;
static const double DISMISSAL_SECONDS = 1;

typedef enum stage { JOINING, ASSIGNED, RUNNING, ENDED } stage;

typedef struct federate {
    const devs_federate_options *options;
    devs_registry *registry;
    devs_error *error;
    devs_uplink uplink;
    devs_node node;
    devs_turns turns;
    stage stage;
    bool failed; /* and has sent the controller its Failure */

    /* In wall time. */
    double deadline; /* for a dismissal */
    double last_progress;
} federate;

static void on_progress(void *context, const devs_progress *progress)
{
    federate *self = context;
    devs_world_publish_time(&self->node.world, progress->now);
    devs_uplink_check(&self->uplink);

    devs_time end = atomic_load_explicit(&self->uplink.heartbeat.end_time, memory_order_relaxed);
    if (end > 0 && progress->now >= end)
        devs_node_stop(&self->node);

    double now = devs_wall_seconds();
    if (now - self->last_progress >= PROGRESS_SECONDS) {
        self->last_progress = now;
        self->options->observer.on_progress(self->options->observer.context, progress);
    }
}

static bool admit(federate *self, const devs_components *leaves)
{
    const devs_program *program = self->options->program;
    if (program)
        return program->admit(program->context, &self->node, leaves);

    for (size_t i = 0; i < leaves->count; i++)
        if (leaves->items[i]->definition->ports)
            return DEVS_REFUSE(self->error, leaves->items[i]->definition->origin,
                               "%s is external, so its program must join, and not \"devsbus federate\"",
                               leaves->items[i]->path);
    return true;
}

static bool take_assignment(federate *self, const devs_frame *frame)
{
    devs_arena *arena = self->registry->arena;
    devs_arena *outgoing = &self->uplink.link.outgoing;
    devs_assignment assignment;
    self->stage = ASSIGNED;
    if (!devs_frame_assignment(frame, arena, &assignment) || !admit(self, &assignment.leaves) ||
        !devs_registry_load(self->registry, &assignment.libraries, !assignment.settings.no_compose))
        return false;

    self->node.world.settings = assignment.settings;
    size_t count = assignment.leaves.count;
    const devs_interface **interfaces = DEVS_NEW(outgoing, const devs_interface *, count);
    for (size_t i = 0; interfaces && i < count; i++) {
        if (!devs_assembly_add(&self->node.assembly, assignment.leaves.items[i]))
            return false;
        interfaces[i] = &self->node.assembly.leaves.items[i]->type->interface;
    }
    if (!interfaces)
        return false;

    bool memory = devs_uplink_attach_memory(&self->uplink);
    return devs_uplink_send(&self->uplink,
                            &(devs_frame){DEVS_FRAME_PORTS, .ports = {count, memory, interfaces}});
}

static bool finish(federate *self, devs_time end, devs_results *results)
{
    const devs_program *program = self->options->program;
    if (program) {
        devs_world_set_time(&self->node.world, end);
        program->end(program->context);
    }
    return devs_ok(self->error) && devs_node_finish(&self->node, end, results);
}

static bool take_end(federate *self, const devs_end_message *end)
{
    devs_results results = {.arena = self->registry->arena};
    self->stage = ENDED;
    if (end->endless)
        devs_node_list_looping(&self->node, end->time, &results);
    else if (end->time < self->node.world.clock.now)
        return DEVS_FAIL(self->error, "protocol error: the controller sent an end in this federate's past");
    else if (self->failed || !finish(self, end->time, &results))
        return false;

    /* The models are closed first, so that the run has not finished if one crashes then. */
    if (!end->endless)
        devs_node_close(&self->node);
    const devs_program *program = self->options->program;
    return devs_send_results(&self->uplink, &results, program ? &program->warnings : NULL);
}

static bool take_survey(federate *self, const devs_survey_message *survey)
{
    if (survey->time < self->node.world.clock.now)
        return DEVS_FAIL(self->error, "protocol error: the controller sent a survey in this federate's past");

    devs_arena scratch = {.error = self->error};
    devs_results results = {.arena = &scratch};
    bool is_sent = devs_node_survey(&self->node, survey->time, survey->models, survey->count, &results) &&
                   devs_send_results(&self->uplink, &results, NULL);
    devs_arena_release(&scratch);
    return is_sent;
}

static void take_frame(federate *self, const devs_frame *frame)
{
    devs_frame_kind kind = frame->kind;
    if (kind == DEVS_FRAME_END && self->stage == RUNNING) {
        take_end(self, &frame->end);
    } else if (self->failed) {
        return;
    } else if (kind == DEVS_FRAME_TURN && self->stage == RUNNING) {
        devs_turns_take(&self->turns, &frame->turn);
    } else if (kind == DEVS_FRAME_SURVEY && self->stage == RUNNING) {
        take_survey(self, &frame->survey);
    } else if (kind == DEVS_FRAME_ASSIGNMENT && self->stage == JOINING) {
        take_assignment(self, frame);
    } else if (kind == DEVS_FRAME_START && self->stage == ASSIGNED) {
        self->stage = RUNNING;

        devs_turns_start(&self->turns, &self->node, &self->uplink, self->options->converters, frame);
    } else {
        devs_error_set(self->error, DEVS_FAILED, DEVS_NOWHERE,
                       "protocol error: the controller sent a frame (%s) out of turn",
                       devs_frame_name(frame));
    }
}

/* Sends the controller a Failure. The Dismissal may then take a while, since other groups first catch up. */
static void announce_failure(void *context)
{
    federate *self = context;
    const devs_world *world = &self->node.world;
    if (self->failed || self->uplink.is_over)
        return;

    devs_failure_message failure = {
        .status = self->error->status,
        .message = self->error->message,
        .event_key = {world->clock.now, world->call.stepping ? (int64_t)world->call.stepping->leaf : -1},
        .endless = world->endless,
        .outputs = self->turns.outputs.items,
        .count = self->turns.outputs.count,
    };
    devs_uplink_send(&self->uplink, &(devs_frame){DEVS_FRAME_FAILURE, .failure = failure});

    self->failed = true;
}

/* One that was refused or interrupted does not wait long for its Dismissal. */
static bool has_given_up(federate *self)
{
    if (!self->failed || self->error->status == DEVS_FAILED)
        return false;
    self->deadline = fmin(self->deadline, devs_wall_seconds() + DISMISSAL_SECONDS);
    return devs_wall_seconds() >= self->deadline;
}

static const char *awaited(const federate *self)
{
    if (self->stage == JOINING || self->uplink.contact != DEVS_CONNECTED)
        return "the controller";
    return self->stage == ASSIGNED ? "the other federates" : NULL;
}

static void serve(void *context)
{
    federate *self = context;
    const devs_world *world = &self->node.world;
    const devs_program *program = self->options->program;
    while (!self->uplink.is_over && !has_given_up(self)) {
        if (program)
            program->before_wait(program->context);

        const devs_frame *frame = devs_uplink_receive(&self->uplink);
        if (frame && (devs_ok(self->error) || self->failed))
            take_frame(self, frame);
        on_progress(self, &(devs_progress){.waiting_for = awaited(self),
                                           .now = world->clock.now,
                                           .transitions = world->transitions});
        if (!devs_ok(self->error) && !self->uplink.run)
            break;
        if (!devs_ok(self->error))
            announce_failure(self);
    }
    devs_uplink_close(&self->uplink);
}

static void serve_and_close(void *context)
{
    federate *self = context;
    serve(self);
    devs_node_close(&self->node);
}

static void send_final_failure(void *context)
{
    federate *self = context;
    devs_heartbeat_send_final_failure(&self->uplink.heartbeat, self->error);
}

bool devs_federate_secure(devs_arena *arena, devs_federate_options *options, const char *keys, bool insecure)
{
    if (!devs_check_name(options->name, "federate", DEVS_NOWHERE, arena->error) ||
        !devs_check_address(arena, options->address, false))
        return false;
    if (keys)
        options->keys = devs_keys_of_federate(arena, keys, options->name);
    else if (!insecure && !devs_address_is_local(options->address))
        options->observer.notice(
            options->observer.context,
            "without --keys, others on the network can read this federate's values and pose as its "
            "controller; --insecure says that you know");
    return devs_ok(arena->error);
}

devs_service devs_federate_serve(devs_registry *registry, const devs_federate_options *options)
{
    /* In the arena, since a program's models outlast the service. */
    federate *self = DEVS_NEW(registry->arena, federate, 1);
    if (!self)
        return DEVS_CUT_OFF;

    *self = (federate){
        .options = options, .registry = registry, .error = registry->arena->error, .deadline = DEVS_NEVER};
    devs_node_init(&self->node, registry->arena, registry, (devs_settings){0});
    self->node.observer = (devs_observer){.on_progress = on_progress, .context = self};

    if (!devs_uplink_open(&self->uplink, registry->arena, options, &self->node.world.clock.published))
        devs_uplink_close(&self->uplink);
    else if (options->crash_guard)
        options->crash_guard(&(devs_guarded_work){&self->node.world, self->error, self, serve_and_close,
                                                  announce_failure, serve, send_final_failure});
    else
        serve_and_close(self);

    if (self->uplink.must_start_over)
        return DEVS_START_OVER;
    if (devs_ok(self->error))
        return DEVS_SERVED;
    return self->uplink.is_cut_off ? DEVS_CUT_OFF : DEVS_NOT_SERVED;
}
