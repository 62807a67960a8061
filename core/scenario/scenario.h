/* A scenario: the tree of models, where they run, and the settings of the run. */
#ifndef DEVS_CORE_SCENARIO_SCENARIO_H
#define DEVS_CORE_SCENARIO_SCENARIO_H

#include "core/model/model.h"
#include "core/scenario/federates.h"
#include "core/scenario/precision.h"

typedef struct devs_scenario {
    devs_arena *arena;
    const char *name;
    const char
        *text_file; /* or NULL: devs_scenario_load reads this, as if it were the file that it is given */
    devs_settings settings;
    devs_time until; /* DEVS_TIME_NEVER if not given */
    devs_precision precision;
    devs_library_names libraries;
    devs_component *top;
    devs_entries federates;                 /* their names and origins */
    DEVS_LIST(devs_deployment) deployments; /* by federate */
    devs_components leaves;                 /* by rank, once planned */
    DEVS_LIST(const devs_data *) files;     /* the data files that parameters name */
    devs_texts file_paths;
    devs_index file_index;

    /* If not NULL, the scenario that holds the data files in place of this one. It lasts as long as the
     * document. */
    struct devs_scenario *file_owner;
} devs_scenario;

/* An empty scenario with the default settings. */
bool devs_scenario_init(devs_scenario *scenario, devs_arena *arena);

/* Reads a file into it. Each of `changes` is the argument of a --set: "transducer.jobs=500". */
bool devs_scenario_load(devs_scenario *scenario, const char *file, const devs_texts *changes);

/* The two steps of devs_scenario_load. A change is an entry whose key is its path. Many scenarios may be read
 * from one document. */
bool devs_read_change(devs_arena *arena, const char *text, devs_entries *changes);
bool devs_scenario_read(devs_scenario *scenario, const devs_item *document, const devs_entries *changes);

/* Refuses a change of a parameter that later changes have overridden in every model that it applied to. */
bool devs_check_change_has_effect(const devs_scenario *scenario, const devs_entry *change);

/* The keys that devs_scenario_set takes, and then NULL. */
extern const char *const DEVS_SETTING_KEYS[];

bool devs_scenario_set(devs_scenario *scenario, const char *key, const devs_item *item);

/* Checks its structure, ranks its leaves, places each on its federate and reads their data files. Without
 * federates, each external model is placed apart. */
bool devs_scenario_plan(devs_scenario *scenario);

/* Reads the data files. devs_scenario_plan does this as its last step. */
bool devs_scenario_load_data(devs_scenario *scenario);

/* Changes the placement of a planned scenario: gives the leaf a new federate, named after it. If there were
 * no federates, all other leaves get one called "main". */
bool devs_scenario_place_apart(devs_scenario *scenario, devs_component *leaf);

/* Whether a federate cannot share a process: it is a program, or it runs on this host with an environment or
 * a directory of its own. */
bool devs_scenario_needs_bus(const devs_scenario *scenario);

/* Changes the placement of a planned scenario: all other federates become one, on this host, which has the
 * name of the first. */
bool devs_scenario_merge_federates(devs_scenario *scenario);

/* Whether a change of that path names a data file. */
bool devs_is_path_of_file(const char *path);

/* Reads the file that the item names, and attaches its content to the item. */
bool devs_scenario_load_file(devs_scenario *scenario, const devs_item *name);

#endif
