/* Joining the results of a sweep's shards. */
#include "run/experiment/results/shards.h"
#include "run/experiment/sweep/outputs.h"
#include "run/experiment/sweep/sweep.h"

#include <inttypes.h>

static void join(devs_arena *arena, const devs_texts *inputs, const devs_results_paths *paths,
                 devs_reporter *reporter)
{
    devs_shards shards;
    if (!devs_shards_open(&shards, arena, inputs))
        return;
    if (shards.libraries_differ)
        devs_reporter_notice(reporter,
                             "the shards were run with different builds of a model library or a program");

    const devs_layout *whole = &shards.whole;
    const char *heading = devs_format(
        arena, "%zu shard%s: %" PRIu64 " case%s of %" PRIu64 " replication%s, in %s", shards.each.count,
        devs_plural(shards.each.count), whole->cases, devs_plural(whole->cases), whole->replications,
        devs_plural(whole->replications), paths->rows ? paths->rows : "");
    devs_outputs outputs;
    if (devs_outputs_open(&outputs, arena, paths, reporter, whole, inputs) &&
        devs_results_writer_begin(&outputs.writer) && devs_shards_join(&shards, &outputs.writer))
        devs_outputs_conclude(&outputs, heading);
    devs_outputs_close(&outputs);
}

devs_status devs_sweep_join(devs_sweep *sweep, const char *const *shards, size_t count)
{
    devs_handle *handle = &sweep->handle;
    if (!devs_handle_use(handle, &sweep->options.scenario, DEVS_FOR_JOIN, __func__))
        return handle->error.status;

    devs_texts inputs = {0};
    for (size_t i = 0; i < count; i++)
        (void)DEVS_APPEND(sweep->arena, &inputs, shards[i]);
    if (count == 0)
        devs_error_set(&handle->error, DEVS_INVALID, DEVS_NOWHERE, "there are no shards to join");
    if (devs_ok(&handle->error))
        join(sweep->arena, &inputs, &sweep->options.paths, &handle->reporter);
    return handle->error.status;
}
