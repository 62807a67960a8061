/* The keys "inputs" and "outputs" of an external model. */
#ifndef DEVS_CORE_SCENARIO_DECLARED_PORTS_H
#define DEVS_CORE_SCENARIO_DECLARED_PORTS_H

#include "core/model/component.h"

/* Makes the leaf external if `model`, its mapping in the scenario, says so. With `has_libraries`, a model
 * that declares no port is left alone, since a library may have a type of the same name. */
bool devs_read_declared_ports(devs_definition *leaf, const devs_item *model, bool has_libraries);

#endif
