#include "cli/client.h"

static void interrupt(void *context, int signal)
{
    const devs_client *client = context;
    if (client->sweep)
        devs_sweep_interrupt(client->sweep, signal);
    else
        devs_federation_interrupt(client->federation, signal);
}

static bool prepare(devs_client *client, const devs_options *options)
{
    if (!client->federation && !client->sweep)
        return DEVS_FAIL(client->arena->error, "out of memory");

    for (size_t i = 0; i < options->given.count; i++) {
        const devs_given_option *option = &options->given.items[i];
        if (client->sweep)
            devs_sweep_set(client->sweep, option->name, option->value);
        else
            devs_federation_set(client->federation, option->name, option->value);
    }
    devs_console_attach(&client->console, interrupt, client);
    return true;
}

bool devs_client_open_federation(devs_client *client, devs_arena *arena, const devs_options *options,
                                 const char *file)
{
    *client = (devs_client){.arena = arena, .console = devs_console_for(options)};
    client->federation = devs_federation_new(file, devs_console_update, &client->console);
    return prepare(client, options);
}

bool devs_client_open_sweep(devs_client *client, devs_arena *arena, const devs_options *options,
                            const char *file)
{
    *client = (devs_client){.arena = arena, .console = devs_console_for(options)};
    client->sweep = devs_sweep_new(file, devs_console_update, &client->console);
    return prepare(client, options);
}

void devs_client_close(devs_client *client, devs_status status)
{
    devs_console_detach();
    if (status != DEVS_OK)
        devs_error_set(client->arena->error, status, DEVS_NOWHERE, "%s",
                       client->sweep ? devs_sweep_error(client->sweep)
                                     : devs_federation_error(client->federation));
    devs_sweep_free(client->sweep);
    devs_federation_free(client->federation);
}
