/* The controller: it admits the federates, runs the coordinator on their frames, and collects the results. It
 * never loads model code. */
#ifndef DEVS_BUS_CONTROLLER_CONTROLLER_H
#define DEVS_BUS_CONTROLLER_CONTROLLER_H

#include "bus/connections/options.h"

typedef struct devs_controller devs_controller;

/* Opens the journal and binds the address. The scenario is planned and has federates, and the
 * controller lives in its arena and uses its error. NULL on failure. */
devs_controller *devs_controller_open(const devs_scenario *scenario, const devs_controller_options *options);

/* Where it listens, with a port of "*" filled in. */
const char *devs_controller_address(const devs_controller *controller);

/* Waits for the federates, runs the scenario and fills in `results`, as far as it gets. */
bool devs_controller_run(devs_controller *controller, devs_results *results);

/* For a run that has not started: whether it got as far as having the federates start their models. */
bool devs_controller_has_run_models(const devs_controller *controller);

/* Whether the run got as far as its first step. `controller` may be NULL. */
bool devs_controller_has_started(const devs_controller *controller);

/* To be called from the observer's on_progress: the federate's process has ended. `how` is worded to follow
 * its name. */
void devs_controller_process_exited(devs_controller *controller, uint32_t federate, const char *how);

/* Whether the process that was last spawned for the federate has yet to join. */
bool devs_controller_awaits(const devs_controller *controller, uint32_t federate);

/* Whether the run's error is that this federate was lost, or did not join. */
bool devs_controller_has_given_up_on(const devs_controller *controller, uint32_t federate);

/* Dismisses the federates with the run's outcome, and closes the link. `controller` may be NULL. */
void devs_controller_close(devs_controller *controller);

#endif
