/* What the files of this folder share. A peer is one federate, as the controller's connections see it. Each
 * file calls only those above it in this list.
 *
 *     peer.c               a peer's connections, and sending on them
 *     federate_replay.c    replaying the journal to a federate's new process
 *     controller_replay.c  replaying the journal to a resumed controller
 *     admission.c          which processes may join, and as which federate
 *     liveness.c           detecting a lost process, and what follows
 *     connections.c        the path of each frame, in and out
 *
 * Times in seconds are on the listening clock of devs_connections. */
#ifndef DEVS_BUS_CONNECTIONS_PEER_H
#define DEVS_BUS_CONNECTIONS_PEER_H

#include "bus/connections/connections.h"
#include "bus/connections/service_thread.h"
#include "bus/journal/index.h"
#include "core/base/assert.h"
#include "proto/liveness.h"
#include "proto/session.h"

typedef struct devs_peer devs_peer;

/* One of a peer's two connections on the primary transport. */
typedef struct devs_connection {
    devs_peer *peer;
    bool in_use;
    devs_connection_id connection_id;
} devs_connection;

/* A Join that has been neither accepted nor refused. */
typedef struct devs_pending_join {
    devs_connection_id connection_id;
    devs_join_message join; /* points to nothing in the frame */
    double since;
} devs_pending_join;

/* It moves only forward. */
typedef enum devs_membership {
    DEVS_PEER_NEW, /* no process has joined as this federate */
    DEVS_PEER_JOINED,
    DEVS_PEER_RELEASED, /* nothing more is needed from it, so its loss does not matter */
} devs_membership;

/* The federate's part in the run, across all its processes. */
typedef struct devs_peer_record {
    devs_membership membership;
    devs_abilities abilities;
    uint64_t frames_out;
    uint64_t frames_in;
} devs_peer_record;

typedef enum devs_channel_state {
    DEVS_CHANNEL_NONE,
    DEVS_CHANNEL_OFFERED, /* in the Welcome */
    DEVS_CHANNEL_IN_USE,  /* accepted in Ports, so later numbered frames go by it */
} devs_channel_state;

/* The process's channel of the secondary transport. */
typedef struct devs_peer_channel {
    devs_channel_state state;
    uint32_t number;
} devs_peer_channel;

/* A Join, or any frame on a connection that it still has, makes it present. */
typedef enum devs_presence {
    DEVS_PEER_ABSENT, /* a process is awaited, and none is known to be lost */
    DEVS_PEER_PRESENT,
    DEVS_PEER_LOST, /* its process has exited or gone silent */
} devs_presence;

typedef struct devs_peer_liveness {
    devs_presence presence;
    double heard_at;
    double closed_at; /* when it last had a connection */
    double probed_at;
    devs_time time;      /* in its last heartbeat */
    double moved_at;     /* when `time` last changed */
    uint64_t idle_beats; /* consecutive heartbeats in which each side was waiting for the other */

    double deadline;                  /* for joining, while it is not present */
    char loss[DEVS_MESSAGE_SIZE / 4]; /* how it was lost, while it is */
    bool is_spawned;                  /* options->spawn has been called since it was last lost */
    bool has_failed_run;              /* the run's error is that it was lost, or did not join */
} devs_peer_liveness;

typedef enum devs_replay_state {
    DEVS_REPLAY_NONE,
    DEVS_REPLAY_RUNNING,    /* the process is being sent its frames from the journal */
    DEVS_REPLAY_UNFINISHED, /* an earlier controller began that, and the journal does not show its end */
} devs_replay_state;

typedef struct devs_peer_replay {
    devs_replay_state state;

    /* After a resumption: the process may continue only if it has received at most this many frames. */
    uint64_t frames_verified;

    /* While it is running. */
    devs_frame_cursor to_send;
    devs_frame_cursor to_expect;
    devs_journal_entry expected;
} devs_peer_replay;

struct devs_peer {
    uint32_t federate;
    const char *name;
    devs_peer_record record;

    /* Of its current process, or of its last if that may yet come back. */
    devs_session session;
    uint64_t connection; /* the `connection` of its last Join */
    devs_connection main;
    devs_connection heartbeat_connection;
    devs_peer_channel channel;
    devs_peer_liveness liveness;
    devs_peer_replay replay;

    /* A second process that may join if the current one proves dead. There is none if this is NULL or has an
     * empty id. */
    devs_pending_join *candidate;
};

struct devs_connections {
    const devs_controller_options *options;
    const devs_topology *topology;
    devs_arena *arena;
    devs_error *error;
    devs_link link;
    devs_service_thread service_thread;
    const devs_delivery *delivery; /* that is being handled */
    uint64_t run;
    devs_time time; /* of the run, for messages */
    devs_listening_clock clock;
    bool closing;

    devs_peer *peers;                   /* by federate */
    DEVS_LIST(devs_connection *) by_id; /* those in use, sorted */
    unsigned probes_left;               /* liveness checks that are to probe every peer */

    /* The peer of each channel, or NULL. A channel is never reused, since its last process may only be
     * suspended. */
    DEVS_LIST(devs_peer *) owners;
    size_t channels;

    /* Token buckets that limit the refusals that are sent, and those that the user is told of. */
    double refusals_left;
    double notices_left;
    double refused_at;

    devs_journal *journal; /* or NULL */
    devs_journal_index index;
    devs_arena scratch; /* for frames from the journal */
    bool is_replaying_journal;
    devs_journal_reader replay_reader;
};

static inline bool devs_peer_has_joined(const devs_peer *peer)
{
    return peer->record.membership != DEVS_PEER_NEW;
}

static inline bool devs_peer_is_released(const devs_peer *peer)
{
    return peer->record.membership == DEVS_PEER_RELEASED;
}

static inline bool devs_peer_is_present(const devs_peer *peer)
{
    return peer->liveness.presence == DEVS_PEER_PRESENT;
}

static inline bool devs_peer_is_replaying(const devs_peer *peer)
{
    return peer->replay.state == DEVS_REPLAY_RUNNING;
}

static inline bool devs_peer_is_connected(const devs_peer *peer)
{
    return peer->main.in_use || peer->heartbeat_connection.in_use;
}

/* peer.c */

/* NULL if no peer has that connection. */
devs_connection *devs_connection_find(const devs_connections *connections,
                                      const devs_connection_id *connection_id);
void devs_connection_attach(devs_connections *connections, devs_connection *connection,
                            const devs_connection_id *connection_id);

/* Detaches the connection if it has closed. */
void devs_connection_send(devs_connections *connections, devs_connection *connection, devs_packet packet);

/* Sends a heartbeat on each of its connections, to find those that have closed. */
void devs_peer_probe(devs_connections *connections, devs_peer *peer);

/* Records that something has come from its process. */
void devs_peer_mark_alive(devs_connections *connections, devs_peer *peer);

/* Sends its process the next numbered frame. */
bool devs_peer_transmit(devs_connections *connections, devs_peer *peer, devs_packet packet);

/* Sends a Dismissal on both connections and on the channel. */
void devs_peer_dismiss(devs_connections *connections, devs_peer *peer, const devs_error *outcome);

/* Ends its process's session for good. */
void devs_peer_disconnect(devs_connections *connections, devs_peer *peer);

/* Fails the run with a protocol error. */
bool devs_peer_fault(const devs_connections *connections, const devs_peer *peer, const char *what);

void devs_send_dismissal(devs_connections *connections, const devs_connection_id *connection_id,
                         const devs_error *outcome, bool start_over);
void devs_notice(const devs_connections *connections, const char *format, ...) DEVS_PRINTF(2);

/* federate_replay.c */

/* Sends the peer's new process its first frame from the journal. */
bool devs_federate_replay_begin(devs_connections *connections, devs_peer *peer);

/* Checks its next answer against the journal. */
bool devs_federate_replay_check(devs_connections *connections, devs_peer *peer, const devs_frame *frame);

/* Sends it more frames, and ends the replay if it has caught up. */
bool devs_federate_replay_proceed(devs_connections *connections, devs_peer *peer);

/* controller_replay.c */

void devs_controller_replay_begin(devs_connections *connections);

/* Reads the journal's next command, or frame from a federate. At the journal's end it ends the replay. */
void devs_controller_replay_receive(devs_connections *connections, devs_incoming *incoming);

/* Checks a frame against the journal's next, and returns the journal's. The bytes are NULL on failure, and if
 * the replay has ended instead. */
devs_packet devs_controller_replay_send(devs_connections *connections, const devs_peer *peer,
                                        const devs_frame *frame);

/* admission.c */

/* Handles the current delivery, which came on a connection that is no peer's. `frame` is NULL if it was not
 * decoded. Returns the peer if this is its federate's first Join. */
devs_peer *devs_admission_receive(devs_connections *connections, const devs_frame *frame);

/* Handles a Join on a peer's main connection. */
void devs_admission_join_again(devs_connections *connections, devs_peer *peer, const devs_join_message *join);

/* Admits or refuses the peer's candidate, once it is known whether the current process is alive. */
void devs_admission_resolve_candidate(devs_connections *connections, devs_peer *peer);

/* Whether the sender of the current delivery holds the peer's key. True if the run has no keys. */
bool devs_admission_has_key(const devs_connections *connections, const devs_peer *peer);

/* Tells the user of a refusal, unless there have been too many recently. */
void devs_admission_notice(devs_connections *connections, const char *reason);

/* liveness.c */

/* Records a heartbeat. The process counts as lost if its heartbeats keep coming while its frames do not. */
void devs_peer_take_heartbeat(devs_connections *connections, devs_peer *peer,
                              const devs_heartbeat_message *heartbeat);

#endif
