#include "core/scenario/component.h"

#include "core/value.h"

#include <string.h>

const char *devs_component_title(const devs_component *component)
{
    return *component->path ? component->path : "the top model";
}

devs_component *devs_component_new(devs_arena *arena, const char *path, const char *type, devs_origin origin)
{
    devs_component *component = DEVS_NEW(arena, devs_component, 1);
    devs_composition *inside = type ? NULL : DEVS_NEW(arena, devs_composition, 1);
    if (!component || (!type && !inside))
        return NULL;

    *component = (devs_component){.arena = arena,
                                  .path = path,
                                  .name = path,
                                  .copy = DEVS_NO_COPY,
                                  .origin = origin,
                                  .type = type,
                                  .inside = inside};
    return component;
}

static bool check_open(const devs_component *component, devs_origin origin)
{
    return !component->planned ||
           DEVS_REFUSE(component->arena->error, origin, "%s cannot be changed once the run has started",
                       devs_component_title(component));
}

static bool check_coupled(const devs_component *parent, devs_origin origin)
{
    if (!parent->inside)
        return DEVS_REFUSE(parent->arena->error, origin,
                           "%s has a type, so it takes no components or couplings", parent->path);
    return check_open(parent, origin);
}

devs_component *devs_component_add(devs_component *parent, const char *name, int32_t copy, const char *type,
                                   devs_origin origin)
{
    devs_arena *arena = parent->arena;
    if (!check_coupled(parent, origin) || !devs_check_name(name, "model", origin, arena->error))
        return NULL;
    if (parent->depth >= DEVS_DEEPEST_MODEL) {
        devs_error_set(arena->error, DEVS_INVALID, origin,
                       "\"%s\" is nested deeper than the limit of %d levels", name, DEVS_DEEPEST_MODEL);
        return NULL;
    }

    const char *dot = *parent->path ? "." : "";
    const char *path = copy == DEVS_NO_COPY ? devs_format(arena, "%s%s%s", parent->path, dot, name)
                                            : devs_format(arena, "%s%s%s[%d]", parent->path, dot, name, copy);
    devs_component *child = path ? devs_component_new(arena, path, type, origin) : NULL;
    if (!child || !DEVS_APPEND(arena, &parent->inside->children, child))
        return NULL;

    child->parent = parent;
    child->name = name;
    child->copy = copy;
    child->depth = parent->depth + 1;
    return child;
}

/* Turns "a.b.c" and an item into the key "a" and the item {b: {c: item}}. */
static bool nest(devs_arena *arena, const char *parameter, devs_entry *entry)
{
    char *keys = devs_copy_text(arena, parameter);
    if (!keys)
        return false;

    for (char *dot = NULL; (dot = strrchr(keys, '.')); *dot = '\0') {
        devs_item *mapping = DEVS_NEW(arena, devs_item, 1);
        entry->key = dot + 1;
        if (!mapping || !DEVS_APPEND(arena, &mapping->entries, *entry))
            return false;
        mapping->shape = DEVS_MAPPING;
        mapping->origin = entry->origin;
        entry->item = mapping;
    }
    entry->key = keys;
    return true;
}

bool devs_component_set(devs_component *leaf, const char *parameter, const devs_item *item,
                        devs_origin origin)
{
    devs_arena *arena = leaf->arena;
    if (!leaf->type)
        return DEVS_REFUSE(arena->error, origin, "%s has no type, so it has no parameter \"%s\"",
                           devs_component_title(leaf), parameter);

    devs_entry entry = {.origin = origin, .item = item};
    if (!check_open(leaf, origin) || !nest(arena, parameter, &entry))
        return false;

    /* Copies of a model share the document's list, which has no capacity here until it is changed. */
    devs_entries *parameters = &leaf->parameters;
    if (parameters->capacity == 0) {
        devs_entries shared = *parameters;
        *parameters = (devs_entries){0};
        for (size_t i = 0; i < shared.count; i++)
            if (!DEVS_APPEND(arena, parameters, shared.items[i]))
                return false;
    }

    const devs_entry *old = devs_find_entry(parameters, entry.key);
    if (!old)
        return DEVS_APPEND(arena, parameters, entry);
    parameters->items[old - parameters->items] = entry;
    return true;
}

bool devs_component_couple(devs_component *parent, const char *text, devs_origin origin)
{
    devs_coupling coupling;
    return check_coupled(parent, origin) && devs_parse_coupling(parent->arena, text, origin, &coupling) &&
           DEVS_APPEND(parent->arena, &parent->inside->couplings, coupling);
}

devs_component *devs_add(devs_component *parent, const char *name, const char *type)
{
    if (!parent || !devs_check_name(type, "type", parent->origin, parent->arena->error))
        return NULL;

    const char *name_copy = devs_copy_text(parent->arena, name ? name : "");
    const char *type_copy = devs_copy_text(parent->arena, type);
    return name_copy && type_copy
               ? devs_component_add(parent, name_copy, DEVS_NO_COPY, type_copy, parent->origin)
               : NULL;
}

devs_component *devs_add_coupled(devs_component *parent, const char *name)
{
    const char *copy = parent ? devs_copy_text(parent->arena, name ? name : "") : NULL;
    return copy ? devs_component_add(parent, copy, DEVS_NO_COPY, NULL, parent->origin) : NULL;
}

void devs_set(devs_component *component, const char *parameter, devs_value value)
{
    if (!component)
        return;

    const char *fault = devs_value_fault(value);
    if (fault) {
        devs_error_set(component->arena->error, DEVS_INVALID, component->origin, "%s.%s is set to %s",
                       component->path, parameter, fault);
        return;
    }

    const devs_item *item = devs_item_from_value(component->arena, value, component->origin);
    if (item)
        devs_component_set(component, parameter, item, component->origin);
}

void devs_couple(devs_component *parent, const char *format, ...)
{
    if (!parent)
        return;

    va_list arguments;
    va_start(arguments, format);
    const char *text = devs_format_list(parent->arena, format, arguments);
    va_end(arguments);
    if (text)
        devs_component_couple(parent, text, parent->origin);
}
