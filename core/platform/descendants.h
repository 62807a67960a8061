/* All the processes below this one, wherever they have moved: to another process group, or a new session.
 * Nothing here allocates, so a child that was forked from several threads may call it. */
#ifndef DEVS_CORE_PLATFORM_DESCENDANTS_H
#define DEVS_CORE_PLATFORM_DESCENDANTS_H

#include <stdbool.h>
#include <sys/types.h>

/* From now on, a descendant whose parent ends becomes a child of this process. */
void devs_adopt_orphans(void);

/* A child that has ended, which is left to be reaped. 0 if all still run, and -1 if there are none. */
pid_t devs_find_ended_child(void);

/* Reaps the children that have ended, and returns true if any is left. */
typedef bool devs_reaper(void *context);

/* False if a child is left after that time. */
bool devs_await_children(devs_reaper *reap, void *context, double seconds);

/* Sends them SIGTERM, and soon afterwards SIGKILL, and waits until they have gone or it is clear that they
 * will not. `known` is a child to kill even if /proc does not show it, or 0. */
void devs_end_descendants(devs_reaper *reap, void *context, pid_t known);

#endif
