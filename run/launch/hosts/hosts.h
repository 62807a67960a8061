/* A run that has federates on other hosts. It has keys, and starts each federate through an agent: by ssh, by
 * srun, or directly if the federate is on this host. */
#ifndef DEVS_RUN_LAUNCH_HOSTS_HOSTS_H
#define DEVS_RUN_LAUNCH_HOSTS_HOSTS_H

#include "core/platform/supervisor.h"
#include "proto/transport/keys.h"
#include "run/caller/options.h"
#include "run/launch/commands.h"

typedef struct devs_placement {
    const char *host; /* NULL for this one */
    devs_launcher_option launcher;
    const char *key; /* the content of its file */
} devs_placement;

typedef struct devs_hosts {
    const devs_scenario *scenario;
    const devs_run_options *options;
    const char *address;   /* for the controller to bind */
    const devs_keys *keys; /* the controller's */
    devs_placement *each;  /* by federate */
} devs_hosts;

bool devs_uses_hosts(const devs_scenario *scenario, const devs_run_options *options);

/* Places the federates, and makes or reads the keys. It contacts no host. NULL on failure. */
const devs_hosts *devs_plan_hosts(const devs_scenario *scenario, const devs_run_options *options);

/* The command that starts the federate's agent, and its input. `bound` is where the controller listens. */
bool devs_agent_launch_of(const devs_hosts *hosts, uint32_t federate, const char *bound,
                          const devs_invitation *invitation, devs_launch *launch);

/* Whether the federate's ssh has ended for a reason of its own. `hosts` may be NULL. */
bool devs_ssh_has_failed(const devs_hosts *hosts, uint32_t federate, const devs_program_state *state);

/* Whether that reason is a server that hung up at once, as one does that has too many logins under way. */
bool devs_ssh_server_was_busy(const devs_program_state *state);

#endif
