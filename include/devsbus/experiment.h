/* Running an experiment, as the subcommands sweep and join do. Link with libdevsbus-bus.
 *
 * The calls mean what those of a federation do (federation.h). */
#ifndef DEVSBUS_EXPERIMENT_H
#define DEVSBUS_EXPERIMENT_H

#include <devsbus/federation.h>

typedef struct devs_sweep devs_sweep;

/* The runs are done in forked copies of this process. The handler gets a model's warning in that copy, and
 * every other update in this process. `experiment` is NULL for a join. */
DEVS_API devs_sweep *devs_sweep_new(const char *experiment, devs_update_handler *handler, void *context);
DEVS_API void devs_sweep_free(devs_sweep *sweep);

/* The option "out" is required. */
DEVS_API devs_status devs_sweep_set(devs_sweep *sweep, const char *option, const char *value);

/* If some runs fail, the rest are done and written, and the status is DEVS_FAILED. A sweep runs once. */
DEVS_API devs_status devs_sweep_run(devs_sweep *sweep);

/* In place of a run: joins the results of all the shards of a sweep into the files that one sweep would have
 * written. It takes the options "out", "summary", "regression" and "quiet", and cannot be interrupted. */
DEVS_API devs_status devs_sweep_join(devs_sweep *sweep, const char *const *shards, size_t count);

DEVS_API void devs_sweep_interrupt(devs_sweep *sweep, int signal);
DEVS_API const char *devs_sweep_error(const devs_sweep *sweep);

#endif
