/* The model types that a run knows, and the libraries that they came from. */
#ifndef DEVS_CORE_MODEL_REGISTRY_H
#define DEVS_CORE_MODEL_REGISTRY_H

#include "core/model/type.h"

/* A registered converter, and a type for each of its models that has been asked for. */
typedef struct devs_type_family {
    devs_converter_type converter;
    bool is_stock;
    bool checks_process;
    const char *own_process;     /* of all its types */
    devs_ports_function *derive; /* likewise */
    devs_arena *arena;
    devs_types types; /* by the value of "model" */
} devs_type_family;

/* A library that a scenario names under `load`. */
typedef struct devs_library_name {
    const char *name;
    devs_origin origin;
} devs_library_name;

typedef DEVS_LIST(devs_library_name) devs_library_names;

/* Start one as `{.arena = arena}`. */
struct devs_registry {
    devs_arena *arena;
    devs_types types;
    DEVS_LIST(devs_type_family *) families;
    devs_texts folders;          /* where libraries are looked for */
    const char *scenario_folder; /* or NULL */
    DEVS_LIST(void *) libraries;
    devs_library_names missing;
    uint64_t claimed; /* the fingerprint of the type that is about to be registered */

    const devs_converter_type *external; /* in a program, what runs the external models. Otherwise NULL */

    /* Compiles a .devsif file to a library, and returns its path. Set it before loading libraries. */
    const char *(*compile)(devs_arena *arena, const char *file, devs_origin origin, bool composes);
    devs_texts prepared; /* the file of each library, or NULL, once they have been prepared */
};

/* Marks every type that has been registered so far as a stock type. */
void devs_registry_mark_stock(devs_registry *registry);

/* Says that a registered converter finds out by itself whether a model can share its process. A model that
 * cannot be moved to another process is then left to that check, and is not refused. */
void devs_registry_mark_checks_process(devs_registry *registry, const char *converter);

/* From a converter's `describe`: as devs_require_own_process, for that one model. */
void devs_describe_own_process(devs_description *description, const char *reason);

/* Likewise as devs_derive_ports, but the parameters that `derive` reads must be read again as the model
 * starts. */
void devs_describe_ports(devs_description *description, devs_ports_function *derive);

/* NULL if there is none. */
const devs_type *devs_registry_find(const devs_registry *registry, const char *name);

/* A leaf's type, which may be one of a converter's, with the ports that its parameters give it. If there is
 * none, `error` says why, and blames a missing library if there is one. */
struct devs_definition;
const devs_type *devs_registry_resolve(const devs_registry *registry, const devs_component *leaf,
                                       devs_error *error);

/* Whether it is one of the converters that the Python package brings. */
bool devs_is_python_type(const char *name);

bool devs_registry_add_folder(devs_registry *registry, const char *folder);

/* Adds the scenario's folder. */
bool devs_registry_add_folder_of(devs_registry *registry, const char *file);

/* NULL if it is in none of the folders. */
const char *devs_registry_find_library(const devs_registry *registry, const devs_library_name *library);

/* Refuses a library that is in none of the folders. Loads nothing. */
bool devs_registry_locate(const devs_registry *registry, const devs_library_names *names);

/* Whether it is NAME or NAME.devsif. */
bool devs_is_library_name(const char *name);

/* Unloads the libraries, after which no type may be used. */
void devs_registry_close(devs_registry *registry);

#endif
