#include "cli/dispatch.h"

#include "cli/console.h"
#include "cli/help.h"
#include "core/base/suggestion.h"
#include "run/caller/reporter.h"

#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>

const devs_subcommand *const DEVS_SUBCOMMANDS[] = {&devs_run_command,
                                                   &devs_controller_command,
                                                   &devs_federate_command,
                                                   &devs_sweep_command,
                                                   &devs_join_command,
                                                   &devs_check_command,
                                                   &devs_graph_command,
                                                   &devs_view_command,
                                                   &devs_compile_command,
                                                   &devs_keygen_command,
                                                   &devs_new_command,
                                                   &devs_completion_command,
                                                   NULL};

static const devs_subcommand *find_command(const char *name, devs_error *error)
{
    devs_suggestion suggestion = {.wanted = name};
    for (size_t i = 0; DEVS_SUBCOMMANDS[i]; i++) {
        if (strcmp(DEVS_SUBCOMMANDS[i]->name, name) == 0)
            return DEVS_SUBCOMMANDS[i];
        devs_suggestion_offer(&suggestion, DEVS_SUBCOMMANDS[i]->name);
    }
    devs_error_set(error, DEVS_INVALID, DEVS_NOWHERE, "unknown command \"%s\"%s", name,
                   devs_suggestion_text(&suggestion));
    return NULL;
}

static void run_with_reporter(devs_arena *arena, const devs_subcommand *command, devs_options *options)
{
    devs_console console = devs_console_for(options);
    devs_reporter reporter;
    devs_reporter_open(&reporter, arena->error, devs_console_update, &console);
    reporter.quiet = options->quiet;
    options->reporter = &reporter;
    command->run(arena, options);
    options->reporter = NULL;
    devs_reporter_close(&reporter);
}

static void dispatch(devs_arena *arena, char *const *arguments, devs_options *options)
{
    bool help = strcmp(arguments[0], "--help") == 0 || strcmp(arguments[0], "-h") == 0 ||
                strcmp(arguments[0], "help") == 0;
    if (help && !arguments[1]) {
        devs_print_overview(stdout);
        return;
    }
    if (strcmp(arguments[0], "--version") == 0) {
        printf("devsbus %s\n", devs_version());
        return;
    }
    if (strcmp(arguments[0], "--man") == 0) {
        devs_print_man_page();
        return;
    }

    const devs_subcommand *command = find_command(arguments[help], arena->error);
    if (!command || (!help && !devs_parse_options(arena, command, arguments + 1, options)))
        return;

    options->arguments = arguments - 1;
    if (help || options->help)
        devs_print_help(command);
    else if (command->needs_reporter)
        run_with_reporter(arena, command, options);
    else
        command->run(arena, options);
}

int devs_main(int argc, char **argv, const devs_host *host)
{
    devs_become_command(host);
    devs_set_exit_handler(devs_exit_with);
    if (argc < 2) {
        devs_print_overview(stderr);
        return DEVS_INVALID;
    }

    /* A write that fails must end the run in good order, and not kill it. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);

    devs_error error = {0};
    devs_arena arena = {.error = &error};
    devs_options options = {0};
    dispatch(&arena, argv + 1, &options);
    if (fflush(stdout) != 0 || ferror(stdout))
        devs_error_set(&error, DEVS_FAILED, DEVS_NOWHERE, "cannot write to standard output: %s",
                       strerror(errno));

    devs_arena_release(&arena);
    return devs_print_outcome(error.status, error.message);
}
