#include "run/launch/keys.h"

#include "core/scenario/scenario.h"
#include "proto/transport/keys.h"

enum { MOST_LISTED = 20 };

static void describe(devs_buffer *text, const char *folder, const devs_entries *federates)
{
    devs_write_format(
        text, "Made %zu keys. Give each host its own file alone, in a folder that it names with --keys:\n",
        federates->count + 1);
    devs_write_format(text, "  %s/controller.key\n", folder);
    for (size_t i = 0; i < federates->count && i < MOST_LISTED; i++)
        devs_write_format(text, "  %s/federate.%s.key\n", folder, federates->items[i].key);
    if (federates->count > MOST_LISTED)
        devs_write_format(text, "  ... and %zu more\n", federates->count - MOST_LISTED);
}

void devs_make_keys(devs_arena *arena, const char *file, const char *folder, const devs_reporter *reporter)
{
    devs_scenario scenario;
    if (!folder)
        devs_error_set(arena->error, DEVS_INVALID, DEVS_NOWHERE,
                       "keygen needs --keys DIR, the folder to write to");
    if (!folder || !devs_scenario_init(&scenario, arena) || !devs_scenario_load(&scenario, file, NULL))
        return;

    /* External models have federates even if the scenario lists none. */
    if (scenario.federates.count == 0 && !devs_scenario_plan(&scenario))
        return;

    if (scenario.federates.count == 0) {
        devs_error_set(arena->error, DEVS_INVALID, (devs_origin){.source = file},
                       "there are no \"federates\" to make keys for");
    } else if (devs_keys_generate(arena, folder, &scenario.federates) && !reporter->quiet) {
        devs_buffer text = {.arena = arena};
        describe(&text, folder, &scenario.federates);
        devs_reporter_summarise(reporter, &text);
    }
}
