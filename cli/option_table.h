/* Every option in one table, from which parsing, help, the man page and completion all come. */
#ifndef DEVS_CLI_OPTION_TABLE_H
#define DEVS_CLI_OPTION_TABLE_H

#include "cli/options.h"

typedef enum devs_option_form {
    DEVS_FLAG_OPTION,
    DEVS_TEXT_OPTION,
    DEVS_REPEATED_OPTION,
} devs_option_form;

/* The offset of an option that has no member in devs_options. */
#define DEVS_ONLY_PASSED_ON SIZE_MAX

typedef struct devs_option {
    const char *name;
    const char *argument;
    devs_option_form form;
    unsigned commands;
    size_t offset;    /* in devs_options */
    const char *help; /* NULL for one that only devsbus itself passes */
} devs_option;

/* It ends with a NULL name. */
extern const devs_option DEVS_OPTIONS[];

/* The options that users may give the command: the first after NULL, and NULL after the last. */
const devs_option *devs_next_option(const devs_subcommand *command, const devs_option *previous);

/* "--out" for "-o". Any other name is left as it is. */
const char *devs_long_name(const char *name);

/* Each is NULL if the option has none. Choices are separated by spaces. */
const char *devs_short_name(const devs_option *option);
const char *devs_option_choices(const devs_option *option);

#endif
