/* The command line: its subcommands, and the options as they were given. */
#ifndef DEVS_CLI_OPTIONS_H
#define DEVS_CLI_OPTIONS_H

#include "core/base/text.h"

#include <devsbus/federation.h>

typedef enum devs_subcommand_bit {
    DEVS_RUN = 1,
    DEVS_CONTROLLER = 2,
    DEVS_FEDERATE = 4,
    DEVS_CHECK = 8,
    DEVS_KEYGEN = 16,
    DEVS_COMPILE = 32,
    DEVS_SWEEP = 64,
    DEVS_JOIN = 128,
    DEVS_GRAPH = 256,
    DEVS_VIEW = 512,
    DEVS_NEW_PROJECT = 1024,
    DEVS_COMPLETION = 2048,
} devs_subcommand_bit;

/* An option as the library takes it: its name has no dashes, and a flag's value is NULL. */
typedef struct devs_given_option {
    const char *name;
    const char *value;
} devs_given_option;

/* A subcommand that is a client (client.h) passes its options on to the library. The members are those that
 * the command itself reads, and are NULL or false if they were not given. */
typedef struct devs_options {
    char *const *arguments; /* all of the command's, from its own name on */
    const char *operand;
    devs_texts operands; /* that one, and any others */
    DEVS_LIST(devs_given_option) given;
    struct devs_reporter *reporter; /* to the console, if the subcommand needs one */

    bool help;
    bool quiet;
    bool no_compose;
    devs_texts changes;
    devs_texts folders;
    const char *out;

    /* Of run and controller. */
    const char *trace;
    const char *live;
    const char *monitor_descriptor;

    /* Of federate. */
    const char *parent;

    /* Of compile, graph and view. */
    const char *emit;
    const char *coupled;
    const char *format;
    const char *depth;
    const char *report;
    const char *bus_log;
    const char *from;
    const char *until;
    const char *unit;
    const char *confidence;
    const char *encoding;
} devs_options;

typedef struct devs_subcommand {
    const char *name;
    devs_subcommand_bit bit;
    const char *operand;
    bool takes_many;
    const char *summary;
    const char *example;
    bool needs_reporter; /* it gives warnings or notices, and is no client */
    void (*run)(devs_arena *arena, const devs_options *options); /* its outcome is the arena's error */
} devs_subcommand;

extern const devs_subcommand devs_run_command;
extern const devs_subcommand devs_controller_command;
extern const devs_subcommand devs_federate_command;
extern const devs_subcommand devs_sweep_command;
extern const devs_subcommand devs_join_command;
extern const devs_subcommand devs_check_command;
extern const devs_subcommand devs_graph_command;
extern const devs_subcommand devs_view_command;
extern const devs_subcommand devs_compile_command;
extern const devs_subcommand devs_keygen_command;
extern const devs_subcommand devs_new_command;
extern const devs_subcommand devs_completion_command;

/* All of those, and then NULL. */
extern const devs_subcommand *const DEVS_SUBCOMMANDS[];

/* `arguments` are those after the command's name, and end with NULL. */
bool devs_parse_options(devs_arena *arena, const devs_subcommand *command, char *const *arguments,
                        devs_options *options);

/* The command line, as for a shell. */
const char *devs_format_command(devs_arena *arena, const devs_options *options);

/* Replaces this process with a new one that has the same command line. Returns the errno if that fails. */
int devs_repeat_command(devs_arena *arena, const devs_options *options);

#endif
