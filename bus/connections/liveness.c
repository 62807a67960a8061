#include "bus/connections/peer.h"

#include <stdio.h>

static const double SLOWEST_BYTES_A_SECOND = 50e3;

/* Fails the run or, with a journal, waits for the federate to join again. `how` follows its name. */
static void lose_process(devs_connections *connections, devs_peer *peer, const char *how)
{
    peer->liveness.presence = DEVS_PEER_LOST;
    snprintf(peer->liveness.loss, sizeof peer->liveness.loss, "%s", how);
    if (devs_peer_is_released(peer) || connections->closing)
        return;
    if (!connections->journal) {
        peer->liveness.has_failed_run |= devs_ok(connections->error);
        devs_error_set(connections->error, DEVS_FAILED, DEVS_NOWHERE, "federate %s %s", peer->name, how);
        return;
    }

    peer->liveness.deadline = connections->clock.now + connections->options->join_timeout;
    peer->liveness.is_spawned = false;
    if (!connections->options->spawn)
        devs_notice(connections, "federate %s %s; waiting %s s for it to join again", peer->name, how,
                    devs_format_real(connections->options->join_timeout).text);
}

void devs_connections_process_exited(devs_connections *connections, uint32_t federate, const char *how)
{
    devs_peer *peer = &connections->peers[federate];
    bool is_known = peer->liveness.presence == DEVS_PEER_LOST && !peer->liveness.is_spawned;
    devs_peer_disconnect(connections, peer);
    if (!is_known)
        lose_process(connections, peer, how);
}

void devs_connections_reset_silence(devs_connections *connections, uint32_t federate)
{
    devs_peer *peer = &connections->peers[federate];
    peer->liveness.idle_beats = 0;
    if (!peer->session.id && !devs_peer_is_replaying(peer))
        peer->liveness.heard_at = connections->clock.now;
}

/* Heartbeats are counted instead of seconds, so that a network outage does not count. More time is allowed
 * while a large frame is in transit. */
void devs_peer_take_heartbeat(devs_connections *connections, devs_peer *peer,
                              const devs_heartbeat_message *heartbeat)
{
    double silence = connections->options->silence_timeout;
    double transfer =
        ((double)heartbeat->kept_bytes + (double)peer->session.kept.count) / SLOWEST_BYTES_A_SECOND;
    if (heartbeat->time != peer->liveness.time)
        peer->liveness.moved_at = connections->clock.now;
    peer->liveness.time = heartbeat->time;
    peer->liveness.idle_beats = heartbeat->idle ? peer->liveness.idle_beats + 1 : 0;
    if ((double)peer->liveness.idle_beats * devs_heartbeat_seconds(silence) <
        devs_loss_seconds(silence) + transfer)
        return;

    char how[sizeof peer->liveness.loss];
    snprintf(how, sizeof how,
             "was lost at time %s: its heartbeats come, but its other connection carries nothing",
             devs_format_time(connections->time).text);
    devs_error outcome = {0};
    devs_error_set(&outcome, DEVS_FAILED, DEVS_NOWHERE, "federate %s %s", peer->name, how);
    devs_peer_dismiss(connections, peer, &outcome);
    devs_connections_process_exited(connections, peer->federate, how);
}

static void check_process(devs_connections *connections, devs_peer *peer)
{
    double now = connections->clock.now;
    double silence = connections->options->silence_timeout;
    double beat = devs_heartbeat_seconds(silence);
    bool is_overdue = !peer->session.id || now - peer->liveness.heard_at > 2 * beat;
    if (connections->probes_left > 0 || (is_overdue && now - peer->liveness.probed_at >= beat))
        devs_peer_probe(connections, peer);

    bool closed = !devs_peer_is_connected(peer) && now - peer->liveness.closed_at >= DEVS_RECONNECT_SECONDS;
    if (!closed && now - peer->liveness.heard_at < devs_loss_seconds(silence))
        return;

    char cause[128] = "its connection closed";
    if (devs_peer_is_connected(peer))
        snprintf(cause, sizeof cause, "nothing was heard from it for %s s (--silence-timeout)",
                 devs_format_real(silence).text);

    char how[sizeof peer->liveness.loss];
    snprintf(how, sizeof how, "was lost at time %s: %s", devs_format_time(connections->time).text, cause);
    lose_process(connections, peer, how);
}

static bool is_absent(const devs_peer *peer)
{
    return !devs_peer_is_present(peer) && !devs_peer_is_released(peer);
}

bool devs_connections_awaits(const devs_connections *connections, uint32_t federate)
{
    const devs_peer *peer = &connections->peers[federate];
    return is_absent(peer) && peer->liveness.is_spawned;
}

bool devs_connections_has_given_up_on(const devs_connections *connections, uint32_t federate)
{
    return connections->peers[federate].liveness.has_failed_run;
}

bool devs_connections_has_caught_up(const devs_connections *connections)
{
    for (size_t i = 0; i < devs_federate_count(connections->topology); i++)
        if (is_absent(&connections->peers[i]) || devs_peer_is_replaying(&connections->peers[i]))
            return false;
    return !connections->is_replaying_journal;
}

size_t devs_connections_list_absent(const devs_connections *connections, devs_buffer *names)
{
    size_t count = 0;
    names->count = 0;
    for (size_t i = 0; !connections->is_replaying_journal && i < devs_federate_count(connections->topology);
         i++)
        if (is_absent(&connections->peers[i]))
            devs_list_name(names, connections->peers[i].name, &count);
    return devs_end_names(names, count);
}

static void give_up(devs_connections *connections, devs_peer *peer)
{
    if (!devs_ok(connections->error))
        return;

    devs_number_text seconds = devs_format_real(connections->options->join_timeout);
    peer->liveness.has_failed_run = true;
    if (peer->liveness.presence == DEVS_PEER_LOST) {
        devs_error_set(connections->error, DEVS_FAILED, DEVS_NOWHERE,
                       "federate %s %s; it did not join again within %s s", peer->name, peer->liveness.loss,
                       seconds.text);
        return;
    }

    for (size_t i = 0; i < devs_federate_count(connections->topology); i++)
        connections->peers[i].liveness.has_failed_run = is_absent(&connections->peers[i]);

    devs_buffer names = {.arena = connections->arena};
    size_t count = devs_connections_list_absent(connections, &names);
    devs_error_set(connections->error, DEVS_FAILED, DEVS_NOWHERE,
                   "federate%s %s did not join at %s within %s s", devs_plural(count),
                   devs_buffer_text(&names), connections->link.primary->address, seconds.text);
}

static void await_process(devs_connections *connections, devs_peer *peer)
{
    const devs_controller_options *options = connections->options;
    if (connections->clock.now >= peer->liveness.deadline) {
        give_up(connections, peer);
    } else if (options->spawn && !peer->liveness.is_spawned && devs_ok(connections->error)) {
        peer->liveness.is_spawned = true;
        devs_peer_disconnect(connections, peer);
        bool was_lost = peer->liveness.presence == DEVS_PEER_LOST;
        options->spawn(options->observer.context, peer->federate, was_lost ? peer->liveness.loss : NULL);
    }
}

/* An event says that some connection has closed, and a failed send shows which. Sends may begin to fail a
 * moment after the event, so the peers are probed twice. */
static void read_events(devs_connections *connections)
{
    devs_transport *transport = connections->link.primary;
    devs_connection_events events = transport->ops->take_events(transport);
    connections->probes_left = events.closed ? 2 : connections->probes_left - (connections->probes_left > 0);
    if (events.denied)
        devs_admission_notice(connections, "its key is not that of any of these federates");
    if (events.mismatched)
        devs_admission_notice(
            connections, connections->options->keys
                             ? "it has no key, or one that was made for another controller"
                             : "its handshake made no sense; does it have --keys, unlike this controller?");
}

void devs_connections_check_liveness(devs_connections *connections, devs_time now)
{
    connections->time = now;
    if (connections->is_replaying_journal)
        return;

    connections->link.until_primary = 0;
    read_events(connections);
    for (size_t i = 0; i < devs_federate_count(connections->topology); i++) {
        devs_peer *peer = &connections->peers[i];
        if (devs_peer_is_present(peer))
            check_process(connections, peer);
        if (!connections->closing)
            devs_admission_resolve_candidate(connections, peer);
        if (is_absent(peer) && !connections->closing)
            await_process(connections, peer);
    }
}
