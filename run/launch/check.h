/* Checking a scenario without running it. */
#ifndef DEVS_RUN_LAUNCH_CHECK_H
#define DEVS_RUN_LAUNCH_CHECK_H

#include "run/launch/job.h"

/* Starts and closes the models of a job that is loaded, and reports its models, routes and groups. */
void devs_job_check(devs_job *job);

#endif
