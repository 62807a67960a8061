/* The options of a run and of a sweep. Each is set by name, from text, and is checked as it is set. A message
 * names an option as the command does, as in "--until". */
#ifndef DEVS_RUN_CALLER_OPTIONS_H
#define DEVS_RUN_CALLER_OPTIONS_H

#include "core/model/registry.h"
#include "core/model/settings.h"

#include <devsbus/federation.h>

#define DEVS_ANY_LOCAL_ADDRESS "tcp://127.0.0.1:*"

enum { DEVS_DEFAULT_JOIN_TIMEOUT = 60, DEVS_DEFAULT_SILENCE_TIMEOUT = 10 };

/* What a federation or a sweep is used for. Each has a public call and a subcommand. */
typedef enum devs_purpose {
    DEVS_FOR_RUN = 1,
    DEVS_FOR_CONTROLLER = 2,
    DEVS_FOR_FEDERATE = 4,
    DEVS_FOR_CHECK = 8,
    DEVS_FOR_KEYGEN = 16,
    DEVS_FOR_SWEEP = 32,
    DEVS_FOR_JOIN = 64,
} devs_purpose;

/* A number that need not be given. */
typedef struct devs_optional {
    const char *text; /* as it was given, or NULL */
    uint64_t value;
} devs_optional;

/* The values of the option "transport". */
typedef enum devs_transport_option { DEVS_TCP, DEVS_IPC, DEVS_SHM } devs_transport_option;

/* The values of the option "launcher". */
typedef enum devs_launcher_option { DEVS_SSH, DEVS_SRUN } devs_launcher_option;

/* How federates are started on other hosts. Each text may be NULL. */
typedef struct devs_hosts_options {
    devs_optional launcher; /* a devs_launcher_option */
    const char *ssh;
    const char *devsbus;
    bool spread;
} devs_hosts_options;

/* What a run and a sweep share: the scenario's changes, and how its models are run. */
typedef struct devs_scenario_options {
    devs_texts given; /* the names of all the options that were set */
    devs_texts changes;
    devs_texts folders;
    devs_optional until; /* in ticks */
    devs_optional seed;
    devs_optional engine; /* a devs_engine_kind */
    bool no_compose;
    double join_timeout;
    bool resume;
    bool quiet;
    devs_hosts_options hosts;
    const char *parent; /* the process that started this one, and with which it dies; or NULL */
} devs_scenario_options;

/* Pacing, the monitor, and inputs from outside. Each file may be NULL. */
typedef struct devs_realtime_options {
    double scale; /* or 0 */
    const char *monitor;
    bool paused;
    const char *live;
    const char *inputs;
    const char *record;
} devs_realtime_options;

/* Each text may be NULL. */
typedef struct devs_run_options {
    devs_scenario_options scenario;
    devs_optional replication;
    devs_realtime_options realtime;

    const char *trace;
    const char *report;
    const char *bus_log;
    bool python_trace; /* see devs_write_python_json */
    bool python_report;
    const char *scenario_text; /* see devs_scenario.text_file */

    bool single;
    bool plain;
    devs_optional transport; /* a devs_transport_option */
    double silence_timeout;
    const char *journal;
    const char *command_line; /* for the journal to remind the user of */

    int supervisors_descriptor; /* each supervisor holds it open until its program has gone. 0 for none */

    const char *bind;
    const char *bus;
    bool is_agent; /* see run/launch/hosts/agent.h */
    const char *keys;
    bool insecure;
    devs_optional warnings;      /* the descriptor of the parent's */
    const char *scenario_folder; /* the parent's */
} devs_run_options;

/* The files of a sweep's results. Each may be NULL. */
typedef struct devs_results_paths {
    const char *rows;
    const char *summary;
    const char *regression;
} devs_results_paths;

typedef struct devs_sweep_options {
    devs_scenario_options scenario;
    devs_results_paths paths;
    devs_optional jobs;
    devs_optional replications;
    devs_optional shard; /* from 1 */
    uint64_t shards;
    double time_limit; /* or 0 */
    bool isolate;
    bool federated;
    const char *bind; /* for runs over hosts, or NULL */

    /* Of a sweep on a cluster, and of one batch there. Each text may be NULL. */
    const char *dask;
    devs_texts shipped;
    const char *batch;
} devs_sweep_options;

devs_run_options devs_default_run_options(void);
devs_sweep_options devs_default_sweep_options(void);

/* `name` has no dashes, and `value` is NULL for a flag. The value is copied. */
bool devs_set_run_option(devs_arena *arena, devs_run_options *options, const char *name, const char *value);
bool devs_set_sweep_option(devs_arena *arena, devs_sweep_options *options, const char *name,
                           const char *value);

/* Refuses any option that was given and is not for that purpose. `call` is its public function. */
bool devs_check_options(const devs_scenario_options *options, devs_purpose purpose, const char *call,
                        devs_error *error);

/* With quotes, if a shell would need them. */
const char *devs_quote_word(devs_arena *arena, const char *word);

#endif
