/* A node: all the simulators of one process, run as one.
 *
 * It is a small bus of its own. It grants to whichever simulator is next, carries values between them, and
 * holds delayed inputs until they are due. A federate is a node with a link to the controller, and a run in
 * one process is a node that has every leaf.
 *
 * Ranks in this interface are the scenario's. The node's simulators see only the node's own, which are dense.
 *
 * Each file uses only those before it:
 *
 *     state.h              the node's data
 *     delivery.c           giving values to models
 *     dynamic_routes.c     routes that can change
 *     wiring.c             before the run: the simulators, and the actions for each output
 *     node.c               the grant loop, and carrying outputs between simulators
 *     phases.c             one step, as its output and its transition
 *     ending.c             reports, and closing
 *     dynamic_simulator.c  leaves that an executive adds, each of which is a node
 *     edits.c              applying a change of structure */
#ifndef DEVS_FEDERATE_NODE_H
#define DEVS_FEDERATE_NODE_H

#include "federate/node/delivery.h"

/* The node must not move. Add its leaves to `node->assembly`, and then start it. */
void devs_node_init(devs_node *node, devs_arena *arena, const devs_registry *registry,
                    devs_settings settings);

/* Wires the models and starts them. Routes to or from DEVS_OUTSIDE are ignored, and all others must join two
 * leaves of this node. */
bool devs_node_start(devs_node *node, devs_converters converters, const devs_routes *routes,
                     const devs_exports *exports, devs_listener listener);

/* Replaces the listener's `row`, between two calls of devs_node_run. A change to or from NULL visits every
 * wire. */
void devs_node_set_row_listener(devs_node *node, devs_row_listener *row);

/* Its next step or arrival. */
devs_event_key devs_node_next(const devs_node *node);

/* Takes up to `steps` steps and arrivals that come before `horizon`, and before whatever its own
 * exports might cause. While a change of structure is pending it takes only the arrivals of that instant. */
bool devs_node_run(devs_node *node, devs_event_key horizon, uint64_t steps);

/* For a listener or the observer: makes devs_node_run return after this step. */
static inline void devs_node_stop(devs_node *node)
{
    node->limit = node->world.grant.horizon = devs_start_of_instant(node->world.clock.now);
}

/* Gives an input to one of its leaves: at once if it is due at the world's time, or else when it is. */
bool devs_node_input(devs_node *node, const devs_input *input);

/* Has the models of some leaves report as if the run ended at `time`. The node must have no step left before
 * that. If `leaves` is NULL, its first `count` leaves report. */
bool devs_node_survey(devs_node *node, devs_time time, const uint32_t *leaves, size_t count,
                      devs_results *results);

/* Has the models of one of the scenario's leaves report for the last time, and closes them. */
bool devs_node_retire(devs_node *node, uint32_t leaf, devs_results *results);

/* Has every model report, at the end time. */
bool devs_node_finish(devs_node *node, devs_time end, devs_results *results);

/* Lists its models that are part of an endless loop at `time`. */
void devs_node_list_looping(const devs_node *node, devs_time time, devs_results *results);

/* Frees what is outside the arena. The node may be zeroed, or only partly started. */
void devs_node_close(devs_node *node);

#endif
