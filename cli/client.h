/* The command as a client of the library: a public object that has the command's options, and sends its
 * updates to the console. */
#ifndef DEVS_CLI_CLIENT_H
#define DEVS_CLI_CLIENT_H

#include "cli/console.h"

#include <devsbus/experiment.h>

/* It has one of the two objects, and must not move. */
typedef struct devs_client {
    devs_arena *arena;
    devs_console console;
    devs_federation *federation;
    devs_sweep *sweep;
} devs_client;

/* `file` may be NULL. If one of these succeeds, the client needs closing. */
bool devs_client_open_federation(devs_client *client, devs_arena *arena, const devs_options *options,
                                 const char *file);
bool devs_client_open_sweep(devs_client *client, devs_arena *arena, const devs_options *options,
                            const char *file);

/* Makes the outcome of the object's call the arena's error, and frees the object. */
void devs_client_close(devs_client *client, devs_status status);

#endif
