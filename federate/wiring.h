/* How a node's models are divided among simulators, and what is left for the node to do for each output. */
#ifndef DEVS_FEDERATE_WIRING_H
#define DEVS_FEDERATE_WIRING_H

#include "federate/node.h"

typedef struct devs_simulator {
    devs_ticket ticket;
    const devs_converter *converter;
    void *state; /* the converter's */
    devs_network network;
    DEVS_LIST(devs_model *) models;
} devs_simulator;

typedef enum devs_verb {
    DEVS_DELIVER, /* to input `port` of `model`, in another simulator */
    DEVS_CHECK,   /* that the `boundary` port of the coupled `model` takes it */
    DEVS_POST,    /* along the delayed `route` from the leaf `model` */
    DEVS_EXPORT,  /* from output `port` of the leaf `model` */
} devs_verb;

typedef struct devs_action {
    devs_verb verb;
    uint32_t port;
    devs_model *model;
    union {
        const devs_port *boundary;
        const devs_route *route;
        devs_time lookahead;
    };
} devs_action;

typedef struct devs_actions {
    const devs_action *items;
    size_t count;
} devs_actions;

/* Fills in the node's simulators, with their networks, and its actions. Opens no simulator. */
bool devs_wire_node(devs_node *node, const devs_routes *routes, const devs_exports *exports);

#endif
