#include "run/launch/hosts/hosts.h"

#include "proto/transport/address.h"
#include "run/caller/host.h"
#include "run/launch/hosts/addresses.h"
#include "run/launch/hosts/launchers.h"
#include "run/launch/hosts/request.h"
#include "run/launch/hosts/slurm.h"

#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>

enum { SSH_FAILURE = 255 };

/* ssh passes on no environment, and these bear on a federate's results. The Python package's command sets the
 * second under --resume. */
static const char *const PASSED_VARIABLES[] = {"PYTHONHASHSEED", "DEVSBUS_RESUMING"};

bool devs_uses_hosts(const devs_scenario *scenario, const devs_run_options *options)
{
    for (size_t i = 0; i < scenario->federates.count; i++)
        if (scenario->deployments.items[i].host)
            return true;
    return options->scenario.hosts.spread;
}

static bool check_options(const devs_run_options *options, devs_error *error)
{
    if (options->insecure)
        return DEVS_REFUSE(error, DEVS_NOWHERE,
                           "a run that starts federates on hosts always has keys; leave out --insecure");
    if (options->transport.value == DEVS_IPC || (options->bind && devs_address_file(options->bind)))
        return DEVS_REFUSE(error, DEVS_NOWHERE, "an ipc socket cannot reach other hosts; use tcp");
    return true;
}

static bool check_started_by_user(const devs_hosts *hosts, size_t federate)
{
    const devs_entry *entry = &hosts->scenario->federates.items[federate];
    devs_error *error = hosts->scenario->arena->error;
    if (hosts->scenario->deployments.items[federate].host)
        return DEVS_REFUSE(error, entry->origin,
                           "federate %s has a host, but no command to start its program there", entry->key);
    return hosts->options->keys || DEVS_REFUSE(error, entry->origin,
                                               "federate %s has no command, so you start it, and in a run "
                                               "over hosts it needs a key; make keys with "
                                               "\"devsbus keygen\", and give them as --keys",
                                               entry->key);
}

static bool list_nodes(devs_arena *arena, const devs_hosts_options *options, devs_texts *nodes)
{
    bool must_srun = options->launcher.value == DEVS_SRUN;
    if (options->launcher.text && !must_srun && !options->spread)
        return true;
    return devs_list_allocated_nodes(arena, nodes) &&
           (nodes->count > 0 || !(must_srun || options->spread) ||
            DEVS_REFUSE(arena->error, DEVS_NOWHERE,
                        "%s needs a Slurm allocation; run this under sbatch or salloc",
                        options->spread ? "--spread" : "--launcher srun"));
}

static bool choose_launcher(const devs_hosts *hosts, size_t federate, const devs_texts *nodes)
{
    const devs_optional *option = &hosts->options->scenario.hosts.launcher;
    const devs_entry *entry = &hosts->scenario->federates.items[federate];
    devs_placement *placement = &hosts->each[federate];
    bool is_node = false;
    for (size_t i = 0; i < nodes->count; i++)
        is_node |= strcmp(nodes->items[i], placement->host) == 0;

    placement->launcher = is_node && (!option->text || option->value == DEVS_SRUN) ? DEVS_SRUN : DEVS_SSH;
    return is_node || option->value != DEVS_SRUN ||
           DEVS_REFUSE(
               hosts->scenario->arena->error, entry->origin,
               "federate %s is on %s, which is not a node of the Slurm allocation, so srun cannot start it",
               entry->key, placement->host);
}

static bool place(const devs_hosts *hosts)
{
    const devs_scenario *scenario = hosts->scenario;
    const devs_hosts_options *options = &hosts->options->scenario.hosts;
    devs_texts nodes = {0};
    if (!list_nodes(scenario->arena, options, &nodes))
        return false;

    size_t dealt = 0;
    for (size_t i = 0; i < scenario->federates.count && devs_ok(scenario->arena->error); i++) {
        const char **host = &hosts->each[i].host;
        *host = scenario->deployments.items[i].host;
        if (devs_is_started_by_user(scenario, i))
            check_started_by_user(hosts, i);
        else if (!*host && options->spread && nodes.count > 0)
            *host = nodes.items[dealt++ % nodes.count];
        if (*host)
            choose_launcher(hosts, i, &nodes);
    }
    return devs_ok(scenario->arena->error);
}

static bool provide_keys(devs_hosts *hosts)
{
    devs_arena *arena = hosts->scenario->arena;
    const devs_entries *federates = &hosts->scenario->federates;
    const char *folder = hosts->options->keys;
    devs_texts made = {0};
    hosts->keys =
        folder ? devs_keys_of_controller(arena, folder, federates) : devs_keys_make(arena, federates, &made);
    for (size_t i = 0; hosts->keys && i < federates->count; i++)
        if (!devs_is_started_by_user(hosts->scenario, i))
            hosts->each[i].key =
                folder ? devs_keys_read_file(arena, folder, federates->items[i].key) : made.items[i];
    return devs_ok(arena->error);
}

const devs_hosts *devs_plan_hosts(const devs_scenario *scenario, const devs_run_options *options)
{
    devs_hosts *hosts = DEVS_NEW(scenario->arena, devs_hosts, 1);
    if (!hosts || !check_options(options, scenario->arena->error))
        return NULL;

    *hosts = (devs_hosts){.scenario = scenario,
                          .options = options,
                          .address = options->bind ? options->bind : devs_any_address(),
                          .each = DEVS_NEW(scenario->arena, devs_placement, scenario->federates.count)};
    return hosts->each && place(hosts) && provide_keys(hosts) ? hosts : NULL;
}

/* An ordinary federate on this host works where the run does, as it would in a run without hosts. */
static const char *directory_of(const devs_hosts *hosts, uint32_t federate, const char *scenario_folder)
{
    const devs_scenario *scenario = hosts->scenario;
    const char *directory = scenario->deployments.items[federate].directory;
    if (directory)
        return *directory == '/' ? directory
                                 : devs_format(scenario->arena, "%s/%s", scenario_folder, directory);
    return hosts->each[federate].host || devs_has_command(scenario, federate) ? scenario_folder : ".";
}

static bool fill_request(const devs_hosts *hosts, uint32_t federate, const devs_invitation *invitation,
                         devs_launch_request *request)
{
    devs_arena *arena = hosts->scenario->arena;
    const devs_deployment *deployment = &hosts->scenario->deployments.items[federate];
    request->key = hosts->each[federate].key;
    request->scenario_folder =
        devs_absolute_path(arena, invitation->scenario_folder ? invitation->scenario_folder : ".");
    request->directory =
        request->scenario_folder ? directory_of(hosts, federate, request->scenario_folder) : NULL;
    request->join_timeout = devs_copy_text(arena, devs_format_real(invitation->join_timeout).text);
    request->command = deployment->command;

    for (size_t i = 0; i < DEVS_COUNT(PASSED_VARIABLES); i++) {
        const char *value = getenv(PASSED_VARIABLES[i]);
        if (value)
            (void)DEVS_APPEND(arena, &request->environment,
                              devs_format(arena, "%s=%s", PASSED_VARIABLES[i], value));
    }
    for (size_t i = 0; i < deployment->environment.count; i++)
        (void)DEVS_APPEND(arena, &request->environment, deployment->environment.items[i]);

    if (hosts->each[federate].host && deployment->directory)
        (void)DEVS_APPEND(arena, &request->folders, request->directory);
    for (size_t i = 0; i < invitation->folders->count; i++)
        (void)DEVS_APPEND(arena, &request->folders, devs_absolute_path(arena, invitation->folders->items[i]));
    return devs_ok(arena->error);
}

static bool add_command(const devs_hosts *hosts, uint32_t federate, devs_texts *words, devs_buffer *input)
{
    devs_arena *arena = hosts->scenario->arena;
    const devs_scenario_options *options = &hosts->options->scenario;
    const devs_placement *placement = &hosts->each[federate];
    const char *name = hosts->scenario->federates.items[federate].key;
    if (!placement->host)
        return devs_add_own_command(arena, words) && DEVS_APPEND(arena, words, "federate") &&
               DEVS_APPEND(arena, words, name) && DEVS_APPEND(arena, words, "--agent");

    return devs_write_agent_line(input, options->hosts.devsbus, name) &&
           (placement->launcher == DEVS_SRUN ? devs_add_srun_command(arena, name, placement->host, words)
                                             : devs_add_ssh_command(arena, options, placement->host, words));
}

bool devs_agent_launch_of(const devs_hosts *hosts, uint32_t federate, const char *bound,
                          const devs_invitation *invitation, devs_launch *launch)
{
    devs_arena *arena = hosts->scenario->arena;
    devs_launch_request request = {0};
    devs_buffer input = {.arena = arena};
    *launch = (devs_launch){.is_detached = true};
    bool has_addresses = hosts->each[federate].host
                             ? devs_list_addresses(arena, bound, &request.addresses)
                             : DEVS_APPEND(arena, &request.addresses, invitation->address);
    if (!has_addresses || !fill_request(hosts, federate, invitation, &request) ||
        !add_command(hosts, federate, &launch->words, &input))
        return false;

    devs_write_launch_request(&input, &request);
    launch->input = input.items;
    launch->input_size = input.count;

    /* ssh does not pass BatchMode on to the ssh that it starts for a jump host. */
    return DEVS_APPEND(arena, &launch->environment, "SSH_ASKPASS_REQUIRE=never") && devs_ok(arena->error);
}

bool devs_ssh_has_failed(const devs_hosts *hosts, uint32_t federate, const devs_program_state *state)
{
    return hosts && hosts->each[federate].host && hosts->each[federate].launcher == DEVS_SSH &&
           WIFEXITED(state->status) && WEXITSTATUS(state->status) == SSH_FAILURE;
}

/* Behind a jump host or a proxy, which ssh calls UNKNOWN, every failure looks like that. */
bool devs_ssh_server_was_busy(const devs_program_state *state)
{
    return strstr(state->errors.text, "kex_exchange_identification") &&
           !strstr(state->errors.text, "UNKNOWN port 65535");
}
