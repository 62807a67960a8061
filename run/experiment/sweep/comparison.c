/* A sample of the runs is first done with every short cut: one after another, in one process. Each is cut
 * short after a moment, since a run may be long, and a federation may be a thousand times slower than one
 * process. The same runs are then done up to the same times with full isolation. */
#include "run/experiment/sweep/comparison.h"

#include "core/base/json.h"
#include "core/output/report.h"
#include "core/platform/clock.h"
#include "run/experiment/sweep/perform.h"
#include "run/experiment/sweep/pool.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <xxhash.h>

enum { MOST_RUNS = 8, FEWEST_RUNS = 3 };

/* A run's results are compared as a list of words: the time at which it was cut short, a hash of its end time
 * and transitions, a hash for each bucket of statistics' names, and a hash for each measure. */
enum { CUT_TIME, TOTALS, FIRST_BUCKET, BUCKETS = 256, FIRST_MEASURE = FIRST_BUCKET + BUCKETS };

/* What all the sampled runs may take together. Each may have a few transitions for each model in any case. */
static const double SAMPLE_SECONDS = 0.5;
enum { FEDERATED_TRANSITIONS = 8000, TRANSITIONS_A_MODEL = 4 };

/* After this long, no more runs are sampled if two have succeeded or two have timed out. */
static const double ENOUGH_SECONDS = 3;

/* The time limits of a sampled run: with the short cuts, besides the time for starting it, and without. */
static const double SHARED_LIMIT_SECONDS = 2;
static const double ISOLATED_LIMIT_SECONDS = 60;

typedef struct findings {
    const uint64_t *of_run[MOST_RUNS]; /* its words, or NULL if it failed or was not done */
} findings;

typedef struct comparison {
    devs_sweep *sweep;
    size_t word_count;
    uint64_t runs[MOST_RUNS];
    size_t run_count;
    double enough_at; /* in wall time */

    findings shared;   /* with every short cut */
    findings expected; /* with full isolation */
    findings repeated; /* likewise, a second time */
    findings *found;   /* those that are being filled in */
    size_t found_count;
    size_t timeouts;         /* with the short cuts */
    uint64_t timed_out_task; /* the last of those */
    uint64_t *words;         /* in a worker */
} comparison;

/* Each has a replication of its own, so that one which fails in every case does not spoil them all. */
static void add_case(comparison *self, uint64_t case_number)
{
    uint64_t replications = self->sweep->experiment.replications;
    uint64_t run = case_number * replications + self->run_count % replications;
    for (size_t i = 0; i < self->run_count; i++)
        if (self->runs[i] == run)
            return;
    if (self->run_count < MOST_RUNS)
        self->runs[self->run_count++] = run;
}

/* The first case, and then cases that differ from it on one axis alone, as a cache with an incomplete key
 * needs to show itself. The last case and some from all over the design follow. */
static void choose_runs(comparison *self)
{
    const devs_design *design = &self->sweep->experiment.design;
    add_case(self, 0);
    for (size_t i = 0; i < design->axes.count && self->run_count < MOST_RUNS - FEWEST_RUNS; i++)
        if (design->axes.items[i].length > 1)
            add_case(self, design->axes.items[i].stride * (design->axes.items[i].length / 2));

    add_case(self, design->cases - 1);
    for (uint64_t i = 1; i < FEWEST_RUNS; i++)
        add_case(self, XXH3_64bits(&i, sizeof i) % design->cases);
}

typedef struct hasher {
    devs_buffer text;
    uint64_t *words;
} hasher;

static uint64_t hash_text(const char *text)
{
    return XXH3_64bits(text, strlen(text));
}

static uint64_t hash_value(hasher *self, devs_value value, uint64_t seed)
{
    self->text.count = 0;
    devs_write_python_json(&self->text, value);
    return XXH3_64bits_withSeed(self->text.items, self->text.count, seed);
}

/* A bucket has a sum, so that the order of the models does not count. */
static bool hash_model(void *context, const devs_statistic *statistics, size_t count)
{
    hasher *self = context;
    uint64_t path = hash_text(statistics->path);
    for (size_t i = 0; i < count; i++) {
        uint64_t name = hash_text(statistics[i].name);
        self->words[FIRST_BUCKET + name % BUCKETS] += hash_value(self, statistics[i].value, path + name);
    }
    return true;
}

static void note_results(void *context, const devs_results *results)
{
    comparison *self = context;
    const devs_experiment *experiment = &self->sweep->experiment;
    const devs_measurement *taken =
        devs_take_measures(&experiment->measures, &experiment->measure_index, results);
    hasher hash = {{.arena = results->arena}, self->words};
    uint64_t totals[] = {(uint64_t)results->end_time, results->transitions};

    memset(self->words, 0, self->word_count * sizeof *self->words);
    bool was_cut_short = results == &self->sweep->runner.results && self->sweep->runner.was_cut_short;
    self->words[CUT_TIME] = (uint64_t)(was_cut_short ? results->end_time : DEVS_TIME_NEVER);
    self->words[TOTALS] = XXH3_64bits(totals, sizeof totals);
    devs_results_each(results, hash_model, &hash);
    for (size_t i = 0; taken && i < experiment->measures.count; i++)
        if (strcmp(experiment->measures.items[i].title, "seconds") != 0)
            self->words[FIRST_MEASURE + i] = hash_value(&hash, taken[i].value, 0);
}

static void perform(comparison *self, devs_run_request request, devs_buffer *text)
{
    request.is_compared = true;
    request.take = note_results;
    request.context = self;
    devs_reporter_mute(&self->sweep->handle.reporter);
    devs_perform(self->sweep, &request);

    for (size_t i = 0; i < self->word_count; i++)
        devs_write_format(text, "%" PRIu64 " ", self->words[i]);
    devs_write_char(text, '\n');
}

static void perform_briefly(void *context, uint64_t task, devs_buffer *text)
{
    comparison *self = context;
    const devs_sweep *sweep = self->sweep;
    devs_run_limit limit = {SAMPLE_SECONDS / (double)self->run_count, UINT64_MAX, .ends_as_run = true};
    if (sweep->experiment.first.federates.count > 0)
        limit.transitions = FEDERATED_TRANSITIONS / self->run_count +
                            TRANSITIONS_A_MODEL * sweep->experiment.first.leaves.count;
    perform(self, (devs_run_request){.run = self->runs[task], .until = DEVS_TIME_NEVER, .limit = &limit},
            text);
}

static void perform_to_same_time(void *context, uint64_t task, devs_buffer *text)
{
    comparison *self = context;
    devs_time until = (devs_time)self->shared.of_run[task][CUT_TIME];
    perform(self, (devs_run_request){.run = self->runs[task], .until = until}, text);
}

static void take(void *context, devs_batch batch, const char *text, size_t size)
{
    comparison *self = context;
    for (uint64_t task = batch.first; task < batch.first + batch.count; task++) {
        uint64_t *words = DEVS_NEW(self->sweep->arena, uint64_t, self->word_count);
        for (size_t i = 0; words && i < self->word_count; i++) {
            char *end = NULL;
            words[i] = strtoull(text, &end, 10);
            text = end;
        }
        self->found->of_run[task] = words;
        self->found_count++;
    }
}

/* Any other failure with the short cuts is left to the sweep itself, which repeats such a run. */
static void fail(void *context, uint64_t task, const devs_error *cause)
{
    comparison *self = context;
    if (self->found == &self->shared && devs_is_timeout(cause)) {
        self->timeouts++;
        self->timed_out_task = task;
    }
}

static bool on_progress(void *context)
{
    const comparison *self = context;
    bool has_enough = self->found == &self->shared && (self->found_count >= 2 || self->timeouts >= 2) &&
                      devs_wall_seconds() > self->enough_at;
    return devs_sweep_progress(self->sweep, "checking that runs can share a process") && !has_enough;
}

static double shared_limit(const devs_sweep *sweep)
{
    double own_limit =
        sweep->experiment.time_limit > 0 ? SAMPLE_SECONDS + sweep->experiment.time_limit : HUGE_VAL;
    return fmin(own_limit, SHARED_LIMIT_SECONDS + 2 * sweep->trial_seconds);
}

static bool run_pool(comparison *self, devs_isolation_level level, devs_pool_options options,
                     devs_backlog *backlog, findings *found)
{
    devs_isolation *isolation = &self->sweep->isolation;
    devs_isolation_level usual = isolation->level;
    devs_isolation_level full = isolation->full;
    options.take = take;
    options.fail = fail;
    options.on_progress = on_progress;

    /* So the pool repeats no run, and raises no level. */
    isolation->level = isolation->full = level;
    self->found = found;
    bool is_done = devs_pool_run(&options, backlog) && !self->sweep->handle.reporter.interruption;
    self->found = NULL;
    isolation->level = usual;
    isolation->full = full;
    return is_done;
}

/* Does those tasks with the short cuts, in one worker, and cuts each short. */
static bool find_briefly(comparison *self, devs_batch tasks, findings *found)
{
    devs_sweep *sweep = self->sweep;
    devs_backlog backlog = {.arena = sweep->arena};
    devs_pool_options options = devs_sweep_pool(sweep, self, perform_briefly);
    options.workers = 1;
    options.time_limit = shared_limit(sweep);
    return devs_backlog_put(&backlog, tasks) &&
           run_pool(self, sweep->isolation.level, options, &backlog, found);
}

/* Does the runs that succeeded with the short cuts again, at that level. */
static bool find(comparison *self, devs_isolation_level level, findings *found)
{
    devs_sweep *sweep = self->sweep;
    devs_backlog backlog = {.arena = sweep->arena};
    for (size_t task = 0; task < self->run_count; task++)
        if (self->shared.of_run[task])
            devs_backlog_put(&backlog, (devs_batch){task, 1});

    devs_pool_options options = devs_sweep_pool(sweep, self, perform_to_same_time);
    options.time_limit = ISOLATED_LIMIT_SECONDS + shared_limit(sweep);
    return run_pool(self, level, options, &backlog, found);
}

/* Whether a word differs between two runs with full isolation, as the hash of a wall time does. */
static bool is_unrepeatable(const comparison *self, size_t task, size_t word)
{
    const uint64_t *first = self->expected.of_run[task];
    const uint64_t *second = self->repeated.of_run[task];
    return first && second && first[word] != second[word];
}

/* The row, from 1, of the first run that is not as expected, or 0. */
static uint64_t find_difference(const comparison *self, const findings *found)
{
    for (size_t task = 0; task < self->run_count; task++) {
        const uint64_t *expected = self->expected.of_run[task];
        const uint64_t *actual = found->of_run[task];
        bool differs = !expected != !actual;
        for (size_t i = TOTALS; expected && actual && i < self->word_count; i++)
            differs |= actual[i] != expected[i] && !is_unrepeatable(self, task, i);
        if (differs)
            return self->runs[task] + 1;
    }
    return 0;
}

static void raise_for_row(const comparison *self, devs_isolation_level level, uint64_t row, const char *fault)
{
    const char *reason = devs_format(self->sweep->arena, "row %" PRIu64 " %s", row, fault);
    if (reason)
        devs_isolation_raise(&self->sweep->isolation, level, reason);
}

static void warn_if_unrepeatable(const comparison *self, size_t word, devs_origin origin, const char *what)
{
    const devs_sweep *sweep = self->sweep;
    for (size_t task = 0; task < self->run_count; task++)
        if (is_unrepeatable(self, task, word))
            devs_warn(sweep->arena->error, origin,
                      "%s changes when a run is repeated, so the sweep cannot check that sharing a process "
                      "leaves it "
                      "as it is; to be sure, use %s",
                      what, devs_isolation_option(sweep->isolation.full));
}

/* Once the short cuts have given other results than expected: finds the least isolation that does not. */
static bool explain_difference(comparison *self)
{
    const devs_isolation *isolation = &self->sweep->isolation;
    const devs_measures *measures = &self->sweep->experiment.measures;
    if (!find(self, isolation->full, &self->repeated))
        return false;

    uint64_t row = find_difference(self, &self->shared);
    if (row && isolation->full == DEVS_FEDERATION) {
        findings fresh = {0};
        if (!find(self, DEVS_NEW_PROCESS, &fresh))
            return false;
        uint64_t fresh_row = find_difference(self, &fresh);
        if (fresh_row)
            raise_for_row(self, DEVS_FEDERATION, fresh_row,
                          "comes out differently when its federates share a process");
    }
    if (row)
        raise_for_row(self, DEVS_NEW_PROCESS, row, "comes out differently after another run in its process");

    if (isolation->level < isolation->full)
        warn_if_unrepeatable(self, TOTALS, DEVS_NOWHERE, "the end time or the count of transitions");
    for (size_t i = 0; i < measures->count && isolation->level < isolation->full; i++)
        warn_if_unrepeatable(self, FIRST_MEASURE + i, measures->items[i].origin, measures->items[i].title);
    return true;
}

static bool compare(comparison *self)
{
    devs_isolation *isolation = &self->sweep->isolation;
    choose_runs(self);
    self->enough_at = devs_wall_seconds() + ENOUGH_SECONDS;
    if (!find_briefly(self, (devs_batch){0, self->run_count}, &self->shared))
        return false;
    if (self->found_count == 0) {
        devs_isolation_raise(isolation, isolation->full,
                             "every row that was to be compared fails, or is too slow");
        return true;
    }

    findings alone = {0};
    uint64_t task = self->timed_out_task;
    if (task > 0 && !find_briefly(self, (devs_batch){task, 1}, &alone))
        return false;
    if (alone.of_run[task])
        raise_for_row(self, DEVS_NEW_PROCESS, self->runs[task] + 1, "hangs after another run in its process");
    return isolation->level == isolation->full ||
           (find(self, isolation->full, &self->expected) &&
            (!find_difference(self, &self->shared) || explain_difference(self)));
}

bool devs_compare_short_cuts(devs_sweep *sweep)
{
    devs_isolation *isolation = &sweep->isolation;
    if (isolation->level == isolation->full)
        return true;

    size_t word_count = FIRST_MEASURE + sweep->experiment.measures.count;
    comparison self = {sweep, word_count, .words = DEVS_NEW(sweep->arena, uint64_t, word_count)};
    bool is_done = self.words && compare(&self);
    devs_isolation_release(isolation);
    return is_done;
}
