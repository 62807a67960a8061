/* The tree of models as described: by a scenario, by an embedding program or by a coupled type.
 *
 * Each copy of a model is a component of its own, but a small one: all that its copies have in
 * common, down to the couplings inside them, is in one definition that they share. */
#ifndef DEVS_CORE_MODEL_COMPONENT_H
#define DEVS_CORE_MODEL_COMPONENT_H

#include "core/document/document.h"
#include "core/model/coupling.h"
#include "core/model/ports.h"

#include <devsbus/coupled.h>

enum { DEVS_DEEPEST_MODEL = 1000 };

/* As a child's index: the enclosing model. */
#define DEVS_ENCLOSING UINT32_MAX

typedef DEVS_LIST(devs_component *) devs_components;

/* A coupling between two particular children, given by their indices. */
typedef struct devs_edge {
    uint32_t source;
    uint32_t target;
    const devs_coupling *coupling;
} devs_edge;

/* The children that have one name: a model, or its copies, which are consecutive. */
typedef struct devs_name_group {
    const char *name;
    uint32_t first;
    uint32_t count;
} devs_name_group;

/* How a coupled model's children are coupled. */
typedef struct devs_composition {
    DEVS_LIST(devs_coupling) couplings;
    devs_entries select;      /* names, as keys */
    devs_entry executive;     /* likewise, if it has one */
    struct devs_draft *draft; /* if it stands for a running model: records its executive's calls */

    /* Filled in by devs_plan. */
    DEVS_LIST(devs_name_group) by_name;
    size_t indexed; /* how many children are in `by_name` */
    devs_interface interface;
    DEVS_LIST(devs_edge) edges; /* by source, then source port */
    size_t pairs;               /* how many pairs of ports its couplings join */
    bool has_ports;
    bool has_edges;
    struct devs_tally *tally;
} devs_composition;

typedef struct devs_definition {
    devs_arena *arena;
    const char *name; /* without a copy's number */
    devs_origin origin;
    uint32_t depth;
    bool is_shared;
    bool is_drafted; /* by an executive */

    const char *type;            /* of a leaf */
    const devs_interface *ports; /* of an external model, as the scenario declares them. NULL for any other */
    devs_entries parameters;
    devs_index parameter_index; /* empty until one is set */

    /* NULL, or the parameters that an enclosing type would pass on, but was not itself given. The origin of
     * each names the parameter that it would come from. */
    devs_entries *unpassed;

    devs_composition *inside; /* of a coupled model */
} devs_definition;

struct devs_component {
    devs_definition *definition;
    devs_component *parent;
    const char *path;
    devs_components *children; /* of a coupled model, in the order written */
    uint32_t place;            /* its index among its parent's children */
    int32_t copy;

    /* Filled in by devs_plan. */
    uint32_t rank; /* of a leaf */
    bool planned : 1;
    bool is_executive : 1;

    /* Filled in when models are placed on federates. */
    uint8_t claim; /* 0, or if a path names it directly, 1 + the copy numbers in that path */
    uint16_t federate;
};

/* A component with no parent. It is a leaf if `type` is not NULL. Nothing is copied. */
devs_component *devs_component_new(devs_arena *arena, const char *path, const char *type, devs_origin origin);

/* Likewise, as a child. `copy` is DEVS_NO_COPY or its number. */
devs_component *devs_component_add(devs_component *parent, const char *name, int32_t copy, const char *type,
                                   devs_origin origin);

/* Adds a further copy of a child that is complete, with all that is inside it. */
bool devs_component_add_copy(const devs_component *original, int32_t copy);

/* Sets or replaces a parameter, for this copy alone. "service.exponential" makes `service` a mapping
 * of that one key. */
bool devs_component_set(devs_component *leaf, const char *parameter, const devs_item *item,
                        devs_origin origin);

bool devs_component_couple(devs_component *parent, const char *text, devs_origin origin);

bool devs_component_appoint(devs_component *parent, const char *executive, devs_origin origin);

bool devs_has_executive(const devs_components *leaves);

/* NULL for DEVS_ENCLOSING. */
static inline devs_component *devs_child_at(const devs_component *parent, uint32_t place)
{
    return place == DEVS_ENCLOSING ? NULL : parent->children->items[place];
}

/* Its path, or "the top model". */
const char *devs_component_title(const devs_component *component);

#endif
