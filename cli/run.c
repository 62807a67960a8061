/* The subcommands run and controller. */
#include "cli/client.h"

#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* `standard` is the descriptor that "-" stands for. */
static bool is_terminal(const char *path, int standard)
{
    struct stat status;
    if (!path || strcmp(path, "-") == 0)
        return path && isatty(standard);
    if (stat(path, &status) != 0 || !S_ISCHR(status.st_mode))
        return false;

    int descriptor = open(path, O_RDONLY | O_NONBLOCK | O_NOCTTY | O_CLOEXEC);
    if (descriptor < 0)
        return false;
    bool is_one = isatty(descriptor);
    close(descriptor);
    return is_one;
}

static void run_with(devs_arena *arena, const devs_options *options, devs_status (*run)(devs_federation *))
{
    devs_client client;
    if (!devs_client_open_federation(&client, arena, options, options->operand))
        return;

    /* A progress line would wipe out what is being typed, or the rows as they come. */
    if (is_terminal(options->live, STDIN_FILENO) || is_terminal(options->trace, STDOUT_FILENO))
        client.console.on_terminal = false;

    devs_federation_set(client.federation, "command-line", devs_format_command(arena, options));
    devs_client_close(&client, run(client.federation));
}

static void run_all(devs_arena *arena, const devs_options *options)
{
    run_with(arena, options, devs_federation_run);
}

static void run_controller(devs_arena *arena, const devs_options *options)
{
    run_with(arena, options, devs_federation_run_controller);
}

const devs_subcommand devs_run_command = {
    .name = "run",
    .bit = DEVS_RUN,
    .operand = "SCENARIO",
    .summary = "Run a scenario on this host: the controller and every federate",
    .example = "devsbus run ef_pel.yaml --trace trace.csv --set ef.transducer.jobs=500",
    .run = run_all,
};

const devs_subcommand devs_controller_command = {
    .name = "controller",
    .bit = DEVS_CONTROLLER,
    .operand = "SCENARIO",
    .summary = "Run the bus for federates that are started elsewhere",
    .example = "devsbus controller ef_pel.yaml --bind " DEVS_DEFAULT_ADDRESS,
    .run = run_controller,
};
