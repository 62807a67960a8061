/* What the public objects devs_federation and devs_sweep have in common. */
#ifndef DEVS_RUN_CALLER_HANDLE_H
#define DEVS_RUN_CALLER_HANDLE_H

#include "run/caller/options.h"
#include "run/caller/reporter.h"

typedef struct devs_handle {
    devs_error error;
    devs_arena arena;
    devs_reporter reporter;
    const char *file; /* the scenario or the experiment. Empty if there is none */
    bool is_used;
} devs_handle;

/* The handle starts zeroed, must not move, and needs closing. `file` is copied, and may be NULL. */
void devs_handle_open(devs_handle *handle, const char *file, devs_update_handler *handler, void *context);
void devs_handle_close(devs_handle *handle);

/* False after an error, and sets one if the handle has been used. `call` is the public function. */
bool devs_handle_is_unused(devs_handle *handle, const char *call);

/* Begins the handle's one use, if the options are all for that purpose. */
bool devs_handle_use(devs_handle *handle, const devs_scenario_options *options, devs_purpose purpose,
                     const char *call);

/* Or NULL. */
const char *devs_handle_error(const devs_handle *handle);

#endif
