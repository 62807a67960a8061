/* The commands that start an agent on another host: ssh, and srun.
 *
 * Both start sh there with one fixed script, which every login shell quotes alike. That script reads a line
 * from standard input and runs it, and the line starts the agent. */
#ifndef DEVS_RUN_LAUNCH_HOSTS_LAUNCHERS_H
#define DEVS_RUN_LAUNCH_HOSTS_LAUNCHERS_H

#include "core/base/text.h"
#include "run/caller/options.h"

/* Each appends the words of its command. */
bool devs_add_ssh_command(devs_arena *arena, const devs_scenario_options *options, const char *host,
                          devs_texts *words);
bool devs_add_srun_command(devs_arena *arena, const char *federate, const char *node, devs_texts *words);

/* Writes the line that must come first on their standard input. `devsbus` is the option --remote-devsbus, or
 * NULL. */
bool devs_write_agent_line(devs_buffer *input, const char *devsbus, const char *federate);

#endif
