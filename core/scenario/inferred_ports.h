/* The ports of a model whose type is not known here, as far as its couplings show them. */
#ifndef DEVS_CORE_SCENARIO_INFERRED_PORTS_H
#define DEVS_CORE_SCENARIO_INFERRED_PORTS_H

#include "core/scenario/scenario.h"

/* `interfaces` has an item for each leaf of the planned scenario. This fills in those that are NULL. */
bool devs_infer_ports(const devs_scenario *scenario, const devs_interface **interfaces);

#endif
