/* Keeping apart the models that each need a process of their own.
 *
 * Only a model's code knows of that need, and a controller loads none. So a run is first tried as it is
 * placed. If a node refuses two such models, the placement is changed and the run is tried again. */
#ifndef DEVS_RUN_LAUNCH_SEPARATION_H
#define DEVS_RUN_LAUNCH_SEPARATION_H

#include "run/launch/job.h"

/* If a process would hold two such models, gives each but the first a
 * federate of its own, clears the error and returns true. With `single`, all models were in one process. */
bool devs_separate_models(devs_job *job, bool single);

/* Starts and closes the models of each federate in a process of its own. The libraries are loaded. */
bool devs_check_federates_apart(devs_job *job);

#endif
