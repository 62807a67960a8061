/* A scenario run in one process: a node that has every leaf, and no bus. */
#ifndef DEVS_RUN_LOCAL_H
#define DEVS_RUN_LOCAL_H

#include "core/control/observer.h"
#include "core/control/run_loop.h"
#include "core/output/archive.h"
#include "federate/node/node.h"

/* Set the members before `node`, and zero the rest. It must not move once started. */
typedef struct devs_local {
    const devs_scenario *scenario; /* planned */
    devs_registry *registry;
    devs_file *trace;    /* or NULL. It is begun when the run starts */
    devs_file *log;      /* or NULL, for the engine's messages */
    devs_inbox *outputs; /* gets what reaches the top model's outputs. If NULL, its ports are unused */
    struct devs_stack_store *stacks;     /* or NULL: keeps processes' stacks from one run to the next */
    const devs_run_control *run_control; /* or NULL */

    devs_node node;
    bool is_flat; /* the routes and exports are filled in, in the scenario's arena */
    devs_routes routes;
    devs_exports exports;
    DEVS_LIST(uint32_t) surveyed; /* the leaves that stop_when names */

    devs_run_loop run_loop;
    devs_observer observer; /* the caller's, which the node's wraps if there is a run control */
    bool is_sampled;
    bool is_past_deadline;

    /* If there is an executive, in the node's arena. */
    devs_structure *structure;
    devs_arena *scratch;
    devs_ordered outer_routes; /* the live ones to and from the top model's ports */
    devs_archive archive;
} devs_local;

/* Loads the libraries, checks everything that is left to check, and starts the models. */
bool devs_local_start(devs_local *local);

/* Likewise with the libraries loaded, and the models in `arena`. Once the node is closed, the arena can be
 * emptied and this called again, with other settings in the scenario. It flattens only the first time. */
bool devs_local_restart(devs_local *local, devs_arena *arena);

/* Loads the scenario's libraries, unless that has been done. */
bool devs_local_load(devs_local *local);

/* Checks what can be checked with the registry as it is. Leaves of unknown types are assumed to be valid. */
bool devs_local_check_known(devs_local *local);

/* Likewise with the libraries loaded, but assumes that the leaves of all other federates are valid. */
bool devs_local_check_federate(devs_local *local, uint32_t federate);

/* With the libraries loaded: assembles every leaf and flattens, but starts none. So it allows several models
 * that each need a process of their own. */
bool devs_local_assemble(devs_local *local);

/* The ports of each leaf, or NULL for one that the assembled node does not have. */
const devs_interface **devs_local_interfaces(const devs_local *local);

/* The first event key after the end of the run. */
devs_event_key devs_local_end(const devs_local *local);

/* As devs_node_run, and makes the requested changes of structure. Unless `steps` is UINT64_MAX, it returns
 * after the first change. */
bool devs_local_advance(devs_local *local, devs_event_key horizon, uint64_t steps);

/* Gives a value to an input of the top model, at the world's time. */
bool devs_local_inject(devs_local *local, uint32_t port, devs_value value);

/* Takes every event that is left, and fills in `results`. `observer` may be NULL. */
bool devs_local_run(devs_local *local, const devs_observer *observer, devs_results *results);

/* Ends the run at the world's time. If it has not failed, the models report. */
bool devs_local_finish(devs_local *local, devs_results *results);

#endif
