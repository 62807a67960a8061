/* A model type, and lists of types by name. */
#ifndef DEVS_CORE_MODEL_TYPE_H
#define DEVS_CORE_MODEL_TYPE_H

#include "core/base/text.h"
#include "core/model/ports.h"

#include <devsbus/atomic.h>
#include <devsbus/compiled.h>
#include <devsbus/converter.h>
#include <devsbus/coupled.h>
#include <devsbus/event.h>
#include <devsbus/process.h>

typedef enum devs_formalism {
    DEVS_ATOMIC,
    DEVS_PROCESS,
    DEVS_COMPOSED,
    DEVS_COUPLED,
    DEVS_FOREIGN,           /* event-oriented, with a simulator of its own */
    DEVS_DYNAMIC_SIMULATOR, /* stands for the leaves that an executive adds */
} devs_formalism;

#define DEVS_LAST_FORMALISM DEVS_DYNAMIC_SIMULATOR

typedef struct devs_derivation devs_derivation;

typedef struct devs_type {
    const char *name;
    devs_formalism formalism;
    bool is_event_oriented; /* `internal` sends, and `output` and `advance` are unused */
    devs_interface interface;
    union {
        devs_atomic_type atomic; /* with none of its four functions NULL */
        devs_process_type process;
        devsif_composed_type composed;
        devs_coupled_type coupled;
    };
    uint64_t fingerprint;    /* of its DEVSIF source, or 0 */
    bool is_stock;           /* so a user's type of the same name replaces it */
    const char *own_process; /* NULL, or why it needs a process of its own, which may be empty */

    /* Of a type whose ports depend on its parameters. */
    devs_derivation *derivation;
    devs_texts port_parameters; /* which count as read when the model starts */
    bool is_being_derived;

    /* Of a foreign type. */
    bool checks_process;
    const devs_converter_type *converter;
    const char *model;
    void *found;
} devs_type;

typedef struct devs_named_type {
    const char *name;
    devs_type *type;
} devs_named_type;

/* A list, which starts zeroed. */
typedef struct devs_types {
    devs_named_type *items;
    size_t count;
    size_t capacity;
    devs_index index;
} devs_types;

/* NULL if there is none. */
devs_type *devs_types_find(const devs_types *types, const char *name);

/* The new entry hides an earlier one of that name. `type` is NULL when a converter replaces a stock type. */
bool devs_types_append(devs_arena *arena, devs_types *types, const char *name, devs_type *type);

#endif
