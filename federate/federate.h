/* A federate: joins a bus, and runs the models that it is given until it is dismissed. */
#ifndef DEVS_FEDERATE_FEDERATE_H
#define DEVS_FEDERATE_FEDERATE_H

#include "federate/options.h"

typedef enum devs_service {
    DEVS_SERVED,     /* the run has finished */
    DEVS_NOT_SERVED, /* the error says why */
    DEVS_CUT_OFF,    /* likewise, and the controller could not be told */
    DEVS_START_OVER, /* a fresh process should join in this one's place */
} devs_service;

/* Checks the name and the address, and reads the federate's key from the folder `keys`, which may be NULL.
 * Unless `insecure`, a remote address without keys gets a notice. */
bool devs_federate_secure(devs_arena *arena, devs_federate_options *options, const char *keys, bool insecure);

/* Uses the registry's types, folders, arena and error. The error ends up as the whole run's outcome. */
devs_service devs_federate_serve(devs_registry *registry, const devs_federate_options *options);

#endif
