/* What a scenario says of each federate, besides its name: its models, and how it is started. */
#ifndef DEVS_CORE_SCENARIO_FEDERATES_H
#define DEVS_CORE_SCENARIO_FEDERATES_H

#include "core/document/document.h"

enum { DEVS_MOST_FEDERATES = 4096 };

typedef struct devs_deployment {
    devs_entries paths;      /* of its models, as the keys */
    devs_texts command;      /* empty if it has none */
    devs_texts environment;  /* each is NAME=VALUE */
    const char *directory;   /* as it is written, or NULL */
    const char *host;        /* or NULL */
    bool has_external_model; /* once it is planned */
} devs_deployment;

typedef struct devs_scenario devs_scenario;

/* Reads the value of the key `federates`, which may be NULL. */
bool devs_read_federates(devs_scenario *scenario, const devs_item *federates);

bool devs_add_federate(devs_scenario *scenario, const char *name, devs_origin origin,
                       devs_deployment deployment);

/* These take a planned scenario. A federate that it does not have is none of these. */
bool devs_has_command(const devs_scenario *scenario, size_t federate);

/* Whether the federate is a program of the user's, and not `devsbus federate`. */
bool devs_is_program(const devs_scenario *scenario, size_t federate);

/* Whether it is a program with no command. */
bool devs_is_started_by_user(const devs_scenario *scenario, size_t federate);

#endif
