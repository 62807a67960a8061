#include "run/caller/options.h"

#include "core/base/suggestion.h"
#include "run/caller/host.h"
#include "run/experiment/design.h"

#include <inttypes.h>
#include <string.h>

enum { MOST_WORKERS = 4096 };

typedef enum kind {
    FLAG,
    TEXT,
    TEXTS,
    POSITIVE,
    TIME,
    UNSIGNED,
    ENGINE,
    TRANSPORT,
    LAUNCHER,
    JOBS,
    RUNS,
    SHARD
} kind;

typedef enum audience { PUBLIC, INTERNAL } audience;

typedef struct field {
    const char *name;
    kind kind;
    audience audience; /* only the command may set an internal one */
    unsigned purposes;
    size_t offset;
} field;

enum {
    RUNNERS = DEVS_FOR_RUN | DEVS_FOR_CONTROLLER,
    SIMULATORS = RUNNERS | DEVS_FOR_SWEEP,
    LAUNCHERS = DEVS_FOR_RUN | DEVS_FOR_SWEEP,
    FEDERATIONS = RUNNERS | DEVS_FOR_FEDERATE | DEVS_FOR_CHECK | DEVS_FOR_KEYGEN,
    SWEEPS = DEVS_FOR_SWEEP | DEVS_FOR_JOIN,
};

/* Both structs start with the scenario's options. */
#define SCENARIO(member) offsetof(devs_scenario_options, member)
#define RUN(member) offsetof(devs_run_options, member)
#define SWEEP(member) offsetof(devs_sweep_options, member)

static const field FIELDS[] = {
    {"--set", TEXTS, PUBLIC, SIMULATORS | DEVS_FOR_CHECK, SCENARIO(changes)},
    {"--models", TEXTS, PUBLIC, DEVS_FOR_RUN | DEVS_FOR_FEDERATE | DEVS_FOR_CHECK | DEVS_FOR_SWEEP,
     SCENARIO(folders)},
    {"--until", TIME, PUBLIC, SIMULATORS, SCENARIO(until)},
    {"--seed", UNSIGNED, PUBLIC, SIMULATORS, SCENARIO(seed)},
    {"--engine", ENGINE, PUBLIC, SIMULATORS, SCENARIO(engine)},
    {"--no-compose", FLAG, PUBLIC, SIMULATORS | DEVS_FOR_CHECK, SCENARIO(no_compose)},
    {"--join-timeout", POSITIVE, PUBLIC, SIMULATORS | DEVS_FOR_FEDERATE, SCENARIO(join_timeout)},
    {"--resume", FLAG, PUBLIC, SIMULATORS, SCENARIO(resume)},
    {"--quiet", FLAG, PUBLIC, FEDERATIONS | SWEEPS, SCENARIO(quiet)},
    {"--parent", TEXT, INTERNAL, DEVS_FOR_FEDERATE | DEVS_FOR_SWEEP, SCENARIO(parent)},
    {"--launcher", LAUNCHER, PUBLIC, LAUNCHERS, SCENARIO(hosts.launcher)},
    {"--ssh", TEXT, PUBLIC, LAUNCHERS, SCENARIO(hosts.ssh)},
    {"--remote-devsbus", TEXT, PUBLIC, LAUNCHERS, SCENARIO(hosts.devsbus)},
    {"--spread", FLAG, PUBLIC, LAUNCHERS, SCENARIO(hosts.spread)},

    {"--replication", UNSIGNED, PUBLIC, RUNNERS, RUN(replication)},
    {"--realtime", POSITIVE, PUBLIC, RUNNERS, RUN(realtime.scale)},
    {"--monitor", TEXT, PUBLIC, RUNNERS, RUN(realtime.monitor)},
    {"--paused", FLAG, PUBLIC, RUNNERS, RUN(realtime.paused)},
    {"--live", TEXT, PUBLIC, RUNNERS, RUN(realtime.live)},
    {"--inputs", TEXT, PUBLIC, RUNNERS, RUN(realtime.inputs)},
    {"--record", TEXT, PUBLIC, RUNNERS, RUN(realtime.record)},
    {"--trace", TEXT, PUBLIC, RUNNERS, RUN(trace)},
    {"--report", TEXT, PUBLIC, RUNNERS, RUN(report)},
    {"--bus-log", TEXT, PUBLIC, RUNNERS, RUN(bus_log)},
    {"--python-trace", FLAG, INTERNAL, RUNNERS, RUN(python_trace)},
    {"--scenario-text", TEXT, INTERNAL, RUNNERS, RUN(scenario_text)},
    {"--python-report", FLAG, INTERNAL, RUNNERS, RUN(python_report)},
    {"--single", FLAG, PUBLIC, DEVS_FOR_RUN, RUN(single)},
    {"--plain", FLAG, PUBLIC, RUNNERS, RUN(plain)},
    {"--transport", TRANSPORT, PUBLIC, RUNNERS, RUN(transport)},
    {"--silence-timeout", POSITIVE, PUBLIC, RUNNERS, RUN(silence_timeout)},
    {"--journal", TEXT, PUBLIC, RUNNERS, RUN(journal)},
    {"--command-line", TEXT, INTERNAL, RUNNERS, RUN(command_line)},
    {"--bind", TEXT, PUBLIC, RUNNERS, RUN(bind)},
    {"--keys", TEXT, PUBLIC, RUNNERS | DEVS_FOR_FEDERATE | DEVS_FOR_KEYGEN, RUN(keys)},
    {"--insecure", FLAG, PUBLIC, RUNNERS | DEVS_FOR_FEDERATE, RUN(insecure)},
    {"--bus", TEXT, PUBLIC, DEVS_FOR_FEDERATE, RUN(bus)},
    {"--agent", FLAG, INTERNAL, DEVS_FOR_FEDERATE, RUN(is_agent)},
    {"--warnings", UNSIGNED, INTERNAL, DEVS_FOR_FEDERATE, RUN(warnings)},
    {"--scenario-folder", TEXT, INTERNAL, DEVS_FOR_FEDERATE, RUN(scenario_folder)},

    {"--out", TEXT, PUBLIC, SWEEPS, SWEEP(paths.rows)},
    {"--summary", TEXT, PUBLIC, SWEEPS, SWEEP(paths.summary)},
    {"--regression", TEXT, PUBLIC, SWEEPS, SWEEP(paths.regression)},
    {"--jobs", JOBS, PUBLIC, DEVS_FOR_SWEEP, SWEEP(jobs)},
    {"--replications", RUNS, PUBLIC, DEVS_FOR_SWEEP, SWEEP(replications)},
    {"--shard", SHARD, PUBLIC, DEVS_FOR_SWEEP, SWEEP(shard)},
    {"--time-limit", POSITIVE, PUBLIC, DEVS_FOR_SWEEP, SWEEP(time_limit)},
    {"--isolate", FLAG, PUBLIC, DEVS_FOR_SWEEP, SWEEP(isolate)},
    {"--federated", FLAG, PUBLIC, DEVS_FOR_SWEEP, SWEEP(federated)},
    {"--bind", TEXT, PUBLIC, DEVS_FOR_SWEEP, SWEEP(bind)},
    {"--dask", TEXT, PUBLIC, DEVS_FOR_SWEEP, SWEEP(dask)},
    {"--ship", TEXTS, PUBLIC, DEVS_FOR_SWEEP, SWEEP(shipped)},
    {"--batch", TEXT, INTERNAL, DEVS_FOR_SWEEP, SWEEP(batch)},
    {0},
};

devs_run_options devs_default_run_options(void)
{
    return (devs_run_options){.scenario.join_timeout = DEVS_DEFAULT_JOIN_TIMEOUT,
                              .silence_timeout = DEVS_DEFAULT_SILENCE_TIMEOUT};
}

devs_sweep_options devs_default_sweep_options(void)
{
    return (devs_sweep_options){.scenario.join_timeout = DEVS_DEFAULT_JOIN_TIMEOUT};
}

static const field *find(unsigned purposes, devs_suggestion *suggestion)
{
    for (const field *entry = FIELDS; entry->name; entry++) {
        if (!(entry->purposes & purposes) || (entry->audience == INTERNAL && !devs_is_command()))
            continue;
        if (strcmp(entry->name + strlen("--"), suggestion->wanted) == 0)
            return entry;
        devs_suggestion_offer(suggestion, entry->name + strlen("--"));
    }
    return NULL;
}

bool devs_check_options(const devs_scenario_options *options, devs_purpose purpose, const char *call,
                        devs_error *error)
{
    for (size_t i = 0; i < options->given.count; i++)
        if (!find(purpose, &(devs_suggestion){.wanted = options->given.items[i]}))
            return DEVS_REFUSE(error, DEVS_NOWHERE, "--%s is not an option of %s", options->given.items[i],
                               call);
    return true;
}

static bool accept(devs_error *error, devs_origin origin, const char *text, const char *fault)
{
    return !fault || DEVS_REFUSE(error, origin, "\"%s\" %s", text, fault);
}

static bool read_positive(const char *text, devs_origin origin, double *number, devs_error *error)
{
    const char *fault = devs_parse_real(text, number);
    return accept(error, origin, text, !fault && *number <= 0 ? "is not above 0" : fault);
}

/* Each parser returns NULL, or what is wrong with the text. */

static const char *parse_count(devs_arena *arena, devs_optional *count, uint64_t most)
{
    const char *fault = devs_parse_unsigned(count->text, &count->value);
    return !fault && (count->value < 1 || count->value > most)
               ? devs_format(arena, "is not from 1 to %" PRIu64, most)
               : fault;
}

static const char *parse_time(devs_optional *time)
{
    devs_time ticks = 0;
    const char *fault = devs_parse_time(time->text, &ticks);
    time->value = (uint64_t)ticks;
    return fault;
}

static const char *parse_transport(devs_optional *transport)
{
    static const char *const names[] = {[DEVS_TCP] = "tcp", [DEVS_IPC] = "ipc", [DEVS_SHM] = "shm"};
    for (transport->value = 0; transport->value < DEVS_COUNT(names); transport->value++)
        if (strcmp(transport->text, names[transport->value]) == 0)
            return NULL;
    return "is not tcp, ipc or shm";
}

static const char *parse_launcher(devs_optional *launcher)
{
    launcher->value = strcmp(launcher->text, "srun") == 0 ? DEVS_SRUN : DEVS_SSH;
    return launcher->value == DEVS_SRUN || strcmp(launcher->text, "ssh") == 0 ? NULL : "is not ssh or srun";
}

/* Arrays of jobs are numbered from 0 or from 1, so 0/N is N/N. */
static const char *parse_shard(devs_arena *arena, devs_sweep_options *options)
{
    uint64_t *shard = &options->shard.value;
    char *count = devs_copy_text(arena, options->shard.text);
    const char *number = strsep(&count, "/");
    if (!count || devs_parse_unsigned(number, shard) || devs_parse_unsigned(count, &options->shards) ||
        options->shards == 0 || options->shards > DEVS_MOST_RUNS || *shard > options->shards)
        return "is not I/N with I from 1 to N, such as 3/8";
    *shard = *shard ? *shard : options->shards;
    return NULL;
}

static bool set_number(devs_arena *arena, const field *entry, void *options, const char *text)
{
    devs_origin origin = {.source = entry->name};
    devs_optional *number = (devs_optional *)((char *)options + entry->offset);
    devs_engine_kind engine = DEVS_EVENTLIST;
    const char *fault = NULL;
    number->text = text;
    if (entry->kind == ENGINE && devs_find_engine(text, origin, &engine, arena->error))
        number->value = engine;
    else if (entry->kind == TIME)
        fault = parse_time(number);
    else if (entry->kind == UNSIGNED)
        fault = devs_parse_unsigned(text, &number->value);
    else if (entry->kind == TRANSPORT)
        fault = parse_transport(number);
    else if (entry->kind == LAUNCHER)
        fault = parse_launcher(number);
    else if (entry->kind == JOBS || entry->kind == RUNS)
        fault = parse_count(arena, number, entry->kind == JOBS ? MOST_WORKERS : DEVS_MOST_RUNS);
    else if (entry->kind == SHARD)
        fault = parse_shard(arena, options);
    return accept(arena->error, origin, text, fault) && devs_ok(arena->error);
}

static bool set(devs_arena *arena, unsigned purposes, devs_scenario_options *options, const char *name,
                const char *value)
{
    devs_suggestion suggestion = {.wanted = name ? name : ""};
    const field *entry = find(purposes, &suggestion);
    if (!entry)
        return DEVS_REFUSE(arena->error, DEVS_NOWHERE, "there is no option \"%s\"%s", suggestion.wanted,
                           suggestion.distance <= 2 ? devs_suggestion_text(&suggestion) : "");
    if (!DEVS_APPEND(arena, &options->given, entry->name + strlen("--")))
        return false;

    void *member = (char *)options + entry->offset;
    if (entry->kind == FLAG) {
        *(bool *)member = true;
        return !value || DEVS_REFUSE(arena->error, DEVS_NOWHERE, "%s takes no value", entry->name);
    }
    if (!value || !*value)
        return DEVS_REFUSE(arena->error, DEVS_NOWHERE, "%s needs a value", entry->name);

    const char *text = devs_copy_text(arena, value);
    if (!text)
        return false;
    if (entry->kind == TEXTS)
        return DEVS_APPEND(arena, (devs_texts *)member, text);
    if (entry->kind == POSITIVE)
        return read_positive(text, (devs_origin){.source = entry->name}, member, arena->error);
    if (entry->kind != TEXT)
        return set_number(arena, entry, options, text);
    *(const char **)member = text;
    return true;
}

bool devs_set_run_option(devs_arena *arena, devs_run_options *options, const char *name, const char *value)
{
    return set(arena, FEDERATIONS, &options->scenario, name, value);
}

bool devs_set_sweep_option(devs_arena *arena, devs_sweep_options *options, const char *name,
                           const char *value)
{
    return set(arena, SWEEPS, &options->scenario, name, value);
}

const char *devs_quote_word(devs_arena *arena, const char *word)
{
    if (*word &&
        word[strspn(word, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-.:/=")] == '\0')
        return word;

    devs_buffer quoted = {.arena = arena};
    devs_write_char(&quoted, '\'');
    for (; *word; word++)
        devs_write(&quoted, *word == '\'' ? "'\\''" : word, *word == '\'' ? 4 : 1);
    devs_write_char(&quoted, '\'');
    return devs_buffer_text(&quoted);
}
