/* One federate as the coordinator sees it: its clock, its budget, and the inputs and changes that wait for
 * it. */
#ifndef DEVS_BUS_COORDINATOR_FEDERATE_PROXY_H
#define DEVS_BUS_COORDINATOR_FEDERATE_PROXY_H

#include "bus/coordinator/federate_clock.h"
#include "proto/senders.h"

/* What limits the number of steps in its grants. */
typedef struct devs_grant_budget {
    uint64_t step_limit;    /* lowered only in a run that has a run control */
    uint64_t sampled_until; /* its outputs are sampled until it has made this many transitions */
    bool is_sampled;        /* in its last grant */
} devs_grant_budget;

/* The inputs for a federate's next turn. */
typedef struct devs_input_batch {
    DEVS_LIST(devs_stamped_input) inputs;
    DEVS_LIST(devs_slot) values;
    devs_arena *paths; /* of added senders, or NULL */
    size_t bytes;
    devs_time earliest_delayed; /* of those that the clock's `next` does not account for */
} devs_input_batch;

/* What must be sent to the federate before its group can step again. Either is at the clock's stamp. */
typedef enum devs_pending {
    DEVS_PENDING_NOTHING,
    DEVS_PENDING_INPUTS, /* undelayed ones, which wait only in the horizon protocol */
    DEVS_PENDING_CHANGE,
} devs_pending;

typedef struct devs_federate_proxy {
    devs_arena *arena;
    struct devs_group *group;
    uint32_t place; /* in its group */
    devs_federate_clock clock;
    devs_grant_budget budget;
    devs_pending pending;

    union {
        devs_input_batch batch; /* in the horizon protocol */
        devs_inbox held;        /* in the plain exchange: its delayed inputs, until they are due */
    };

    devs_senders senders;

    /* Its part of a change of structure, while that is pending. */
    devs_change change;
    devs_arena *edit_arena;
} devs_federate_proxy;

void devs_federate_proxy_init(devs_federate_proxy *proxy, devs_arena *arena, const devs_topology *topology,
                              uint32_t federate);

static inline bool devs_federate_proxy_has_horizons(const devs_federate_proxy *proxy)
{
    return proxy->clock.protocol == DEVS_HORIZON_PROTOCOL;
}

/* Call for each input in the order in which they are sent. Leaves the sender's path in it only if the
 * federate wants it and has not been told it. */
bool devs_federate_proxy_name_sender(devs_federate_proxy *proxy, devs_stamped_input *input);

/* Copies the input: into the batch or, in the plain exchange, to be held until it is due. */
bool devs_federate_proxy_add_input(devs_federate_proxy *proxy, const devs_stamped_input *input);

/* Starts an empty change for its next turn, to which edits are then added. */
bool devs_federate_proxy_begin_change(devs_federate_proxy *proxy, devs_stamp stamp);
bool devs_federate_proxy_add_edit(devs_federate_proxy *proxy, devs_edit edit);

/* In the plain exchange: drops held inputs until the next one is for a leaf that still exists. */
void devs_federate_proxy_purge(devs_federate_proxy *proxy);

/* Makes a turn of the batch and the pending change. The turn lasts until more is added. */
devs_turn devs_federate_proxy_take_turn(devs_federate_proxy *proxy, const devs_grant *grant, bool more);

/* The number of steps that its next grant allows. */
uint64_t devs_federate_proxy_budget(const devs_federate_proxy *proxy);

/* If the federate is still to be sampled, makes the grant ask for trace rows, and shortens it to the sample.
 */
void devs_federate_proxy_sample(devs_federate_proxy *proxy, devs_grant *grant);

/* Its next step or arrival, counting the inputs that wait here. */
devs_event_key devs_federate_proxy_next(const devs_federate_proxy *proxy);

#endif
