/* The roster: which of the scenario's federates have joined, and from which connection. */
#ifndef DEVS_BUS_ROSTER_H
#define DEVS_BUS_ROSTER_H

#include "bus/federation.h"
#include "proto/link.h"

typedef enum devs_standing {
    DEVS_ABSENT,
    DEVS_ASSIGNED, /* it owes its ports */
    DEVS_READY,
    DEVS_RUNNING,
    DEVS_ENDING, /* it owes its results */
    DEVS_ENDED,
} devs_standing;

typedef struct devs_seat {
    uint32_t federate;
    devs_standing standing;
    devs_peer peer;
    devs_components leaves;
    bool offered_memory;

    /* In wall time. */
    double granted_at;
    double sent_at; /* over the socket */
} devs_seat;

typedef struct devs_roster {
    devs_arena *arena;
    devs_federation federation;
    devs_seat *seats;              /* by federate */
    DEVS_LIST(devs_seat *) joined; /* by peer */
} devs_roster;

bool devs_roster_init(devs_roster *roster, devs_arena *arena, const devs_scenario *scenario);

/* NULL if the peer has not joined. */
devs_seat *devs_roster_find(const devs_roster *roster, const devs_peer *peer);

/* Seats a peer, or says in `refusal` why not. A refusal is no error of the run. */
devs_seat *devs_roster_admit(devs_roster *roster, const devs_peer *peer, const Devsbus__Join *join,
                             devs_error *refusal);

/* Takes a federate's answer to its assignment. */
bool devs_roster_take_ports(devs_roster *roster, devs_seat *seat, const Devsbus__Ports *ports);

/* Writes the names of those that have not reached `standing`, and returns how many they are. */
size_t devs_roster_list_behind(const devs_roster *roster, devs_standing standing, devs_buffer *names);

#endif
