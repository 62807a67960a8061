/* A link carries frames: over ZeroMQ, as the controller's ROUTER or a federate's DEALER, and through
 * shared memory between those that have agreed on it.
 *
 * Sending never blocks and never drops. There is no high-water mark, because the protocol bounds
 * what is in flight: a federate speaks only within its grant's budget, and gets only what one step
 * or budget has sent. Receiving waits briefly, so that its caller can watch deadlines and signals. */
#ifndef DEVS_PROTO_LINK_H
#define DEVS_PROTO_LINK_H

#include "core/text.h"
#include "proto/channels.h"
#include "proto/codec.h"

/* A routing id, which ZeroMQ picks, and the channel to use in its place if there is one. */
typedef struct devs_peer {
    bool has_channel;
    uint32_t channel;
    uint8_t size;
    uint8_t bytes[255];
} devs_peer;

typedef struct devs_link {
    devs_arena *arena;
    void *context;
    void *socket;
    void *monitor;       /* of a DEALER */
    const char *address; /* as bound, with the port filled in, or as connected to */
    bool bound;
    devs_segment segment;
    devs_channels channels;
    bool sends_by_channel; /* of a DEALER */
    unsigned until_socket; /* frames to take from the channels before the socket gets a look */
    devs_buffer packed;
    devs_arena incoming; /* holds the last frame received */
    devs_arena outgoing; /* for building the next frame to send; emptied by sending */
} devs_link;

typedef enum devs_receipt {
    DEVS_QUIET,
    DEVS_RECEIVED,
    DEVS_GARBLED, /* a message came that is not a frame */
} devs_receipt;

/* The link must not move. It needs closing even if these fail. */
bool devs_link_bind(devs_link *link, devs_arena *arena, const char *address);
bool devs_link_connect(devs_link *link, devs_arena *arena, const char *address);

/* The controller makes a channel for each federate. A federate attaches to its own, or returns false
 * with no error set if that is out of reach. */
bool devs_link_share_memory(devs_link *link, size_t federates);
bool devs_link_attach_memory(devs_link *link, const Devsbus__Memory *offer);

/* Gives unsent frames a moment to leave, if `linger`. The link may be zeroed. */
void devs_link_close(devs_link *link, bool linger);

/* `peer` is NULL on a DEALER, here and below. The frame lasts until the next receive. */
devs_receipt devs_link_receive(devs_link *link, devs_peer *peer, const Devsbus__Frame **frame);

/* Sends a frame around `body`, a message from an encoder. False, with no error set, if the peer is gone. */
bool devs_link_send(devs_link *link, const devs_peer *peer, void *body);

/* Likewise, but over the socket whatever has been agreed. */
bool devs_link_send_by_socket(devs_link *link, const devs_peer *peer, void *body);

/* Whether a DEALER's connection has closed since this was last asked. */
bool devs_link_dropped(devs_link *link);

#endif
