/* The senders whose paths a federate has been told. The controller and the federate each keep this table, and
 * update it with the same inputs in the same order, so that an Input needs a path only when it is new.
 *
 * The scenario's own models are never forgotten. Any number of models may be added, so these share a fixed
 * number of places. */
#ifndef DEVS_PROTO_SENDERS_H
#define DEVS_PROTO_SENDERS_H

#include "core/base/ordered.h"
#include "core/model/inbox.h"
#include "core/structure/change.h"

typedef struct devs_told_sender {
    devs_hook hook;
    devs_leaf_id id;
    devs_kept_sender sender; /* only on the federate */
} devs_told_sender;

/* Start one as `{.arena = arena}`. */
typedef struct devs_senders {
    devs_arena *arena;
    devs_ordered fixed;
    devs_told_sender **added; /* or NULL */
} devs_senders;

/* The entry for the input's sender, or NULL. */
devs_told_sender *devs_senders_find(const devs_senders *senders, const devs_input *input);

/* Adds an entry for a sender that has none. NULL on failure. */
devs_told_sender *devs_senders_add(devs_senders *senders, const devs_input *input);

#endif
