/* A federate's side of time management: it takes (x,t) and (*,t), has its node act on them, and answers with
 * (y,t) and (done,tN). Every message is checked first, since it comes from another host. */
#ifndef DEVS_FEDERATE_TURNS_H
#define DEVS_FEDERATE_TURNS_H

#include "federate/node/node.h"
#include "federate/uplink.h"
#include "proto/senders.h"

typedef struct devs_turns {
    devs_node *node;
    devs_uplink *uplink;
    devs_start start;
    devs_stamp clock; /* of the last step that it took or had an input from */
    devs_sent_types types;

    /* The reply being gathered. Its values and statistics are in the link's outgoing arena. */
    DEVS_LIST(devs_output) outputs;
    devs_results removed;
    size_t reply_bytes;
    uint64_t bytes_left; /* of the grant */
    devs_senders senders;
} devs_turns;

/* Starts the node, whose leaves are assembled, and makes the first reservation. */
bool devs_turns_start(devs_turns *turns, devs_node *node, devs_uplink *uplink, devs_converters converters,
                      const devs_frame *start);

/* If it fails, the outputs that came before the failure and are unsent stay in `outputs`. */
bool devs_turns_take(devs_turns *turns, const devs_turn *turn);

#endif
