#include "run/experiment/experiment.h"

#include "core/base/file.h"
#include "core/base/suggestion.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>
#include <unistd.h>
#include <xxhash.h>

static const char *const KEYS[] = {"scenario", "replications",      "factors", "cases", "latin_hypercube",
                                   "measures", "optional_measures", "seed",    "set",   "time_limit",
                                   "isolate",  "federated",         "$schema", NULL};

static bool check_keys(const devs_item *document, devs_error *error)
{
    static const char *const settings[] = {"until", "warm_up", "confidence", "stop_when",
                                           "max_steps_per_instant"};
    for (size_t i = 0; i < DEVS_COUNT(settings); i++) {
        const devs_entry *entry = devs_find_entry(&document->entries, settings[i]);
        if (entry)
            return DEVS_REFUSE(
                error, entry->origin,
                "%s is a key of the scenario; to change it for every case, put it under \"set\"", entry->key);
    }
    return devs_expect_keys(document, KEYS, error);
}

static bool read_scenario(devs_experiment *self, const devs_item *document)
{
    devs_error *error = self->arena->error;
    const devs_item *item = devs_find_item(document, "scenario");
    const char *name = NULL;
    if (!item)
        return DEVS_REFUSE(error, document->origin, "an experiment needs \"scenario: FILE\"");
    if (!devs_read_text(item, "scenario", &name, error) ||
        !(self->scenario_file = devs_locate_file(self->arena, name, item->origin)))
        return false;
    if (access(self->scenario_file, R_OK) != 0) {
        devs_error_set(error, DEVS_INVALID, item->origin, "cannot read %s: %s", self->scenario_file,
                       strerror(errno));
        devs_suggest_file(self->scenario_file, error);
        return false;
    }

    self->scenario_document = devs_load_document(self->arena, self->scenario_file);
    return self->scenario_document != NULL;
}

static bool read_measures(devs_experiment *self, const devs_item *document, const char *key,
                          bool are_optional)
{
    const devs_item *item = devs_find_item(document, key);
    devs_entries titles = {0};
    if (!devs_read_texts(self->arena, item, key, &titles))
        return false;
    if (item && item->shape == DEVS_SCALAR && !item->quoted && strchr(item->text, ','))
        return DEVS_REFUSE(self->arena->error, item->origin, "write the %s in brackets: [%s]", key,
                           item->text);

    for (size_t i = 0; i < titles.count; i++) {
        const devs_entry *title = &titles.items[i];
        for (size_t j = 0; j < self->design.factors.count; j++)
            if (strcmp(self->design.factors.items[j].name, title->key) == 0)
                return DEVS_REFUSE(
                    self->arena->error, title->origin,
                    "%s is a factor, and a measure cannot have the same column; write mean(%s)", title->key,
                    title->key);
        if (devs_index_find(&self->measure_index, DEVS_NAMES(&self->measures, title), title->key) !=
            DEVS_NOT_FOUND)
            return DEVS_REFUSE(self->arena->error, title->origin, "the measure %s is listed twice",
                               title->key);

        devs_measure measure;
        if (!devs_parse_measure(self->arena, title->key, title->origin, &measure))
            return false;
        measure.is_optional = are_optional;
        if (!DEVS_APPEND(self->arena, &self->measures, measure) ||
            !devs_index_update(self->arena, &self->measure_index, DEVS_NAMES(&self->measures, title)))
            return false;
    }
    return true;
}

static bool read_changes(devs_experiment *self, const devs_item *document)
{
    const devs_entry *seed = devs_find_entry(&document->entries, "seed");
    const devs_item *set = devs_find_item(document, "set");
    if ((seed && !devs_experiment_change(self, *seed)) ||
        (set && !devs_expect_shape(set, DEVS_MAPPING, "set", self->arena->error)))
        return false;
    for (size_t i = 0; set && i < set->entries.count; i++)
        if (!devs_experiment_change(self, set->entries.items[i]))
            return false;
    return true;
}

static bool read_run_options(devs_experiment *self, const devs_item *document)
{
    devs_error *error = self->arena->error;
    const devs_item *replications = devs_find_item(document, "replications");
    const devs_item *limit = devs_find_item(document, "time_limit");
    const devs_item *isolate = devs_find_item(document, "isolate");
    const devs_item *federated = devs_find_item(document, "federated");
    if (replications && devs_read_unsigned(replications, "replications", &self->replications, error) &&
        self->replications == 0)
        return DEVS_REFUSE(error, replications->origin, "replications must be at least 1");
    if (limit && devs_read_real(limit, "time_limit", &self->time_limit, error) && self->time_limit <= 0)
        return DEVS_REFUSE(error, limit->origin, "time_limit is in seconds, and must be above 0");
    if (isolate)
        devs_read_bool(isolate, "isolate", &self->isolate, error);
    if (federated)
        devs_read_bool(federated, "federated", &self->federated, error);
    return devs_ok(error);
}

bool devs_experiment_load(devs_experiment *experiment, devs_arena *arena, const char *file)
{
    *experiment = (devs_experiment){.arena = arena, .file = file, .replications = 1};
    const devs_item *document = devs_load_document(arena, file);
    if (!document || !devs_expect_shape(document, DEVS_MAPPING, "an experiment", arena->error))
        return false;
    if (devs_find_item(document, "models") && !devs_find_item(document, "scenario"))
        return DEVS_REFUSE(arena->error, (devs_origin){.source = file},
                           "this is a scenario. An experiment is a file of its own, such as:\n"
                           "  scenario: %s\n  replications: 30\n  measures: [MODEL.STATISTIC]",
                           basename(file));

    if (!check_keys(document, arena->error) || !read_scenario(experiment, document) ||
        !devs_read_design(arena, document, &experiment->design) || !read_changes(experiment, document) ||
        !read_run_options(experiment, document) || !read_measures(experiment, document, "measures", false) ||
        !read_measures(experiment, document, "optional_measures", true))
        return false;
    return experiment->measures.count > 0 ||
           DEVS_REFUSE(arena->error, document->origin,
                       "an experiment needs measures, as in \"measures: [transducer.mean_turnaround]\"");
}

bool devs_experiment_change(devs_experiment *experiment, devs_entry change)
{
    for (size_t i = 0; i < experiment->design.factors.count; i++) {
        const devs_factor *factor = &experiment->design.factors.items[i];
        if (strcmp(factor->name, change.key) == 0)
            return DEVS_REFUSE(experiment->arena->error, change.origin,
                               "%s is a factor (%s:%u), so it cannot also be set for every case",
                               factor->name, factor->origin.source, factor->origin.line);
    }

    return devs_put_entry(experiment->arena, &experiment->changes, &experiment->change_index, change);
}

bool devs_case_changes(const devs_experiment *experiment, uint64_t case_number, devs_arena *arena,
                       devs_entries *changes)
{
    const devs_design *design = &experiment->design;
    *changes = (devs_entries){0};
    for (size_t i = 0; i < experiment->changes.count; i++)
        (void)DEVS_APPEND(arena, changes, experiment->changes.items[i]);
    for (size_t i = 0; i < design->factors.count; i++) {
        const devs_factor *factor = &design->factors.items[i];
        devs_entry change = {factor->name, factor->origin,
                             devs_design_level(design, factor, case_number, arena)};
        if (change.item)
            (void)DEVS_APPEND(arena, changes, change);
    }
    return devs_ok(arena->error);
}

bool devs_case_plan(devs_experiment *experiment, const devs_entries *changes, devs_arena *arena,
                    devs_scenario *scenario)
{
    if (!devs_scenario_init(scenario, arena))
        return false;
    scenario->file_owner = &experiment->first;
    scenario->settings.engine = experiment->engine;
    scenario->settings.no_compose = experiment->no_compose;
    return devs_scenario_read(scenario, experiment->scenario_document, changes) &&
           devs_scenario_plan(scenario);
}

bool devs_experiment_plan(devs_experiment *experiment)
{
    const devs_design *design = &experiment->design;
    devs_arena *arena = experiment->arena;
    devs_origin origin = {.source = experiment->file};
    if (experiment->replications > DEVS_MOST_RUNS / design->cases)
        return DEVS_REFUSE(arena->error, origin, "there are more than the limit of %" PRIu64 " runs",
                           DEVS_MOST_RUNS);

    devs_entries changes;
    if (!devs_case_changes(experiment, 0, arena, &changes) ||
        !devs_case_plan(experiment, &changes, arena, &experiment->first))
        return false;
    experiment->federated |= devs_scenario_needs_bus(&experiment->first);
    if (experiment->federated && experiment->first.federates.count == 0)
        return DEVS_REFUSE(arena->error, origin, "it cannot be federated: %s has no \"federates\"",
                           experiment->scenario_file);

    for (size_t i = 0; i < design->factors.count; i++) {
        const devs_factor *factor = &design->factors.items[i];
        for (size_t j = 0; factor->listed && devs_is_path_of_file(factor->name) && j < factor->count; j++)
            if (factor->listed[j] && !devs_scenario_load_file(&experiment->first, factor->listed[j]))
                return false;
    }
    return true;
}

static void describe_factor(devs_buffer *text, const devs_design *design, const devs_factor *factor)
{
    const devs_axis *axis = &design->axes.items[factor->axis];
    devs_write_format(text, "\n%s %zu %" PRIu64 " %d %" PRIu64 " %" PRIu64 " %" PRId64 " %" PRId64 " %s %s",
                      factor->name, factor->axis, axis->length, axis->is_sampled, axis->seed, factor->count,
                      factor->first, factor->step, devs_format_real(factor->low).text,
                      devs_format_real(factor->high).text);
    for (size_t i = 0; factor->listed && i < factor->count; i++) {
        devs_write_char(text, ',');
        if (factor->listed[i])
            devs_write_item(text, factor->listed[i]);
    }
}

uint64_t devs_experiment_fingerprint(const devs_experiment *experiment)
{
    devs_buffer text = {.arena = experiment->arena};
    devs_write_item(&text, experiment->scenario_document);
    for (size_t i = 0; i < experiment->changes.count; i++) {
        devs_write_format(&text, "\n%s=", experiment->changes.items[i].key);
        devs_write_item(&text, experiment->changes.items[i].item);
    }
    for (size_t i = 0; i < experiment->design.factors.count; i++)
        describe_factor(&text, &experiment->design, &experiment->design.factors.items[i]);
    for (size_t i = 0; i < experiment->measures.count; i++)
        devs_write_format(&text, "\n%s", experiment->measures.items[i].title);

    uint64_t hash = XXH64(text.items, text.count, experiment->replications);
    for (size_t i = 0; i < experiment->first.files.count; i++)
        hash = XXH64(experiment->first.files.items[i]->bytes, experiment->first.files.items[i]->size, hash);
    return hash;
}
