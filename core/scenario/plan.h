/* Checks a tree of components as far as names allow, and ranks its leaves. No type need be known. */
#ifndef DEVS_CORE_SCENARIO_PLAN_H
#define DEVS_CORE_SCENARIO_PLAN_H

#include "core/scenario/component.h"

enum { DEVS_MOST_MODELS = 10000000, DEVS_MOST_ROUTES = 50000000 };

/* Fills `leaves`, in order of rank. After this the tree cannot be changed. */
bool devs_plan(devs_component *top, devs_components *leaves);

/* The edges inside `parent` that start at `port` of `source`, which is NULL for an own input. */
const devs_edge *devs_find_edges(const devs_component *parent, const devs_component *source, const char *port,
                                 size_t *count);

#endif
