#include "run/launch/separation.h"

#include "core/platform/shared_memory.h"
#include "core/platform/subprocess.h"
#include "run/launch/crash_guard.h"

#include <signal.h>
#include <stdio.h>
#include <unistd.h>

/* What a forked child finds out, in memory that it shares with its parent. */
typedef struct findings {
    bool is_complete;
    devs_error error;
    uint8_t exclusive[]; /* by leaf: how many of its models need a process of their own, up to 2 */
} findings;

typedef struct probe {
    devs_local local;
    devs_reporter *reporter;
    uint32_t federate;
    findings *found;
} probe;

static void unmap(void *context)
{
    const probe *self = context;
    devs_unmap(self->found, sizeof(findings) + self->local.scenario->leaves.count);
}

static probe *open_probe(devs_job *job)
{
    const devs_scenario *scenario = &job->scenario;
    probe *self = DEVS_NEW(scenario->arena, probe, 1);
    void *shared = self ? devs_map_for_forks(sizeof(findings) + scenario->leaves.count) : NULL;
    if (!shared) {
        devs_error_set(scenario->arena->error, DEVS_FAILED, DEVS_NOWHERE, "out of memory");
        return NULL;
    }

    *self = (probe){.local = {.scenario = scenario, .registry = &job->registry},
                    .reporter = job->reporter,
                    .found = shared};
    return devs_arena_defer(scenario->arena, unmap, self) ? self : NULL;
}

static void conclude(void *context)
{
    probe *self = context;
    self->found->error = *self->local.scenario->arena->error;
    self->found->is_complete = true;
}

/* Does the work in a forked child, which starts with no error. False if the child died without a word. */
static bool run_probe(probe *self, void (*work)(void *context))
{
    devs_error *error = self->local.scenario->arena->error;
    pid_t parent = getpid();
    self->found->is_complete = false;
    devs_allow_awaiting_children();
    fflush(NULL);

    pid_t child = fork();
    if (child == 0 && devs_die_with(parent)) {
        signal(SIGINT, SIG_DFL);
        devs_error_clear(error);
        self->reporter->is_in_fork = true;
        devs_enable_crash_guard_in_child();
        devs_run_guarded(&(devs_guarded_work){.world = &self->local.node.world,
                                              .error = error,
                                              .context = self,
                                              .work = work,
                                              .rescue = conclude});
        conclude(self);
        fflush(NULL);
    }
    if (child == 0)
        devs_exit_child(0);
    if (child > 0)
        devs_await_child(child);
    return self->found->is_complete;
}

static void count_exclusive(void *context)
{
    probe *self = context;
    const devs_assembly *assembly = &self->local.node.assembly;
    devs_reporter_mute(self->reporter);
    if (devs_local_load(&self->local))
        devs_local_assemble(&self->local);
    for (size_t i = 0; i < assembly->exclusive.count; i++) {
        uint8_t *count = &self->found->exclusive[assembly->exclusive.items[i]->leaf];
        *count = *count ? 2 : 1;
    }
}

/* Leaves a mark only on those that must move. False if none must, or if a leaf itself has two. */
static bool mark_movers(const devs_scenario *scenario, bool single, uint8_t *exclusive)
{
    bool is_taken[DEVS_MOST_FEDERATES] = {false};
    bool any = false;
    for (size_t i = 0; i < scenario->leaves.count; i++) {
        if (exclusive[i] > 1)
            return false;
        if (!exclusive[i])
            continue;

        uint32_t federate = single ? 0 : scenario->leaves.items[i]->federate;
        bool *taken = &is_taken[federate];
        exclusive[i] = *taken && !devs_is_program(scenario, federate);
        any |= exclusive[i];
        *taken = true;
    }
    return any;
}

bool devs_separate_models(devs_job *job, bool single)
{
    devs_scenario *scenario = &job->scenario;
    devs_error *error = scenario->arena->error;
    if (scenario->libraries.count == 0 && devs_knows_all_types(&job->registry, scenario))
        return false;

    probe *self = open_probe(job);
    if (!self || !run_probe(self, count_exclusive) || !mark_movers(scenario, single, self->found->exclusive))
        return false;

    devs_error_clear(error);
    if (single)
        scenario->federates.count = 0;
    for (size_t i = 0; i < scenario->leaves.count; i++)
        if (self->found->exclusive[i] && !devs_scenario_place_apart(scenario, scenario->leaves.items[i]))
            return false;
    return true;
}

static void check_federate(void *context)
{
    probe *self = context;
    devs_local_check_federate(&self->local, self->federate);
}

bool devs_check_federates_apart(devs_job *job)
{
    const devs_scenario *scenario = &job->scenario;
    devs_error *error = scenario->arena->error;
    probe *self = open_probe(job);
    for (uint32_t i = 0; self && i < scenario->federates.count && devs_ok(error); i++) {
        self->federate = i;
        if (!run_probe(self, check_federate))
            return DEVS_FAIL(error, "the process that checked federate %s could not start, or died",
                             scenario->federates.items[i].key);
        *error = self->found->error;
    }
    return devs_ok(error);
}
