#include "run/launch/hosts/launchers.h"

#include "run/caller/host.h"

#include <math.h>
#include <string.h>

/* It has no single quote, backslash or exclamation mark, which login shells treat differently. */
static const char READ_AND_RUN[] =
    "if read -r line; then eval \"$line\"; "
    "else echo \"devsbus needs standard input, so ssh must not have -n or StdinNull\" >&2; exit 1; fi";

/* So that ssh gives its own reason before the run gives up on the federate. */
static double connect_timeout(const devs_scenario_options *options)
{
    const double longest = 3600;
    return fmin(ceil(options->join_timeout / 3), longest);
}

static bool add_words(devs_arena *arena, devs_texts *words, const char *const *more)
{
    for (; *more; more++)
        (void)DEVS_APPEND(arena, words, *more);
    return devs_ok(arena->error);
}

static bool add_ssh_setting(devs_arena *arena, devs_texts *words, const char *setting)
{
    return add_words(arena, words, (const char *[]){"-o", setting, NULL});
}

/* ssh keeps the first value of each setting, so those in --ssh win over these. It may use a master connection
 * but does not become one, which would end with this federate and cut off the others. */
bool devs_add_ssh_command(devs_arena *arena, const devs_scenario_options *options, const char *host,
                          devs_texts *words)
{
    const char *own[] = {"ssh", NULL};
    const char *script = options->hosts.ssh ? devs_format(arena, "%s \"$@\"", options->hosts.ssh) : NULL;
    const char *replaced[] = {"sh", "-c", "--", script, "--ssh", NULL};
    return add_words(arena, words, options->hosts.ssh ? replaced : own) &&
           add_ssh_setting(arena, words, "BatchMode=yes") &&
           add_ssh_setting(arena, words,
                           devs_format(arena, "ConnectTimeout=%.0f", connect_timeout(options))) &&
           add_ssh_setting(arena, words, "ControlMaster=no") &&
           add_ssh_setting(arena, words, "RemoteCommand=none") &&
           add_words(arena, words,
                     (const char *[]){"-T", host, devs_format(arena, "exec sh -c '%s'", READ_AND_RUN), NULL});
}

/* With --overlap a step never waits for the processors that another federate's step holds. Options that seem
 * to be defaults override what the job's variables say. */
bool devs_add_srun_command(devs_arena *arena, const char *federate, const char *node, devs_texts *words)
{
    return add_words(arena, words,
                     (const char *[]){"srun", "--nodes=1", "--ntasks=1", "--ntasks-per-node=1", "--overlap",
                                      "--mpi=none", "--export=ALL", "--input=all", "--chdir=/", "--quiet",
                                      devs_format(arena, "--nodelist=%s", node),
                                      devs_format(arena, "--job-name=%s", federate), "sh", "-c", READ_AND_RUN,
                                      NULL});
}

static void write_word(devs_buffer *script, const char *word)
{
    const char *quoted = devs_quote_word(script->arena, word);
    if (quoted)
        devs_write_format(script, " %s", quoted);
}

/* A copy at the same path as this one is most likely of the same version. */
static void write_search(devs_buffer *script, const char *federate)
{
    devs_texts own = {0};
    if (!devs_add_own_command(script->arena, &own))
        return;

    devs_write_text(script, "test -x");
    write_word(script, own.items[0]);
    if (devs_own_host()) {
        devs_write_text(script, " && test -d");
        write_word(script, devs_own_host()->models);
    }
    devs_write_text(script, " && exec");
    for (size_t i = 0; i < own.count; i++)
        write_word(script, own.items[i]);
    devs_write_format(script, " federate %s --agent; ", federate);

    devs_write_format(script, "command -v devsbus >/dev/null && exec devsbus federate %s --agent; ",
                      federate);
    devs_write_text(
        script,
        "echo 'devsbus is not on the PATH of this host; install it, or give --remote-devsbus' >&2; exit 127");
}

bool devs_write_agent_line(devs_buffer *input, const char *devsbus, const char *federate)
{
    devs_buffer script = {.arena = input->arena};
    if (devsbus) {
        const char *command = devs_format(input->arena, "%s federate %s --agent", devsbus, federate);
        devs_write_text(&script, "eval");
        write_word(&script, command ? command : "");
    } else {
        write_search(&script, federate);
    }

    /* Any newline is within single quotes, and must not end the line. */
    devs_write_text(input, "newline=$(printf '\\n.'); newline=${newline%.}; ");
    for (size_t i = 0; i < script.count; i++) {
        if (script.items[i] == '\n')
            devs_write_text(input, "'\"$newline\"'");
        else
            devs_write_char(input, script.items[i]);
    }
    devs_write_char(input, '\n');
    return devs_ok(input->arena->error);
}
