#include "core/scenario/federates.h"

#include "core/scenario/scenario.h"

#include <string.h>

static const char *const KEYS[] = {"models", "command", "environment", "directory", "host", NULL};

/* These tell a program which run to join. */
static const char *const RESERVED_VARIABLES[] = {"DEVSBUS_BUS", "DEVSBUS_FEDERATE", "DEVSBUS_KEYS"};

static bool read_command(devs_arena *arena, const devs_item *command, devs_texts *words)
{
    if (!command)
        return true;
    if (command->shape != DEVS_SEQUENCE || command->entries.count == 0)
        return DEVS_REFUSE(arena->error, command->origin,
                           "command must be a list of words, such as [python, meter.py]%s",
                           command->shape == DEVS_SCALAR ? ", since no shell splits it" : "");

    for (size_t i = 0; i < command->entries.count; i++) {
        const devs_entry *word = &command->entries.items[i];
        if (word->item->shape != DEVS_SCALAR)
            return DEVS_REFUSE(arena->error, word->origin,
                               "word %zu of command is not text; put it in quotes", i + 1);
        if (!DEVS_APPEND(arena, words, word->item->text))
            return false;
    }
    return *words->items[0] ||
           DEVS_REFUSE(arena->error, command->origin, "the first word of command is empty");
}

static bool check_variable(const devs_entry *variable, devs_error *error)
{
    if (!*variable->key || strchr(variable->key, '='))
        return DEVS_REFUSE(error, variable->origin,
                           "\"%s\" cannot be the name of a variable; write environment as {NAME: VALUE}",
                           variable->key);
    for (size_t i = 0; i < DEVS_COUNT(RESERVED_VARIABLES); i++)
        if (strcmp(variable->key, RESERVED_VARIABLES[i]) == 0)
            return DEVS_REFUSE(error, variable->origin,
                               "environment cannot set %s, which devsbus sets itself", variable->key);
    return true;
}

static bool read_environment(devs_arena *arena, const devs_item *environment, devs_texts *variables)
{
    if (environment && !devs_expect_shape(environment, DEVS_MAPPING, "environment", arena->error))
        return false;

    for (size_t i = 0; environment && i < environment->entries.count; i++) {
        const devs_entry *variable = &environment->entries.items[i];
        const char *value = NULL;
        if (!check_variable(variable, arena->error) ||
            !devs_read_text(variable->item, variable->key, &value, arena->error))
            return false;

        const char *assignment = devs_format(arena, "%s=%s", variable->key, value);
        if (!assignment || !DEVS_APPEND(arena, variables, assignment))
            return false;
    }
    return true;
}

static bool read_optional_text(const devs_item *mapping, const char *key, const char **text,
                               devs_error *error)
{
    const devs_item *item = devs_find_item(mapping, key);
    return !item || (devs_read_text(item, key, text, error) &&
                     (**text || DEVS_REFUSE(error, item->origin, "%s is empty", key)));
}

/* ssh would take a leading "-" for an option, and may give a name to a shell, as for a ProxyCommand. */
static bool check_host(const devs_item *item, devs_error *error)
{
    static const char allowed[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789._-@:/[]%+";
    if (!item)
        return true;

    const char *host = item->text;
    return (*host != '-' && !strstr(host, "@-") && host[strspn(host, allowed)] == '\0') ||
           DEVS_REFUSE(error, item->origin,
                       "\"%s\" is not a host; write NAME or USER@NAME, and give options of ssh to --ssh",
                       host);
}

static bool read_deployment(devs_arena *arena, const devs_item *item, devs_deployment *deployment)
{
    bool is_mapping = item->shape == DEVS_MAPPING;
    return (!is_mapping || devs_expect_keys(item, KEYS, arena->error)) &&
           devs_read_texts(arena, is_mapping ? devs_find_item(item, "models") : item, "a federate's models",
                           &deployment->paths) &&
           read_command(arena, devs_find_item(item, "command"), &deployment->command) &&
           read_environment(arena, devs_find_item(item, "environment"), &deployment->environment) &&
           read_optional_text(item, "directory", &deployment->directory, arena->error) &&
           read_optional_text(item, "host", &deployment->host, arena->error) &&
           check_host(devs_find_item(item, "host"), arena->error);
}

bool devs_add_federate(devs_scenario *scenario, const char *name, devs_origin origin,
                       devs_deployment deployment)
{
    scenario->deployments.count = scenario->federates.count;
    return DEVS_APPEND(scenario->arena, &scenario->deployments, deployment) &&
           DEVS_APPEND(scenario->arena, &scenario->federates, ((devs_entry){.key = name, .origin = origin}));
}

bool devs_read_federates(devs_scenario *scenario, const devs_item *federates)
{
    devs_error *error = scenario->arena->error;
    if (!federates)
        return true;
    if (!devs_expect_shape(federates, DEVS_MAPPING, "federates", error))
        return false;
    if (federates->entries.count > DEVS_MOST_FEDERATES)
        return DEVS_REFUSE(error, federates->origin, "there are more than the limit of %d federates",
                           DEVS_MOST_FEDERATES);

    for (size_t i = 0; i < federates->entries.count; i++) {
        const devs_entry *federate = &federates->entries.items[i];
        devs_deployment deployment = {0};
        if (!devs_check_name(federate->key, "federate", federate->origin, error) ||
            !read_deployment(scenario->arena, federate->item, &deployment))
            return false;
        if (deployment.paths.count == 0)
            return DEVS_REFUSE(error, federate->origin, "the federate %s lists no models", federate->key);
        if (!devs_add_federate(scenario, federate->key, federate->origin, deployment))
            return false;
    }
    return true;
}

bool devs_has_command(const devs_scenario *scenario, size_t federate)
{
    return federate < scenario->federates.count && scenario->deployments.items[federate].command.count > 0;
}

bool devs_is_program(const devs_scenario *scenario, size_t federate)
{
    return devs_has_command(scenario, federate) || devs_is_started_by_user(scenario, federate);
}

bool devs_is_started_by_user(const devs_scenario *scenario, size_t federate)
{
    return federate < scenario->federates.count && !devs_has_command(scenario, federate) &&
           scenario->deployments.items[federate].has_external_model;
}
