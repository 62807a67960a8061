#include "federate/federate.h"

#include "federate/turns.h"

static const double PULSE_SECONDS = 0.1;
static const double DISMISSAL_SECONDS = 5;

typedef enum stage { JOINING, ASSIGNED, RUNNING, ENDED, DISMISSED } stage;

typedef struct federate {
    const devs_federate_options *options;
    devs_registry *registry;
    devs_error *error;
    devs_link link;
    devs_node node;
    devs_turns turns;
    stage stage;
    bool failed; /* and has told the controller so */

    /* In wall time. */
    double deadline;
    double last_pulse;
} federate;

static bool take_assignment(federate *self, const Devsbus__Assignment *message)
{
    devs_arena *arena = self->registry->arena;
    devs_assignment assignment;
    self->stage = ASSIGNED;
    self->deadline = DEVS_NEVER;
    if (!devs_decode_assignment(arena, message, &assignment) ||
        !devs_registry_load(self->registry, &assignment.libraries))
        return false;

    devs_node_init(&self->node, arena, self->registry, assignment.settings);
    Devsbus__Ports ports = DEVSBUS__PORTS__INIT;
    ports.n_models = assignment.leaves.count;
    ports.models = DEVS_NEW(&self->link.outgoing, Devsbus__Interface *, ports.n_models);
    for (size_t i = 0; ports.models && i < ports.n_models; i++) {
        if (!devs_assembly_add(&self->node.assembly, assignment.leaves.items[i]))
            return false;
        ports.models[i] = devs_encode_interface(&self->link.outgoing,
                                                &self->node.assembly.leaves.items[i]->model.type->interface);
    }
    return devs_link_send(&self->link, NULL, &ports);
}

static bool take_end(federate *self, const Devsbus__End *end)
{
    devs_results results = {.arena = self->registry->arena};
    self->stage = ENDED;
    if (end->endless)
        devs_node_list_looping(&self->node, end->time, &results);
    else if (end->time < self->node.world.now)
        return DEVS_FAIL(self->error, "protocol error: the controller sent an end in this federate's past");
    else if (self->failed || !devs_node_finish(&self->node, end->time, &results))
        return false;
    return devs_link_send(&self->link, NULL, devs_encode_results(&self->link.outgoing, &results));
}

static void take_dismissal(federate *self, const Devsbus__Dismissal *dismissal)
{
    devs_status status = devs_decode_status(dismissal->status);
    if (self->stage == JOINING)
        devs_error_set(self->error, status == DEVS_OK ? DEVS_FAILED : status, DEVS_NOWHERE,
                       "the controller refused this federate: %s", dismissal->message);
    else if (status != DEVS_OK)
        devs_error_set(self->error, status, DEVS_NOWHERE, "the controller ended the run: %s",
                       dismissal->message);
    self->stage = DISMISSED;
}

static void take_frame(federate *self, const Devsbus__Frame *frame)
{
    Devsbus__Frame__BodyCase body = frame->body_case;
    if (body == DEVSBUS__FRAME__BODY_DISMISSAL) {
        take_dismissal(self, frame->dismissal);
    } else if (body == DEVSBUS__FRAME__BODY_END && self->stage == RUNNING) {
        take_end(self, frame->end);
    } else if (body == DEVSBUS__FRAME__BODY_HEARTBEAT || self->failed) {
        return;
    } else if (body == DEVSBUS__FRAME__BODY_TURN && self->stage == RUNNING) {
        devs_turns_take(&self->turns, frame->turn);
    } else if (body == DEVSBUS__FRAME__BODY_ASSIGNMENT && self->stage == JOINING) {
        take_assignment(self, frame->assignment);
    } else if (body == DEVSBUS__FRAME__BODY_START && self->stage == ASSIGNED) {
        self->stage = RUNNING;
        devs_turns_start(&self->turns, &self->node, &self->link, self->options->converters, frame->start);
    } else {
        devs_error_set(self->error, DEVS_FAILED, DEVS_NOWHERE,
                       "protocol error: the controller sent a frame (%s) out of turn",
                       devs_frame_name(frame));
    }
}

/* Tells the controller, and then waits a little to be dismissed, which shows that it has heard. */
static void announce_failure(federate *self)
{
    Devsbus__Failure failure = DEVSBUS__FAILURE__INIT;
    failure.status = (Devsbus__Status)self->error->status;
    failure.message = self->error->message;
    failure.time = self->node.world.now;
    failure.endless = self->node.world.endless;

    self->failed = true;
    self->deadline = devs_wall_seconds() + DISMISSAL_SECONDS;
    devs_arena_reset(&self->link.outgoing);
    devs_link_send(&self->link, NULL, &failure);
}

/* False once there is no point in waiting. It is asked only when no frame is left to read. */
static bool is_worth_waiting(federate *self, double now)
{
    /* Until the controller answers, a proxy or tunnel may accept connections and close them. */
    if (devs_link_dropped(&self->link) && self->stage != JOINING)
        self->deadline = now + PULSE_SECONDS / 2;
    if (now < self->deadline)
        return true;

    if (self->stage == JOINING)
        return DEVS_FAIL(self->error, "no controller answered at %s within %s s", self->link.address,
                         devs_spell_real(self->options->join_timeout).text);
    return DEVS_FAIL(self->error, "the controller at %s was lost at time %s: its connection closed",
                     self->link.address, devs_spell_time(self->node.world.now).text);
}

static void pulse(federate *self, double now)
{
    devs_progress progress = {
        .waiting_for = self->stage < RUNNING
                           ? (self->stage == JOINING ? "the controller" : "the other federates")
                           : NULL,
        .now = self->node.world.now,
        .transitions = self->node.world.transitions,
    };
    self->last_pulse = now;
    self->options->watch.pulse(self->options->watch.context, &progress);
}

static void serve(federate *self)
{
    while (self->stage != DISMISSED) {
        const Devsbus__Frame *frame = NULL;
        devs_receipt receipt = devs_link_receive(&self->link, NULL, &frame);
        double now = devs_wall_seconds();
        if (receipt == DEVS_RECEIVED)
            take_frame(self, frame);
        else if (receipt == DEVS_GARBLED)
            devs_error_set(self->error, DEVS_FAILED, DEVS_NOWHERE,
                           "protocol error: %s sent a message that is not one frame", self->link.address);
        else if (!is_worth_waiting(self, now))
            return;

        if (self->stage != DISMISSED && (receipt == DEVS_QUIET || now - self->last_pulse >= PULSE_SECONDS))
            pulse(self, now);
        if (devs_ok(self->error) || self->failed || self->stage == DISMISSED)
            continue;
        if (self->stage == JOINING)
            return;
        announce_failure(self);
    }
}

bool devs_federate_serve(devs_registry *registry, const devs_federate_options *options)
{
    federate self = {.options = options,
                     .registry = registry,
                     .error = registry->arena->error,
                     .deadline = devs_wall_seconds() + options->join_timeout};

    Devsbus__Join join = DEVSBUS__JOIN__INIT;
    join.version = DEVS_PROTOCOL_VERSION;
    join.name = devs_lend(options->name);
    join.routes = true;
    join.horizons = true;
    if (devs_link_connect(&self.link, registry->arena, options->address) &&
        devs_link_send(&self.link, NULL, &join))
        serve(&self);

    devs_node_close(&self.node);
    devs_link_close(&self.link, false);
    return devs_ok(self.error);
}
