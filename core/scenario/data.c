/* Data files. A parameter called `file` names one, and whoever reads the scenario reads that too. Its bytes
 * then travel with the parameter, so that every federate has the same, and none opens a path from the wire.
 */
#include "core/file.h"
#include "core/scenario/scenario.h"

#include <string.h>

enum { LARGEST_MEBIBYTES = 128 };

/* A name in the scenario is relative to the scenario. One from an option or a program is left as it is. */
static const char *locate(devs_arena *arena, const devs_item *name)
{
    const char *slash =
        name->origin.line > 0 && *name->text != '/' ? strrchr(name->origin.source, '/') : NULL;
    return slash ? devs_format(arena, "%.*s/%s", (int)(slash - name->origin.source), name->origin.source,
                               name->text)
                 : name->text;
}

static const devs_data *load(devs_scenario *scenario, const devs_item *name)
{
    const char *path = locate(scenario->arena, name);
    for (size_t i = 0; path && i < scenario->files.count; i++)
        if (strcmp(scenario->files.items[i]->path, path) == 0)
            return scenario->files.items[i];

    devs_buffer content = {.arena = scenario->arena};
    devs_data *data = DEVS_NEW(scenario->arena, devs_data, 1);
    if (!path || !data || !devs_read_file(path, LARGEST_MEBIBYTES, name->origin, &content))
        return NULL;
    *data = (devs_data){path, devs_buffer_text(&content), content.count};
    return DEVS_APPEND(scenario->arena, &scenario->files, data) ? data : NULL;
}

bool devs_scenario_load_data(devs_scenario *scenario)
{
    for (size_t i = 0; i < scenario->leaves.count; i++) {
        const devs_entry *entry = devs_find_entry(&scenario->leaves.items[i]->definition->parameters, "file");
        const char *name = NULL;
        if (!entry || entry->item->data)
            continue;
        if (!devs_read_text(entry->item, "file", &name, scenario->arena->error))
            return false;

        /* Copies and aliases share the item, and so the bytes. */
        ((devs_item *)entry->item)->data = load(scenario, entry->item);
        if (!entry->item->data)
            return false;
    }
    return true;
}
