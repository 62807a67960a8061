/* The tree of models and its couplings, in a form that can change.
 *
 * The vertices are terminals (ports), and the edges are couplings. No coupling leads from a coupled model's
 * input straight to its output, so every path runs up the tree, across and down. A path is a route if both
 * its ends are ports of leaves or of the top model. Adding or removing a coupling changes just the paths
 * through it. */
#ifndef DEVS_CORE_STRUCTURE_GRAPH_H
#define DEVS_CORE_STRUCTURE_GRAPH_H

#include "core/base/ordered.h"
#include "core/structure/change.h"

typedef struct devs_element {
    devs_hook by_name;
    devs_hook by_id;
    struct devs_element *parent;
    const char *name;
    const char *path;
    int32_t copy;
    uint32_t depth;
    devs_ordered terminals;

    /* Only for a leaf, and for the top model. */
    const devs_interface *interface;
    devs_leaf_id id;

    /* Only for a coupled model. */
    devs_ordered children;
    devs_ordered name_history;
    struct devs_element *executive;
    bool is_open; /* it is between its DEVS_OPEN and DEVS_CLOSE requests */

    /* Only for a leaf. */
    bool is_leaf;
    bool is_volatile; /* its routes may change */
    bool is_pinned;   /* its federate cannot remove models */
    bool is_external; /* its program would not know of its removal */

    /* Only for an executive. */
    uint32_t added; /* for an executive of the scenario, the leaves added under its rank */
    devs_time instant;
    uint64_t changes_at_instant;
} devs_element;

typedef struct devs_terminal {
    devs_hook hook;
    devs_element *element;
    const char *name;
    bool is_input;
    uint64_t serial;
    devs_ordered incoming;
    devs_ordered outgoing;

    /* Set only if routes start or end here. */
    const devs_port *port;
    uint32_t position;
    uint32_t order; /* its position when the ports are sorted by name */
} devs_terminal;

typedef struct devs_graph_coupling {
    devs_hook outgoing;
    devs_hook incoming;
    devs_terminal *source;
    devs_terminal *target;
    devs_time delay;
} devs_graph_coupling;

/* Initialise with `{.arena = arena, .refusal = arena->error}`. */
typedef struct devs_graph {
    devs_arena *arena;
    devs_error *refusal; /* for what is wrong with a change */
    devs_element *top;
    devs_ordered leaves;
    size_t elements;
    size_t routes;
    uint64_t serial;
    size_t followed; /* the couplings followed during this change */

    /* If `edits` is not NULL, an edit is appended to it for each route that is added or dropped. */
    devs_edits *edits;
    devs_arena *edit_arena;
} devs_graph;

/* Adds a coupled model, and copies its name and path. `parent` is NULL for the top model. */
devs_element *devs_graph_add(devs_graph *graph, devs_element *parent, const char *name, int32_t copy,
                             const char *path);

/* Turns an element that has just been added into a leaf. */
void devs_graph_make_leaf(devs_graph *graph, devs_element *element, const devs_interface *interface,
                          devs_leaf_id id);

/* Removes the element with all that is inside it, and emits a DEVS_STOP_LEAF edit for each leaf. */
bool devs_graph_remove(devs_graph *graph, devs_element *element);

/* Each is NULL if there is none. A name without a number gives the first of its copies. */
devs_element *devs_graph_leaf(const devs_graph *graph, devs_leaf_id id);
devs_element *devs_graph_child(const devs_element *parent, const char *name, int32_t copy);
devs_terminal *devs_graph_terminal(const devs_element *element, const char *name, bool is_input);

/* Finds or makes one. If the element has an interface, the port is in it. */
devs_terminal *devs_graph_add_terminal(devs_graph *graph, devs_element *element, const char *name,
                                       bool is_input);

/* The coupling between them with the least delay that is no less than `delay`, or NULL. */
devs_graph_coupling *devs_graph_find_coupling(devs_terminal *source, devs_terminal *target, devs_time delay);

bool devs_graph_couple(devs_graph *graph, devs_terminal *source, devs_terminal *target, devs_time delay);
bool devs_graph_uncouple(devs_graph *graph, devs_graph_coupling *coupling);

/* Emits a DEVS_ADD_ROUTE edit for each existing route that starts at the terminal. */
bool devs_graph_list_routes(devs_graph *graph, const devs_terminal *source);

/* Counts one coupling as followed, and refuses a change that follows too many. */
bool devs_graph_follow(devs_graph *graph);

#endif
