/* Files that models open by themselves. A name may have come over the bus, so whatever it leads to must lie
 * within this process's own folders. */
#ifndef DEVS_CORE_MODEL_FILE_PATH_H
#define DEVS_CORE_MODEL_FILE_PATH_H

#include "core/model/registry.h"

enum { DEVS_PATH_SIZE = 4096 };

/* Writes the absolute path of the file or folder to `path`, which has DEVS_PATH_SIZE bytes. Returns false,
 * and writes the reason there instead, if there is none. */
bool devs_registry_file_path(const devs_registry *registry, const char *name, char *path);

#endif
