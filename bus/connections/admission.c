#include "bus/connections/peer.h"
#include "core/base/suggestion.h"

#include <string.h>

/* An unknown peer that never reads, or never stops sending, must fill neither our memory nor the user's log.
 */
static const double MOST_REFUSALS = 1000;
static const double REFUSALS_A_SECOND = 100;
static const double MOST_NOTICES = 20;
static const double NOTICES_A_SECOND = 0.1;

/* A dead process's last heartbeat may be read a little after its successor's Join. */
static const double LAST_HEARTBEAT_SECONDS = 0.25;

static void recover_allowances(devs_connections *connections)
{
    double passed = connections->clock.now - connections->refused_at;
    connections->refused_at = connections->clock.now;
    connections->refusals_left = fmin(connections->refusals_left + passed * REFUSALS_A_SECOND, MOST_REFUSALS);
    connections->notices_left = fmin(connections->notices_left + passed * NOTICES_A_SECOND, MOST_NOTICES);
}

void devs_admission_notice(devs_connections *connections, const char *reason)
{
    recover_allowances(connections);
    if (connections->notices_left >= 1) {
        connections->notices_left--;
        devs_notice(connections, "refused a peer: %s", reason);
    }
}

static void send_refusal(devs_connections *connections, const devs_connection_id *connection_id,
                         const devs_error *refusal)
{
    devs_admission_notice(connections, refusal->message);
    if (connections->refusals_left >= 1) {
        connections->refusals_left--;
        devs_send_dismissal(connections, connection_id, refusal, false);
    }
}

static void refuse(devs_connections *connections, const devs_pending_join *pending_join, devs_status status,
                   const char *format)
{
    devs_error refusal = {0};
    devs_error_set(&refusal, status, DEVS_NOWHERE, format, pending_join->join.name);
    send_refusal(connections, &pending_join->connection_id, &refusal);
}

static void refuse_duplicate(devs_connections *connections, const devs_pending_join *pending_join)
{
    refuse(connections, pending_join, DEVS_INVALID,
           connections->journal
               ? "a federate named %s has already joined, and is alive"
               : "a federate named %s has already joined; only a run with --journal lets one take "
                 "the place of another that died");
}

bool devs_admission_has_key(const devs_connections *connections, const devs_peer *peer)
{
    const char *owner = connections->options->keys ? connections->delivery->key_owner : peer->name;
    return owner && strcmp(owner, peer->name) == 0;
}

static devs_peer *find_named(const devs_connections *connections, const char *name, devs_error *refusal)
{
    devs_suggestion suggestion = {.wanted = name};
    for (size_t i = 0; i < devs_federate_count(connections->topology); i++)
        if (strcmp(connections->peers[i].name, name) == 0)
            return &connections->peers[i];
    for (size_t i = 0; i < devs_federate_count(connections->topology); i++)
        devs_suggestion_offer(&suggestion, connections->peers[i].name);

    devs_error_set(refusal, DEVS_INVALID, DEVS_NOWHERE, "the scenario has no federate \"%.200s\"%s", name,
                   devs_suggestion_text(&suggestion));
    return NULL;
}

static devs_peer *check_join(const devs_connections *connections, const devs_join_message *join,
                             devs_error *refusal)
{
    if (join->version != DEVS_PROTOCOL_VERSION)
        devs_error_set(refusal, DEVS_INVALID, DEVS_NOWHERE,
                       "the federate speaks protocol version %u, and the controller speaks version %d",
                       join->version, DEVS_PROTOCOL_VERSION);

    devs_peer *peer = devs_ok(refusal) ? find_named(connections, join->name, refusal) : NULL;
    const char *owner = connections->delivery->key_owner;
    if (peer && !devs_admission_has_key(connections, peer))
        devs_error_set(refusal, DEVS_INVALID, DEVS_NOWHERE, "the key of federate %s cannot join as %s",
                       owner ? owner : "nobody", peer->name);
    if (peer && join->run && join->run != connections->run)
        devs_error_set(refusal, DEVS_FAILED, DEVS_NOWHERE,
                       "federate %s belongs to another run, whose controller is no longer at this address",
                       peer->name);
    return devs_ok(refusal) ? peer : NULL;
}

static void welcome(devs_connections *connections, devs_peer *peer)
{
    devs_frame frame = {DEVS_FRAME_WELCOME,
                        .welcome = {.run = connections->run,
                                    .received = peer->session.received,
                                    .silence_seconds = connections->options->silence_timeout,
                                    .journalled = connections->journal != NULL,
                                    .results_parts = true}};
    if (peer->channel.state != DEVS_CHANNEL_NONE)
        frame.welcome.memory =
            connections->link.secondary->ops->offer(connections->link.secondary, peer->channel.number);

    devs_small_frame room;
    devs_connection_send(connections, &peer->main, devs_pack_small_frame(&room, &frame));
}

/* Makes the joining process's connection the peer's main one. */
static bool connect_to(devs_connections *connections, devs_peer *peer, devs_pending_join *pending_join)
{
    devs_small_frame room;
    devs_journal_entry entry = {
        DEVS_JOINED, peer->federate,
        devs_pack_small_frame(&room, &(devs_frame){DEVS_FRAME_JOIN, .join = pending_join->join})};
    if (connections->journal &&
        !(devs_journal_add(connections->journal, entry) && devs_journal_flush(connections->journal)))
        return false;

    peer->connection = pending_join->join.connection;
    peer->replay.frames_verified = UINT64_MAX;
    devs_connection_attach(connections, &peer->main, &pending_join->connection_id);
    devs_peer_mark_alive(connections, peer);
    if (peer->session.id)
        welcome(connections, peer);
    return true;
}

static void offer_channel(devs_connections *connections, devs_peer *peer, const devs_join_message *join)
{
    if (join->memory && join->abilities.horizons && join->session && !connections->options->plain &&
        connections->owners.count < connections->channels) {
        peer->channel = (devs_peer_channel){DEVS_CHANNEL_OFFERED, (uint32_t)connections->owners.count};
        connections->owners.items[connections->owners.count++] = peer;
    }
}

/* Returns the peer if this is its federate's first Join. */
static devs_peer *admit(devs_connections *connections, devs_peer *peer, devs_pending_join *pending_join)
{
    const devs_join_message *join = &pending_join->join;
    bool is_first = !devs_peer_has_joined(peer);
    devs_abilities abilities = join->abilities;

    /* A journal of release 1.0 has no senders, and the run goes on without them. */
    abilities.senders &= is_first || peer->record.abilities.senders;
    if (!is_first && memcmp(&abilities, &peer->record.abilities, sizeof abilities) != 0) {
        refuse(connections, pending_join, DEVS_INVALID,
               "federate %s joins again with other abilities, and cannot be replayed");
        return NULL;
    }

    devs_error reason = {0};
    devs_error_set(&reason, DEVS_FAILED, DEVS_NOWHERE, "another process has taken the place of federate %s",
                   peer->name);
    devs_peer_dismiss(connections, peer, &reason);
    devs_peer_disconnect(connections, peer);

    if (is_first)
        peer->record.membership = DEVS_PEER_JOINED;
    peer->liveness.presence = DEVS_PEER_PRESENT;
    peer->record.abilities = abilities;
    devs_session_reset(&peer->session, join->session);
    offer_channel(connections, peer, join);

    /* Nothing more is needed of a released one. Its last grant may have been cut short, which no replay
     * repeats. */
    if (connect_to(connections, peer, pending_join) && !is_first && !devs_peer_is_released(peer))
        devs_federate_replay_begin(connections, peer);
    return is_first ? peer : NULL;
}

static void ask_to_start_over(devs_connections *connections, const devs_pending_join *pending_join)
{
    devs_error reason = {0};
    devs_error_set(&reason, DEVS_FAILED, DEVS_NOWHERE,
                   "federate %s cannot go on from where it is, and must start over", pending_join->join.name);
    devs_send_dismissal(connections, &pending_join->connection_id, &reason, true);
}

/* Whether the session can continue: each end still keeps every frame that the other lacks, and the process
 * has received none that the journal has lost. */
static bool can_resume(const devs_peer *peer, const devs_join_message *join)
{
    const devs_session *session = &peer->session;
    return peer->replay.state != DEVS_REPLAY_UNFINISHED && join->received >= session->confirmed &&
           join->received <= session->sent && join->received <= peer->replay.frames_verified &&
           join->confirmed <= session->received &&
           (!join->attached || peer->channel.state != DEVS_CHANNEL_NONE);
}

static void readmit(devs_connections *connections, devs_peer *peer, devs_pending_join *pending_join)
{
    if (pending_join->join.connection <= peer->connection)
        return;
    if (!can_resume(peer, &pending_join->join)) {
        if (!connections->journal) {
            devs_peer_fault(connections, peer, "a Join with wrong counts of frames");
            return;
        }
        ask_to_start_over(connections, pending_join);
        devs_peer_disconnect(connections, peer);
        peer->liveness.deadline = connections->clock.now + connections->options->join_timeout;
        return;
    }

    devs_session_confirm(&peer->session, pending_join->join.received);
    size_t position = 0;
    if (connect_to(connections, peer, pending_join))
        for (devs_packet packet; devs_session_next_kept(&peer->session, &position, &packet);)
            devs_connection_send(connections, &peer->main, packet);
}

void devs_admission_resolve_candidate(devs_connections *connections, devs_peer *peer)
{
    devs_pending_join *candidate = peer->candidate;
    if (!candidate || candidate->connection_id.size == 0)
        return;

    devs_peer_probe(connections, peer);
    if (!devs_peer_is_present(peer) || !devs_peer_is_connected(peer))
        admit(connections, peer, candidate);
    else if (peer->liveness.heard_at > candidate->since + LAST_HEARTBEAT_SECONDS)
        refuse_duplicate(connections, candidate);
    else
        return;
    candidate->connection_id.size = 0;
}

/* The current process may have died unnoticed, so the new one waits until that is known. */
static void hold_candidate(devs_connections *connections, devs_peer *peer,
                           const devs_pending_join *pending_join)
{
    if (!peer->candidate)
        peer->candidate = DEVS_NEW(connections->arena, devs_pending_join, 1);
    if (!peer->candidate)
        return;

    if (peer->candidate->connection_id.size > 0 &&
        (!pending_join->join.session || peer->candidate->join.session != pending_join->join.session))
        refuse_duplicate(connections, peer->candidate);
    *peer->candidate = *pending_join;
    devs_admission_resolve_candidate(connections, peer);
}

/* A controller that spawns federates replaces each that it loses. The old process may live on, on a host that
 * was cut off, and must not come back ahead of the new one. */
static bool is_replaced(const devs_connections *connections, const devs_peer *peer)
{
    return devs_peer_is_present(peer) || connections->options->spawn;
}

static devs_peer *handle_join(devs_connections *connections, devs_peer *peer, const devs_join_message *join)
{
    devs_pending_join pending_join = {connections->delivery->from, *join, connections->clock.now};

    pending_join.join.name = peer->name;

    if (connections->closing)
        devs_send_dismissal(connections, &pending_join.connection_id, connections->error, false);
    else if (join->session && join->session == peer->session.id)
        readmit(connections, peer, &pending_join);
    else if (join->run && is_replaced(connections, peer))
        refuse(connections, &pending_join, DEVS_FAILED, "another process has taken the place of federate %s");
    else if (join->run)
        ask_to_start_over(connections, &pending_join);
    else if (!devs_peer_has_joined(peer))
        return admit(connections, peer, &pending_join);
    else if (connections->journal)
        hold_candidate(connections, peer, &pending_join);
    else
        refuse_duplicate(connections, &pending_join);
    return NULL;
}

void devs_admission_join_again(devs_connections *connections, devs_peer *peer, const devs_join_message *join)
{
    if (join->session && join->session == peer->session.id)
        handle_join(connections, peer, join);
    else
        devs_peer_fault(connections, peer, "a frame (join) out of turn");
}

/* The first heartbeat on a connection names its session. One that names a session that has ended gets no
 * answer. */
static void attach_heartbeat_connection(devs_connections *connections,
                                        const devs_heartbeat_message *heartbeat)
{
    for (size_t i = 0; i < devs_federate_count(connections->topology); i++) {
        devs_peer *peer = &connections->peers[i];
        if (peer->session.id != heartbeat->session || !devs_admission_has_key(connections, peer))
            continue;

        if (heartbeat->leaving) {
            devs_peer_disconnect(connections, peer);
            return;
        }
        devs_connection_attach(connections, &peer->heartbeat_connection, &connections->delivery->from);
        devs_peer_mark_alive(connections, peer);
        if (connections->closing)
            devs_peer_dismiss(connections, peer, connections->error);
        else
            devs_peer_probe(connections, peer);
    }
}

/* A frame that was queued for a connection that dropped arrives on the next one, ahead of its Join. It is
 * ignored, since it will be sent again. A packet that was too large to decode may be such a frame. */
static bool is_stray(const devs_connections *connections, const devs_frame *frame)
{
    return frame ? frame->sequence > 0 : connections->delivery->packet.size > DEVS_LARGEST_SMALL_FRAME;
}

devs_peer *devs_admission_receive(devs_connections *connections, const devs_frame *frame)
{
    devs_error refusal = {0};
    if (frame && frame->kind == DEVS_FRAME_JOIN) {
        devs_peer *peer = check_join(connections, &frame->join, &refusal);
        if (peer)
            return handle_join(connections, peer, &frame->join);
    } else if (frame && frame->kind == DEVS_FRAME_HEARTBEAT) {
        if (frame->heartbeat.session && (!frame->heartbeat.leaving || connections->closing))
            attach_heartbeat_connection(connections, &frame->heartbeat);
    } else if (!is_stray(connections, frame)) {
        devs_error_set(&refusal, DEVS_INVALID, DEVS_NOWHERE,
                       "a peer's first message must be one part, which is a Frame with a Join");
    }

    if (!devs_ok(&refusal))
        send_refusal(connections, &connections->delivery->from, &refusal);
    return NULL;
}
