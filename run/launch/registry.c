#include "run/launch/registry.h"

#include "core/base/text.h"
#include "engines/devsif/build.h"
#include "models/stock.h"
#include "run/caller/host.h"
#include "run/launch/commands.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

bool devs_open_registry(devs_registry *registry, devs_arena *arena, const devs_texts *folders,
                        const char *scenario)
{
    *registry = (devs_registry){.arena = arena, .compile = devsif_compile};
    devs_register_stock(registry);
    devs_registry_mark_stock(registry);
    for (size_t i = 0; i < folders->count; i++) {
        const char *folder = folders->items[i];
        const char *inside = devs_format(arena, "%s/.", folder);
        if (!inside || access(inside, X_OK) != 0)
            return DEVS_REFUSE(arena->error, DEVS_NOWHERE, "--models %s: %s", folder, strerror(errno));
        devs_registry_add_folder(registry, folder);
    }

    const char *variable = getenv("DEVSBUS_MODELS");
    char *rest = variable ? devs_copy_text(arena, variable) : NULL;
    for (const char *folder = NULL; (folder = strsep(&rest, ":"));)
        if (*folder)
            devs_registry_add_folder(registry, folder);

    return (!scenario || devs_registry_add_folder_of(registry, scenario)) && devs_equip_registry(registry);
}

bool devs_knows_all_types(const devs_registry *registry, const devs_scenario *scenario)
{
    for (size_t i = 0; i < scenario->leaves.count; i++)
        if (!devs_registry_find(registry, scenario->leaves.items[i]->definition->type))
            return false;
    return true;
}

bool devs_protect_scenario(const devs_file *output, const char *path, const devs_scenario *scenario,
                           const devs_registry *registry)
{
    devs_protect_input(output, path, "the scenario");
    for (size_t i = 0; i < scenario->files.count; i++)
        devs_protect_input(output, scenario->files.items[i]->path, "the scenario's data");
    for (size_t i = 0; i < scenario->libraries.count; i++)
        devs_protect_input(output, devs_registry_find_library(registry, &scenario->libraries.items[i]),
                           "a library of the scenario");

    devs_texts named = devs_list_command_files(scenario, false);
    for (size_t i = 0; i < named.count; i++)
        devs_protect_input(output, named.items[i], "named by a federate's command");
    return devs_ok(scenario->arena->error);
}
