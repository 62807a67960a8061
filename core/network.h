/* What a simulator is given to run: some models of a world, and how their outputs are wired. */
#ifndef DEVS_CORE_NETWORK_H
#define DEVS_CORE_NETWORK_H

#include "core/model.h"

typedef struct devs_target {
    devs_model *model;
    uint32_t port;
} devs_target;

/* Where one output port leads. */
typedef struct devs_wire {
    const devs_target *targets; /* in this network, in the order of delivery */
    uint32_t count;
    bool leaves; /* someone outside the network must hear of it */
} devs_wire;

typedef struct devs_network {
    devs_world *world;
    devs_model *const *models; /* by rank */
    size_t count;
    const devs_wire *const *wires; /* wires[model->rank][output] */

    /* To be called after a step with an output that leaves, while the world's outbox holds the
     * step's outputs and before any is delivered. It may shorten the grant. */
    bool (*announce)(void *context, devs_model *sender);
    void *context;
} devs_network;

/* Whether any output in the outbox leaves, given the sender's wires. */
static inline bool devs_outbox_leaves(const devs_world *world, const devs_wire *wires)
{
    for (size_t i = 0; i < world->outbox.count; i++)
        if (wires[world->outbox.items[i].port].leaves)
            return true;
    return false;
}

#endif
