/* The host is the installation that this code is part of: where its command and its model libraries are. That
 * is found from the file that holds this code, unless the Python package says, which also brings converters
 * and Dask. */
#ifndef DEVS_RUN_CALLER_HOST_H
#define DEVS_RUN_CALLER_HOST_H

#include "core/model/registry.h"

/* The exit status of a command that was interrupted. */
enum { DEVS_EXIT_INTERRUPTED = 130 };

typedef struct devs_remote devs_remote;

typedef struct devs_host {
    const char *const *command; /* the words that start another such command, and then NULL */
    const char *models;         /* its own folder of model libraries, which is in its prefix */
    void (*equip)(devs_registry *registry);

    /* Has a cluster do a sweep's runs (sweep/remote.h). Returns NULL, or why it could not. */
    const char *(*distribute)(devs_remote *remote);

    /* Before a sweep forks its workers: loads what each would need for that type, but no model's code. */
    void (*preload)(const char *type);
} devs_host;

/* Says that this process is the command, and not a user's program. `host` may be NULL. */
void devs_become_command(const devs_host *host);
bool devs_is_command(void);

/* NULL if none was set. */
const devs_host *devs_own_host(void);

/* Appends the words that start another process of this command. */
bool devs_add_own_command(devs_arena *arena, devs_texts *words);

/* Where CMake finds the package of this copy: its prefix, or its build folder. */
const char *devs_own_prefix(devs_arena *arena);

/* Adds the command's own folders, and its host's converters. */
bool devs_equip_registry(devs_registry *registry);

#endif
