/* The exchange of a run, from the first (done,tN) to the last: the arbiter and the dispatcher working
 * together. It has no socket and no clock. Messages are put in, and turns, trace rows and log lines come out.
 *
 * One rule keeps every input out of its receiver's past: nothing is granted while any turn is
 * unanswered or any undelayed input is unsent, save that a grant may ride on the last such input. */
#ifndef DEVS_BUS_EXCHANGE_H
#define DEVS_BUS_EXCHANGE_H

#include "bus/arbiter.h"
#include "bus/dispatcher.h"
#include "bus/member.h"
#include "core/file.h"

typedef struct devs_outlets {
    bool (*send)(void *context, uint32_t federate, const devs_turn *turn);
    bool (*started)(void *context); /* every federate has made its first reservation */
    devs_file *trace;               /* or NULL */
    devs_file *log;                 /* or NULL */
    void *context;
} devs_outlets;

typedef struct devs_exchange {
    const devs_federation *federation;
    devs_arena *arena;
    devs_outlets outlets;
    devs_dispatcher dispatcher;
    devs_arbiter arbiter;
    devs_member *members;
    devs_moment end; /* nothing from here on happens */

    size_t unanswered;
    DEVS_LIST(devs_member *) receivers; /* that have undelayed inputs kept for them */
    bool started;
    bool failing; /* nothing more is granted */
    bool finished;
    uint64_t round_trips;
} devs_exchange;

/* After this, each federate is to be sent its share of `exchange->dispatcher`, and owes a done. */
bool devs_exchange_init(devs_exchange *exchange, devs_arena *arena, const devs_federation *federation,
                        devs_outlets outlets);

bool devs_exchange_output(devs_exchange *exchange, uint32_t federate, const devs_output *output);
bool devs_exchange_done(devs_exchange *exchange, uint32_t federate, const devs_done *done);

/* A federate has failed, and will answer nothing more. The exchange finishes when the others have
 * answered, so that the trace holds the whole of the last step. */
void devs_exchange_failure(devs_exchange *exchange, uint32_t federate);

/* The time of the last step or arrival so far. */
devs_time devs_exchange_now(const devs_exchange *exchange);

uint64_t devs_exchange_transitions(const devs_exchange *exchange);

#endif
