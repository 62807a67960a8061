/* The spelling of couplings and model paths. */
#ifndef DEVS_CORE_SCENARIO_COUPLING_H
#define DEVS_CORE_SCENARIO_COUPLING_H

#include "core/arena.h"

typedef struct devs_end {
    const char *model; /* such as "cell" or "cell[2]"; NULL for the enclosing model */
    const char *port;
} devs_end;

typedef struct devs_coupling {
    devs_end source;
    devs_end target;
    devs_time delay;
    const char *text;
    devs_origin origin;
} devs_coupling;

/* Reads "a.out -> b.in", with an optional "after 0.5". `text` must last. */
bool devs_parse_coupling(devs_arena *arena, const char *text, devs_origin origin, devs_coupling *coupling);

/* The length of the name, with its copy's number if it has one, that `text` starts with. */
size_t devs_step_length(const char *text);

#endif
