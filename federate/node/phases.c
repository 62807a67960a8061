#include "federate/node/phases.h"

#include "federate/node/delivery.h"

static bool write_rows(const devs_network *network, const devs_model *sender)
{
    const devs_outbox *outbox = &network->world->outbox;
    for (const devs_sending *sending = outbox->storage.items; sending != outbox->end; sending++)
        if (!network->trace(network->context, sender, devs_port_of(sender, sending), sending->slot.value))
            return false;
    return true;
}

devs_model *devs_node_output(devs_node *node)
{
    devs_event_key next = devs_earlier(node->active_next, devs_heap_next(&node->heap));
    DEVS_ASSERT(devs_world_allows(&node->world, next));
    devs_model *sender = node->assembly.models.items[next.rank];
    const devs_simulator *simulator = node->simulators[sender->rank];
    if (!simulator->kind->output(simulator->state, sender))
        return NULL;

    bool needs_rows = simulator->network.trace && !simulator->kind->writes_own_rows;
    return !needs_rows || write_rows(&simulator->network, sender) ? sender : NULL;
}

/* As in `run`, receivers in other simulators come before those in the sender's own. */
bool devs_node_transition(devs_node *node, devs_model *sender)
{
    devs_simulator *simulator = node->simulators[sender->rank];
    const devs_network *network = &simulator->network;
    const devs_outbox *outbox = &node->world.outbox;
    if (!simulator->kind->transition(simulator->state, sender))
        return false;

    for (const devs_sending *sending = outbox->storage.items; sending != outbox->end; sending++)
        if (!network->carry(network->context, sender, devs_port_of(sender, sending), sending->slot.value))
            return false;

    for (const devs_sending *sending = outbox->storage.items; sending != outbox->end; sending++) {
        for (uint32_t i = 0; i < sending->wire->count; i++) {
            const devs_target *target = &sending->wire->targets[i];
            if (!simulator->kind->input(simulator->state, target->model, target->port, sending->slot.value))
                return false;
        }
    }
    devs_node_ask_next(node, simulator);
    return true;
}
