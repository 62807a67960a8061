/* Models that misbehave on purpose. */
#ifndef DEVS_TESTS_MODELS_STUNTS_H
#define DEVS_TESTS_MODELS_STUNTS_H

#include <devsbus/model.h>

void register_stunts(devs_registry *registry);
void register_crowd(devs_registry *registry);

#endif
