/* External models: those that a program of the user's runs, with the ports that the scenario declares. */
#ifndef DEVS_CORE_MODEL_EXTERNAL_H
#define DEVS_CORE_MODEL_EXTERNAL_H

#include "core/model/model.h"

#define DEVS_EXTERNAL_TYPE "external"

/* The state of an external model in its program begins with this. A program starts within the model's first
 * step, so it may read parameters at any time. */
typedef struct devs_external_state {
    bool *was_read; /* by parameter */
} devs_external_state;

/* The type of an external leaf. Unless the registry is a program's, it is a stand-in that can be assembled
 * and started, and fails at its first step. */
const devs_type *devs_external_type(const devs_registry *registry, const devs_definition *leaf);

/* As the model starts: accepts every parameter that it was given. */
void devs_accept_all_parameters(devs_model *model);

#endif
