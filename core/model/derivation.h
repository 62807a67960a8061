/* Types whose ports depend on their parameters. Each distinct set of ports becomes a type of its own, so
 * nothing else in a run knows that ports were derived. */
#ifndef DEVS_CORE_MODEL_DERIVATION_H
#define DEVS_CORE_MODEL_DERIVATION_H

#include "core/model/type.h"

struct devs_definition;

/* With `counts_as_read`, a parameter that `derive` reads is not refused as unknown when the model starts. */
devs_derivation *devs_derivation_new(devs_arena *arena, devs_ports_function *derive, bool counts_as_read);

/* The type that `base`, which has a derivation, has with the leaf's parameters. It lasts as long as the
 * registry. */
const devs_type *devs_derive_type(const devs_registry *registry, const devs_type *base,
                                  const struct devs_definition *leaf, const char *path, devs_error *error);

#endif
