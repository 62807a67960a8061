#include "run/launch/commands.h"

#include "run/caller/host.h"

#include <stdlib.h>
#include <sys/stat.h>

static void add(devs_arena *arena, devs_texts *texts, const char *text)
{
    if (text)
        (void)DEVS_APPEND(arena, texts, text);
}

const char *devs_directory_of(const devs_scenario *scenario, uint32_t federate)
{
    const char *directory = scenario->deployments.items[federate].directory;
    if (!directory && !devs_has_command(scenario, federate))
        return NULL;
    return devs_locate_file(scenario->arena, directory ? directory : ".",
                            scenario->federates.items[federate].origin);
}

/* What the scenario says. Its variables come after those that `launch` has already. */
static bool add_deployment(const devs_scenario *scenario, uint32_t federate, devs_launch *launch)
{
    devs_arena *arena = scenario->arena;
    const devs_deployment *deployment = &scenario->deployments.items[federate];
    for (size_t i = 0; i < deployment->command.count; i++)
        add(arena, &launch->words, deployment->command.items[i]);
    for (size_t i = 0; i < deployment->environment.count; i++)
        add(arena, &launch->environment, deployment->environment.items[i]);
    launch->directory = devs_directory_of(scenario, federate);
    return devs_ok(arena->error);
}

/* Python's output comes as it is printed, and its sets of texts have one order in every run and replay. */
static void add_program_variables(devs_arena *arena, const char *name, const devs_invitation *invitation,
                                  devs_texts *environment)
{
    add(arena, environment, devs_format(arena, "DEVSBUS_BUS=%s", invitation->address));
    add(arena, environment, devs_format(arena, "DEVSBUS_FEDERATE=%s", name));
    add(arena, environment, devs_format(arena, "DEVSBUS_KEYS=%s", invitation->keys ? invitation->keys : ""));
    add(arena, environment,
        devs_format(arena, "DEVSBUS_JOIN_TIMEOUT=%s", devs_format_real(invitation->join_timeout).text));
    add(arena, environment,
        devs_format(
            arena, "DEVSBUS_SCENARIO_FOLDER=%s",
            devs_absolute_path(arena, invitation->scenario_folder ? invitation->scenario_folder : ".")));
    add(arena, environment, "DEVSBUS_LAUNCHED=1");
    add(arena, environment, "PYTHONUNBUFFERED=1");
    if (!getenv("PYTHONHASHSEED"))
        add(arena, environment, "PYTHONHASHSEED=0");
}

static void add_own_words(devs_arena *arena, const char *name, const devs_invitation *invitation,
                          devs_texts *words)
{
    const char *common[] = {"federate",
                            "--bus",
                            invitation->address,
                            "--parent",
                            devs_format(arena, "%d", invitation->parent),
                            "--join-timeout",
                            devs_copy_text(arena, devs_format_real(invitation->join_timeout).text)};
    devs_add_own_command(arena, words);
    for (size_t i = 0; i < DEVS_COUNT(common); i++)
        add(arena, words, common[i]);

    for (size_t i = 0; i < invitation->folders->count; i++)
        add(arena, words, devs_format(arena, "--models=%s", invitation->folders->items[i]));
    if (invitation->scenario_folder)
        add(arena, words, devs_format(arena, "--scenario-folder=%s", invitation->scenario_folder));
    if (invitation->keys)
        add(arena, words, devs_format(arena, "--keys=%s", invitation->keys));
    if (invitation->warnings_descriptor >= 0)
        add(arena, words, devs_format(arena, "--warnings=%d", invitation->warnings_descriptor));
    add(arena, words, name);
}

bool devs_launch_of(const devs_scenario *scenario, uint32_t federate, const devs_invitation *invitation,
                    devs_launch *launch)
{
    const char *name = scenario->federates.items[federate].key;
    *launch = (devs_launch){0};
    if (devs_has_command(scenario, federate))
        add_program_variables(scenario->arena, name, invitation, &launch->environment);
    else
        add_own_words(scenario->arena, name, invitation, &launch->words);
    return add_deployment(scenario, federate, launch);
}

const char *devs_find_program(const devs_scenario *scenario, uint32_t federate)
{
    devs_launch launch = {0};
    devs_invocation invocation;
    return add_deployment(scenario, federate, &launch) &&
                   devs_prepare_launch(scenario->arena, &launch, &invocation)
               ? invocation.file
               : NULL;
}

const char *devs_file_named(const devs_scenario *scenario, uint32_t federate, const char *word)
{
    const char *directory = devs_directory_of(scenario, federate);
    const char *file =
        *word == '/' || !directory ? word : devs_format(scenario->arena, "%s/%s", directory, word);
    struct stat status;
    return file && stat(file, &status) == 0 && S_ISREG(status.st_mode) ? file : NULL;
}

devs_texts devs_list_command_files(const devs_scenario *scenario, bool only_relative)
{
    devs_texts files = {0};
    for (uint32_t i = 0; i < scenario->federates.count; i++) {
        const devs_texts *words = &scenario->deployments.items[i].command;
        for (size_t j = 0; j < words->count; j++) {
            const char *file = only_relative && *words->items[j] == '/'
                                   ? NULL
                                   : devs_file_named(scenario, i, words->items[j]);
            if (file)
                (void)DEVS_APPEND(scenario->arena, &files, file);
        }
    }
    return files;
}

static bool check_command(const devs_scenario *scenario, uint32_t federate)
{
    return devs_has_command(scenario, federate)
               ? devs_find_program(scenario, federate) != NULL
               : devs_check_directory(scenario->arena, devs_directory_of(scenario, federate));
}

bool devs_check_commands(const devs_scenario *scenario)
{
    for (uint32_t i = 0; i < scenario->federates.count; i++) {
        const devs_entry *federate = &scenario->federates.items[i];
        if (!scenario->deployments.items[i].host && !check_command(scenario, i)) {
            devs_error_prefix(scenario->arena->error, federate->origin, "federate %s: ", federate->key);
            return false;
        }
    }
    return true;
}
