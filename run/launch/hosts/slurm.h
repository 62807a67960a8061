/* The Slurm allocation that this process is in. */
#ifndef DEVS_RUN_LAUNCH_HOSTS_SLURM_H
#define DEVS_RUN_LAUNCH_HOSTS_SLURM_H

#include "core/model/registry.h"

/* Lists its nodes. There are none outside an allocation. */
bool devs_list_allocated_nodes(devs_arena *arena, devs_texts *nodes);

#endif
