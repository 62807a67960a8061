/* The messages of devsbus.proto as plain structs, which are all that bus/ and federate/ see of them. The four
 * of the DEVS BUS, (x,t), (*,t), (y,t) and (done,tN), come first. The schema explains the other messages'
 * fields. */
#ifndef DEVS_PROTO_MESSAGES_H
#define DEVS_PROTO_MESSAGES_H

#include "core/model/inbox.h"
#include "core/model/results.h"
#include "core/model/value.h"
#include "core/scenario/scenario.h"
#include "core/structure/change.h"
#include "proto/transport/packet.h"

enum {
    DEVS_PROTOCOL_VERSION = 1,

    DEVS_LARGEST_SMALL_FRAME = 4096,
    DEVS_LARGEST_NUMBERING = 22, /* the bytes that a session adds to a frame */

    /* A turn or reply that grows past this goes out in several frames. */
    DEVS_BATCH_BYTES = 32 << 10,
};

/* What a federate can do beyond the plain exchange, which has one step for each grant. */
typedef struct devs_abilities {
    bool routes;
    bool horizons;
    bool surveys;
    bool edits;
    bool senders;
} devs_abilities;

/* (x,t). It is due at its stamp's time. In a frame, its sender's path is NULL unless it is new (senders.h).
 */
typedef struct devs_stamped_input {
    devs_stamp stamp;
    devs_input input;
    bool delayed;
    bool names_sender; /* for sending: the federate has the ability `senders` */
} devs_stamped_input;

/* (*,t). If its stamp has hops, it is piggybacked: it comes with an input, and covers the steps after the
 * one that sent the input. */
typedef struct devs_grant {
    devs_stamp stamp;
    bool has_horizon; /* if false, it is for one step, and the next three are unused */
    devs_event_key horizon;
    uint64_t steps;
    uint64_t bytes;
    bool rows; /* send every output, even if there is no trace */
} devs_grant;

/* (y,t) */
typedef struct devs_output {
    devs_stamp stamp;
    uint32_t leaf;
    uint32_t port;
    devs_value value;
    const char *component_path; /* not NULL for a trace row from inside a coupled type */
    const char *component_port;
    uint32_t added;
} devs_output;

/* (done,tN) */
typedef struct devs_done {
    devs_stamp stamp;
    devs_event_key next;
    uint64_t transitions;
} devs_done;

/* A federate's part of a change of structure. */
typedef struct devs_change {
    devs_stamp stamp;
    devs_edits edits;
} devs_change;

/* Returns NULL, or what is wrong with edits that were received. */
const char *devs_edits_fault(const devs_edits *edits);

/* One frame to a running federate. */
typedef struct devs_turn {
    const devs_stamped_input *inputs;
    size_t count;
    const devs_grant *grant;   /* or NULL */
    bool more;                 /* the turn continues in a later frame, and is not yet to be answered */
    const devs_change *change; /* or NULL */
} devs_turn;

/* One frame from a running federate. */
typedef struct devs_reply {
    const devs_output *outputs;
    size_t count;
    const devs_done *done; /* NULL if the reply continues in a later frame */
    const struct devs_results_message
        *removed; /* the statistics of added models that have just stopped, or NULL */
    const struct devs_requests_message *requests; /* or NULL */
} devs_reply;

/* The interfaces that one federate has sent with its requests, in order. Start it as `{.arena = arena}`. */
typedef struct devs_sent_types {
    devs_arena *arena;
    DEVS_LIST(const devs_interface *) list;
} devs_sent_types;

typedef struct devs_requests_message {
    int32_t rank; /* of the model whose step made the requests, or -1 */

    /* Only for sending. A receiver calls devs_frame_requests. */
    devs_requests requests;
    devs_sent_types *types; /* encoding adds those that are new */
} devs_requests_message;

typedef struct devs_join_message {
    uint32_t version;
    const char *name;
    devs_abilities abilities;
    bool memory;
    bool attached;
    uint64_t session;
    uint64_t connection;
    uint64_t run;
    uint64_t received;
    uint64_t confirmed;
} devs_join_message;

typedef struct devs_welcome_message {
    uint64_t run;
    uint64_t received;
    double silence_seconds;
    bool journalled;
    bool results_parts;
    devs_memory_offer memory;
} devs_welcome_message;

/* The models that a federate is to run. */
typedef struct devs_assignment {
    devs_components leaves;
    devs_library_names libraries;
    devs_settings settings;
} devs_assignment;

typedef struct devs_ports_message {
    size_t count; /* of models */
    bool memory;
    const devs_interface *const *interfaces; /* only for sending. A receiver calls devs_frame_interface */
} devs_ports_message;

/* A federate's routes, and how it is to run. */
typedef struct devs_start {
    devs_routes routes;
    devs_exports exports;
    bool trace;
    bool horizons;
    bool senders;
    int32_t arrival_rank;
    devs_ranks volatiles; /* once decoded, this and the paths in `edits` borrow from the frame */
    devs_edits edits;
} devs_start;

typedef struct devs_survey_message {
    devs_time time;
    const uint32_t *models;
    size_t count;
} devs_survey_message;

typedef struct devs_end_message {
    devs_time time;
    bool endless;
} devs_end_message;

typedef struct devs_results_message {
    devs_statistics statistics;
    devs_statistics looping;
    devs_texts warnings;
} devs_results_message;

typedef struct devs_failure_message {
    devs_status status;
    const char *message;
    devs_event_key event_key;
    bool endless;
    const devs_output *outputs;
    size_t count;
} devs_failure_message;

typedef struct devs_dismissal_message {
    devs_status status;
    const char *message;
    bool start_over;
} devs_dismissal_message;

typedef struct devs_heartbeat_message {
    uint64_t session;
    bool leaving;
    bool idle;
    devs_time time;
    uint64_t kept_bytes;
    devs_time end_time;
} devs_heartbeat_message;

/* The size that a message with this value is charged against a budget of bytes. */
static inline size_t devs_message_bytes(devs_value value)
{
    return 32 + (devs_is_scalar(value) ? 0 : devs_value_size(value));
}

#endif
