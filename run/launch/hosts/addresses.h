/* How a federate on another host finds the controller. A host may have many addresses, of which only some can
 * be reached from elsewhere. So the controller lists its own, and the federate's host tries them. */
#ifndef DEVS_RUN_LAUNCH_HOSTS_ADDRESSES_H
#define DEVS_RUN_LAUNCH_HOSTS_ADDRESSES_H

#include "core/model/registry.h"

/* The address to bind in order to listen on a free port of every interface. */
const char *devs_any_address(void);

/* Lists the addresses at which a controller that has bound tcp://NUMBER:PORT listens, with loopback last. */
bool devs_list_addresses(devs_arena *arena, const char *bound, devs_texts *addresses);

/* Returns one of those that accepts a connection within `seconds`, or NULL. The address from which ssh or
 * srun started this process is tried first, if it is among them. */
const char *devs_find_reachable(devs_arena *arena, const devs_texts *addresses, double seconds);

#endif
