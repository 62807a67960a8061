/* The event-list engine: atomic models, a flat routing table, and one agenda on (time, rank).
 *
 * A step takes the first model off the agenda, runs its output function and its internal
 * transition, and puts it back at its next time. Each output then reaches each receiver as an
 * external transition, which moves that receiver on the agenda. Nothing else is visited, and
 * nothing is allocated once the outbox has grown to fit. */
#ifndef DEVS_ENGINES_EVENTLIST_EVENTLIST_H
#define DEVS_ENGINES_EVENTLIST_EVENTLIST_H

#include "core/network.h"

typedef struct devs_eventlist devs_eventlist;

/* Starts the models. The engine lives in the world's arena. */
devs_eventlist *devs_eventlist_new(const devs_network *network);

devs_moment devs_eventlist_next(const devs_eventlist *engine);

/* Takes steps for as long as the world's grant allows. */
bool devs_eventlist_run(devs_eventlist *engine);

/* An external transition, at the world's time. */
bool devs_eventlist_input(devs_eventlist *engine, devs_model *model, uint32_t port, devs_value value);

#endif
