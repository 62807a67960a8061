#include "core/scenario/path.h"

#include "core/hint.h"

#include <stdlib.h>
#include <string.h>

typedef struct key {
    const char *name;
    size_t length;
    int64_t copy;
} key;

static int compare_key(const void *left, const void *right)
{
    const key *a = left;
    const devs_component *b = *(devs_component *const *)right;
    int order = strncmp(a->name, b->name, a->length);
    if (order == 0 && b->name[a->length] != '\0')
        return -1;
    return order ? order : DEVS_COMPARE(a->copy, b->copy);
}

static int compare_children(const void *left, const void *right)
{
    const devs_component *a = *(devs_component *const *)left;
    return compare_key(&(key){a->name, strlen(a->name), a->copy}, right);
}

bool devs_index_children(const devs_component *parent)
{
    devs_composition *inside = parent->inside;
    if (inside->by_name.count == inside->children.count)
        return true;

    inside->by_name.count = 0;
    for (size_t i = 0; i < inside->children.count; i++)
        if (!DEVS_APPEND(parent->arena, &inside->by_name, inside->children.items[i]))
            return false;
    DEVS_SORT(&inside->by_name, compare_children);

    for (size_t i = 1; i < inside->by_name.count; i++) {
        const devs_component *first = inside->by_name.items[i - 1];
        const devs_component *second = inside->by_name.items[i];
        if (first->copy == DEVS_NO_COPY && strcmp(first->name, second->name) == 0)
            return DEVS_REFUSE(parent->arena->error, second->origin, "there are two models named %s",
                               first->path);
    }
    return true;
}

static size_t position_of(const devs_components *sorted, key wanted)
{
    return devs_lower_bound(&wanted, sorted->items, sorted->count, sizeof(devs_component *), compare_key);
}

/* A descendant named `name`: what a path that left out the outer levels meant. */
static const devs_component *find_descendant(const devs_component *parent, const char *name)
{
    for (size_t i = 0; parent->inside && i < parent->inside->children.count; i++) {
        const devs_component *child = parent->inside->children.items[i];
        const devs_component *found = strcmp(child->name, name) == 0 ? child : find_descendant(child, name);
        if (found)
            return found;
    }
    return NULL;
}

static void refuse_child(const devs_component *parent, const char *step, devs_origin origin)
{
    const devs_components *children = &parent->inside->children;
    devs_hint hint = {.wanted = step};
    for (size_t i = 0; i < children->count; i++)
        if (children->items[i]->copy <= 0)
            devs_hint_offer(&hint, children->items[i]->name);

    const devs_component *deeper = find_descendant(parent, step);
    const char *title = devs_component_title(parent);
    if (deeper)
        devs_error_set(parent->arena->error, DEVS_INVALID, origin,
                       "%s has no model \"%s\" of its own; there is %s", title, step, deeper->path);
    else
        devs_error_set(parent->arena->error, DEVS_INVALID, origin, "%s has no model \"%s\"%s", title, step,
                       devs_hint_text(&hint));
}

devs_matches devs_find_children(const devs_component *parent, const char *step, devs_origin origin)
{
    if (!devs_index_children(parent))
        return (devs_matches){0};

    const devs_components *sorted = &parent->inside->by_name;
    size_t length = devs_name_length(step);
    size_t first = position_of(sorted, (key){step, length, DEVS_NO_COPY});
    size_t count = position_of(sorted, (key){step, length, INT64_MAX}) - first;
    if (count == 0 || step[devs_step_length(step)] != '\0') {
        refuse_child(parent, step, origin);
        return (devs_matches){0};
    }

    devs_component *const *members = sorted->items + first;
    if (step[length] == '\0')
        return (devs_matches){members, count};

    unsigned long long copy = strtoull(step + length + 1, NULL, 10);
    if (members[0]->copy == DEVS_NO_COPY)
        devs_error_set(parent->arena->error, DEVS_INVALID, origin, "there is no %s: %s has no copies", step,
                       members[0]->path);
    else if (copy >= count)
        devs_error_set(parent->arena->error, DEVS_INVALID, origin, "there is no %s: the last copy is %s",
                       step, members[count - 1]->path);
    else
        return (devs_matches){members + copy, 1};
    return (devs_matches){0};
}

bool devs_visit_path(devs_component *top, const char *path, devs_origin origin, devs_visitor *visit,
                     void *context)
{
    size_t length = strcspn(path, ".");
    const char *step = devs_copy_span(top->arena, path, length);
    devs_matches matches = step ? devs_find_children(top, step, origin) : (devs_matches){0};
    const char *rest = path + length + (path[length] == '.');

    for (size_t i = 0; i < matches.count; i++) {
        devs_component *child = matches.members[i];
        bool deeper = *rest && child->inside;
        if (!(deeper ? devs_visit_path(child, rest, origin, visit, context) : visit(child, rest, context)))
            return false;
    }
    return matches.count > 0;
}

bool devs_path_matches(const char *pattern, size_t length, const char *path)
{
    for (size_t i = 0;; i++, path++) {
        if (*path == '[' && (i == length || pattern[i] != '['))
            path = strchr(path, ']') + 1;
        if (i == length || pattern[i] != *path)
            return i == length && *path == '\0';
    }
}
