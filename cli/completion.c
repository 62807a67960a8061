/* Writes a shell's completion script from the table of options. */
#include "cli/option_table.h"
#include "core/base/suggestion.h"
#include "core/base/text.h"
#include "run/caller/options.h"

#include <stdio.h>
#include <string.h>

/* What may follow an option or a command. It is free text if none is set. */
typedef struct candidates {
    const char *words;
    bool files;
    bool folders;
} candidates;

static candidates of_option(const devs_option *option)
{
    return (candidates){.words = devs_option_choices(option),
                        .files =
                            strcmp(option->argument, "FILE") == 0 || strcmp(option->argument, "PATH") == 0,
                        .folders = strcmp(option->argument, "DIR") == 0};
}

static candidates of_operand(const devs_subcommand *command)
{
    if (command == &devs_completion_command)
        return (candidates){.words = "bash zsh fish"};
    return (candidates){.files = strcmp(command->operand, "NAME") != 0};
}

static void print_bash_action(candidates offered)
{
    if (offered.words)
        printf("words='%s' ;;\n", offered.words);
    else
        printf("%s;;\n", offered.files     ? "compopt -o default "
                         : offered.folders ? "compopt -o dirnames "
                                           : "");
}

static void print_bash_command(const devs_subcommand *command)
{
    for (const devs_option *option = NULL; (option = devs_next_option(command, option));) {
        if (option->form == DEVS_FLAG_OPTION)
            continue;
        printf("    '%s %s '*", command->name, option->name);
        if (devs_short_name(option))
            printf(" | '%s %s '*", command->name, devs_short_name(option));
        printf(") ");
        print_bash_action(of_option(option));
    }

    printf("    '%s '*' dash') words='", command->name);
    for (const devs_option *option = NULL; (option = devs_next_option(command, option));)
        printf(" %s", option->name);
    printf("' ;;\n    '%s '*) ", command->name);
    print_bash_action(of_operand(command));
}

/* Bash makes a word of the "=" in --engine=eventlist. */
static void print_bash(devs_arena *arena)
{
    puts("_devsbus() {\n"
         "    local command=${COMP_WORDS[1]} word=$2 previous=$3 start='' words=''\n"
         "    [[ $previous != = ]] || previous=${COMP_WORDS[COMP_CWORD - 2]}\n"
         "    [[ $word != -* ]] || start=dash\n"
         "    ((COMP_CWORD > 1)) || command=help\n"
         "    case \"$command $previous $start\" in");
    printf("    'help '*) words='--help --version");
    for (const devs_subcommand *const *command = DEVS_SUBCOMMANDS; *command; command++)
        printf(" %s", (*command)->name);
    puts("' ;;");
    for (const devs_subcommand *const *command = DEVS_SUBCOMMANDS; *command; command++)
        print_bash_command(*command);
    puts("    esac\n    mapfile -t COMPREPLY < <(compgen -W \"$words\" -- \"$word\")\n}\ncomplete -F "
         "_devsbus devsbus");
}

static const char *zsh_action(devs_arena *arena, candidates offered)
{
    if (offered.words)
        return devs_format(arena, "(%s)", offered.words);
    return offered.files ? "_files" : offered.folders ? "_files -/" : " ";
}

static void print_word(devs_arena *arena, const char *word)
{
    printf(" %s", devs_quote_word(arena, word ? word : ""));
}

/* A colon would end the argument's name, so [HOST:]PORT has it escaped. */
static void print_zsh_option(devs_arena *arena, const devs_option *option, const char *name)
{
    devs_buffer text = {.arena = arena};
    bool is_flag = option->form == DEVS_FLAG_OPTION;
    devs_write_format(&text, "%s%s%s[%s]%s", option->form == DEVS_REPEATED_OPTION ? "*" : "", name,
                      is_flag || name != option->name ? "" : "=", option->help, is_flag ? "" : ":");
    for (const char *next = option->argument; *next; next++)
        devs_write_format(&text, "%s%c", *next == ':' ? "\\" : "", *next);
    const char *action = is_flag ? NULL : zsh_action(arena, of_option(option));
    if (action)
        devs_write_format(&text, ":%s", action);
    printf(" \\\n       ");
    print_word(arena, devs_buffer_text(&text));
}

static void print_zsh(devs_arena *arena)
{
    printf("#compdef devsbus\n_devsbus() {\n    local -a subcommands=(");
    for (const devs_subcommand *const *command = DEVS_SUBCOMMANDS; *command; command++)
        print_word(arena, devs_format(arena, "%s:%s", (*command)->name, (*command)->summary));
    puts(")\n    if ((CURRENT == 2)); then\n        _describe command subcommands\n        return\n    fi\n"
         "    shift words\n    ((CURRENT--))\n    case $words[1] in");

    for (const devs_subcommand *const *command = DEVS_SUBCOMMANDS; *command; command++) {
        const char *action = zsh_action(arena, of_operand(*command));
        printf("    %s) _arguments '%s:%s:%s'", (*command)->name, (*command)->takes_many ? "*" : "1",
               (*command)->operand, action ? action : "");
        for (const devs_option *option = NULL; (option = devs_next_option(*command, option));) {
            print_zsh_option(arena, option, option->name);
            if (devs_short_name(option))
                print_zsh_option(arena, option, devs_short_name(option));
        }
        puts(" ;;");
    }
    puts("    esac\n}\nif [[ $funcstack[1] == _devsbus ]]; then _devsbus \"$@\"; else compdef _devsbus "
         "devsbus; fi");
}

static void print_fish_action(candidates offered)
{
    if (offered.words || offered.folders)
        printf(" -f -a '%s'", offered.words ? offered.words : "(__fish_complete_directories)");
    else
        printf(offered.files ? " -F" : " -f");
}

static void print_fish_command(devs_arena *arena, const devs_subcommand *command)
{
    printf("complete -c devsbus -n __fish_use_subcommand -f -a %s -d", command->name);
    print_word(arena, command->summary);
    printf("\ncomplete -c devsbus -n '__fish_seen_subcommand_from %s'", command->name);
    print_fish_action(of_operand(command));

    for (const devs_option *option = NULL; (option = devs_next_option(command, option));) {
        printf("\ncomplete -c devsbus -n '__fish_seen_subcommand_from %s' -l %s", command->name,
               option->name + 2);
        if (devs_short_name(option))
            printf(" -s %s", devs_short_name(option) + 1);
        if (option->form != DEVS_FLAG_OPTION) {
            printf(" -r");
            print_fish_action(of_option(option));
        }
        printf(" -d");
        print_word(arena, option->help);
    }
    putchar('\n');
}

static void print_fish(devs_arena *arena)
{
    for (const devs_subcommand *const *command = DEVS_SUBCOMMANDS; *command; command++)
        print_fish_command(arena, *command);
}

static void run(devs_arena *arena, const devs_options *options)
{
    static const struct {
        const char *name;
        void (*print)(devs_arena *arena);
    } shells[] = {{"bash", print_bash}, {"zsh", print_zsh}, {"fish", print_fish}};

    devs_suggestion suggestion = {.wanted = options->operand};
    for (size_t i = 0; i < DEVS_COUNT(shells); i++) {
        if (strcmp(shells[i].name, options->operand) == 0) {
            shells[i].print(arena);
            return;
        }
        devs_suggestion_offer(&suggestion, shells[i].name);
    }
    devs_error_set(arena->error, DEVS_INVALID, DEVS_NOWHERE, "there is no completion for \"%s\"%s",
                   options->operand, devs_suggestion_text(&suggestion));
}

const devs_subcommand devs_completion_command = {
    .name = "completion",
    .bit = DEVS_COMPLETION,
    .operand = "SHELL",
    .summary = "Write the script that completes this command in bash, zsh or fish",
    .example = "source <(devsbus completion bash)",
    .run = run,
};
