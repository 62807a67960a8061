#include "federate/uplink.h"

#include "core/platform/clock.h"

static const double WAIT_SECONDS = 0.25;
static const double LINGER_SECONDS = 0.1;

bool devs_uplink_open(devs_uplink *uplink, devs_arena *arena, const devs_federate_options *options,
                      const _Atomic devs_time *time)
{
    *uplink = (devs_uplink){.options = options,
                            .error = arena->error,
                            .session = {.id = devs_new_id(), .kept.arena = arena},
                            .heartbeat.time = time,
                            .clock.wall = devs_wall_seconds()};
    devs_link_init(&uplink->link, arena, WAIT_SECONDS);
    uplink->is_cut_off = !devs_link_connect(&uplink->link, options->address, options->keys);
    return !uplink->is_cut_off;
}

void devs_uplink_close(devs_uplink *uplink)
{
    devs_heartbeat_stop(&uplink->heartbeat);
    bool answers = uplink->dismissed && uplink->run && uplink->closed_at == DEVS_NEVER;
    if (answers)
        devs_confirm_dismissal(uplink->link.primary, uplink->session.id);
    devs_link_close(&uplink->link, answers ? LINGER_SECONDS : 0);
    uplink->is_over = true;
    uplink->dismissed = false;
}

static void end_with(devs_uplink *uplink, const devs_error *outcome)
{
    uplink->is_over = true;
    if (!devs_ok(outcome))
        devs_error_set(uplink->error, outcome->status, DEVS_NOWHERE, "%s", outcome->message);
}

static void give_up(devs_uplink *uplink, devs_status status, const char *format)
{
    uplink->is_over = uplink->is_cut_off = true;
    devs_error_set(uplink->error, status, DEVS_NOWHERE, format, uplink->options->address);
}

static void report_contact(devs_uplink *uplink, devs_contact contact)
{
    const devs_observer *observer = &uplink->options->observer;
    devs_error text = {.message = "the controller is back"};
    if (contact != DEVS_CONNECTED) {
        devs_heartbeat_describe_loss(&uplink->heartbeat, contact, &text);
        devs_error_append(&text, "; waiting %s s for it to come back",
                          devs_format_real(uplink->heartbeat.grace_seconds).text);
    }
    if ((contact == DEVS_CONNECTED) != (uplink->contact == DEVS_CONNECTED))
        observer->notice(observer->context, text.message);
    uplink->contact = contact;
}

void devs_uplink_check(devs_uplink *uplink)
{
    devs_heartbeat_thread *heartbeat = &uplink->heartbeat;
    if (uplink->is_over)
        return;

    devs_contact contact = heartbeat->contact;
    if (heartbeat->has_outcome) {
        uplink->dismissed = heartbeat->dismissed;
        uplink->is_cut_off = !heartbeat->dismissed;
        end_with(uplink, &heartbeat->outcome);
    } else if (contact != uplink->contact && heartbeat->grace_seconds > 0) {
        report_contact(uplink, contact);
    }
}

static void join(devs_uplink *uplink)
{
    devs_join_message message = {
        .version = DEVS_PROTOCOL_VERSION,
        .name = uplink->options->name,
        .abilities = {.routes = true, .horizons = true, .surveys = true, .edits = true, .senders = true},
        .memory = true,
        .attached = uplink->link.secondary != NULL,
        .session = uplink->session.id,
        .connection = ++uplink->connections,
        .run = uplink->run,
        .received = uplink->session.received,
        .confirmed = uplink->session.confirmed,
    };

    devs_small_frame room;
    uplink->is_welcome = false;
    devs_link_send(&uplink->link, NULL,
                   devs_pack_small_frame(&room, &(devs_frame){DEVS_FRAME_JOIN, .join = message}));
}

static void read_events(devs_uplink *uplink)
{
    devs_transport *transport = uplink->link.primary;
    devs_connection_events events = transport->ops->take_events(transport);
    if (events.opened || events.closed)
        uplink->closed_at = events.is_open ? DEVS_NEVER : fmin(uplink->closed_at, uplink->clock.now);
    if (events.opened)
        join(uplink);

    if (events.denied)
        give_up(uplink, DEVS_INVALID, "the controller at %s refused this federate's key");
    else if (!uplink->run && !transport->ops->check_connecting(transport))
        uplink->is_over = uplink->is_cut_off = true;
}

/* The heartbeat thread decides whether the controller is alive. This limits the wait for the main connection.
 */
static void check_deadlines(devs_uplink *uplink)
{
    const devs_heartbeat_thread *heartbeat = &uplink->heartbeat;
    double now = devs_listening_clock_advance(&uplink->clock, WAIT_SECONDS);
    if (!uplink->run && !uplink->is_over && now >= uplink->options->join_timeout) {
        give_up(uplink, DEVS_FAILED, "no controller answered at %s");
        if (uplink->error->status == DEVS_FAILED)
            devs_error_append(uplink->error, " within %s s",
                              devs_format_real(uplink->options->join_timeout).text);
    } else if (uplink->run &&
               now - uplink->closed_at >= devs_loss_seconds(heartbeat->silence) + heartbeat->grace_seconds) {
        give_up(uplink, DEVS_FAILED,
                "the connection to the controller at %s closed, and could not be made again");
    }
}

static void take_welcome(devs_uplink *uplink, const devs_welcome_message *welcome)
{
    if (!uplink->run) {
        if (!welcome->run || !(welcome->silence_seconds > 0)) {
            give_up(uplink, DEVS_FAILED,
                    "protocol error: %s sent a Welcome with no run or no silence_seconds");
            return;
        }

        devs_heartbeat_thread *heartbeat = &uplink->heartbeat;
        uplink->run = welcome->run;
        const devs_program *program = uplink->options->program;
        if (!(program && program->outlives_controller && welcome->journalled))
            uplink->offer = welcome->memory;
        heartbeat->options = uplink->options;
        heartbeat->session = uplink->session.id;
        heartbeat->silence = welcome->silence_seconds;
        heartbeat->grace_seconds = welcome->journalled ? uplink->options->join_timeout : 0;
        devs_heartbeat_start(heartbeat, uplink->link.primary, uplink->link.arena);
    }

    size_t position = 0;
    uplink->is_welcome = true;
    uplink->may_send_parts = welcome->results_parts;
    devs_session_confirm(&uplink->session, welcome->received);
    for (devs_packet packet; devs_session_next_kept(&uplink->session, &position, &packet);)
        devs_link_send(&uplink->link, NULL, packet);
}

static void take_dismissal(devs_uplink *uplink, const devs_dismissal_message *dismissal)
{
    devs_status status = dismissal->status;
    uplink->is_over = uplink->dismissed = true;
    uplink->must_start_over = dismissal->start_over && uplink->error->status != DEVS_INTERRUPTED;
    if (uplink->run || status == DEVS_OK)
        devs_take_dismissal(dismissal, uplink->error);
    else
        devs_error_set(uplink->error, status, DEVS_NOWHERE, "the controller refused this federate: %s",
                       dismissal->message);
}

static bool take_numbered(devs_uplink *uplink, const devs_frame *frame, size_t size)
{
    devs_sequence order =
        uplink->run ? devs_session_receive(&uplink->session, frame, size) : DEVS_OUT_OF_ORDER;
    if (order == DEVS_OUT_OF_ORDER)
        devs_error_set(uplink->error, DEVS_FAILED, DEVS_NOWHERE,
                       "protocol error: the controller sent a frame (%s) with a wrong sequence number",
                       devs_frame_name(frame));

    devs_small_frame room;
    devs_packet receipt = devs_session_receipt(&uplink->session, &room);
    if (receipt.bytes)
        devs_link_send(&uplink->link, NULL, receipt);
    return order == DEVS_IN_ORDER;
}

/* Waiting for connection events as well as for a frame costs system calls, so it is done only while joining,
 * and on a connection that has dropped before. Otherwise events are read when no frame has come. */
static const devs_delivery *receive_packet(devs_uplink *uplink, uint32_t *channel)
{
    devs_link *link = &uplink->link;
    if (link->secondary ||
        (uplink->is_welcome && uplink->connections == 1 && uplink->closed_at == DEVS_NEVER))
        return devs_link_receive(link, channel);

    link->primary->ops->await(link->primary, true, -1, WAIT_SECONDS);
    return devs_link_poll(link, channel);
}

const devs_frame *devs_uplink_receive(devs_uplink *uplink)
{
    uint32_t channel = DEVS_NO_CHANNEL;
    const devs_delivery *delivery = receive_packet(uplink, &channel);
    if (!delivery) {
        uplink->heartbeat.is_idle = true;
        uplink->heartbeat.kept_bytes = uplink->session.kept.count;
        read_events(uplink);
        check_deadlines(uplink);
        return NULL;
    }

    atomic_store_explicit(&uplink->heartbeat.is_idle, false, memory_order_relaxed);
    const devs_frame *frame = devs_unpack_frame(&uplink->link.incoming, delivery->packet);
    if (!frame) {
        give_up(uplink, DEVS_FAILED, "protocol error: %s sent a message that is not one frame");
    } else if (frame->kind == DEVS_FRAME_WELCOME) {
        take_welcome(uplink, &frame->welcome);
    } else if (frame->kind == DEVS_FRAME_DISMISSAL) {
        take_dismissal(uplink, &frame->dismissal);
    } else if (frame->kind == DEVS_FRAME_HEARTBEAT) {
        devs_session_confirm(&uplink->session, frame->received);
    } else if (channel != DEVS_NO_CHANNEL) {
        uplink->sends_by_channel = true;
        uplink->session.received++;
        return frame;
    } else if (take_numbered(uplink, frame, delivery->packet.size)) {
        return frame;
    }
    return NULL;
}

bool devs_uplink_send(devs_uplink *uplink, const devs_frame *frame)
{
    devs_packet packet = devs_link_pack(&uplink->link, frame);
    if (packet.bytes && uplink->sends_by_channel)
        return devs_link_send_on_channel(&uplink->link, 0, packet);

    if (packet.bytes)
        packet = devs_session_send(&uplink->session, packet);
    if (packet.bytes && uplink->is_welcome)
        devs_link_send(&uplink->link, NULL, packet);
    return packet.bytes != NULL;
}

bool devs_uplink_attach_memory(devs_uplink *uplink)
{
    return uplink->offer.channels > 0 && devs_link_attach_memory(&uplink->link, &uplink->offer);
}
