#include "bus/controller.h"

#include "bus/exchange.h"
#include "bus/roster.h"
#include "proto/setup.h"

static const double PULSE_SECONDS = 0.1;
static const double HEARTBEAT_SECONDS = 0.5;
static const double LOOP_SURVEY_SECONDS = 2;

struct devs_controller {
    devs_controller_options options;
    const devs_scenario *scenario;
    devs_arena *arena;
    devs_error *error;
    devs_link link;
    devs_roster roster;
    devs_exchange exchange;
    devs_results *results;
    devs_buffer names;

    /* In wall time. */
    double now;
    double started_at;
    double last_pulse;
    double last_heartbeat;
};

static const char *name_of(const devs_controller *self, const devs_seat *seat)
{
    return devs_federate_name(&self->roster.federation, seat->federate);
}

static bool fault(const devs_controller *self, const devs_seat *seat, const char *what)
{
    return devs_protocol_error(&self->roster.federation, seat->federate, what, self->error);
}

static bool lose(const devs_controller *self, const devs_seat *seat)
{
    if (!self->exchange.started)
        return DEVS_FAIL(self->error, "federate %s was lost before the run began: its connection closed",
                         name_of(self, seat));
    return DEVS_FAIL(self->error, "federate %s was lost at time %s: its connection closed",
                     name_of(self, seat), devs_spell_time(devs_exchange_now(&self->exchange)).text);
}

static bool send(devs_controller *self, devs_seat *seat, void *body)
{
    if (!seat->peer.has_channel)
        seat->sent_at = self->now;
    return devs_link_send(&self->link, &seat->peer, body) || lose(self, seat);
}

/* A channel may be too full to take it before the controller has gone, so the socket does too. */
static void dismiss(devs_controller *self, const devs_peer *peer, const devs_error *outcome)
{
    Devsbus__Dismissal dismissal = DEVSBUS__DISMISSAL__INIT;
    dismissal.status = (Devsbus__Status)outcome->status;
    dismissal.message = devs_lend(outcome->message);
    devs_link_send_by_socket(&self->link, peer, &dismissal);
    if (peer->has_channel)
        devs_link_send(&self->link, peer, &dismissal);
}

static void turn_away(devs_controller *self, const devs_peer *peer, const devs_error *refusal)
{
    if (peer->has_channel)
        return;
    dismiss(self, peer, refusal);
    self->options.watch.refused(self->options.watch.context, refusal->message);
}

static bool take_join(devs_controller *self, const devs_peer *peer, const Devsbus__Join *join)
{
    devs_error refusal = {0};
    devs_seat *seat = devs_roster_admit(&self->roster, peer, join, &refusal);
    if (!seat) {
        turn_away(self, peer, &refusal);
        return true;
    }

    if (self->options.plain)
        self->roster.federation.abilities[seat->federate].horizons = false;
    seat->offered_memory =
        self->options.shared_memory && join->memory && join->horizons && !self->options.plain;

    devs_assignment assignment = {seat->leaves, self->scenario->libraries, self->scenario->settings};
    Devsbus__Assignment *message = devs_encode_assignment(&self->link.outgoing, &assignment);
    Devsbus__Memory offer;
    if (message && seat->offered_memory) {
        offer = devs_segment_offer(&self->link.segment, seat->federate);
        message->memory = &offer;
    }
    return send(self, seat, message);
}

static bool take_reply(devs_controller *self, const devs_seat *seat, const Devsbus__Reply *reply)
{
    for (size_t i = 0; i < reply->n_outputs; i++) {
        devs_output output;
        const char *wrong = devs_decode_output(&self->link.incoming, reply->outputs[i], &output);
        if (wrong)
            return fault(self, seat, wrong);
        if (!devs_exchange_output(&self->exchange, seat->federate, &output))
            return false;
    }
    if (!reply->done)
        return true;

    devs_done done = devs_decode_done(reply->done);
    devs_member *member = &self->exchange.members[seat->federate];
    if (member->granted)
        member->budget = devs_adapt_budget(member->budget, done.transitions - member->transitions,
                                           self->now - seat->granted_at);
    return devs_exchange_done(&self->exchange, seat->federate, &done);
}

static bool are_own(const devs_controller *self, const devs_seat *seat, Devsbus__Statistic *const *statistics,
                    size_t count)
{
    const devs_federation *federation = &self->roster.federation;
    for (size_t i = 0; i < count; i++)
        if (!devs_federate_has(federation, seat->federate, statistics[i]->model) ||
            !devs_leaf_holds(devs_leaf(federation, statistics[i]->model), statistics[i]->path))
            return false;
    return true;
}

static bool take_results(devs_controller *self, devs_seat *seat, const Devsbus__Results *results)
{
    seat->standing = DEVS_ENDED;
    if (!are_own(self, seat, results->statistics, results->n_statistics) ||
        !are_own(self, seat, results->looping, results->n_looping))
        return fault(self, seat, "a statistic whose model and path are not those of one of its models");

    const char *wrong = devs_decode_results(&self->link.incoming, results, self->results);
    return !wrong || fault(self, seat, wrong);
}

static bool take_failure(devs_controller *self, const devs_seat *seat, const Devsbus__Failure *failure)
{
    devs_status status = devs_decode_status(failure->status);
    if (status == DEVS_INVALID && !self->exchange.started)
        return DEVS_REFUSE(self->error, DEVS_NOWHERE, "%s (on federate %s)", failure->message,
                           name_of(self, seat));

    if (status != DEVS_FAILED || !self->exchange.started || seat->standing != DEVS_RUNNING)
        return DEVS_FAIL(self->error, "federate %s: %s", name_of(self, seat), failure->message);
    return devs_exchange_failure(
        &self->exchange,
        (devs_failure){seat->federate, {failure->time, failure->rank}, failure->message, failure->endless});
}

static bool take_frame(devs_controller *self, devs_seat *seat, const Devsbus__Frame *frame)
{
    /* After a failure, other groups may still be answering grants that no longer matter. */
    if (self->exchange.failure && frame->body_case != DEVSBUS__FRAME__BODY_RESULTS)
        return true;
    if (frame->body_case == DEVSBUS__FRAME__BODY_REPLY && seat->standing == DEVS_RUNNING)
        return take_reply(self, seat, frame->reply);
    if (frame->body_case == DEVSBUS__FRAME__BODY_PORTS && seat->standing == DEVS_ASSIGNED)
        return devs_roster_take_ports(&self->roster, seat, frame->ports);
    if (frame->body_case == DEVSBUS__FRAME__BODY_RESULTS && seat->standing == DEVS_ENDING)
        return take_results(self, seat, frame->results);
    if (frame->body_case == DEVSBUS__FRAME__BODY_FAILURE)
        return take_failure(self, seat, frame->failure);
    return DEVS_FAIL(self->error, "protocol error: federate %s sent a frame (%s) out of turn",
                     name_of(self, seat), devs_frame_name(frame));
}

/* A ROUTER tells of a closed connection only by refusing to send on it. It does so only after
 * handing over all that came in on it, so a federate's last words are never missed. */
static void send_heartbeats(devs_controller *self)
{
    Devsbus__Heartbeat heartbeat = DEVSBUS__HEARTBEAT__INIT;
    self->last_heartbeat = self->now;
    for (size_t i = 0; i < self->roster.joined.count; i++) {
        const devs_seat *seat = self->roster.joined.items[i];
        bool due = seat->standing != DEVS_ENDED && self->now - seat->sent_at >= HEARTBEAT_SECONDS;
        if (due && !devs_link_send_by_socket(&self->link, &seat->peer, &heartbeat))
            lose(self, seat);
    }
}

static void pulse(devs_controller *self)
{
    bool waiting = devs_roster_list_behind(&self->roster, DEVS_READY, &self->names) > 0;
    devs_progress progress = {
        .waiting_for = waiting ? devs_buffer_text(&self->names) : NULL,
        .now = devs_exchange_now(&self->exchange),
        .transitions = devs_exchange_transitions(&self->exchange),
    };
    self->last_pulse = self->now;
    self->options.watch.pulse(self->options.watch.context, &progress);
}

/* Handles one message, or a short silence. A peer that has not joined cannot disturb the run. */
static bool attend(devs_controller *self)
{
    devs_peer peer;
    const Devsbus__Frame *frame = NULL;
    devs_receipt receipt = devs_link_receive(&self->link, &peer, &frame);
    self->now = devs_wall_seconds();

    devs_seat *seat = receipt == DEVS_QUIET ? NULL : devs_roster_find(&self->roster, &peer);
    if (seat && receipt == DEVS_GARBLED)
        fault(self, seat, "a message that is not one frame");
    else if (seat)
        take_frame(self, seat, frame);
    else if (receipt == DEVS_RECEIVED && frame->body_case == DEVSBUS__FRAME__BODY_JOIN)
        take_join(self, &peer, frame->join);
    else if (receipt != DEVS_QUIET)
        turn_away(self, &peer,
                  &(devs_error){DEVS_INVALID,
                                "a peer's first message must be one part, which is a Frame with a Join"});

    if (receipt == DEVS_QUIET || self->now - self->last_pulse >= PULSE_SECONDS)
        pulse(self);
    if (self->now - self->last_heartbeat >= HEARTBEAT_SECONDS)
        send_heartbeats(self);
    return devs_ok(self->error);
}

static bool await_federates(devs_controller *self)
{
    double deadline = self->now + self->options.join_timeout;
    for (size_t missing = 0;
         (missing = devs_roster_list_behind(&self->roster, DEVS_READY, &self->names)) > 0;) {
        if (self->now >= deadline)
            return DEVS_FAIL(self->error, "federate%s %s did not join at %s within %s s",
                             devs_plural(missing), devs_buffer_text(&self->names), self->link.address,
                             devs_spell_real(self->options.join_timeout).text);
        if (!attend(self))
            return false;
    }
    return true;
}

static bool send_turn(void *context, uint32_t federate, const devs_turn *turn)
{
    devs_controller *self = context;
    devs_seat *seat = &self->roster.seats[federate];
    if (turn->grant)
        seat->granted_at = self->now;
    return send(self, seat, devs_encode_turn(&self->link.outgoing, turn));
}

static bool begin(void *context)
{
    devs_controller *self = context;
    self->started_at = self->now;
    self->options.watch.started(self->options.watch.context);
    return devs_ok(self->error);
}

static bool start(devs_controller *self)
{
    const devs_federation *federation = &self->roster.federation;
    devs_outlets outlets = {send_turn, begin, self->options.trace, self->options.log, self};
    if (!devs_exchange_init(&self->exchange, self->arena, federation, outlets))
        return false;

    for (uint32_t i = 0; i < devs_federate_count(federation); i++) {
        const devs_share *share = &self->exchange.dispatcher.shares[i];
        devs_start message = {
            .routes = share->routes,
            .exports = share->exports,
            .trace = self->options.trace != NULL,
            .horizons = federation->abilities[i].horizons,
            .arrival_rank = devs_arrival_rank(federation, i),
        };
        self->roster.seats[i].standing = DEVS_RUNNING;
        if (!send(self, &self->roster.seats[i], devs_encode_start(&self->link.outgoing, &message)))
            return false;
    }
    return true;
}

/* Asks for statistics. After an endless instant it asks that group who was in the loop, and does
 * not wait long. */
static void collect_results(devs_controller *self)
{
    const devs_failure *failure = self->exchange.failure;
    const devs_member *members = self->exchange.members;
    Devsbus__End end = DEVSBUS__END__INIT;
    end.time = self->results->end_time;
    end.endless = failure != NULL;
    for (size_t i = 0; i < self->roster.joined.count; i++) {
        bool asked = !failure || members[i].group == members[failure->federate].group;
        self->roster.seats[i].standing = asked ? DEVS_ENDING : DEVS_ENDED;
        if (asked)
            send(self, &self->roster.seats[i], &end);
    }

    double deadline = self->now + LOOP_SURVEY_SECONDS;
    while (devs_roster_list_behind(&self->roster, DEVS_ENDED, &self->names) > 0 &&
           (failure ? self->now < deadline : devs_ok(self->error)))
        attend(self);
}

bool devs_controller_run(devs_controller *controller, devs_results *results)
{
    const devs_exchange *exchange = &controller->exchange;
    controller->results = results;
    controller->now = controller->last_heartbeat = devs_wall_seconds();
    if (await_federates(controller) && start(controller))
        while (!exchange->finished && attend(controller))
            continue;

    const devs_failure *failure = exchange->failure;
    if (failure)
        devs_error_set(controller->error, DEVS_FAILED, DEVS_NOWHERE, "federate %s: %s",
                       name_of(controller, &controller->roster.seats[failure->federate]), failure->message);

    devs_time until = controller->scenario->until;
    results->end_time =
        devs_ok(controller->error) && until != DEVS_TIME_NEVER ? until : devs_exchange_now(exchange);
    results->seconds = exchange->started ? controller->now - controller->started_at : 0;
    results->transitions = devs_exchange_transitions(exchange);
    results->round_trips = exchange->round_trips;

    if (devs_ok(controller->error) || (failure && failure->endless))
        collect_results(controller);
    devs_results_close(results, controller->error);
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
                              .names.arena = arena};
    if (devs_roster_init(&self->roster, arena, scenario) &&
        devs_link_bind(&self->link, arena, options->address) &&
        (!options->shared_memory || devs_link_share_memory(&self->link, scenario->federates.count)))
        return self;
    devs_link_close(&self->link, false);
    return NULL;
}

const char *devs_controller_address(const devs_controller *controller)
{
    return controller->link.address;
}

void devs_controller_close(devs_controller *controller)
{
    if (!controller)
        return;
    for (size_t i = 0; i < controller->roster.joined.count; i++)
        dismiss(controller, &controller->roster.joined.items[i]->peer, controller->error);
    devs_link_close(&controller->link, true);
}
