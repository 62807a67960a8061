/* The external models of a client, as the federate sees them: their converter, and its hooks. */
#ifndef DEVS_RUN_CLIENT_SERVED_H
#define DEVS_RUN_CLIENT_SERVED_H

#include "run/client/state.h"

/* A program that never receives would otherwise keep every input of the run. */
enum { DEVS_MOST_UNTAKEN_MEBIBYTES = 32 };

/* Fills in the client's registry, converter, hooks and absent model. */
bool devs_served_prepare(devs_federate *client);

/* Ends the model's step with a request. `tick` is not in the past. */
void devs_served_request(devs_served *served, double time, devs_time tick, bool is_interruptible);

/* Removes the oldest input, which lasts until the next call. NULL if there is none. */
const devs_kept_input *devs_served_take(devs_served *served);

/* The time as the program sees it. */
double devs_served_now(const devs_served *served);

/* Warns of each parameter that the program has not read. */
void devs_served_warn_of_unread(const devs_served *served);

#endif
