/* Resumes from the files that an earlier sweep left. Everything is checked before any file is truncated. */
#include "run/experiment/results/lines.h"
#include "run/experiment/results/row.h"
#include "run/experiment/results/writer.h"

#include <inttypes.h>
#include <string.h>
#include <unistd.h>

static bool check_reorder_file(const devs_results_writer *writer, const devs_observer *observer)
{
    const devs_layout *own = writer->layout;
    const devs_layout *old = &writer->reorder_file.layout;
    devs_origin origin = {.source = writer->rows->path};
    devs_error *error = writer->arena->error;
    if (!writer->reorder_file.has_layout) {
        observer->notice(observer->context,
                         "the .sweep file is gone, so the rows are taken on trust to be of this "
                         "scenario and seed");
        return true;
    }

    if (old->shard != own->shard || old->shards != own->shards)
        return DEVS_REFUSE(error, origin,
                           "it holds shard %" PRIu64 "/%" PRIu64 ", and not %" PRIu64 "/%" PRIu64, old->shard,
                           old->shards, own->shard, own->shards);
    if (old->replications != own->replications)
        return DEVS_REFUSE(error, origin, "it was begun with %" PRIu64 " replications, and not %" PRIu64,
                           old->replications, own->replications);
    if (old->experiment != own->experiment)
        return DEVS_REFUSE(error, origin,
                           "the experiment, its scenario, its data or the options that change them are not "
                           "what they were; restore them, or start anew without --resume");
    if (old->libraries != own->libraries)
        observer->notice(observer->context,
                         "a program or a model library has changed since these results were begun");
    return true;
}

/* Counts the rows, and leaves `lines` after the last. */
static bool read_rows(devs_results_writer *writer, const devs_experiment *experiment, devs_lines *lines)
{
    const devs_layout *layout = writer->layout;
    devs_arena scratch = {.error = writer->arena->error};
    devs_buffer levels = {.arena = writer->arena};
    uint64_t known_case = UINT64_MAX;
    for (; devs_ok(scratch.error) && devs_lines_next(lines); writer->next++) {
        uint64_t run = devs_layout_run(layout, writer->next);
        if (run / layout->replications != known_case) {
            known_case = run / layout->replications;
            levels.count = 0;
            devs_arena_reset(&scratch);
            devs_write_levels(&levels, experiment, known_case, &scratch);
        }

        if (writer->next == devs_layout_rows(layout) || !devs_layout_fits(layout, run, lines->line) ||
            strncmp(lines->line, devs_buffer_text(&levels), levels.count) != 0)
            devs_error_set(scratch.error, DEVS_INVALID, (devs_origin){.source = lines->path},
                           "line %" PRIu64
                           " is not the row that this experiment has there; was the file edited?",
                           lines->number);
    }
    devs_arena_release(&scratch);
    return devs_ok(scratch.error);
}

static bool digest_rows(const devs_results_writer *writer)
{
    devs_lines lines = {.path = writer->rows->path, .buffer.arena = writer->arena};
    if (devs_digest_begin(writer->digest) && devs_lines_next(&lines))
        while (lines.number <= writer->next && devs_lines_next(&lines))
            devs_digest_add(writer->digest, lines.line);
    return devs_ok(writer->arena->error);
}

static bool keep_failures(devs_results_writer *writer)
{
    devs_lines lines = {.path = writer->failures_path, .buffer.arena = writer->arena};
    devs_error *error = writer->arena->error;
    uint64_t end = devs_layout_run(writer->layout, writer->next);
    if (access(lines.path, F_OK) == 0 && devs_lines_next(&lines))
        while (devs_lines_next(&lines) && devs_run_of_failure(lines.line) < end)
            writer->failed++;

    bool is_whole = writer->reorder_file.is_finished && writer->next == devs_layout_rows(writer->layout);
    if (!devs_ok(error) ||
        (is_whole && !devs_check_failures(lines.path, writer->failed, writer->reorder_file.failed, error)))
        return false;
    if (writer->failed == 0) {
        unlink(lines.path);
        return true;
    }

    writer->failures = devs_file_claim(writer->arena, lines.path);
    return writer->failures && devs_file_continue(writer->failures, lines.offset);
}

bool devs_results_writer_resume(devs_results_writer *writer, const devs_experiment *experiment,
                                const devs_observer *observer)
{
    devs_error *error = writer->arena->error;
    devs_lines lines = {.path = writer->rows->path, .buffer.arena = writer->arena};
    if (!writer->failures_path)
        return DEVS_REFUSE(error, DEVS_NOWHERE, "--resume needs --out to be a file on a disk");

    const char *torn = devs_lines_next(&lines) ? NULL : devs_buffer_text(&lines.buffer);
    if (torn && strncmp(torn, writer->layout->header, strlen(torn)) == 0)
        return devs_ok(error) && devs_results_writer_begin(writer);
    if (!devs_lines_current_is(&lines, writer->layout->header))
        return DEVS_REFUSE(
            error, (devs_origin){.source = lines.path},
            "it is of another experiment, or another program has saved it: its first line is not %s",
            writer->layout->header);

    return check_reorder_file(writer, observer) && read_rows(writer, experiment, &lines) &&
           keep_failures(writer) && devs_file_continue(writer->rows, lines.offset) &&
           (!writer->digest || digest_rows(writer)) &&
           (writer->reorder_file.has_layout ||
            devs_reorder_file_start(&writer->reorder_file, writer->layout)) &&
           devs_results_writer_catch_up(writer) && devs_results_writer_flush(writer);
}
