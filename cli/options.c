#include "cli/options.h"

#include "cli/option_table.h"
#include "core/base/suggestion.h"
#include "core/base/text.h"
#include "run/caller/host.h"
#include "run/caller/options.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

static const devs_option *find(const devs_subcommand *command, const char *name, devs_error *error)
{
    bool elsewhere = false;
    devs_suggestion suggestion = {.wanted = name + strspn(name, "-")};
    for (const devs_option *entry = DEVS_OPTIONS; entry->name; entry++) {
        if (strcmp(entry->name, name) == 0 && (entry->commands & command->bit))
            return entry;
        elsewhere |= strcmp(entry->name, name) == 0;
        if (entry->help && (entry->commands & command->bit))
            devs_suggestion_offer(&suggestion, entry->name + 2);
    }

    devs_error_set(error, DEVS_INVALID, DEVS_NOWHERE, "%s has no option %s; ", command->name, name);
    if (!elsewhere && suggestion.distance <= 2 && strlen(suggestion.wanted) > 2)
        devs_error_append(error, "did you mean --%s?", suggestion.nearest);
    else
        devs_error_append(error, "see \"devsbus %s --help\"", command->name);
    return NULL;
}

static bool store(devs_arena *arena, const devs_option *entry, const char *value, devs_options *options)
{
    bool is_flag = entry->form == DEVS_FLAG_OPTION;
    if (is_flag && value)
        return DEVS_REFUSE(arena->error, DEVS_NOWHERE, "%s takes no value", entry->name);
    if (!is_flag && (!value || *value == '\0'))
        return DEVS_REFUSE(arena->error, DEVS_NOWHERE, "%s needs a value: %s %s", entry->name, entry->name,
                           entry->argument);

    bool is_own = entry->offset == offsetof(devs_options, monitor_descriptor);
    if (!is_own &&
        !DEVS_APPEND(arena, &options->given, ((devs_given_option){entry->name + strlen("--"), value})))
        return false;
    if (entry->offset == DEVS_ONLY_PASSED_ON)
        return true;

    void *member = (char *)options + entry->offset;
    if (entry->form == DEVS_REPEATED_OPTION)
        return DEVS_APPEND(arena, (devs_texts *)member, value);
    if (is_flag)
        *(bool *)member = true;
    else
        *(const char **)member = value;
    return true;
}

/* Returns the last argument that the option used, or NULL. */
static char *const *parse_option(devs_arena *arena, const devs_subcommand *command, char *const *argument,
                                 devs_options *options)
{
    const char *equals = strchr(*argument, '=');
    const char *name = devs_copy_span(arena, *argument, strcspn(*argument, "="));
    const devs_option *entry = name ? find(command, devs_long_name(name), arena->error) : NULL;
    if (!entry)
        return NULL;

    const char *value = equals ? equals + 1 : NULL;
    if (!equals && entry->form != DEVS_FLAG_OPTION && argument[1] && strncmp(argument[1], "--", 2) != 0)
        value = *++argument;
    return store(arena, entry, value, options) ? argument : NULL;
}

bool devs_parse_options(devs_arena *arena, const devs_subcommand *command, char *const *arguments,
                        devs_options *options)
{
    *options = (devs_options){0};
    bool only_operands = false;
    for (char *const *argument = arguments; *argument; argument++) {
        if (!only_operands && strcmp(*argument, "--") == 0)
            only_operands = true;
        else if (!only_operands && **argument == '-')
            argument = parse_option(arena, command, argument, options);
        else if (options->operand && !command->takes_many)
            return DEVS_REFUSE(arena->error, DEVS_NOWHERE, "%s takes one %s, and \"%s\" is a second",
                               command->name, command->operand, *argument);
        else if (DEVS_APPEND(arena, &options->operands, *argument))
            options->operand = options->operands.items[0];

        if (!argument)
            return false;
    }

    if (!options->operand && !options->help)
        return DEVS_REFUSE(arena->error, DEVS_NOWHERE, "%s needs %s%s, as in: %s", command->name,
                           command->takes_many        ? ""
                           : *command->operand == 'E' ? "an "
                                                      : "a ",
                           command->operand, command->example);
    return true;
}

const char *devs_format_command(devs_arena *arena, const devs_options *options)
{
    devs_buffer text = {.arena = arena};
    devs_write_text(&text, "devsbus");
    for (char *const *argument = options->arguments + 1; *argument; argument++)
        devs_write_format(&text, " %s", devs_quote_word(arena, *argument));
    return devs_buffer_text(&text);
}

int devs_repeat_command(devs_arena *arena, const devs_options *options)
{
    fflush(NULL);
    char *const *argument = options->arguments;
    devs_texts words = {0};
    bool is_whole = devs_add_own_command(arena, &words);
    do
        is_whole = is_whole && DEVS_APPEND(arena, &words, *++argument);
    while (is_whole && *argument);
    if (is_whole)
        execv(words.items[0], (void *)words.items);
    return errno;
}
