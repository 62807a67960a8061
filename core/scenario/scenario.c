/* Reads a scenario file into a tree of components. */
#include "core/scenario/scenario.h"

#include "core/base/suggestion.h"
#include "core/base/typography.h"
#include "core/scenario/declared_ports.h"
#include "core/scenario/path.h"
#include "core/scenario/plan.h"
#include "core/scenario/size_limits.h"

#include <string.h>

enum { DEFAULT_SEED = 1, DEFAULT_MAX_STEPS_PER_INSTANT = 100000 };

static const char *const TOP_KEYS[] = {"name",      "seed",    "until",      "max_steps_per_instant",
                                       "load",      "models",  "couplings",  "select",
                                       "federates", "warm_up", "confidence", "stop_when",
                                       "executive", "$schema", NULL};
static const char *const MODEL_KEYS[] = {"type",   "params",    "copies", "models",  "couplings",
                                         "select", "executive", "inputs", "outputs", NULL};

/* A --set. */
typedef struct change {
    devs_entry entry;
    bool applied;

    /* The last definition that it changed. */
    const devs_definition *before;
    devs_definition *after;
} change;

typedef struct loader {
    devs_scenario *scenario;
    devs_arena *arena;
    devs_error *error;
    DEVS_LIST(change) changes;
    DEVS_LIST(size_t) changes_of_copies; /* their positions */
    bool copies_may_differ;              /* in shape, because a --set of copies picks one out by number */
    size_t model_count;                  /* of those that are read, and not copied */
    devs_buffer path;                    /* of the model being read, if copies are changed */
} loader;

bool devs_scenario_init(devs_scenario *scenario, devs_arena *arena)
{
    *scenario = (devs_scenario){
        .arena = arena,
        .name = "simulation",
        .settings = {.seed = DEFAULT_SEED,
                     .max_steps_per_instant = DEFAULT_MAX_STEPS_PER_INSTANT,
                     .confidence = DEVS_USUAL_CONFIDENCE},
        .until = DEVS_TIME_NEVER,
        .top = devs_component_new(arena, "", NULL, DEVS_NOWHERE),
    };
    return scenario->top != NULL;
}

/* `copies` decides the shape of the tree, so a --set of it is applied here, and not after the tree is
 * built. */
static const devs_item *find_copies(void *context, const char *path, const devs_item *model)
{
    loader *self = context;
    const devs_item *copies = devs_find_item(model, "copies");
    for (size_t i = 0; i < self->changes_of_copies.count; i++) {
        change *candidate = &self->changes.items[self->changes_of_copies.items[i]];
        if (devs_path_matches(candidate->entry.key, strlen(candidate->entry.key) - strlen(".copies"), path)) {
            candidate->applied = true;
            copies = candidate->entry.item;
        }
    }
    return copies;
}

static bool has_miscased_key(const devs_item *model)
{
    for (size_t i = 0; i < model->entries.count; i++)
        for (const char *const *key = MODEL_KEYS; *key; key++)
            if (devs_differ_in_case_alone(model->entries.items[i].key, *key))
                return true;
    return false;
}

static bool check_model(const loader *self, const devs_entry *model)
{
    static const char *const coupled_keys[] = {"models", "couplings", "select", "executive"};
    const devs_item *item = model->item;
    if (item->shape != DEVS_MAPPING)
        return DEVS_REFUSE(self->error, model->origin,
                           "the model \"%s\" must be a mapping, such as {type: buffer}", model->key);

    bool is_leaf = devs_find_item(item, "type") != NULL;
    if (!devs_expect_keys(item, MODEL_KEYS, self->error)) {
        if (is_leaf && !has_miscased_key(item))
            devs_error_append(self->error, " (a parameter goes under \"params\")");
        return false;
    }
    for (size_t i = 0; is_leaf && i < DEVS_COUNT(coupled_keys); i++)
        if (devs_find_item(item, coupled_keys[i]))
            return DEVS_REFUSE(self->error, model->origin, "\"%s\" has a type, so it cannot also have \"%s\"",
                               model->key, coupled_keys[i]);
    if (!is_leaf && (devs_find_item(item, "inputs") || devs_find_item(item, "outputs")))
        return DEVS_REFUSE(self->error, model->origin,
                           "\"%s\" declares ports, so it needs \"type: external\"; a coupled model has the "
                           "ports that its couplings name",
                           model->key);
    if (!is_leaf && (!devs_find_item(item, "models") || devs_find_item(item, "params")))
        return DEVS_REFUSE(self->error, model->origin,
                           "\"%s\" needs a \"type\" with its \"params\", or else \"models\" of its own",
                           model->key);
    return true;
}

static bool read_inside(loader *self, devs_component *parent, const devs_item *mapping);

static bool read_copy(loader *self, devs_component *parent, const devs_entry *model, int32_t copy)
{
    const devs_item *type_item = devs_find_item(model->item, "type");
    const char *type = NULL;
    if (type_item && !devs_read_text(type_item, "type", &type, self->error))
        return false;

    devs_component *child =
        devs_component_add(parent, model->key, copy, type, type_item ? type_item->origin : model->origin);
    if (!child || !type)
        return child && read_inside(self, child, model->item);

    const devs_item *parameters = devs_find_item(model->item, "params");
    if (parameters)
        child->definition->parameters =
            (devs_entries){.items = parameters->entries.items, .count = parameters->entries.count};
    return (!parameters || devs_expect_shape(parameters, DEVS_MAPPING, "params", self->error)) &&
           devs_read_declared_ports(child->definition, model->item, self->scenario->libraries.count > 0);
}

static bool read_model(loader *self, devs_component *parent, const devs_entry *model)
{
    if (!devs_check_name(model->key, "model", model->origin, self->error) || !check_model(self, model))
        return false;

    self->path.count = 0;
    if (self->changes_of_copies.count > 0)
        devs_write_format(&self->path, "%s%s%s", parent->path, *parent->path ? "." : "", model->key);

    const devs_item *copies = find_copies(self, devs_buffer_text(&self->path), model->item);
    int64_t count = 1;
    if (copies && !devs_read_integer(copies, "copies", &count, self->error))
        return false;

    devs_origin origin = copies ? copies->origin : model->origin;
    if (count < 1)
        return DEVS_REFUSE(self->error, origin, "copies must be at least 1");
    self->model_count += (size_t)count;
    if (self->model_count > DEVS_MOST_MODELS)
        return devs_refuse_model_count(self->error, origin);

    size_t first = parent->children->count;
    for (int32_t i = 0; i < count; i++) {
        bool added = i == 0 || self->copies_may_differ
                         ? read_copy(self, parent, model, copies ? i : DEVS_NO_COPY)
                         : devs_component_add_copy(parent->children->items[first], i);
        if (!added)
            return false;
    }
    return true;
}

static bool read_inside(loader *self, devs_component *parent, const devs_item *mapping)
{
    const devs_item *models = devs_find_item(mapping, "models");
    if (models && !devs_expect_shape(models, DEVS_MAPPING, "models", self->error))
        return false;
    if (!models || models->entries.count == 0)
        return DEVS_REFUSE(self->error, (models ? models : mapping)->origin, "%s has no \"models\"",
                           parent->parent ? parent->path : "the scenario");
    for (size_t i = 0; i < models->entries.count; i++)
        if (!read_model(self, parent, &models->entries.items[i]))
            return false;

    devs_entries couplings = {0};
    if (!devs_read_texts(self->arena, devs_find_item(mapping, "couplings"), "couplings", &couplings))
        return false;
    for (size_t i = 0; i < couplings.count; i++)
        if (!devs_component_couple(parent, couplings.items[i].key, couplings.items[i].origin))
            return false;

    const devs_item *executive = devs_find_item(mapping, "executive");
    const char *name = NULL;
    if (executive && !(devs_read_text(executive, "executive", &name, self->error) &&
                       devs_component_appoint(parent, name, executive->origin)))
        return false;

    return devs_read_texts(self->arena, devs_find_item(mapping, "select"), "select",
                           &parent->definition->inside->select);
}

static bool read_libraries(loader *self, const devs_item *load)
{
    devs_entries names = {0};
    if (!devs_read_texts(self->arena, load, "load", &names))
        return false;

    for (size_t i = 0; i < names.count; i++) {
        devs_library_name library = {names.items[i].key, names.items[i].origin};
        if (strchr(library.name, ' ') && !strchr(library.name, '/'))
            return DEVS_REFUSE(self->error, library.origin,
                               "\"%s\" has a space, which a folder may have and a library's name may not",
                               library.name);
        if (!devs_is_library_name(library.name))
            return DEVS_REFUSE(self->error, library.origin,
                               "load takes names, not files like \"%s\": write NAME for libNAME.so, or "
                               "NAME.devsif, and give "
                               "its folder with --models",
                               library.name);
        for (size_t j = 0; j < i; j++)
            if (strcmp(library.name, names.items[j].key) == 0)
                return DEVS_REFUSE(self->error, library.origin, "load lists \"%s\" twice", library.name);
        if (!DEVS_APPEND(self->arena, &self->scenario->libraries, library))
            return false;
    }
    return true;
}

/* A copy of the mapping with one key replaced, as by --set stop_when.every=10. */
static const devs_item *amend(loader *self, const devs_item *mapping, devs_entry entry)
{
    devs_item *amended = DEVS_NEW(self->arena, devs_item, 1);
    if (!amended || !DEVS_APPEND(self->arena, &amended->entries, entry))
        return NULL;

    amended->shape = DEVS_MAPPING;
    amended->origin = entry.origin;
    for (size_t i = 0; mapping && mapping->shape == DEVS_MAPPING && i < mapping->entries.count; i++)
        if (strcmp(mapping->entries.items[i].key, entry.key) != 0)
            (void)DEVS_APPEND(self->arena, &amended->entries, mapping->entries.items[i]);
    return amended;
}

/* A top-level setting, after every --set of it has been applied. */
static const devs_item *find_setting(loader *self, const devs_item *document, const char *key)
{
    const devs_item *item = devs_find_item(document, key);
    size_t length = strlen(key);
    for (size_t i = 0; i < self->changes.count; i++) {
        devs_entry entry = self->changes.items[i].entry;
        bool is_whole = strcmp(entry.key, key) == 0;
        if (!is_whole && (strcmp(key, "stop_when") != 0 || strncmp(entry.key, key, length) != 0 ||
                          entry.key[length] != '.'))
            continue;

        self->changes.items[i].applied = true;
        item = is_whole ? entry.item
                        : amend(self, item, (devs_entry){entry.key + length + 1, entry.origin, entry.item});
    }
    return item;
}

static bool read_settings(loader *self, const devs_item *document)
{
    for (const char *const *key = DEVS_SETTING_KEYS; *key; key++) {
        const devs_item *item = find_setting(self, document, *key);
        if (item)
            devs_scenario_set(self->scenario, *key, item);
    }
    return devs_ok(self->error);
}

/* Refuses a setting in the wrong letter case, such as Until=5, which would be taken for a model's name. */
static bool check_case_of_setting(const loader *self, const devs_item *document, const devs_entry *entry)
{
    const devs_item *models = devs_find_item(document, "models");
    devs_suggestion suggestion = {.wanted =
                                      devs_copy_span(self->arena, entry->key, strcspn(entry->key, ".["))};
    if (!suggestion.wanted)
        return false;

    for (const char *const *key = DEVS_SETTING_KEYS; *key; key++)
        if (devs_differ_in_case_alone(suggestion.wanted, *key))
            devs_suggestion_offer(&suggestion, *key);
    return suggestion.count == 0 || (models && devs_find_item(models, suggestion.wanted)) ||
           DEVS_REFUSE(self->error, entry->origin, "unknown key \"%s\"%s", suggestion.wanted,
                       devs_suggestion_text(&suggestion));
}

static bool add_change(loader *self, devs_entry entry)
{
    const char *dot = strrchr(entry.key, '.');
    if (dot && strcmp(dot, ".copies") == 0) {
        self->copies_may_differ |= strchr(entry.key, '[') != NULL;
        if (!DEVS_APPEND(self->arena, &self->changes_of_copies, self->changes.count))
            return false;
    }
    return DEVS_APPEND(self->arena, &self->changes, (change){.entry = entry});
}

/* Copies that shared a definition go on sharing the changed one. */
static bool set_parameter(devs_component *component, const char *rest, void *context)
{
    change *self = context;
    const devs_entry *entry = &self->entry;
    if (*rest == '\0')
        return DEVS_REFUSE(component->definition->arena->error, entry->origin,
                           "%s is a model; write %s.PARAMETER=VALUE", component->path, component->path);
    if (component->definition == self->before) {
        component->definition = self->after;
        self->after->is_shared = true;
        return true;
    }

    self->before = component->definition;
    bool set = devs_component_set(component, rest, entry->item, entry->origin);
    self->after = component->definition;
    return set;
}

/* The file's name without its folder and extension. */
static const char *name_after(devs_arena *arena, const char *file)
{
    const char *slash = strrchr(file, '/');
    const char *start = slash ? slash + 1 : file;
    const char *dot = strrchr(start, '.');
    char *name = devs_copy_span(arena, start, dot && dot != start ? (size_t)(dot - start) : strlen(start));
    if (name)
        devs_make_printable(name);
    return name;
}

bool devs_scenario_read(devs_scenario *scenario, const devs_item *document, const devs_entries *changes)
{
    loader self = {.scenario = scenario,
                   .arena = scenario->arena,
                   .error = scenario->arena->error,
                   .path.arena = scenario->arena};
    scenario->name = name_after(self.arena, document->origin.source);
    if (!scenario->name || !devs_expect_shape(document, DEVS_MAPPING, "a scenario", self.error) ||
        !devs_expect_keys(document, TOP_KEYS, self.error))
        return false;

    for (size_t i = 0; i < changes->count; i++)
        if (!check_case_of_setting(&self, document, &changes->items[i]) ||
            !add_change(&self, changes->items[i]))
            return false;

    if (!read_settings(&self, document) || !read_libraries(&self, devs_find_item(document, "load")) ||
        !devs_count_models(self.error, document, find_copies, &self) ||
        !read_inside(&self, scenario->top, document) ||
        !devs_read_federates(scenario, devs_find_item(document, "federates")))
        return false;

    for (size_t i = 0; i < self.changes.count; i++) {
        devs_entry *entry = &self.changes.items[i].entry;
        if (!self.changes.items[i].applied &&
            !devs_visit_path(scenario->top, entry->key, entry->origin, set_parameter, &self.changes.items[i]))
            return false;
    }
    return true;
}

bool devs_scenario_load(devs_scenario *scenario, const char *file, const devs_texts *changes)
{
    const devs_item *document =
        devs_load_document_as(scenario->arena, scenario->text_file ? scenario->text_file : file, file);
    devs_entries entries = {0};
    for (size_t i = 0; document && changes && i < changes->count; i++)
        if (!devs_read_change(scenario->arena, changes->items[i], &entries))
            return false;
    return document && devs_scenario_read(scenario, document, &entries);
}
