/* How far a sweep keeps its runs, and their federates, apart.
 *
 * `devsbus run` gives a scenario a new process, or one for each federate. A sweep takes less isolation as a
 * short cut, for as long as nothing shows that its models share state through their process. */
#ifndef DEVS_RUN_EXPERIMENT_SWEEP_ISOLATION_H
#define DEVS_RUN_EXPERIMENT_SWEEP_ISOLATION_H

#include "run/caller/reporter.h"
#include "run/experiment/experiment.h"
#include "run/experiment/statics.h"

typedef enum devs_isolation_level {
    DEVS_USED_PROCESS, /* a worker does one run after another */
    DEVS_NEW_PROCESS,  /* each run has a worker to itself */
    DEVS_FEDERATION,   /* each run has a controller and federates */
} devs_isolation_level;

typedef struct devs_isolation {
    devs_arena *arena;
    devs_reporter *reporter;
    devs_statics statics;
    devs_isolation_level level; /* in a worker, its own */
    devs_isolation_level full;  /* the level that is sure to give what `devsbus run` gives */
    bool has_exclusive_model;   /* in a worker: it has met a model that needs a process of its own */
    const char *socket_folder;  /* or NULL */

    /* A pipe that the supervisors of programs hold open, since they outlive a killed worker by a moment. */
    bool has_programs;
    int supervisors[2]; /* 0 while it is closed */

    uint32_t failures[1024]; /* counts, by a hash of their messages without the numbers */
} devs_isolation;

/* Chooses both levels. The libraries are loaded. */
void devs_isolation_plan(devs_isolation *isolation, const devs_experiment *experiment,
                         const devs_registry *registry);

/* Before a worker is forked at that level. */
bool devs_isolation_prepare(devs_isolation *isolation, devs_isolation_level level);

/* Once no worker is left: waits for their programs to end. It can be prepared again. */
void devs_isolation_release(devs_isolation *isolation);

/* Counts a failure that came below the full level, and says whether to repeat its run at that level. New
 * processes are costly, so once several failures of a kind have been repeated, ever fewer are. */
bool devs_isolation_should_repeat(devs_isolation *isolation, const char *message);

/* The option that asks for a level above the lowest. */
const char *devs_isolation_option(devs_isolation_level level);

/* Raises the level, and warns with the reason. Nothing happens if it is that high already. */
void devs_isolation_raise(devs_isolation *isolation, devs_isolation_level level, const char *reason);

/* What a worker has found that rules out the short cuts. */
typedef enum devs_taint { DEVS_NO_TAINT, DEVS_CHANGED_STATICS, DEVS_EXCLUSIVE_MODEL } devs_taint;

/* In a worker, after a run. */
devs_taint devs_isolation_find_taint(const devs_isolation *isolation);

/* Raises the level to the full one, with a notice. */
void devs_isolation_note_taint(devs_isolation *isolation, devs_taint taint);

#endif
