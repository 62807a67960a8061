/* A sweep: an experiment as the options change it, with its libraries loaded, ready for workers to be forked.
 *
 * No model ever runs in this process, so that every worker starts from the same state. */
#ifndef DEVS_RUN_EXPERIMENT_SWEEP_SWEEP_H
#define DEVS_RUN_EXPERIMENT_SWEEP_SWEEP_H

#include "run/caller/handle.h"
#include "run/experiment/results/layout.h"
#include "run/experiment/runner.h"
#include "run/experiment/sweep/pool.h"

#include <devsbus/experiment.h>

struct devs_sweep {
    devs_handle handle;
    devs_arena *arena; /* the handle's */
    devs_sweep_options options;

    /* Once it is open. */
    devs_experiment experiment;
    devs_layout layout;
    size_t workers;
    devs_registry registry;
    devs_isolation isolation;
    devs_runner runner;

    /* The wall time that checking the design took, which is more than one start of the models takes. */
    double trial_seconds;
};

/* Reads the experiment and loads its libraries. It needs closing even if this fails. */
bool devs_sweep_open(devs_sweep *sweep);
void devs_sweep_close(devs_sweep *sweep);

/* The options of a pool whose workers do the sweep's runs, but for its callbacks. */
devs_pool_options devs_sweep_pool(devs_sweep *sweep, void *context,
                                  void (*perform)(void *context, uint64_t number, devs_buffer *text));

/* For a pool that works before the first row: reports what it is checking. False after an interruption. */
bool devs_sweep_progress(devs_sweep *sweep, const char *activity);

/* The command that does that run alone, for a shell. */
const char *devs_format_rerun(const devs_sweep *sweep, uint64_t run);

#endif
