/* The data of a client, which the files of this folder share. devsbus/federate.h is the interface.
 *
 * A client is the ordinary federate, run as a coroutine. A step of an external model yields to the program,
 * and the program's next request resumes it. Each file uses only those before it:
 *
 *     inversion.c   the coroutine, and the thread for calls that do not block
 *     misuse.c      checking the program's calls
 *     served.c      the converter of the external models, which keeps their inputs and statistics
 *     values.c      the public calls that receive, send and report
 *     binding.c     what the Python package needs besides
 *     client.c      the public calls that join, request and leave */
#ifndef DEVS_RUN_CLIENT_STATE_H
#define DEVS_RUN_CLIENT_STATE_H

#include "core/model/external.h"
#include "federate/options.h"
#include "run/caller/options.h"
#include "run/client/inversion.h"

#include <devsbus/federate.h>

/* An input that the program has not taken, or the last that it has. */
typedef struct devs_kept_input {
    struct devs_kept_input *next;
    uint32_t port;
    devs_slot value;
    devs_slot sender;
} devs_kept_input;

typedef struct devs_latest_input {
    bool has_come;
    devs_slot value;
} devs_latest_input;

typedef struct devs_kept_statistic {
    const char *name;
    devs_slot value;
} devs_kept_statistic;

/* An external model that the program serves. */
typedef struct devs_served {
    devs_external_state external; /* first, so that the two pointers convert */
    devs_federate *client;
    devs_model *model;
    size_t index;

    /* Its last request. */
    bool has_requested;
    bool is_interruptible;
    double requested;
    devs_time requested_tick;
    bool stays_on_tick; /* it asked for a later time that has the tick of its step */

    devs_kept_input *first;
    devs_kept_input *last;
    size_t waiting_bytes;
    devs_kept_input *taken;
    devs_latest_input *latest; /* by port */
    bool receives;
    bool has_discarded;

    DEVS_LIST(devs_kept_statistic) statistics;
    devs_index statistic_index;
} devs_served;

typedef enum devs_client_state {
    DEVS_CLIENT_NEW,
    DEVS_CLIENT_JOINED,
    DEVS_CLIENT_LEFT,
} devs_client_state;

struct devs_federate {
    devs_error error;
    devs_arena arena;
    devs_arena scratch; /* for what lasts until the next request or receive */
    devs_texts notices;
    devs_warning_set warning_set;

    devs_federate_options options;
    devs_program program;
    devs_run_options given; /* those that "devsbus federate" takes too */
    bool serves_several;

    devs_registry registry;
    devs_converter_type converter;
    devs_inversion inversion;
    devs_client_state state;
    struct devs_node *node;

    /* Once the run has ended: the last time that was requested, and how often in a row. */
    bool has_ended;
    double late_request;
    uint64_t late_repeats;

    DEVS_LIST(devs_served *) served; /* by rank */
    devs_served *stepping;           /* NULL between steps */
    devs_served *selected;           /* never NULL: `absent` until the first step */

    /* Gives the program's calls of model.h something harmless to act on if the join has failed. */
    struct {
        devs_served served;
        devs_model model;
        devs_world world;
        devs_interface ports;
    } absent;

    /* For a binding that raises exceptions: see binding.h. */
    bool forgives_misuse;
    devs_error misuse;
};

#endif
