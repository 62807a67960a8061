/* Only a model knows its parameters and statistics. So the design's probes are started, in workers, and asked
 * to report at time 0. If a measure is still missing, they are run for a moment and asked again. */
#include "run/experiment/sweep/trial.h"

#include "core/platform/clock.h"
#include "run/experiment/sweep/perform.h"

static const double PILOT_SECONDS = 1;

/* For a pilot whose model does not return from its step. */
static const double PILOT_LIMIT_SECONDS = 5;

/* For models that block as they start in one process. */
static const double SHARED_LIMIT_SECONDS = 30;

typedef struct trial {
    devs_sweep *sweep;
    double seconds;             /* for each probe */
    const devs_measure *wanted; /* if not NULL, a probe that does not report it is refused */

    bool *is_reported; /* by measure */
    uint64_t first_sound;
    uint64_t first_refused;
    devs_error refusal;
    devs_buffer *text; /* in a worker */
} trial;

static uint64_t run_of(const trial *self, uint64_t probe)
{
    const devs_experiment *experiment = &self->sweep->experiment;
    return devs_design_probe(&experiment->design, probe) * experiment->replications;
}

/* The text is a line with a digit for each measure. */
static void write_reported(void *context, const devs_results *results)
{
    const trial *self = context;
    const devs_experiment *experiment = &self->sweep->experiment;
    const devs_measurement *taken =
        devs_take_measures(&experiment->measures, &experiment->measure_index, results);
    for (size_t i = 0; taken && i < experiment->measures.count; i++) {
        const devs_measure *measure = &experiment->measures.items[i];
        devs_write_char(self->text, taken[i].is_reported ? '1' : '0');
        if (!taken[i].is_reported && measure == self->wanted)
            devs_refuse_measure(measure, results, self->sweep->arena->error);
    }
    devs_write_char(self->text, '\n');
}

static void perform(void *context, uint64_t probe, devs_buffer *text)
{
    trial *self = context;
    devs_run_limit limit = {.seconds = self->seconds, .transitions = UINT64_MAX};
    self->text = text;

    /* What a program prints about a run that is cut short would mislead. */
    if (self->sweep->isolation.has_programs)
        devs_reporter_mute(&self->sweep->handle.reporter);
    devs_perform(self->sweep, &(devs_run_request){run_of(self, probe), DEVS_TIME_NEVER, &limit,
                                                  .take = write_reported, .context = self});
}

static void take(void *context, devs_batch batch, const char *text, size_t size)
{
    trial *self = context;
    size_t width = self->sweep->experiment.measures.count + 1;
    for (size_t i = 0; i < size; i++)
        if (text[i] == '1')
            self->is_reported[i % width] = true;
    if (batch.first < self->first_sound)
        self->first_sound = batch.first;
}

static void fail(void *context, uint64_t probe, const devs_error *cause)
{
    trial *self = context;
    if (cause->status == DEVS_INVALID && probe < self->first_refused) {
        self->first_refused = probe;
        self->refusal = *cause;
    }
}

static bool on_progress(void *context)
{
    const trial *self = context;
    return devs_sweep_progress(self->sweep, "checking the factors and measures") && self->first_refused > 0;
}

static bool probe(trial *self, devs_batch probes)
{
    devs_sweep *sweep = self->sweep;
    devs_error *error = sweep->arena->error;
    devs_backlog backlog = {.arena = sweep->arena};
    devs_pool_options options = devs_sweep_pool(sweep, self, perform);
    options.time_limit = self->seconds > 0 ? PILOT_LIMIT_SECONDS : options.time_limit;
    options.shared_time_limit = SHARED_LIMIT_SECONDS;
    options.take = take;
    options.fail = fail;
    options.on_progress = on_progress;
    if (!devs_backlog_put(&backlog, probes) || !devs_pool_run(&options, &backlog))
        return false;

    if (sweep->handle.reporter.interruption) {
        devs_error_set(error, DEVS_INTERRUPTED, DEVS_NOWHERE, "interrupted before the sweep began");
    } else if (!devs_ok(&self->refusal)) {
        bool is_of_one_case = self->first_refused > 0 && !self->wanted;
        const char *rerun =
            is_of_one_case ? devs_format_rerun(sweep, run_of(self, self->first_refused)) : NULL;
        *error = self->refusal;
        if (rerun)
            devs_error_append(error, "\n  in this case: %s", rerun);
    }
    return devs_ok(error);
}

static const devs_measure *find_missing(const trial *self)
{
    const devs_experiment *experiment = &self->sweep->experiment;
    for (size_t i = 0; i < experiment->measures.count; i++)
        if (!self->is_reported[i] && !experiment->measures.items[i].is_optional)
            return &experiment->measures.items[i];
    return NULL;
}

bool devs_sweep_check_design(devs_sweep *sweep)
{
    devs_batch probes = {0, devs_design_probes(&sweep->experiment.design)};
    trial self = {.sweep = sweep,
                  .is_reported = DEVS_NEW(sweep->arena, bool, sweep->experiment.measures.count + 1),
                  .first_sound = UINT64_MAX,
                  .first_refused = UINT64_MAX};
    double began_at = devs_wall_seconds();
    if (!self.is_reported || !probe(&self, probes))
        return false;
    sweep->trial_seconds = devs_wall_seconds() - began_at;
    if (!find_missing(&self))
        return true;

    uint64_t first_started = self.first_sound;
    self.first_sound = UINT64_MAX;
    self.seconds = PILOT_SECONDS / (double)probes.count;
    if (!probe(&self, probes))
        return false;

    if (self.first_sound == UINT64_MAX) {
        self.first_sound = first_started;
        self.seconds = 0;
    }
    self.wanted = find_missing(&self);
    return !self.wanted || self.first_sound == UINT64_MAX || probe(&self, (devs_batch){self.first_sound, 1});
}
