#include "run/experiment/results/writer.h"

#include "run/experiment/results/row.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { FLUSH_SIZE = 256 << 10 };

bool devs_results_writer_open(devs_results_writer *writer, const devs_layout *layout, devs_file *rows,
                              devs_digest *digest)
{
    devs_arena *arena = rows->buffer.arena;
    *writer = (devs_results_writer){.arena = arena, .layout = layout, .digest = digest, .rows = rows};
    const char *reorder_file = NULL;
    if (devs_file_is_regular(rows)) {
        reorder_file = devs_format(arena, "%s" DEVS_REORDER_FILE_SUFFIX, rows->path);
        writer->failures_path = devs_format(arena, "%s" DEVS_FAILURES_SUFFIX, rows->path);
    }
    return devs_ok(arena->error) && devs_reorder_file_open(&writer->reorder_file, arena, reorder_file);
}

void devs_results_writer_close(devs_results_writer *writer)
{
    devs_file_close(writer->failures);
    devs_file_close(writer->rows);
    devs_reorder_file_close(&writer->reorder_file);
}

bool devs_results_writer_is_unfinished(const devs_results_writer *writer, bool has_programs)
{
    const devs_reorder_file *reorder_file = &writer->reorder_file;
    const devs_layout *own = writer->layout;
    struct stat status;
    return reorder_file->has_layout && !reorder_file->is_finished &&
           reorder_file->layout.experiment == own->experiment &&
           (has_programs || reorder_file->layout.libraries == own->libraries) &&
           reorder_file->layout.shard == own->shard && reorder_file->layout.shards == own->shards &&
           fstat(writer->rows->descriptor, &status) == 0 && status.st_size > 0 &&
           ((size_t)status.st_size > strlen(own->header) + 1 || reorder_file->chunks.count > 0);
}

/* The results are emptied first, so that old rows never stand beside the new layout. */
bool devs_results_writer_begin(devs_results_writer *writer)
{
    if (!devs_file_begin(writer->rows) || (writer->digest && !devs_digest_begin(writer->digest)))
        return false;
    if (writer->failures_path && unlink(writer->failures_path) != 0 && errno != ENOENT)
        return DEVS_FAIL(writer->arena->error, "cannot remove %s: %s", writer->failures_path,
                         strerror(errno));

    devs_write_format(&writer->rows->buffer, "%s\n", writer->layout->header);
    return devs_reorder_file_start(&writer->reorder_file, writer->layout) && devs_file_flush(writer->rows);
}

bool devs_results_writer_list_missing(const devs_results_writer *writer, devs_backlog *backlog)
{
    const devs_reorder_file *reorder_file = &writer->reorder_file;
    uint64_t end = devs_layout_rows(writer->layout);
    for (size_t i = reorder_file->chunks.count; i > reorder_file->taken; i--) {
        const devs_chunk *chunk = &reorder_file->chunks.items[i - 1];
        uint64_t after = chunk->first + chunk->count;
        if (after < end)
            devs_backlog_put(backlog, (devs_batch){after, end - after});
        end = chunk->first < end ? chunk->first : end;
    }
    return devs_backlog_put(backlog, (devs_batch){writer->next, end - writer->next});
}

static bool write_failure(devs_results_writer *writer, const char *line, size_t size)
{
    const devs_layout *layout = writer->layout;
    writer->failed++;
    if (!writer->failures_path)
        return true;

    if (!writer->failures) {
        writer->failures = devs_file_claim(writer->arena, writer->failures_path);
        if (!writer->failures || !devs_file_begin(writer->failures))
            return false;
        devs_write_format(&writer->failures->buffer, "row,%.*scause\n",
                          (int)(devs_skip_cells(layout->header, layout->factors + 1) - layout->header),
                          layout->header);
    }
    devs_write(&writer->failures->buffer, line, size);
    return true;
}

static bool write_chunk(devs_results_writer *writer, devs_chunk chunk, const char *text)
{
    const char *end = text + chunk.rows_size;
    if (chunk.failure_size > 0 && !write_failure(writer, end, chunk.failure_size))
        return false;

    devs_write(&writer->rows->buffer, text, chunk.rows_size);
    writer->next += chunk.count;
    for (const char *row = text; writer->digest && row < end; row = (const char *)rawmemchr(row, '\n') + 1)
        devs_digest_add(writer->digest, row);
    return writer->rows->buffer.count < FLUSH_SIZE || devs_results_writer_flush(writer);
}

bool devs_results_writer_catch_up(devs_results_writer *writer)
{
    devs_chunk chunk;
    for (const char *text = NULL;
         (text = devs_reorder_file_take(&writer->reorder_file, writer->next, &chunk));)
        if (!write_chunk(writer, chunk, text))
            return false;
    return devs_ok(writer->arena->error);
}

bool devs_results_writer_add(devs_results_writer *writer, devs_chunk chunk, const char *text)
{
    if (chunk.first != writer->next)
        return devs_reorder_file_put(&writer->reorder_file, chunk, text);
    return write_chunk(writer, chunk, text) && devs_results_writer_catch_up(writer);
}

bool devs_results_writer_flush(devs_results_writer *writer)
{
    if (writer->failures && !devs_file_flush(writer->failures)) {
        writer->rows->buffer.count = 0;
        return false;
    }
    return devs_file_flush(writer->rows) && devs_reorder_file_compact(&writer->reorder_file);
}

bool devs_results_writer_finish(devs_results_writer *writer)
{
    return devs_results_writer_flush(writer) && (!writer->failures || devs_file_sync(writer->failures)) &&
           devs_file_sync(writer->rows) && devs_reorder_file_finish(&writer->reorder_file, writer->failed);
}

size_t devs_write_failure(devs_buffer *text, const devs_experiment *experiment, uint64_t run,
                          const char *cause)
{
    devs_arena scratch = {.error = text->arena->error};
    uint64_t replication = run % experiment->replications;
    text->count = 0;
    devs_write_levels(text, experiment, run / experiment->replications, &scratch);
    devs_write_outcome(text, experiment, replication, NULL);
    size_t row_size = text->count;

    devs_write_format(text, "%" PRIu64 ",", run + 1);
    devs_write_levels(text, experiment, run / experiment->replications, &scratch);
    devs_write_format(text, "%" PRIu64 ",", replication);
    devs_write_text_cell(text, cause);
    devs_write_char(text, '\n');
    devs_arena_release(&scratch);
    return row_size;
}

bool devs_check_failures(const char *path, uint64_t listed, uint64_t failed, devs_error *error)
{
    return listed == failed ||
           DEVS_REFUSE(error, DEVS_NOWHERE,
                       "%" PRIu64 " run%s failed, but %s %s; restore it as the sweep wrote it", failed,
                       devs_plural(failed), path,
                       access(path, F_OK) == 0 ? "has been changed" : "is missing");
}

uint64_t devs_run_of_failure(const char *line)
{
    devs_value row = devs_cell_number(line);
    return row.kind == DEVS_REAL && row.real >= 1 && row.real <= (double)DEVS_MOST_RUNS
               ? (uint64_t)row.real - 1
               : UINT64_MAX;
}
