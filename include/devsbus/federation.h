/* Running a scenario on the bus, as the subcommands run, controller, federate, check and keygen do. Link with
 * libdevsbus-bus.
 *
 * The first error stays, and later calls do nothing, so it is enough to check the last call. */
#ifndef DEVSBUS_FEDERATION_H
#define DEVSBUS_FEDERATION_H

#include <devsbus/simulation.h>

/* Of a controller and a federate, without the options "bind" and "bus". */
#define DEVS_DEFAULT_ADDRESS "tcp://127.0.0.1:5600"

/* A later release may add kinds. Ignore those that you do not know. */
typedef enum devs_update_kind {
    DEVS_UPDATE_LOADED,     /* the input is valid, and from now on an interruption takes effect */
    DEVS_UPDATE_LISTENING,  /* a controller waits for `federates` at the address in `text` */
    DEVS_UPDATE_MONITORING, /* the monitor's URL is in `text` */
    DEVS_UPDATE_PROGRESS,   /* of a run, up to very often. `text` describes it in a line */
    DEVS_UPDATE_ROWS,    /* the progress of a sweep. Before the first row, `text` says what it is checking */
    DEVS_UPDATE_NOTICE,  /* `text` tells of something that the run survives, such as a restart */
    DEVS_UPDATE_WARNING, /* `text` tells of a likely mistake */
    DEVS_UPDATE_ENDED,   /* no more steps will be taken, and the files are about to be completed */
    DEVS_UPDATE_SUMMARY, /* `text` has the results, laid out for people */
    DEVS_UPDATE_START_OVER, /* this federate is about to fail, and a new process should join in its place */
} devs_update_kind;

/* It lasts for the call of the handler. A later release may add members at the end. */
typedef struct devs_update {
    devs_update_kind kind;
    const char *text; /* or NULL */
    size_t federates;

    /* Of a run. */
    double now;
    uint64_t transitions;
    double held_seconds; /* for which the bus has been waiting on one federate */

    /* Of a sweep. */
    uint64_t rows;
    uint64_t rows_done;
    uint64_t rows_failed; /* of those that are done */
} devs_update;

typedef void devs_update_handler(void *context, const devs_update *update);

typedef struct devs_federation devs_federation;

/* The scenario's file is read when it runs, and is NULL for a federate. `handler` may be NULL, and is called
 * on the thread that runs the federation. Returns NULL if there is no memory. */
DEVS_API devs_federation *devs_federation_new(const char *scenario, devs_update_handler *handler,
                                              void *context);
DEVS_API void devs_federation_free(devs_federation *federation);

/* Sets an option of the command, by its name without the dashes: ("trace", "out.csv"), ("set",
 * "server.servers=2"). `value` is copied, and is NULL for a flag: ("plain", NULL). Each of the calls below
 * refuses an option that its subcommand does not take, and a federation serves for only one of them. */
DEVS_API devs_status devs_federation_set(devs_federation *federation, const char *option, const char *value);

/* Runs the controller here, with a child process for each federate, and returns when all have ended. Without
 * federates, or with the option "single", the models run in this process, unless a federate is a program of
 * its own. Then the other federates share one child. */
DEVS_API devs_status devs_federation_run(devs_federation *federation);

/* Likewise, but runs only the controller, for federates that are started elsewhere. */
DEVS_API devs_status devs_federation_run_controller(devs_federation *federation);

/* Joins the controller at the option "bus", and runs the models of that federate in this process. The status
 * is that of the whole run. */
DEVS_API devs_status devs_federation_run_federate(devs_federation *federation, const char *name);

/* Starts and closes the models in this process, and takes no step. The update DEVS_UPDATE_SUMMARY lists the
 * models, routes and groups. */
DEVS_API devs_status devs_federation_check(devs_federation *federation);

/* Writes a key for the controller and for each federate to the folder that the option "keys" names. */
DEVS_API devs_status devs_federation_make_keys(devs_federation *federation);

/* Ends the run soon, with DEVS_INTERRUPTED. Any thread, a signal handler or the update handler may call it.
 * `signal` is the number of the signal that is the cause, or 0. */
DEVS_API void devs_federation_interrupt(devs_federation *federation, int signal);

/* What went wrong, or NULL. */
DEVS_API const char *devs_federation_error(const devs_federation *federation);

/* A statistic of a run that has finished, or nothing if there is none. It lasts as long as the federation. */
DEVS_API devs_value devs_federation_statistic(devs_federation *federation, const char *path,
                                              const char *name);

/* Reports the outcome and ends the process with _exit. It may be called on any thread, or in a signal
 * handler. If it returns, the process exits with `status`. */
typedef void devs_exit_handler(devs_status status, const char *message);

/* Lets the library end this process when a model in it crashes, calls exit, or does not return once its run
 * is interrupted or over. The run first fails in good order, with an error that names the model. For that the
 * library takes over SIGALRM and the signals of a crash, and only one federation or sweep may run at a time.
 * Call it before any does. */
DEVS_API void devs_set_exit_handler(devs_exit_handler *handler);

#endif
