/* The public API of a sweep, and its steps from the checks to the last row. */
#include "core/platform/clock.h"
#include "run/caller/duration.h"
#include "run/experiment/results/row.h"
#include "run/experiment/sweep/comparison.h"
#include "run/experiment/sweep/outputs.h"
#include "run/experiment/sweep/perform.h"
#include "run/experiment/sweep/remote.h"
#include "run/experiment/sweep/trial.h"
#include "run/launch/commands.h"
#include "run/launch/crash_guard.h"

#include <inttypes.h>
#include <stdlib.h>

enum { MOST_FAILURES_SHOWN = 3 };

typedef struct execution {
    devs_sweep *sweep;
    devs_outputs outputs;
    bool awaits_cluster; /* for its first result. The outputs are not begun until then */
    devs_update progress;
    uint64_t rows_before; /* that were done before it was resumed */
    double started_at;
    uint64_t failures_shown;
    devs_buffer failure;

    /* A worker's own. */
    uint64_t run;
    devs_buffer *row;
    uint64_t levels_case;
    devs_buffer levels;
} execution;

static void write_row(void *context, const devs_results *results)
{
    execution *self = context;
    const devs_experiment *experiment = &self->sweep->experiment;
    if (self->levels_case != self->run / experiment->replications) {
        self->levels_case = self->run / experiment->replications;
        self->levels.count = 0;
        devs_write_levels(&self->levels, experiment, self->levels_case, results->arena);
    }
    devs_write(self->row, self->levels.items, self->levels.count);
    devs_write_outcome(self->row, experiment, self->run % experiment->replications, results);
}

static void perform(void *context, uint64_t number, devs_buffer *row)
{
    execution *self = context;
    self->run = devs_layout_run(&self->sweep->layout, number);
    self->row = row;
    devs_perform(self->sweep,
                 &(devs_run_request){self->run, DEVS_TIME_NEVER, .take = write_row, .context = self});
}

static void add_chunk(execution *self, devs_chunk chunk, const char *text)
{
    if (self->awaits_cluster && !devs_results_writer_begin(&self->outputs.writer))
        return;
    self->awaits_cluster = false;
    devs_results_writer_add(&self->outputs.writer, chunk, text);
}

static void take(void *context, devs_batch batch, const char *text, size_t size)
{
    execution *self = context;
    self->progress.rows_done += batch.count;
    add_chunk(self, (devs_chunk){batch.first, batch.count, size, 0, 0}, text);
}

static void show_failure(execution *self, uint64_t run, const char *cause)
{
    bool shows_command = self->failures_shown++ < MOST_FAILURES_SHOWN;
    devs_reporter_alert(&self->sweep->handle.reporter, "row %" PRIu64 " failed: %s%s%s", run + 1, cause,
                        shows_command ? "\n  to run it alone: " : "",
                        shows_command ? devs_format_rerun(self->sweep, run) : "");
}

/* The signal that interrupts the sweep may have reached the run's federates too. */
static void fail(void *context, uint64_t number, const devs_error *cause)
{
    execution *self = context;
    devs_results_writer *writer = &self->outputs.writer;
    uint64_t run = devs_layout_run(&self->sweep->layout, number);
    if (self->sweep->handle.reporter.interruption)
        return;

    self->progress.rows_done++;
    self->progress.rows_failed++;
    if (self->failures_shown < MOST_FAILURES_SHOWN || !writer->failures_path)
        show_failure(self, run, cause->message);

    size_t size = devs_write_failure(&self->failure, &self->sweep->experiment, run, cause->message);
    if (devs_ok(self->sweep->arena->error))
        add_chunk(self, (devs_chunk){number, 1, size, self->failure.count - size, 0}, self->failure.items);
}

static bool flush(execution *self)
{
    return self->awaits_cluster || devs_results_writer_flush(&self->outputs.writer);
}

static bool on_progress(void *context)
{
    execution *self = context;
    if (!self->sweep->handle.reporter.quiet)
        devs_reporter_send(&self->sweep->handle.reporter, self->progress);
    return flush(self) && !self->sweep->handle.reporter.interruption;
}

static bool open_outputs(execution *self)
{
    devs_sweep *sweep = self->sweep;
    const devs_experiment *experiment = &sweep->experiment;
    devs_texts inputs = devs_list_command_files(&experiment->first, false);
    (void)DEVS_APPEND(sweep->arena, &inputs, experiment->file);
    (void)DEVS_APPEND(sweep->arena, &inputs, experiment->scenario_file);
    for (size_t i = 0; i < experiment->first.files.count; i++)
        (void)DEVS_APPEND(sweep->arena, &inputs, experiment->first.files.items[i]->path);
    for (size_t i = 0; i < experiment->first.libraries.count; i++)
        (void)DEVS_APPEND(
            sweep->arena, &inputs,
            devs_registry_find_library(&sweep->registry, &experiment->first.libraries.items[i]));
    if (!devs_outputs_open(&self->outputs, sweep->arena, &sweep->options.paths, &sweep->handle.reporter,
                           &sweep->layout, &inputs))
        return false;

    self->outputs.rows->interruption = &sweep->handle.reporter.interruption;
    return sweep->options.scenario.resume ||
           !devs_results_writer_is_unfinished(&self->outputs.writer, sweep->isolation.has_programs) ||
           DEVS_REFUSE(
               sweep->arena->error, DEVS_NOWHERE,
               "%s holds this sweep, unfinished; add --resume to go on with it, or remove it to start anew",
               sweep->options.paths.rows);
}

static bool begin(execution *self, devs_backlog *backlog)
{
    devs_sweep *sweep = self->sweep;
    devs_results_writer *writer = &self->outputs.writer;
    devs_observer observer = {.notice = devs_reporter_notice, .context = &sweep->handle.reporter};
    uint64_t rows = devs_layout_rows(&sweep->layout);
    self->awaits_cluster = sweep->options.dask && !sweep->options.scenario.resume && rows > 0;
    if (self->awaits_cluster)
        devs_backlog_put(backlog, (devs_batch){0, rows});
    else if (sweep->options.scenario.resume
                 ? devs_results_writer_resume(writer, &sweep->experiment, &observer)
                 : devs_results_writer_begin(writer))
        devs_results_writer_list_missing(writer, backlog);
    if (!devs_ok(sweep->arena->error))
        return false;

    self->rows_before = rows - backlog->count;
    self->progress = (devs_update){DEVS_UPDATE_ROWS, .rows = rows, .rows_done = self->rows_before,
                                   .rows_failed = writer->failed};
    return true;
}

static const char *describe(const execution *self)
{
    const devs_sweep *sweep = self->sweep;
    const devs_layout *layout = &sweep->layout;
    uint64_t runs = self->progress.rows - self->rows_before;
    uint64_t workers = runs < sweep->workers ? runs : sweep->workers;
    devs_buffer text = {.arena = sweep->arena};
    devs_write_format(&text, "%s: %" PRIu64 " case%s of %" PRIu64 " replication%s",
                      sweep->experiment.first.name, layout->cases, devs_plural(layout->cases),
                      layout->replications, devs_plural(layout->replications));
    if (layout->shards > 1)
        devs_write_format(&text, ", shard %" PRIu64 "/%" PRIu64, layout->shard, layout->shards);
    devs_write_format(&text, ", in %s\n%" PRIu64 " run%s", sweep->options.paths.rows, runs,
                      devs_plural(runs));
    if (runs > 0 && sweep->options.dask)
        devs_write_format(&text, " in %s, on %s",
                          devs_format_duration(devs_wall_seconds() - self->started_at).text,
                          sweep->options.dask);
    else if (runs > 0)
        devs_write_format(&text, " in %s, on %" PRIu64 " worker%s",
                          devs_format_duration(devs_wall_seconds() - self->started_at).text, workers,
                          devs_plural(workers));
    if (self->rows_before > 0)
        devs_write_format(&text, ", after the %" PRIu64 " that it held", self->rows_before);
    if (*devs_buffer_text(&text))
        devs_make_printable(text.items);
    return devs_buffer_text(&text);
}

static devs_pool_options plan_pool(execution *self)
{
    devs_pool_options options = devs_sweep_pool(self->sweep, self, perform);
    options.keeps_rows = true;
    options.take = take;
    options.fail = fail;
    options.on_progress = on_progress;
    return options;
}

static void run_rows(execution *self, devs_backlog *backlog)
{
    devs_sweep *sweep = self->sweep;
    devs_error *error = sweep->arena->error;
    devs_pool_options options = plan_pool(self);
    self->started_at = devs_wall_seconds();
    bool has_compared = backlog->count == 0 || devs_compare_short_cuts(sweep);
    if (has_compared && !sweep->handle.reporter.quiet)
        devs_reporter_send(&sweep->handle.reporter, self->progress);
    bool ran = has_compared && (sweep->options.dask ? devs_remote_run(sweep, &options, backlog)
                                                    : devs_pool_run(&options, backlog));
    if (ran && self->progress.rows_done == self->progress.rows) {
        devs_outputs_conclude(&self->outputs, describe(self));
        return;
    }

    if (devs_ok(error) && flush(self))
        devs_error_set(error, DEVS_INTERRUPTED, DEVS_NOWHERE,
                       "interrupted after %" PRIu64 " of %" PRIu64 " runs", self->progress.rows_done,
                       self->progress.rows);
    if (self->outputs.writer.failures_path && !self->awaits_cluster)
        devs_error_append(error, "; the same command with --resume goes on from there");
}

static void execute(devs_sweep *sweep)
{
    devs_arena *arena = sweep->arena;
    execution self = {
        .sweep = sweep, .failure.arena = arena, .levels_case = UINT64_MAX, .levels.arena = arena};
    devs_backlog backlog = {.arena = arena};
    bool is_open = devs_remote_check(&sweep->options, arena->error) && devs_sweep_open(sweep);
    if (is_open && sweep->options.batch)
        devs_remote_serve(sweep, plan_pool(&self));
    else if (is_open && open_outputs(&self) && devs_sweep_check_design(sweep) && begin(&self, &backlog))
        run_rows(&self, &backlog);

    devs_outputs_close(&self.outputs);
    devs_sweep_close(sweep);
}

devs_sweep *devs_sweep_new(const char *experiment, devs_update_handler *handler, void *context)
{
    devs_sweep *sweep = calloc(1, sizeof *sweep);
    if (!sweep)
        return NULL;

    devs_handle_open(&sweep->handle, experiment, handler, context);
    sweep->arena = &sweep->handle.arena;
    sweep->options = devs_default_sweep_options();
    return sweep;
}

void devs_sweep_free(devs_sweep *sweep)
{
    if (!sweep)
        return;
    devs_handle_close(&sweep->handle);
    free(sweep);
}

devs_status devs_sweep_set(devs_sweep *sweep, const char *option, const char *value)
{
    if (devs_handle_is_unused(&sweep->handle, __func__))
        devs_set_sweep_option(sweep->arena, &sweep->options, option, value);
    return sweep->handle.error.status;
}

devs_status devs_sweep_run(devs_sweep *sweep)
{
    if (devs_handle_use(&sweep->handle, &sweep->options.scenario, DEVS_FOR_SWEEP, __func__))
        execute(sweep);
    return sweep->handle.error.status;
}

void devs_sweep_interrupt(devs_sweep *sweep, int signal)
{
    if (devs_reporter_interrupt(&sweep->handle.reporter, signal))
        devs_crash_guard_interrupt();
}

const char *devs_sweep_error(const devs_sweep *sweep)
{
    return devs_handle_error(&sweep->handle);
}
