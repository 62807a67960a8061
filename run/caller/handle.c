#include "run/caller/handle.h"

void devs_handle_open(devs_handle *handle, const char *file, devs_update_handler *handler, void *context)
{
    handle->arena.error = &handle->error;
    handle->file = devs_copy_text(&handle->arena, file ? file : "");
    devs_reporter_open(&handle->reporter, &handle->error, handler, context);
}

void devs_handle_close(devs_handle *handle)
{
    devs_arena_release(&handle->arena);
    devs_reporter_close(&handle->reporter);
}

bool devs_handle_is_unused(devs_handle *handle, const char *call)
{
    return handle->is_used ? DEVS_REFUSE(&handle->error, DEVS_NOWHERE,
                                         "%s came after the object had been used; make a new one", call)
                           : devs_ok(&handle->error);
}

bool devs_handle_use(devs_handle *handle, const devs_scenario_options *options, devs_purpose purpose,
                     const char *call)
{
    if (!devs_handle_is_unused(handle, call) || !devs_check_options(options, purpose, call, &handle->error))
        return false;

    handle->is_used = true;
    handle->reporter.quiet = options->quiet;
    return true;
}

const char *devs_handle_error(const devs_handle *handle)
{
    return devs_ok(&handle->error) ? NULL : handle->error.message;
}
