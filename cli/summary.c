#include "cli/summary.h"

#include "core/json.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

enum { MOST_MODELS_SHOWN = 30, NAME_WIDTH = 26 };

static void print_statistic(devs_arena *arena, const devs_statistic *statistic)
{
    devs_buffer line = {.arena = arena};
    devs_write_format(&line, "  %-*s ", NAME_WIDTH, statistic->name);
    if (statistic->value.kind == DEVS_REAL)
        devs_write_format(&line, "%.6g", statistic->value.real);
    else if (statistic->value.kind == DEVS_NOTHING)
        devs_write_char(&line, '-');
    else
        devs_write_json(&line, statistic->value);

    if (*devs_buffer_text(&line))
        devs_make_printable(line.items);
    puts(devs_buffer_text(&line));
}

static void print_models(const devs_scenario *scenario, const devs_statistics *statistics, bool over_bus)
{
    size_t models = 0;
    for (size_t i = 0; i < statistics->count; i++) {
        const devs_statistic *statistic = &statistics->items[i];
        bool first = i == 0 || strcmp(statistic->path, statistic[-1].path) != 0;
        models += first;
        if (models > MOST_MODELS_SHOWN)
            continue;

        if (first && over_bus)
            printf("\n%s (on %s)\n", statistic->path,
                   scenario->federates.items[scenario->leaves.items[statistic->leaf]->federate].key);
        else if (first)
            printf("\n%s\n", statistic->path);
        print_statistic(scenario->arena, statistic);
    }
    if (models > MOST_MODELS_SHOWN)
        printf("\n... and %zu more; --report FILE has them all\n", models - MOST_MODELS_SHOWN);
}

void devs_print_summary(const devs_scenario *scenario, const devs_results *results, bool over_bus)
{
    printf("%s finished at time %s (seed %" PRIu64 ")\n", scenario->name,
           devs_spell_time(results->end_time).text, scenario->settings.seed);
    printf("%" PRIu64 " transition%s in %.3f s, ", results->transitions, devs_plural(results->transitions),
           results->seconds);
    if (over_bus)
        printf("on %zu federate%s with %" PRIu64 " round trip%s", scenario->federates.count,
               devs_plural(scenario->federates.count), results->round_trips,
               devs_plural(results->round_trips));
    else
        printf("in one process");
    if (scenario->settings.engine != DEVS_EVENTLIST)
        printf(", on the %s engine", devs_engine_name(scenario->settings.engine));
    putchar('\n');
    print_models(scenario, &results->statistics, over_bus);
}
