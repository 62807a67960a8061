/* All the processes below this one, wherever they have moved: to another process group, or a new session.
 * Nothing here allocates, so a child that was forked from several threads may call it. */
#ifndef DEVS_CORE_PLATFORM_DESCENDANTS_H
#define DEVS_CORE_PLATFORM_DESCENDANTS_H

/* From now on, a descendant whose parent ends becomes a child of this process. */
void devs_adopt_orphans(void);

void devs_signal_descendants(int signal);

#endif
