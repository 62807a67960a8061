#include "run/experiment/sweep/remote.h"

#include "run/caller/standard_output.h"
#include "run/launch/children.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>
#include <unistd.h>

bool devs_remote_check(const devs_sweep_options *options, devs_error *error)
{
    if (options->dask && !devs_own_host())
        return DEVS_REFUSE(
            error, DEVS_NOWHERE,
            "--dask needs the Python package, and the devsbus command that pip installs with it");
    if (options->dask && options->jobs.text)
        return DEVS_REFUSE(
            error, DEVS_NOWHERE,
            "--jobs has no effect with --dask: each thread of a worker does one run at a time");
    for (size_t i = 0; options->dask && i < options->shipped.count; i++)
        if (access(options->shipped.items[i], R_OK) != 0)
            return DEVS_REFUSE(error, DEVS_NOWHERE, "--ship %s: %s", options->shipped.items[i],
                               strerror(errno));
    return options->dask || options->shipped.count == 0 ||
           DEVS_REFUSE(error, DEVS_NOWHERE, "--ship needs --dask");
}

static void add_once(devs_arena *arena, devs_texts *list, const char *text)
{
    for (size_t i = 0; text && i < list->count; i++)
        if (strcmp(list->items[i], text) == 0)
            return;
    if (text)
        (void)DEVS_APPEND(arena, list, devs_copy_text(arena, text));
}

static const char **end_list(devs_arena *arena, devs_texts list)
{
    return DEVS_APPEND(arena, &list, NULL) ? list.items : NULL;
}

static const char **list_options(const devs_sweep *sweep)
{
    const devs_sweep_options *given = &sweep->options;
    const char *const pairs[][2] = {
        {"--seed", given->scenario.seed.text},
        {"--until", given->scenario.until.text},
        {"--replications", given->replications.text},
        {"--shard", given->shard.text},
        {"--engine", given->scenario.engine.text},
        {"--join-timeout",
         sweep->isolation.has_programs
             ? devs_copy_text(sweep->arena, devs_format_real(given->scenario.join_timeout).text)
             : NULL},
        {"--launcher", given->scenario.hosts.launcher.text},
        {"--ssh", given->scenario.hosts.ssh},
        {"--remote-devsbus", given->scenario.hosts.devsbus},
        {"--bind", given->bind},
        {"--time-limit", given->time_limit > 0
                             ? devs_copy_text(sweep->arena, devs_format_real(given->time_limit).text)
                             : NULL}};
    devs_texts options = {0};
    for (size_t i = 0; i < DEVS_COUNT(pairs); i++)
        if (pairs[i][1])
            add_once(sweep->arena, &options, devs_format(sweep->arena, "%s=%s", pairs[i][0], pairs[i][1]));
    for (size_t i = 0; i < given->scenario.changes.count; i++)
        (void)DEVS_APPEND(sweep->arena, &options,
                          devs_format(sweep->arena, "--set=%s", given->scenario.changes.items[i]));
    add_once(sweep->arena, &options, sweep->isolation.level == DEVS_NEW_PROCESS ? "--isolate" : NULL);
    add_once(sweep->arena, &options, sweep->isolation.level == DEVS_FEDERATION ? "--federated" : NULL);
    add_once(sweep->arena, &options, given->scenario.no_compose ? "--no-compose" : NULL);
    add_once(sweep->arena, &options, given->scenario.hosts.spread ? "--spread" : NULL);
    return end_list(sweep->arena, options);
}

static const char **list_files(const devs_sweep *sweep)
{
    const devs_experiment *experiment = &sweep->experiment;
    const devs_scenario *first = &experiment->first;
    devs_texts files = {0};
    add_once(sweep->arena, &files, experiment->scenario_file);
    for (size_t i = 0; i < first->files.count; i++)
        add_once(sweep->arena, &files, first->files.items[i]->path);
    for (size_t i = 0; i < first->libraries.count; i++)
        add_once(sweep->arena, &files,
                 devs_registry_find_library(&sweep->registry, &first->libraries.items[i]));

    /* A program's file with an absolute path is taken to be installed on the workers. */
    devs_texts programs = devs_list_command_files(first, true);
    for (size_t i = 0; i < programs.count; i++)
        add_once(sweep->arena, &files, programs.items[i]);
    for (size_t i = 0; i < sweep->options.shipped.count; i++)
        add_once(sweep->arena, &files, sweep->options.shipped.items[i]);
    return end_list(sweep->arena, files);
}

/* "model" may be a factor. */
static const char **list_models(devs_sweep *sweep)
{
    const devs_experiment *experiment = &sweep->experiment;
    const devs_components *leaves = &sweep->runner.scenario.leaves;
    devs_texts models = {0};
    for (uint64_t probe = 0; probe < devs_design_probes(&experiment->design); probe++) {
        if (!devs_runner_plan(&sweep->runner,
                              devs_design_probe(&experiment->design, probe) * experiment->replications))
            return NULL;
        for (size_t i = 0; i < leaves->count; i++) {
            const devs_definition *leaf = leaves->items[i]->definition;
            const devs_entry *model =
                devs_is_python_type(leaf->type) ? devs_find_entry(&leaf->parameters, "model") : NULL;
            add_once(sweep->arena, &models, model ? model->item->text : NULL);
        }
    }
    return end_list(sweep->arena, models);
}

bool devs_remote_run(devs_sweep *sweep, const devs_pool_options *options, devs_backlog *backlog)
{
    devs_arena *arena = sweep->arena;
    devs_texts folders = {0};
    for (size_t i = 0; i < sweep->registry.folders.count; i++)
        add_once(arena, &folders, sweep->registry.folders.items[i]);

    devs_remote remote = {.address = sweep->options.dask,
                          .join_timeout = sweep->options.scenario.join_timeout,
                          .experiment = sweep->experiment.file,
                          .fingerprint = sweep->layout.experiment,
                          .options = list_options(sweep),
                          .folders = end_list(arena, folders),
                          .files = list_files(sweep),
                          .models = list_models(sweep),
                          .pool = options,
                          .backlog = backlog};
    const char *fault =
        devs_ok(arena->error) && backlog->count > 0 ? devs_own_host()->distribute(&remote) : NULL;
    return fault ? DEVS_FAIL(arena->error, "%s", fault) : devs_ok(arena->error);
}

uint64_t devs_remote_left(const devs_remote *remote)
{
    return remote->backlog->count;
}

devs_batch devs_remote_next(devs_remote *remote, uint64_t most)
{
    return devs_backlog_take(remote->backlog, most);
}

void devs_remote_take(devs_remote *remote, devs_batch batch, const char *text, size_t size)
{
    remote->pool->take(remote->pool->work.context, batch, text, size);
}

void devs_remote_fail(devs_remote *remote, uint64_t number, const char *cause)
{
    devs_error error = {0};
    devs_error_set(&error, DEVS_FAILED, DEVS_NOWHERE, "%s", cause);
    remote->pool->fail(remote->pool->work.context, number, &error);
}

bool devs_remote_progress(devs_remote *remote)
{
    return remote->pool->on_progress(remote->pool->work.context) && devs_ok(remote->pool->work.error);
}

/* The pool gives its callbacks the work's context, and a worker process does one batch. */
static devs_file *answers;

static void answer(const char *kind, devs_batch batch, const char *text, size_t size)
{
    devs_write_format(&answers->buffer, "%s %" PRIu64 " %" PRIu64 " %zu\n", kind, batch.first, batch.count,
                      size);
    devs_write(&answers->buffer, text, size);
    devs_file_drain(answers);
}

static void answer_rows(void *context, devs_batch batch, const char *text, size_t size)
{
    answer("rows", batch, text, size);
}

static void answer_failure(void *context, uint64_t number, const devs_error *cause)
{
    answer("failure", (devs_batch){number, 1}, cause->message, strlen(cause->message));
}

static bool go_on(void *context)
{
    return !*answers->interruption;
}

bool devs_remote_serve(devs_sweep *sweep, devs_pool_options options)
{
    devs_error *error = sweep->arena->error;
    devs_backlog backlog = {.arena = sweep->arena};
    devs_batch batch = {0};
    uint64_t rows = devs_layout_rows(&sweep->layout);
    char *count = devs_copy_text(sweep->arena, sweep->options.batch);
    const char *first = strsep(&count, "+");
    if (!count || devs_parse_unsigned(first, &batch.first) || devs_parse_unsigned(count, &batch.count) ||
        batch.first > rows || batch.count > rows - batch.first)
        return DEVS_REFUSE(error, DEVS_NOWHERE, "--batch %s is not within this sweep", sweep->options.batch);

    answers = devs_file_claim(sweep->arena, "-");
    if (!answers ||
        (sweep->options.scenario.parent && !devs_follow_parent(sweep->options.scenario.parent, error)))
        return false;

    devs_divert_standard_output(sweep->arena);
    answers->interruption = &sweep->handle.reporter.interruption;
    devs_write_format(&answers->buffer, "experiment %" PRIu64 "\n", sweep->layout.experiment);
    options.take = answer_rows;
    options.fail = answer_failure;
    options.on_progress = go_on;
    bool served =
        devs_file_begin(answers) && devs_backlog_put(&backlog, batch) && devs_pool_run(&options, &backlog);
    return devs_file_close(answers) && served;
}
