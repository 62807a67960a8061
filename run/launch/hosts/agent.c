#include "run/launch/hosts/agent.h"

#include "core/platform/supervisor.h"
#include "proto/transport/keys.h"
#include "run/launch/commands.h"
#include "run/launch/hosts/addresses.h"
#include "run/launch/hosts/request.h"

#include <errno.h>
#include <math.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum { CHECK_MILLISECONDS = 20 };

/* As a shell does, an agent exits with this plus the number of a signal that has killed its federate. */
enum { SIGNAL_STATUS = 128 };

static const double LONGEST_PROBE_SECONDS = 10;

static bool enter_directory(devs_error *error, const char *directory)
{
    return chdir(directory) == 0 || DEVS_FAIL(error,
                                              "cannot enter the folder %s on this host: %s; make it, or name "
                                              "another as the federate's \"directory\"",
                                              directory, strerror(errno));
}

/* Returns its file, which is alone in a new, private folder. */
static const char *store_key(devs_arena *arena, const char *federate, const char *key, const char **folder)
{
    const char *base = devs_absolute_path(arena, devs_temporary_folder());
    char *made = base ? devs_format(arena, "%s/devsbus-XXXXXX", base) : NULL;
    if (!made || !mkdtemp(made)) {
        devs_error_set(arena->error, DEVS_FAILED, DEVS_NOWHERE, "cannot make a folder for the key in %s: %s",
                       devs_temporary_folder(), strerror(errno));
        return NULL;
    }

    const char *file = devs_keys_write_file(arena, made, federate, key);
    if (!file)
        rmdir(made);
    *folder = made;
    return file;
}

/* The supervisor removes the key, since it outlives even an agent that is killed. */
static bool start(devs_arena *arena, const char *federate, const devs_launch_request *request,
                  devs_invitation *invitation, devs_supervisor *supervisor)
{
    devs_scenario scenario = {.arena = arena};
    devs_deployment deployment = {
        .command = request->command, .environment = request->environment, .directory = request->directory};
    const char *key_file = store_key(arena, federate, request->key, &invitation->keys);
    if (!key_file)
        return false;

    devs_launch launch;
    if (devs_add_federate(&scenario, federate, DEVS_NOWHERE, deployment) &&
        devs_launch_of(&scenario, 0, invitation, &launch)) {
        launch.temporary_file = key_file;
        launch.temporary_folder = invitation->keys;
        if (devs_supervisor_start(supervisor, arena, &launch, NULL))
            return true;
    }
    unlink(key_file);
    rmdir(invitation->keys);
    return false;
}

/* Keeps the folders that this host has, and finds the address at which it reaches the controller. */
static bool make_invitation(devs_arena *arena, devs_launch_request *request, devs_invitation *invitation)
{
    size_t count = 0;
    for (size_t i = 0; i < request->folders.count; i++)
        if (access(request->folders.items[i], X_OK) == 0)
            request->folders.items[count++] = request->folders.items[i];
    request->folders.count = count;

    *invitation = (devs_invitation){.folders = &request->folders,
                                    .scenario_folder = access(request->scenario_folder, X_OK) == 0
                                                           ? request->scenario_folder
                                                           : request->directory,
                                    .warnings_descriptor = -1};
    if (devs_parse_real(request->join_timeout, &invitation->join_timeout))
        return DEVS_FAIL(arena->error, "the launch request has no valid join timeout");

    double seconds = fmin(invitation->join_timeout / 6, LONGEST_PROBE_SECONDS);
    invitation->address = devs_find_reachable(arena, &request->addresses, seconds);
    return invitation->address != NULL;
}

static void await_end(devs_supervisor *supervisor, const devs_reporter *reporter)
{
    while (!devs_supervisor_reap(supervisor, false)) {
        struct pollfd input = {.fd = STDIN_FILENO, .events = POLLIN};
        if (poll(&input, 1, CHECK_MILLISECONDS) > 0 || reporter->interruption) {
            devs_supervisor_stop(supervisor);
            devs_supervisor_reap(supervisor, true);
        }
    }
}

void devs_run_agent(devs_arena *arena, const char *federate, const devs_reporter *reporter)
{
    devs_launch_request request = {0};
    devs_invitation invitation;
    devs_supervisor supervisor = {0};
    if (!devs_check_name(federate, "federate", DEVS_NOWHERE, arena->error) ||
        !devs_read_launch_request(arena, STDIN_FILENO, &request) ||
        !enter_directory(arena->error, request.directory) || !make_invitation(arena, &request, &invitation) ||
        !start(arena, federate, &request, &invitation, &supervisor))
        return;

    await_end(&supervisor, reporter);
    int status = supervisor.state->status;
    if (supervisor.state->start_failure)
        devs_error_set(arena->error, DEVS_FAILED, DEVS_NOWHERE, "cannot start the federate's program: %s",
                       strerror(supervisor.state->start_failure));
    else
        devs_exit_child(WIFSIGNALED(status) ? SIGNAL_STATUS + WTERMSIG(status) : WEXITSTATUS(status));
}

/* The usual fatal signals have the numbers up to SIGTERM's, so a higher status is taken for the program's
 * own. A federate that is told to stop exits by itself with the status that SIGINT would give. */
int devs_status_behind_agent(int status)
{
    int number = WIFEXITED(status) ? WEXITSTATUS(status) - SIGNAL_STATUS : 0;
    return number > 0 && number <= SIGTERM && number != SIGINT ? W_EXITCODE(0, number) : status;
}
