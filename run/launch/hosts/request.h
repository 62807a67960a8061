/* What a run sends to an agent's standard input: all that is needed to start one federate. So neither a
 * secret nor a word from the scenario is on a command line, and no shell reads them. */
#ifndef DEVS_RUN_LAUNCH_HOSTS_REQUEST_H
#define DEVS_RUN_LAUNCH_HOSTS_REQUEST_H

#include "core/base/text.h"
#include "core/model/registry.h"

typedef struct devs_launch_request {
    const char *key;       /* the content of its file */
    const char *directory; /* to work in */
    const char *scenario_folder;
    const char *join_timeout; /* in seconds */
    devs_texts addresses;     /* of the controller */
    devs_texts command;       /* empty for `devsbus federate` */
    devs_texts environment;   /* each is NAME=VALUE */
    devs_texts folders;       /* of model libraries */
} devs_launch_request;

void devs_write_launch_request(devs_buffer *buffer, const devs_launch_request *request);

/* Reads up to the request's end, and does not wait for more. `request` starts zeroed. */
bool devs_read_launch_request(devs_arena *arena, int descriptor, devs_launch_request *request);

#endif
