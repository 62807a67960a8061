/* Checking a program's calls. `call` is the name of the public function. */
#ifndef DEVS_RUN_CLIENT_MISUSE_H
#define DEVS_RUN_CLIENT_MISUSE_H

#include "run/client/state.h"

/* Fails the run, with the selected model's path and the time if there is one. */
void devs_client_fail(devs_federate *client, devs_status status, const char *reason);

/* Records the misuse, and returns false. */
bool devs_client_misuse(devs_federate *client, const char *call, const char *format, ...) DEVS_PRINTF(3);

/* Whether the client has joined, and no call is pending. If so, the program may touch its data. */
static inline bool devs_client_is_idle(devs_federate *client, const char *call)
{
    if (client->inversion.is_pending)
        return devs_client_misuse(client, call, "an earlier call is pending; poll until it is complete");
    return client->state != DEVS_CLIENT_NEW || devs_client_misuse(client, call, "the program has not joined");
}

/* Likewise, and there has been no error. */
static inline bool devs_client_is_usable(devs_federate *client, const char *call)
{
    return devs_client_is_idle(client, call) && devs_ok(&client->error);
}

/* The status for a call that has been refused. */
devs_status devs_client_refusal(const devs_federate *client);

#endif
