/* The keys that authenticate and encrypt connections, and the folder that holds them: controller.key, and
 * federate.NAME.key for each federate. A file has its owner's secret key and the public keys of the other
 * side, so a host needs only its own file. The primary transport implements these functions. */
#ifndef DEVS_PROTO_TRANSPORT_KEYS_H
#define DEVS_PROTO_TRANSPORT_KEYS_H

#include "core/document/document.h"
#include "core/model/registry.h"

#define DEVS_CONTROLLER_KEY "controller.key"

typedef struct devs_keys devs_keys;

/* Writes new keys for the controller and for `federates`. It overwrites nothing, and leaves nothing
 * if it fails. */
bool devs_keys_generate(devs_arena *arena, const char *folder, const devs_entries *federates);

/* Makes new keys in memory, and returns the controller's, or NULL. `texts` starts empty, and gets the content
 * of each federate's file. */
const devs_keys *devs_keys_make(devs_arena *arena, const devs_entries *federates, devs_texts *texts);

/* Writes a new, private file of that content in `folder`. Returns its path, or NULL. */
const char *devs_keys_write_file(devs_arena *arena, const char *folder, const char *federate,
                                 const char *text);

/* The content of a federate's file, which is checked, or NULL. */
const char *devs_keys_read_file(devs_arena *arena, const char *folder, const char *federate);

/* Both refuse a file that other users can read, and are NULL on failure. */
const devs_keys *devs_keys_of_controller(devs_arena *arena, const char *folder,
                                         const devs_entries *federates);
const devs_keys *devs_keys_of_federate(devs_arena *arena, const char *folder, const char *name);

#endif
