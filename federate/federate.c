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
    bool failed;  /* and has told the controller so */
    bool dropped; /* its connection has closed */
    bool lost;    /* and that is its error */

    /* In wall time. */
    double deadline;
    double last_pulse;
} federate;

static void check_connection(federate *self)
{
    self->dropped |= self->stage != JOINING && devs_link_dropped(&self->link);
    if (self->dropped && devs_ok(self->error)) {
        self->lost = true;
        devs_error_set(self->error, DEVS_FAILED, DEVS_NOWHERE,
                       "the controller at %s was lost at time %s: its connection closed", self->link.address,
                       devs_spell_time(self->node.world.now).text);
    }
}

/* False if it is too soon after the last. */
static bool pulse(federate *self, const devs_progress *progress)
{
    double now = devs_wall_seconds();
    if (now - self->last_pulse < PULSE_SECONDS)
        return false;

    self->last_pulse = now;
    self->options->watch.pulse(self->options->watch.context, progress);
    return true;
}

/* Checking the connection takes system calls, so it is done only here and when no frame has come. */
static void pulse_in_grant(void *context, const devs_progress *progress)
{
    if (pulse(context, progress))
        check_connection(context);
}

static bool take_assignment(federate *self, const Devsbus__Assignment *message)
{
    devs_arena *arena = self->registry->arena;
    devs_assignment assignment;
    self->stage = ASSIGNED;
    self->deadline = DEVS_NEVER;

    /* Until the controller was up, a proxy or tunnel may have accepted connections and closed them. */
    devs_link_dropped(&self->link);
    if (!devs_decode_assignment(arena, message, &assignment) ||
        !devs_registry_load(self->registry, &assignment.libraries))
        return false;

    devs_node_init(&self->node, arena, self->registry, assignment.settings);
    self->node.watch = (devs_watch){.pulse = pulse_in_grant, .context = self};
    Devsbus__Ports ports = DEVSBUS__PORTS__INIT;
    ports.n_models = assignment.leaves.count;
    ports.models = DEVS_NEW(&self->link.outgoing, Devsbus__Interface *, ports.n_models);
    for (size_t i = 0; ports.models && i < ports.n_models; i++) {
        if (!devs_assembly_add(&self->node.assembly, assignment.leaves.items[i]))
            return false;
        ports.models[i] = devs_encode_interface(&self->link.outgoing,
                                                &self->node.assembly.leaves.items[i]->model.type->interface);
    }
    ports.memory = message->memory && devs_link_attach_memory(&self->link, message->memory);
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
    /* A controller that said why it was going was not lost. */
    if (self->lost)
        *self->error = (devs_error){0};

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
        self->link.sends_by_channel = self->link.channels.ends != NULL;
        devs_turns_start(&self->turns, &self->node, &self->link, self->options->converters, frame->start);
    } else {
        devs_error_set(self->error, DEVS_FAILED, DEVS_NOWHERE,
                       "protocol error: the controller sent a frame (%s) out of turn",
                       devs_frame_name(frame));
    }
}

/* Tells the controller, and waits to be dismissed, which other groups catching up may delay. */
static void announce_failure(federate *self)
{
    const devs_world *world = &self->node.world;
    devs_arena_reset(&self->link.outgoing);

    Devsbus__Failure failure = DEVSBUS__FAILURE__INIT;
    failure.status = (Devsbus__Status)self->error->status;
    failure.message = self->error->message;
    failure.time = world->now;
    failure.rank = world->stepping ? (int32_t)world->stepping->leaf : -1;
    failure.endless = world->endless;
    devs_link_send(&self->link, NULL, &failure);

    self->failed = true;
    if (self->error->status != DEVS_FAILED)
        self->deadline = devs_wall_seconds() + DISMISSAL_SECONDS;
}

/* False when there is no more to wait for. Frames that came before a connection closed are all read. */
static bool attend(federate *self)
{
    const Devsbus__Frame *frame = NULL;
    devs_receipt receipt = devs_link_receive(&self->link, NULL, &frame);
    if (receipt == DEVS_RECEIVED)
        take_frame(self, frame);
    else if (receipt == DEVS_GARBLED)
        devs_error_set(self->error, DEVS_FAILED, DEVS_NOWHERE,
                       "protocol error: %s sent a message that is not one frame", self->link.address);
    else if (self->dropped)
        return false;
    else if (devs_wall_seconds() >= self->deadline)
        return DEVS_FAIL(self->error, "no controller answered at %s within %s s", self->link.address,
                         devs_spell_real(self->options->join_timeout).text);
    else
        check_connection(self);
    return self->stage != DISMISSED;
}

static void serve(federate *self)
{
    static const char *const awaited[] = {
        [JOINING] = "the controller", [ASSIGNED] = "the other federates", [DISMISSED] = NULL};
    const devs_world *world = &self->node.world;
    while (attend(self)) {
        pulse(self, &(devs_progress){awaited[self->stage], world->now, world->transitions});
        if (devs_ok(self->error) || self->failed)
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
    join.memory = true;
    if (devs_link_connect(&self.link, registry->arena, options->address) &&
        devs_link_send(&self.link, NULL, &join))
        serve(&self);

    devs_node_close(&self.node);
    devs_link_close(&self.link, false);
    return devs_ok(self.error);
}
