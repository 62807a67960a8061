/* The controller: the roster and the exchange behind one socket. It never loads model code. */
#ifndef DEVS_BUS_CONTROLLER_H
#define DEVS_BUS_CONTROLLER_H

#include "core/file.h"
#include "core/scenario/scenario.h"
#include "core/watch.h"

typedef struct devs_controller devs_controller;

typedef struct devs_controller_options {
    const char *address;
    bool plain;          /* use the plain exchange with every federate */
    bool shared_memory;  /* offer it to the others */
    double join_timeout; /* seconds */
    devs_file *trace;    /* or NULL, and likewise the log. The watch's `started` is to begin them */
    devs_file *log;
    devs_watch watch;
} devs_controller_options;

/* Binds the address. The scenario is planned and has federates, and the controller lives in its
 * arena and uses its error. NULL on failure. */
devs_controller *devs_controller_open(const devs_scenario *scenario, const devs_controller_options *options);

/* Where it listens, with a port of "*" filled in. */
const char *devs_controller_address(const devs_controller *controller);

/* Waits for the federates, runs the scenario and fills in `results`, as far as it gets. */
bool devs_controller_run(devs_controller *controller, devs_results *results);

/* Dismisses the federates with the run's outcome, and closes the socket. `controller` may be NULL. */
void devs_controller_close(devs_controller *controller);

#endif
