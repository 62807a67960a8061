/* The model types that a run starts with, and where it looks for more. */
#ifndef DEVS_RUN_LAUNCH_REGISTRY_H
#define DEVS_RUN_LAUNCH_REGISTRY_H

#include "core/base/file.h"
#include "core/model/registry.h"
#include "core/scenario/scenario.h"

/* Registers the stock models, and sets where libraries are looked for: `folders`, those
 * of DEVSBUS_MODELS, that of `scenario` if it is not NULL, and those that came with the command. */
bool devs_open_registry(devs_registry *registry, devs_arena *arena, const devs_texts *folders,
                        const char *scenario);

/* Whether the registry has the type of every leaf. */
bool devs_knows_all_types(const devs_registry *registry, const devs_scenario *scenario);

/* Refuses an output that is the scenario at `path`, one of its data files, or one of its libraries. */
bool devs_protect_scenario(const devs_file *output, const char *path, const devs_scenario *scenario,
                           const devs_registry *registry);

#endif
