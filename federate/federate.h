/* A federate: joins a bus, and runs the models that it is given until it is dismissed. */
#ifndef DEVS_FEDERATE_FEDERATE_H
#define DEVS_FEDERATE_FEDERATE_H

#include "core/watch.h"
#include "federate/converter.h"

typedef struct devs_federate_options {
    const char *name;
    const char *address;
    double join_timeout; /* seconds */
    devs_converters converters;
    devs_watch watch;
} devs_federate_options;

/* Uses the registry's types, folders, arena and error. The error ends up as the whole run's outcome. */
bool devs_federate_serve(devs_registry *registry, const devs_federate_options *options);

#endif
