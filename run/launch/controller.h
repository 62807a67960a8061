/* A job as the controller of a federation. */
#ifndef DEVS_RUN_LAUNCH_CONTROLLER_H
#define DEVS_RUN_LAUNCH_CONTROLLER_H

#include "run/launch/job.h"

/* Runs and concludes the job, and starts each federate. A job that uses other hosts ignores `address`. */
void devs_job_run_federation(devs_job *job, const char *address);

/* Likewise at the address that its options give. `file` is the scenario's, for messages. */
void devs_job_run_on_bus(devs_job *job, const char *file);

/* Likewise for federates that are started elsewhere. */
void devs_job_run_controller(devs_job *job, const char *file);

/* A temporary folder for ipc sockets, which only this user can enter. NULL on failure. */
const char *devs_make_socket_folder(devs_arena *arena);

/* With any sockets that were left in it. `folder` may be NULL. */
void devs_remove_socket_folder(const char *folder);

#endif
