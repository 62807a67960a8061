/* The interface of a simulator: an engine, or a converter around some other kernel. Its functions are the
 * four messages of the DEVS BUS:
 *
 *     (*,t)       run        take the step that `next` promised
 *     (y,t)       announce   the network's callback, for a step with outputs that leave the simulator
 *     (x,t)       input      take a value, at the world's time
 *     (done,tN)   next       asked after the start, and after each run and input
 *
 * A step has two phases: `output` collects what a model sends, and `transition` changes its state. `run` is
 * the classic DEVS loop over those phases, which each simulator compiles for itself because it is the inner
 * loop of a run.
 *
 * `run` delivers along the wires between the simulator's own models. The node does the rest: other
 * simulators, delays, the trace and the bus. A function that fails sets the world's error. */
#ifndef DEVS_CORE_MODEL_SIMULATOR_H
#define DEVS_CORE_MODEL_SIMULATOR_H

#include "core/model/model.h"

/* What a simulator is given to run: some models of a world, each with the wires of its outputs. */
typedef struct devs_network {
    devs_world *world;
    devs_model *const *models; /* by rank */
    size_t count;

    /* Called through devs_announce_outputs. It may shorten the grant. */
    bool (*announce)(void *context, devs_model *sender);

    /* The two halves of `announce`, for one value: its trace row, and its delivery beyond the simulator. The
     * `run` of a composed model calls them in place of using the outbox. `trace` is NULL if there is no
     * trace. */
    bool (*trace)(void *context, const devs_model *part, uint32_t port, devs_value value);
    bool (*carry)(void *context, devs_model *sender, uint32_t port, devs_value value);
    void *context;
} devs_network;

typedef struct devs_simulator_kind {
    bool one_for_each_model; /* if not, one simulator runs all of a node's models of its formalism */
    bool writes_own_rows;    /* `output` calls `trace` for the parts or leaves that its model stands for */

    /* Starts the models and returns their simulator, in the world's arena, or NULL. The network outlasts it.
     */
    void *(*open)(const devs_network *network);

    /* The time of its next step, or DEVS_TIME_NEVER, and the rank of the model that takes it. */
    devs_event_key (*next)(const void *simulator);

    /* The phases of one step of a model that is due, within the grant. `output` moves the clock and leaves
     * the outputs in the world's outbox, for the caller to deliver. `transition` completes the step. Between
     * the two, other models may step, but this one must get no input.
     *
     * A model that changes its state as it sends does all of that in `output`. Processes and event-oriented
     * models do. So does a composed model, because a library compiled against devsbus/compiled.h can only
     * take a whole step: that of one part, with the inputs that it gives to the others. */
    bool (*output)(void *simulator, devs_model *model);
    bool (*transition)(void *simulator, devs_model *model);

    /* Takes the next step and delivers its outputs. It may take more, each of which devs_world_allows. */
    bool (*run)(void *simulator);

    /* An external transition. */
    bool (*input)(void *simulator, devs_model *model, uint32_t port, devs_value value);

    /* Unschedules a model that is being removed. NULL with one_for_each_model. */
    void (*cancel)(void *simulator, devs_model *model);

    /* Has one model report its statistics, as of the world's time. */
    void (*report)(void *simulator, devs_model *model);

    /* Optional, if its model has parts: lists those that are in an endless loop at `time`. */
    void (*list_looping)(const void *simulator, devs_time time, devs_results *results);

    /* Optional. Frees what one model holds outside the arena. It is called for each model that was started,
     * even if `open` failed. */
    void (*close)(devs_model *model);
} devs_simulator_kind;

/* Tells the node of a step's outputs, if any leaves the simulator. Call it after the transition, and before
 * any output is delivered. `world` is the network's. */
DEVS_HOT bool devs_announce_outputs(const devs_network *network, const devs_world *world, devs_model *sender)
{
    return !devs_outbox_leaves(world, sender) || network->announce(network->context, sender);
}

/* The `run` of a simulator with one model, which has no wire to itself. If `kind` is a constant, its
 * functions are called directly. */
DEVS_HOT bool devs_run_one_model(const devs_simulator_kind *kind, void *simulator,
                                 const devs_network *network)
{
    const devs_world *world = network->world;
    devs_model *model = network->models[0];
    DEVS_ASSERT(network->count == 1);
    do {
        if (!kind->output(simulator, model) || !kind->transition(simulator, model) ||
            !devs_announce_outputs(network, world, model))
            return false;
    } while (devs_world_allows(world, kind->next(simulator)));
    return true;
}

#endif
