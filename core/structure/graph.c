#include "core/structure/graph.h"

#include "core/scenario/plan.h"
#include "core/structure/name_history.h"

#include <string.h>

static int compare_names(const void *left, const void *right)
{
    const devs_element *a = left;
    const devs_element *b = right;
    int order = strcmp(a->name, b->name);
    return order ? order : DEVS_COMPARE(a->copy, b->copy);
}

static int compare_ids(const void *left, const void *right)
{
    return DEVS_COMPARE(DEVS_OWNER(left, devs_element, by_id)->id,
                        DEVS_OWNER(right, devs_element, by_id)->id);
}

static int compare_terminals(const void *left, const void *right)
{
    const devs_terminal *a = left;
    const devs_terminal *b = right;
    return a->is_input != b->is_input ? DEVS_COMPARE(a->is_input, b->is_input) : strcmp(a->name, b->name);
}

static int compare_outgoing(const void *left, const void *right)
{
    const devs_graph_coupling *a = left;
    const devs_graph_coupling *b = right;
    if (a->source != b->source)
        return DEVS_COMPARE(a->source->serial, b->source->serial);
    if (a->target != b->target)
        return DEVS_COMPARE(a->target->serial, b->target->serial);
    return DEVS_COMPARE(a->delay, b->delay);
}

static int compare_incoming(const void *left, const void *right)
{
    return compare_outgoing(DEVS_OWNER(left, devs_graph_coupling, incoming),
                            DEVS_OWNER(right, devs_graph_coupling, incoming));
}

devs_element *devs_graph_add(devs_graph *graph, devs_element *parent, const char *name, int32_t copy,
                             const char *path)
{
    size_t name_size = strlen(name) + 1;
    size_t path_size = strlen(path) + 1;
    devs_element *element = DEVS_BORROW(graph->arena, devs_element, name_size + path_size);
    if (!element)
        return NULL;

    element->name = memcpy(element + 1, name, name_size);
    element->path = memcpy((char *)(element + 1) + name_size, path, path_size);
    element->copy = copy;
    element->parent = parent;
    if (parent) {
        element->depth = parent->depth + 1;
        devs_ordered_insert(&parent->children, element, compare_names);
        graph->elements++;
    }
    return element;
}

void devs_graph_make_leaf(devs_graph *graph, devs_element *element, const devs_interface *interface,
                          devs_leaf_id id)
{
    element->is_leaf = true;
    element->interface = interface;
    element->id = id;
    devs_ordered_insert(&graph->leaves, &element->by_id, compare_ids);
}

devs_element *devs_graph_leaf(const devs_graph *graph, devs_leaf_id id)
{
    devs_element key = {.id = id};
    void *found = devs_ordered_find(&graph->leaves, &key.by_id, compare_ids);
    return found ? DEVS_OWNER(found, devs_element, by_id) : NULL;
}

devs_element *devs_graph_child(const devs_element *parent, const char *name, int32_t copy)
{
    devs_element *found =
        devs_ordered_from(&parent->children, &(devs_element){.name = name, .copy = copy}, compare_names);
    return found && strcmp(found->name, name) == 0 && (copy == DEVS_NO_COPY || found->copy == copy) ? found
                                                                                                    : NULL;
}

devs_terminal *devs_graph_terminal(const devs_element *element, const char *name, bool is_input)
{
    return devs_ordered_find(&element->terminals, &(devs_terminal){.name = name, .is_input = is_input},
                             compare_terminals);
}

devs_terminal *devs_graph_add_terminal(devs_graph *graph, devs_element *element, const char *name,
                                       bool is_input)
{
    devs_terminal *terminal = devs_graph_terminal(element, name, is_input);
    size_t size = strlen(name) + 1;
    if (terminal || !(terminal = DEVS_BORROW(graph->arena, devs_terminal, size)))
        return terminal;

    *terminal = (devs_terminal){.element = element,
                                .name = memcpy(terminal + 1, name, size),
                                .is_input = is_input,
                                .serial = graph->serial++};
    devs_ordered_insert(&element->terminals, terminal, compare_terminals);
    if (!element->interface)
        return terminal;

    const devs_ports *ports = is_input ? &element->interface->inputs : &element->interface->outputs;
    terminal->position = (uint32_t)devs_find_port(ports, name);
    terminal->port = &ports->items[terminal->position];
    for (size_t i = 0; i < ports->count; i++)
        terminal->order += strcmp(ports->items[i].name, name) < 0;
    return terminal;
}

bool devs_graph_follow(devs_graph *graph)
{
    return (++graph->followed <= DEVS_MOST_ROUTES && graph->routes <= DEVS_MOST_ROUTES) ||
           devs_refuse_route_count(graph->refusal, DEVS_NOWHERE);
}

static bool emit_edit(devs_graph *graph, devs_edit_kind kind, const devs_terminal *source,
                      const devs_terminal *target, devs_time delay)
{
    const devs_element *sender = source->element;
    const devs_element *receiver = target->element;
    devs_edit edit = {
        .kind = kind,
        .route = {sender->id, receiver->id, delay, source->position, target->position, target->order}};
    graph->routes += kind == DEVS_ADD_ROUTE ? 1 : SIZE_MAX;
    return devs_check_route(sender->path, source->port, receiver->path, target->port, delay, DEVS_NOWHERE,
                            graph->refusal) &&
           DEVS_APPEND(graph->edit_arena, graph->edits, edit);
}

/* Emits an edit for each path onward from `terminal`, which `source` reaches after `delay`. */
static bool walk_forward(devs_graph *graph, devs_edit_kind kind, const devs_terminal *source,
                         const devs_terminal *terminal, devs_time delay)
{
    if (terminal->port && terminal != source)
        return emit_edit(graph, kind, source, terminal, delay);
    for (const devs_graph_coupling *next = devs_ordered_first(&terminal->outgoing); next;
         next = devs_ordered_next(next))
        if (!devs_graph_follow(graph) ||
            !walk_forward(graph, kind, source, next->target, devs_time_add(delay, next->delay)))
            return false;
    return true;
}

/* Emits an edit for each path that leads to `terminal` and continues from `onward`, which `terminal` reaches
 * after `delay`. */
static bool walk_backward(devs_graph *graph, devs_edit_kind kind, const devs_terminal *terminal,
                          const devs_terminal *onward, devs_time delay)
{
    if (terminal->port)
        return walk_forward(graph, kind, terminal, onward, delay);
    for (void *hook = devs_ordered_first(&terminal->incoming); hook; hook = devs_ordered_next(hook)) {
        const devs_graph_coupling *before = DEVS_OWNER(hook, devs_graph_coupling, incoming);
        if (!devs_graph_follow(graph) ||
            !walk_backward(graph, kind, before->source, onward, devs_time_add(delay, before->delay)))
            return false;
    }
    return true;
}

bool devs_graph_list_routes(devs_graph *graph, const devs_terminal *source)
{
    return walk_forward(graph, DEVS_ADD_ROUTE, source, source, 0);
}

devs_graph_coupling *devs_graph_find_coupling(devs_terminal *source, devs_terminal *target, devs_time delay)
{
    devs_graph_coupling key = {.source = source, .target = target, .delay = delay};
    devs_graph_coupling *found = devs_ordered_from(&source->outgoing, &key, compare_outgoing);
    return found && found->target == target ? found : NULL;
}

bool devs_graph_couple(devs_graph *graph, devs_terminal *source, devs_terminal *target, devs_time delay)
{
    devs_graph_coupling *coupling = DEVS_BORROW(graph->arena, devs_graph_coupling, 0);
    if (!coupling)
        return false;

    *coupling = (devs_graph_coupling){.source = source, .target = target, .delay = delay};
    devs_ordered_insert(&source->outgoing, &coupling->outgoing, compare_outgoing);
    devs_ordered_insert(&target->incoming, &coupling->incoming, compare_incoming);
    return !graph->edits ||
           (devs_graph_follow(graph) && walk_backward(graph, DEVS_ADD_ROUTE, source, target, delay));
}

bool devs_graph_uncouple(devs_graph *graph, devs_graph_coupling *coupling)
{
    if (!walk_backward(graph, DEVS_DROP_ROUTE, coupling->source, coupling->target, coupling->delay))
        return false;

    devs_ordered_remove(&coupling->source->outgoing, &coupling->outgoing);
    devs_ordered_remove(&coupling->target->incoming, &coupling->incoming);
    devs_give_back(graph->arena, coupling);
    return true;
}

static bool remove_terminal(devs_graph *graph, devs_terminal *terminal)
{
    while (terminal->outgoing.root)
        if (!devs_graph_uncouple(graph, devs_ordered_first(&terminal->outgoing)))
            return false;
    while (terminal->incoming.root)
        if (!devs_graph_uncouple(
                graph, DEVS_OWNER(devs_ordered_first(&terminal->incoming), devs_graph_coupling, incoming)))
            return false;

    devs_ordered_remove(&terminal->element->terminals, terminal);
    devs_give_back(graph->arena, terminal);
    return true;
}

bool devs_graph_remove(devs_graph *graph, devs_element *element)
{
    if (element->is_external)
        return DEVS_REFUSE(graph->refusal, DEVS_NOWHERE,
                           "%s is external, so it cannot be removed; uncouple it instead", element->path);
    if (element->is_pinned)
        return DEVS_REFUSE(graph->refusal, DEVS_NOWHERE, "%s is on a federate that cannot remove models",
                           element->path);
    while (element->terminals.root)
        if (!remove_terminal(graph, devs_ordered_first(&element->terminals)))
            return false;
    while (element->children.root)
        if (!devs_graph_remove(graph, devs_ordered_first(&element->children)))
            return false;

    devs_edit stop = {.kind = DEVS_STOP_LEAF, .route.sender = element->id};
    if (element->is_leaf && !DEVS_APPEND(graph->edit_arena, graph->edits, stop))
        return false;
    if (element->is_leaf)
        devs_ordered_remove(&graph->leaves, &element->by_id);

    devs_name_history_clear(&element->name_history, graph->arena);
    devs_ordered_remove(&element->parent->children, element);
    devs_give_back(graph->arena, element);
    graph->elements--;
    return true;
}
