#include "run/launch/job.h"

#include "core/output/report.h"
#include "core/output/summary.h"
#include "core/output/trace.h"
#include "run/caller/standard_output.h"

#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* Room for the report of a failure, whose message may be all escapes. */
enum { REPORT_RESERVE = 8 * DEVS_MESSAGE_SIZE };

static bool load_scenario(devs_job *job, const char *file)
{
    const devs_scenario_options *options = &job->options->scenario;
    devs_scenario *scenario = &job->scenario;
    if (!devs_scenario_init(scenario, job->arena))
        return false;

    scenario->text_file = job->options->scenario_text;
    if (!devs_scenario_load(scenario, file, &options->changes))
        return false;

    if (options->until.text)
        scenario->until = (devs_time)options->until.value;
    if (options->seed.text)
        scenario->settings.seed = options->seed.value;
    if (options->engine.text)
        scenario->settings.engine = (devs_engine_kind)options->engine.value;
    scenario->settings.replication = job->options->replication.value;
    scenario->settings.no_compose = options->no_compose;
    return devs_scenario_plan(scenario);
}

static devs_file *record_of(const devs_job *job)
{
    return job->realtime ? job->realtime->recorder.file : NULL;
}

typedef struct outputs {
    devs_file *each[4];
    size_t count;
} outputs;

/* Those that were asked for. */
static outputs outputs_of(const devs_job *job)
{
    devs_file *all[] = {job->trace, job->log, job->report, record_of(job)};
    outputs files = {0};
    for (size_t i = 0; i < DEVS_COUNT(all); i++)
        if (all[i])
            files.each[files.count++] = all[i];
    return files;
}

static const char *file_in(const devs_job *job, const char *folder, const char *name)
{
    return folder ? devs_format(job->arena, "%s/%s", folder, name) : NULL;
}

static void protect_inputs(const devs_job *job, const char *scenario, const devs_file *file)
{
    const devs_run_options *options = job->options;
    devs_protect_scenario(file, scenario, &job->scenario, &job->registry);
    if (options->realtime.live && devs_file_is(file, options->realtime.live))
        devs_error_set(job->arena->error, DEVS_INVALID, DEVS_NOWHERE,
                       "%s has the live inputs, and would be overwritten", file->path);
    devs_protect_input(file, file_in(job, options->journal, "journal"), "the journal");
    devs_protect_input(file, file_in(job, options->keys, DEVS_CONTROLLER_KEY), "the key");
}

/* The journal's folder is made first, since the other files may be meant to go in it. */
static bool claim_files(devs_job *job, const char *scenario)
{
    const devs_run_options *options = job->options;
    if (options->journal && !options->scenario.resume &&
        !devs_make_folder(job->arena, options->journal, &job->made_folder))
        return false;

    job->trace = options->trace ? devs_trace_claim(job->arena, options->trace) : NULL;
    job->log = options->bus_log ? devs_file_claim(job->arena, options->bus_log) : NULL;
    job->report = options->report ? devs_file_claim(job->arena, options->report) : NULL;
    if (job->trace)
        job->trace->is_for_python = options->python_trace;
    if (job->report)
        job->report->is_for_python = options->python_report;
    if (options->realtime.record)
        job->realtime->recorder.file = devs_record_claim(job->arena, options->realtime.record);

    outputs files = outputs_of(job);
    for (size_t i = 0; i < files.count; i++) {
        protect_inputs(job, scenario, files.each[i]);
        for (size_t j = 0; j < i; j++)
            if (devs_file_is(files.each[i], files.each[j]->path))
                return DEVS_REFUSE(job->arena->error, DEVS_NOWHERE, "%s is named for two outputs",
                                   files.each[i]->path);
    }

    /* A journal's lock comes before these, since it tells better what the other run is. */
    return devs_ok(job->arena->error) && (options->journal || devs_job_lock(job));
}

void devs_job_init(devs_job *job, devs_arena *arena, const devs_run_options *options, devs_reporter *reporter)
{
    *job = (devs_job){.arena = arena,
                      .options = options,
                      .reporter = reporter,
                      .local = {.scenario = &job->scenario, .registry = &job->registry},
                      .results.arena = arena};
}

bool devs_job_load(devs_job *job, const char *file)
{
    const devs_run_options *options = job->options;
    if (options->scenario.resume && !options->journal)
        return DEVS_REFUSE(job->arena->error, DEVS_NOWHERE,
                           "--resume needs --journal DIR, the folder of the run to go on with");
    if (!load_scenario(job, file) ||
        !devs_open_registry(&job->registry, job->arena, &options->scenario.folders, file) ||
        (devs_needs_realtime(&options->realtime) &&
         !(job->realtime = devs_realtime_open(&job->scenario, file, options, job->reporter))) ||
        !claim_files(job, file))
        return false;

    job->reporter->until = job->scenario.until;
    devs_reporter_send(job->reporter, (devs_update){.kind = DEVS_UPDATE_LOADED});
    if (job->realtime)
        devs_realtime_begin(job->realtime, job->trace, job->log);

    outputs files = outputs_of(job);
    for (size_t i = 0; i < files.count; i++) {
        files.each[i]->interruption = &job->reporter->interruption;
        if (files.each[i]->is_standard_output)
            devs_divert_standard_output(job->arena);
    }
    return true;
}

bool devs_job_lock(const devs_job *job)
{
    outputs files = outputs_of(job);
    for (size_t i = 0; i < files.count; i++)
        if (!devs_file_lock(files.each[i]))
            return false;
    return true;
}

bool devs_job_stage(const devs_job *job)
{
    outputs files = outputs_of(job);
    for (size_t i = 0; i < files.count; i++)
        if (files.each[i] != job->report)
            (devs_file_has_content(files.each[i]) ? devs_file_stage : devs_file_begin)(files.each[i]);
    return devs_ok(job->arena->error);
}

bool devs_job_begin(devs_job *job)
{
    if (!devs_job_lock(job))
        return false;

    /* The report too, or else after a crash the last run's would stand beside this run's trace. */
    outputs files = outputs_of(job);
    job->has_begun = true;
    for (size_t i = 0; i < files.count; i++)
        if (!files.each[i]->begun)
            devs_file_begin(files.each[i]);
    if (job->report && !job->report->has_reserve)
        devs_file_reserve(job->report, REPORT_RESERVE);
    return devs_ok(job->arena->error);
}

static void on_progress(void *context, const devs_progress *progress)
{
    devs_job *job = context;
    if (job->realtime)
        devs_realtime_progress(job->realtime, progress);
    else
        devs_reporter_progress(job->reporter, progress);
    devs_children_check(&job->children, progress->now);
}

static void notice(void *context, const char *text)
{
    devs_job *job = context;
    devs_reporter_notice(job->reporter, text);
}

devs_observer devs_job_observer(devs_job *job)
{
    return (devs_observer){on_progress, notice, job};
}

/* True if it went to standard output, where a summary would then be in the way. */
static bool complete(devs_file *file)
{
    devs_file_close(file);
    return file && file->is_standard_output;
}

/* One that does not fit makes way for the report of that failure, and that for an empty file. */
static void write_report(const devs_job *job)
{
    for (int attempt = 0; attempt < 2; attempt++) {
        bool was_sound = devs_ok(job->arena->error);
        devs_write_report(job->report, job->scenario.name, job->scenario.settings.seed,
                          job->scenario.settings.replication, &job->results, job->arena->error);
        if ((devs_file_flush(job->report) && was_sound == devs_ok(job->arena->error)) ||
            !devs_file_rewind(job->report))
            return;
    }
}

static void report_summary(const devs_job *job, bool over_bus)
{
    devs_buffer text = {.arena = job->arena};
    devs_write_summary(&text, &job->scenario, &job->results, over_bus);
    devs_reporter_summarise(job->reporter, &text);
}

/* A run that did not start says why in its report, unless that would replace an earlier run's. If its models
 * failed as they started, the same goes for its other files. */
static void begin_unused_files(const devs_job *job, bool has_run_models)
{
    outputs files = outputs_of(job);
    for (size_t i = 0; i < files.count; i++) {
        devs_file *file = files.each[i];
        if ((file == job->report || has_run_models) && !file->begun && devs_file_lock(file) &&
            !devs_file_has_content(file))
            devs_file_begin(file);
    }
}

void devs_job_conclude(devs_job *job, const devs_controller *controller)
{
    const devs_error *error = job->arena->error;
    devs_reporter_send(job->reporter, (devs_update){.kind = DEVS_UPDATE_ENDED});
    if (error->status == DEVS_INVALID)
        return;

    if (!job->has_begun)
        begin_unused_files(job, !controller || devs_controller_has_run_models(controller));
    if (job->realtime)
        devs_realtime_report(job->realtime, &job->results);

    /* The report comes last, so that it can tell of a trace that could not be written. */
    bool output_taken = complete(job->trace);
    output_taken |= complete(job->log);
    output_taken |= complete(record_of(job));
    if (job->report && job->report->begun)
        write_report(job);
    output_taken |= complete(job->report);

    if (devs_ok(error) && !job->reporter->quiet && !output_taken)
        report_summary(job, controller != NULL);
    if (!devs_ok(error) && job->options->journal && devs_controller_has_started(controller))
        notice(job, "the journal is kept; the same command with --resume goes on from it");
    if (job->realtime)
        devs_realtime_show_end(job->realtime, &job->results);
}

void devs_job_correct_report(devs_job *job)
{
    struct stat status;
    if (!job->report || job->report->is_standard_output || stat(job->report->path, &status) != 0 ||
        !S_ISREG(status.st_mode))
        return;

    job->report = devs_file_claim(job->arena, job->report->path);
    if (job->report && devs_file_begin(job->report))
        write_report(job);
}

void devs_job_close(devs_job *job)
{
    outputs files = outputs_of(job);
    for (size_t i = 0; i < files.count; i++)
        devs_file_close(files.each[i]);
    if (job->made_folder && job->arena->error->status == DEVS_INVALID)
        rmdir(job->options->journal);
    devs_registry_close(&job->registry);
}
