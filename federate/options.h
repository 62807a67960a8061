/* How a federate is set up. Its uplink and heartbeat thread read this too. */
#ifndef DEVS_FEDERATE_OPTIONS_H
#define DEVS_FEDERATE_OPTIONS_H

#include "core/control/observer.h"
#include "core/model/crash_guard.h"
#include "federate/converter.h"
#include "proto/transport/keys.h"

/* How the error begins if the run has failed elsewhere. */
#define DEVS_ENDED_BY_CONTROLLER "the controller ended the run: "

struct devs_node;

/* What a program that runs external models is told, besides what their converter is. */
typedef struct devs_program {
    /* Returns false, with the error set, if the program cannot serve these leaves, which `node` is to run. */
    bool (*admit)(void *context, struct devs_node *node, const devs_components *leaves);

    /* The federate is about to wait for a frame. */
    void (*before_wait)(void *context);

    /* The run has ended, at the world's time, and the models are about to report. */
    void (*end)(void *context);

    void *context;
    devs_texts warnings; /* which go to the controller with the results, since the library prints nothing */

    /* Nothing would start it again, so it shuns shared memory where a lost controller may come back. */
    bool outlives_controller;
} devs_program;

typedef struct devs_federate_options {
    const char *name;
    const char *address;
    const devs_keys *keys; /* or NULL */

    /* The seconds to wait for the controller: at first, and if it is lost and has a journal. */
    double join_timeout;

    devs_converters converters;
    devs_observer observer;
    devs_crash_guard *crash_guard; /* or NULL */
    const devs_program *program;   /* or NULL */

    /* Called on another thread if the run is over while a model does not return. It must end the process. If
     * it is NULL, the model is waited for. */
    void (*abandon)(const struct devs_federate_options *options, const devs_error *outcome,
                    bool was_dismissed);
} devs_federate_options;

#endif
