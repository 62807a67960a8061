/* One step of a node in its two phases, for a caller that must see the outputs before any is delivered. With
 * nothing in between, the two calls give the trace that devs_node_run would. */
#ifndef DEVS_FEDERATE_NODE_PHASES_H
#define DEVS_FEDERATE_NODE_PHASES_H

#include "federate/node/state.h"

/* Begins the next step of the node's simulators, which the world's grant must allow, and writes its trace
 * rows. Returns the model that takes it, whose outputs are then in the world's outbox, or NULL on failure. */
devs_model *devs_node_output(devs_node *node);

/* Completes that step, and delivers the outbox. */
bool devs_node_transition(devs_node *node, devs_model *sender);

#endif
