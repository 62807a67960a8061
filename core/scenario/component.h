/* The tree of models as described: by a scenario, by an embedding program or by a coupled type.
 * Each copy of a model is a component of its own. */
#ifndef DEVS_CORE_SCENARIO_COMPONENT_H
#define DEVS_CORE_SCENARIO_COMPONENT_H

#include "core/ports.h"
#include "core/scenario/coupling.h"
#include "core/scenario/document.h"

#include <devsbus/coupled.h>

enum { DEVS_NO_COPY = -1, DEVS_DEEPEST_MODEL = 1000 };

typedef DEVS_LIST(devs_component *) devs_components;

/* A coupling between two particular components. NULL stands for the enclosing model. */
typedef struct devs_edge {
    const devs_component *source;
    const devs_component *target;
    const devs_coupling *coupling;
    size_t reach; /* on the first edge from a port: the edges that a value follows from there, once counted */
} devs_edge;

/* What a coupled model has inside. */
typedef struct devs_composition {
    devs_components children; /* in the order written */
    DEVS_LIST(devs_coupling) couplings;
    devs_entries select; /* names, as keys */

    /* Filled in by devs_plan. */
    devs_components by_name;
    devs_interface interface;
    DEVS_LIST(devs_edge) edges; /* by source, then source port */
} devs_composition;

struct devs_component {
    devs_arena *arena;
    devs_component *parent;
    const char *path;
    const char *name; /* without the copy's number */
    int32_t copy;
    uint32_t depth;
    devs_origin origin;

    const char *type; /* of a leaf */
    devs_entries parameters;
    devs_entries unpassed; /* those that an enclosing type would pass on, had it been given their origins */
    devs_composition *inside; /* of a coupled model */

    /* Filled in by devs_plan. */
    bool planned;
    uint32_t rank; /* of a leaf */

    /* Filled in when models are placed on federates. */
    uint32_t federate;
    const devs_entry *claim; /* the path that placed it, if one names it directly */
};

/* A component with no parent. It is a leaf if `type` is not NULL. Nothing is copied. */
devs_component *devs_component_new(devs_arena *arena, const char *path, const char *type, devs_origin origin);

/* Likewise, as a child. `copy` is DEVS_NO_COPY or its number. */
devs_component *devs_component_add(devs_component *parent, const char *name, int32_t copy, const char *type,
                                   devs_origin origin);

/* Sets or replaces a parameter. "service.exponential" makes `service` a mapping of that one key. */
bool devs_component_set(devs_component *leaf, const char *parameter, const devs_item *item,
                        devs_origin origin);

bool devs_component_couple(devs_component *parent, const char *text, devs_origin origin);

/* Its path, or "the top model". */
const char *devs_component_title(const devs_component *component);

#endif
