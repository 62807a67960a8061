/* The addresses of a bus. The primary transport implements these functions. */
#ifndef DEVS_PROTO_TRANSPORT_ADDRESS_H
#define DEVS_PROTO_TRANSPORT_ADDRESS_H

#include "core/base/arena.h"

/* Checks tcp://HOST:PORT or ipc://FILE, and returns the address to bind or connect to, or NULL. For binding,
 * HOST and PORT may be "*". */
const char *devs_check_address(devs_arena *arena, const char *address, bool to_bind);

/* Whether only this host can reach a checked address. */
bool devs_address_is_local(const char *address);

/* The address at which a process of this host, in any directory, reaches one that is bound. NULL on failure.
 */
const char *devs_address_from_here(devs_arena *arena, const char *bound);

/* Whether this host's loopback port of tcp://127.0.0.1:PORT can be bound just now. */
bool devs_loopback_address_is_free(const char *address);

/* The socket file of an ipc address, or else NULL. */
const char *devs_address_file(const char *address);

#endif
