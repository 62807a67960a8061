/* Turns a federate into the words, the environment and the directory with which it is started. */
#ifndef DEVS_RUN_LAUNCH_COMMANDS_H
#define DEVS_RUN_LAUNCH_COMMANDS_H

#include "core/platform/launch.h"
#include "core/scenario/scenario.h"

#include <sys/types.h>

/* What a process needs in order to join a run. */
typedef struct devs_invitation {
    const char *address;
    const char *keys; /* their folder, or NULL */
    double join_timeout;

    /* Only for `devsbus federate`. */
    pid_t parent;                /* or 0 for a supervisor */
    const devs_texts *folders;   /* of model libraries */
    const char *scenario_folder; /* or NULL */
    int warnings_descriptor;     /* or -1 */
} devs_invitation;

/* The federate's command, or else `devsbus federate`. */
bool devs_launch_of(const devs_scenario *scenario, uint32_t federate, const devs_invitation *invitation,
                    devs_launch *launch);

/* Where its process works. NULL for this process's own directory. */
const char *devs_directory_of(const devs_scenario *scenario, uint32_t federate);

/* The file that its command runs, as a path from that directory. NULL on failure. */
const char *devs_find_program(const devs_scenario *scenario, uint32_t federate);

/* The regular file that a word of its command names, as this process reaches it, or NULL. */
const char *devs_file_named(const devs_scenario *scenario, uint32_t federate, const char *word);

/* Those files, for all words of all commands, or only for the words that are relative paths. */
devs_texts devs_list_command_files(const devs_scenario *scenario, bool only_relative);

/* Refuses a program or a directory that is not there. Those of a federate with a host are not looked for. */
bool devs_check_commands(const devs_scenario *scenario);

#endif
