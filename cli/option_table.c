#include "cli/option_table.h"

#include <string.h>

enum {
    RUNNERS = DEVS_RUN | DEVS_CONTROLLER,
    WRITERS_OF_ROWS = DEVS_SWEEP | DEVS_JOIN,
    EVERY_COMMAND = 0xFFFF
};

#define FLAG DEVS_FLAG_OPTION
#define TEXT DEVS_TEXT_OPTION
#define TEXTS DEVS_REPEATED_OPTION
#define PASSED_ON DEVS_ONLY_PASSED_ON
#define AT(member) offsetof(devs_options, member)

const devs_option DEVS_OPTIONS[] = {
    {"--single", "", FLAG, DEVS_RUN, PASSED_ON, "run all models in one process, but for those of programs"},
    {"--bind", "ADDRESS", TEXT, DEVS_CONTROLLER, PASSED_ON, "where to listen (" DEVS_DEFAULT_ADDRESS ")"},
    {"--bind", "ADDRESS", TEXT, DEVS_RUN, PASSED_ON,
     "where to listen, as for programs that you start yourself"},
    {"--bind", "ADDRESS", TEXT, DEVS_SWEEP, PASSED_ON,
     "where runs over hosts listen, as in tcp://10.0.0.1:*"},
    {"--bus", "ADDRESS", TEXT, DEVS_FEDERATE, PASSED_ON,
     "the controller's address (" DEVS_DEFAULT_ADDRESS ")"},
    {"--trace", "FILE", TEXT, RUNNERS, AT(trace), "write every output as CSV; - is standard output"},
    {"--report", "FILE", TEXT, RUNNERS, AT(report), "write the outcome and statistics as JSON; - likewise"},
    {"--python-trace", "", FLAG, DEVS_RUN, PASSED_ON, NULL},
    {"--scenario-text", "FILE", TEXT, DEVS_RUN, PASSED_ON, NULL},
    {"--python-report", "", FLAG, DEVS_RUN, PASSED_ON, NULL},
    {"--bus-log", "FILE", TEXT, RUNNERS, AT(bus_log),
     "write each message of the bus or, in one process, of the hierarchical engine"},
    {"--out", "FILE", TEXT, WRITERS_OF_ROWS, AT(out),
     "write a row of CSV for each run; - is standard output"},
    {"--summary", "FILE", TEXT, WRITERS_OF_ROWS, PASSED_ON, "write each case's means and intervals as CSV"},
    {"--regression", "FILE", TEXT, WRITERS_OF_ROWS, PASSED_ON,
     "write standardised coefficients of the measures on the factors"},
    {"--jobs", "N", TEXT, DEVS_SWEEP, PASSED_ON, "how many runs to do at once (one for each core)"},
    {"--replications", "N", TEXT, DEVS_SWEEP, PASSED_ON, "of each case, in place of the experiment's"},
    {"--resume", "", FLAG, DEVS_SWEEP, PASSED_ON, "keep the rows that --out has, and do the rest"},
    {"--shard", "I/N", TEXT, DEVS_SWEEP, PASSED_ON, "do one share of N, for \"devsbus join\""},
    {"--dask", "ADDRESS", TEXT, DEVS_SWEEP, PASSED_ON, "do the runs on the workers of that Dask scheduler"},
    {"--ship", "PATH", TEXTS, DEVS_SWEEP, PASSED_ON,
     "a further file or folder that those workers need; repeatable"},
    {"--batch", "FIRST+COUNT", TEXT, DEVS_SWEEP, PASSED_ON, NULL},
    {"--time-limit", "SECONDS", TEXT, DEVS_SWEEP, PASSED_ON, "fail a run that takes longer"},
    {"--isolate", "", FLAG, DEVS_SWEEP, PASSED_ON, "give each run a new process"},
    {"--federated", "", FLAG, DEVS_SWEEP, PASSED_ON, "give each run a controller and federates"},
    {"--until", "TIME", TEXT, RUNNERS | DEVS_SWEEP, AT(until),
     "end at this time, in place of the scenario's"},
    {"--seed", "N", TEXT, RUNNERS | DEVS_SWEEP, PASSED_ON, "use this seed, in place of the scenario's"},
    {"--replication", "N", TEXT, RUNNERS, PASSED_ON, "draw the random numbers of this replication (0)"},
    {"--set", "PATH=VALUE", TEXTS, RUNNERS | DEVS_SWEEP | DEVS_CHECK | DEVS_GRAPH, AT(changes),
     "change a parameter, as in transducer.jobs=500; repeatable"},
    {"--models", "DIR", TEXTS, DEVS_RUN | DEVS_FEDERATE | DEVS_SWEEP | DEVS_CHECK | DEVS_GRAPH, AT(folders),
     "look here first for model libraries; repeatable"},
    {"--engine", "NAME", TEXT, RUNNERS | DEVS_SWEEP, PASSED_ON,
     "eventlist (the default), or hierarchical for the textbook's simulators"},
    {"--no-compose", "", FLAG, RUNNERS | DEVS_SWEEP | DEVS_CHECK | DEVS_COMPILE, AT(no_compose),
     "keep the components of coupled DEVSIF models apart"},
    {"--emit", "FORM", TEXT, DEVS_COMPILE, AT(emit),
     "write text, and no library: c, or devsif for the composed model"},
    {"--coupled", "NAME", TEXT, DEVS_COMPILE, AT(coupled),
     "the coupled model for --emit devsif (the file's last)"},
    {"--out", "FILE", TEXT, DEVS_COMPILE, AT(out),
     "where to write (libNAME.so beside the source, or standard output)"},
    {"--out", "FILE", TEXT, DEVS_GRAPH | DEVS_VIEW, AT(out), "where to write; - is standard output"},
    {"--format", "FORM", TEXT, DEVS_GRAPH, AT(format), "dot, svg, png or pdf (as --out ends, or else dot)"},
    {"--depth", "N", TEXT, DEVS_GRAPH, AT(depth), "show N levels, and deeper coupled models as closed boxes"},
    {"--format", "FORM", TEXT, DEVS_VIEW, AT(format), "html or vcd (as --out ends, or else html)"},
    {"--report", "FILE", TEXT, DEVS_VIEW, AT(report), "the run's report, for its outcome and statistics"},
    {"--bus-log", "FILE", TEXT, DEVS_VIEW, AT(bus_log), "the run's bus log, for a sequence diagram"},
    {"--from", "TIME", TEXT, DEVS_VIEW, AT(from), "leave out what happened before this time"},
    {"--until", "TIME", TEXT, DEVS_VIEW, AT(until), "leave out what happened after this time"},
    {"--unit", "NAME", TEXT, DEVS_VIEW, AT(unit), "what one unit of the models' time is, such as s or min"},
    {"--confidence", "LEVEL", TEXT, DEVS_VIEW, AT(confidence),
     "of a sweep's intervals (the sweep's own, or else 0.95)"},
    {"--encoding", "NAME", TEXT, DEVS_VIEW, AT(encoding), "of a CSV file that is not in Unicode"},
    {"--realtime", "SCALE", TEXT, RUNNERS, PASSED_ON,
     "follow the wall clock, at that many units of time a second"},
    {"--monitor", "[HOST:]PORT", TEXT, RUNNERS, PASSED_ON, "serve a live page that shows and steers the run"},
    {"--paused", "", FLAG, RUNNERS, PASSED_ON, "wait at the start, until that page says to go on"},
    {"--live", "FILE", TEXT, RUNNERS, AT(live),
     "take lines of \"PORT VALUE\" as they come; - is standard input"},
    {"--record", "FILE", TEXT, RUNNERS, PASSED_ON, "write the inputs and their times as CSV (inputs-N.csv)"},
    {"--inputs", "FILE", TEXT, RUNNERS, PASSED_ON, "give the inputs of such a record, each at its time"},
    {"--plain", "", FLAG, RUNNERS, PASSED_ON, "use the plain exchange: one step for each grant"},
    {"--transport", "KIND", TEXT, RUNNERS, PASSED_ON,
     "tcp (the default), ipc, or shm for shared memory on this host"},
    {"--spread", "", FLAG, DEVS_RUN | DEVS_SWEEP, PASSED_ON,
     "give federates that name no host the nodes of the Slurm allocation"},
    {"--launcher", "NAME", TEXT, DEVS_RUN | DEVS_SWEEP, PASSED_ON,
     "start federates on hosts by ssh or srun (srun within an allocation)"},
    {"--ssh", "COMMAND", TEXT, DEVS_RUN | DEVS_SWEEP, PASSED_ON,
     "use this in place of ssh, as in 'ssh -p 2222'"},
    {"--remote-devsbus", "COMMAND", TEXT, DEVS_RUN | DEVS_SWEEP, PASSED_ON,
     "how to start devsbus on those hosts"},
    {"--join-timeout", "SECONDS", TEXT, RUNNERS | DEVS_FEDERATE | DEVS_SWEEP, PASSED_ON,
     "how long to wait for the other side to join or come back (60)"},
    {"--silence-timeout", "SECONDS", TEXT, RUNNERS, PASSED_ON,
     "when a frozen or cut-off peer counts as lost (10)"},
    {"--journal", "DIR", TEXT, RUNNERS, PASSED_ON, "log the bus there, so that the run survives crashes"},
    {"--resume", "", FLAG, RUNNERS, PASSED_ON, "go on with the run in that journal"},
    {"--keys", "DIR", TEXT, RUNNERS | DEVS_FEDERATE, PASSED_ON,
     "encrypt and authenticate, with keys from \"devsbus keygen\""},
    {"--keys", "DIR", TEXT, DEVS_KEYGEN, PASSED_ON, "the folder to write them to"},
    {"--insecure", "", FLAG, RUNNERS | DEVS_FEDERATE, PASSED_ON, "go beyond loopback without keys"},
    {"--parent", "PID", TEXT, DEVS_FEDERATE | DEVS_SWEEP, AT(parent), NULL},
    {"--agent", "", FLAG, DEVS_FEDERATE, PASSED_ON, NULL},
    {"--warnings", "DESCRIPTOR", TEXT, DEVS_FEDERATE, PASSED_ON, NULL},
    {"--scenario-folder", "DIR", TEXT, DEVS_FEDERATE, PASSED_ON, NULL},
    {"--monitor-descriptor", "DESCRIPTOR", TEXT, DEVS_RUN, AT(monitor_descriptor), NULL},
    {"--quiet", "", FLAG, EVERY_COMMAND, AT(quiet), "print nothing but errors and warnings"},
    {"--help", "", FLAG, EVERY_COMMAND, AT(help), "show this help"},
    {0},
};

static const char *const SHORT_NAMES[][2] = {{"-h", "--help"}, {"-o", "--out"}};

static const struct {
    const char *name;
    unsigned commands;
    const char *words;
} CHOICES[] = {
    {"--engine", EVERY_COMMAND, "eventlist hierarchical"},
    {"--transport", EVERY_COMMAND, "tcp ipc shm"},
    {"--launcher", EVERY_COMMAND, "ssh srun"},
    {"--emit", DEVS_COMPILE, "c devsif"},
    {"--format", DEVS_GRAPH, "dot svg png pdf"},
    {"--format", DEVS_VIEW, "html vcd"},
};

const devs_option *devs_next_option(const devs_subcommand *command, const devs_option *previous)
{
    const devs_option *option = previous ? previous + 1 : DEVS_OPTIONS;
    while (option->name && !(option->help && (option->commands & command->bit)))
        option++;
    return option->name ? option : NULL;
}

const char *devs_long_name(const char *name)
{
    for (size_t i = 0; i < DEVS_COUNT(SHORT_NAMES); i++)
        if (strcmp(name, SHORT_NAMES[i][0]) == 0)
            return SHORT_NAMES[i][1];
    return name;
}

const char *devs_short_name(const devs_option *option)
{
    for (size_t i = 0; i < DEVS_COUNT(SHORT_NAMES); i++)
        if (strcmp(option->name, SHORT_NAMES[i][1]) == 0)
            return SHORT_NAMES[i][0];
    return NULL;
}

const char *devs_option_choices(const devs_option *option)
{
    for (size_t i = 0; i < DEVS_COUNT(CHOICES); i++)
        if (strcmp(option->name, CHOICES[i].name) == 0 && (option->commands & CHOICES[i].commands))
            return CHOICES[i].words;
    return NULL;
}
