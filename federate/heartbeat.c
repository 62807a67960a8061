#include "federate/heartbeat.h"

#include "core/platform/clock.h"
#include "proto/liveness.h"

#include <poll.h>

/* The first is long enough for a federate that is not in a step to learn the outcome and stop this thread.
 * The second lets a last frame leave before the process ends. */
enum { ABANDON_MILLISECONDS = 300, FLUSH_MILLISECONDS = 50 };

/* A connection that closes after this much silence was abandoned by our own side as stalled. That says
 * nothing about whether the controller is alive, so it does not start the short wait for a reconnection. */
static const double STALLED_SECONDS = 0.9 * DEVS_STALL_MILLISECONDS / 1000;

/* The thread's own state. Times are on its clock. */
typedef struct thread_state {
    devs_heartbeat_thread *shared;
    devs_listening_clock clock;
    devs_delivery delivery;
    devs_arena arena;
    bool is_open;
    double next_beat;
    double heard_at;
    double closed_at; /* DEVS_NEVER unless the connection has closed since `heard_at` */
} thread_state;

static void send_small(devs_transport *transport, const devs_frame *frame)
{
    devs_small_frame room;
    transport->ops->send(transport, NULL, devs_pack_small_frame(&room, frame));
}

void devs_confirm_dismissal(devs_transport *transport, uint64_t session)
{
    send_small(transport,
               &(devs_frame){DEVS_FRAME_HEARTBEAT, .heartbeat = {.session = session, .leaving = true}});
}

static void send_heartbeat(const devs_heartbeat_thread *shared)
{
    devs_heartbeat_message heartbeat = {.session = shared->session,
                                        .time = *shared->time,
                                        .idle = shared->is_idle,
                                        .kept_bytes = shared->kept_bytes};
    send_small(shared->transport, &(devs_frame){DEVS_FRAME_HEARTBEAT, .heartbeat = heartbeat});
}

void devs_take_dismissal(const devs_dismissal_message *dismissal, devs_error *error)
{
    if (dismissal->status != DEVS_OK)
        devs_error_set(error, dismissal->status, DEVS_NOWHERE, DEVS_ENDED_BY_CONTROLLER "%s",
                       dismissal->message);
}

void devs_heartbeat_describe_loss(const devs_heartbeat_thread *shared, devs_contact contact,
                                  devs_error *error)
{
    devs_error_set(error, DEVS_FAILED, DEVS_NOWHERE,
                   "the controller at %s was lost at time %s: ", shared->options->address,
                   devs_format_time(*shared->time).text);
    if (contact == DEVS_CLOSED)
        devs_error_append(error, "its connection closed");
    else
        devs_error_append(error, "nothing was heard from it for %s s (--silence-timeout)",
                          devs_format_real(shared->silence).text);
}

static void listen_to_controller(thread_state *self)
{
    devs_heartbeat_thread *shared = self->shared;
    devs_transport *transport = shared->transport;
    while (!shared->dismissed && transport->ops->receive(transport, false, &self->delivery)) {
        const devs_frame *frame = devs_unpack_frame(&self->arena, self->delivery.packet);
        self->heard_at = self->clock.now;
        self->closed_at = DEVS_NEVER;
        if (frame && frame->kind == DEVS_FRAME_HEARTBEAT && frame->heartbeat.end_time > 0)
            shared->end_time = frame->heartbeat.end_time;
        shared->dismissed = frame && frame->kind == DEVS_FRAME_DISMISSAL;
        if (shared->dismissed)
            devs_take_dismissal(&frame->dismissal, &shared->outcome);
    }

    devs_connection_events events = transport->ops->take_events(transport);
    if (events.opened || events.closed)
        self->is_open = events.is_open;
    if (events.opened)
        self->next_beat = self->clock.now;
    if (events.closed && self->clock.now - self->heard_at < STALLED_SECONDS)
        self->closed_at = fmin(self->closed_at, self->clock.now);
}

/* When the controller will count as lost, unless it is heard first. */
static double lost_at(const thread_state *self)
{
    return fmin(self->closed_at + DEVS_RECONNECT_SECONDS,
                self->heard_at + devs_loss_seconds(self->shared->silence));
}

/* True once there is an outcome. */
static bool update_contact(const thread_state *self)
{
    devs_heartbeat_thread *shared = self->shared;
    bool closed = self->closed_at + DEVS_RECONNECT_SECONDS <= lost_at(self);
    devs_contact contact = self->clock.now < lost_at(self) ? DEVS_CONNECTED
                           : closed                        ? DEVS_CLOSED
                                                           : DEVS_SILENT;
    shared->contact = contact;
    if (shared->dismissed || self->clock.now < lost_at(self) + shared->grace_seconds)
        return shared->dismissed;

    devs_heartbeat_describe_loss(shared, contact, &shared->outcome);
    if (shared->grace_seconds > 0)
        devs_error_append(&shared->outcome, "; it did not come back within %s s",
                          devs_format_real(shared->grace_seconds).text);
    return true;
}

/* False if it was told to stop first. */
static bool await_outcome(thread_state *self)
{
    devs_heartbeat_thread *shared = self->shared;
    double beat = devs_heartbeat_seconds(shared->silence);
    do {
        double now = self->clock.now;
        if (now >= self->next_beat) {
            self->next_beat = now + beat;
            if (self->is_open)
                send_heartbeat(shared);
        }

        double wait = fmin(self->next_beat,
                           now < lost_at(self) ? lost_at(self) : lost_at(self) + shared->grace_seconds) -
                      now + 0.001;
        if (shared->transport->ops->await(shared->transport, true, shared->thread.stop, wait).is_interrupted)
            return false;
        devs_listening_clock_advance(&self->clock, wait);
        listen_to_controller(self);
    } while (!update_contact(self));
    return true;
}

static void send_final_failure(const devs_heartbeat_thread *shared, const devs_error *error)
{
    send_small(shared->transport, &(devs_frame){DEVS_FRAME_FAILURE, .failure = {.status = error->status,
                                                                                .message = error->message}});
}

static void abandon_unless_stopped(const devs_heartbeat_thread *shared)
{
    const devs_federate_options *options = shared->options;
    if (poll(&(struct pollfd){.fd = shared->thread.stop, .events = POLLIN}, 1, ABANDON_MILLISECONDS) != 0 ||
        !options->abandon)
        return;

    if (shared->dismissed) {
        devs_confirm_dismissal(shared->transport, shared->session);
        poll(NULL, 0, FLUSH_MILLISECONDS);
    }
    options->abandon(options, &shared->outcome, shared->dismissed);
}

static void *beat(void *context)
{
    devs_heartbeat_thread *shared = context;
    thread_state self = {.shared = shared,
                         .clock.wall = devs_wall_seconds(),
                         .arena.error = &shared->outcome,
                         .closed_at = DEVS_NEVER};

    if (await_outcome(&self)) {
        shared->has_outcome = true;
        abandon_unless_stopped(shared);
    }
    if (shared->final_failure)
        send_final_failure(shared, shared->final_failure);

    devs_delivery_release(&self.delivery);
    devs_arena_release(&self.arena);
    return NULL;
}

bool devs_heartbeat_start(devs_heartbeat_thread *shared, devs_transport *primary, devs_arena *arena)
{
    devs_transport_options options = {
        .beside = primary, .address = shared->options->address, .keys = shared->options->keys};
    shared->transport = primary->ops->connect(arena, &options);
    return shared->transport && devs_thread_start(&shared->thread, beat, shared, arena->error);
}

void devs_heartbeat_stop(devs_heartbeat_thread *shared)
{
    devs_thread_stop(&shared->thread);
    if (shared->transport)
        shared->transport->ops->close(shared->transport, 0);
    shared->transport = NULL;
}

void devs_heartbeat_send_final_failure(devs_heartbeat_thread *shared, const devs_error *error)
{
    shared->final_failure = error;
    devs_thread_wake(&shared->thread);
}
