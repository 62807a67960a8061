/* An agent is the process that starts one federate on its host for a run, as `devsbus federate NAME --agent`.
 * It reads a request from standard input, and ends the federate when that input closes. So nothing outlives
 * the run's connection to the host. */
#ifndef DEVS_RUN_LAUNCH_HOSTS_AGENT_H
#define DEVS_RUN_LAUNCH_HOSTS_AGENT_H

#include "run/caller/reporter.h"

/* Ends this process with the federate's status. Returns only if it cannot start the federate. */
void devs_run_agent(devs_arena *arena, const char *federate, const devs_reporter *reporter);

/* The federate's status, from that of its agent or of the agent's launcher. Both are as waitpid gives them.
 */
int devs_status_behind_agent(int status);

#endif
