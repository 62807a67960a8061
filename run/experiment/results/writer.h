/* Writes a sweep's results, whose rows come in any order, so that a kill at any moment loses none.
 *
 * RESULTS always holds the first rows, in order. Later ones wait in the reorder file. RESULTS.failures says
 * why runs failed, and is written ahead of their rows. Results that are not a file on a disk have neither
 * beside them. */
#ifndef DEVS_RUN_EXPERIMENT_RESULTS_WRITER_H
#define DEVS_RUN_EXPERIMENT_RESULTS_WRITER_H

#include "core/control/observer.h"
#include "run/experiment/analysis/digest.h"
#include "run/experiment/backlog.h"
#include "run/experiment/results/reorder_file.h"

#define DEVS_FAILURES_SUFFIX ".failures"

typedef struct devs_results_writer {
    devs_arena *arena;
    const devs_layout *layout;
    devs_digest *digest; /* or NULL. It is given every row, in order */
    devs_file *rows;
    devs_reorder_file reorder_file;
    const char *failures_path; /* or NULL */
    devs_file *failures;       /* once there is one */

    uint64_t next;   /* the row that the results wait for */
    uint64_t failed; /* the failed runs before that row */
} devs_results_writer;

/* Changes no file yet. The writer needs closing even if this fails, and a zeroed one may be closed. Closing
 * it closes `rows`. */
bool devs_results_writer_open(devs_results_writer *writer, const devs_layout *layout, devs_file *rows,
                              devs_digest *digest);
void devs_results_writer_close(devs_results_writer *writer);

/* Whether the results are those of this very sweep, and it did not finish. With programs, another build
 * counts as the same sweep, since a command may name a file that each run rewrites. */
bool devs_results_writer_is_unfinished(const devs_results_writer *writer, bool has_programs);

/* Starts new results, and discards any old ones. */
bool devs_results_writer_begin(devs_results_writer *writer);

/* Used in place of devs_results_writer_begin: keeps the existing rows. Files of another experiment are
 * refused, and left unchanged. */
bool devs_results_writer_resume(devs_results_writer *writer, const devs_experiment *experiment,
                                const devs_observer *observer);

/* Adds to `backlog` the rows that the writer has yet to be given. */
bool devs_results_writer_list_missing(const devs_results_writer *writer, devs_backlog *backlog);

bool devs_results_writer_add(devs_results_writer *writer, devs_chunk chunk, const char *text);

/* Moves rows from the reorder file to the results, for as long as the next row is there. */
bool devs_results_writer_catch_up(devs_results_writer *writer);

/* Writes out all that was added, without waiting for the disk. */
bool devs_results_writer_flush(devs_results_writer *writer);

/* Call once every row has been added. Syncs the files to the disk, and marks the sweep finished. */
bool devs_results_writer_finish(devs_results_writer *writer);

/* Replaces `text` with the chunk of a failed run. Returns the size of its row. */
size_t devs_write_failure(devs_buffer *text, const devs_experiment *experiment, uint64_t run,
                          const char *cause);

/* Refuses a file of failures that does not list as many as its finished sweep had. */
bool devs_check_failures(const char *path, uint64_t listed, uint64_t failed, devs_error *error);

/* The run that a line of the failures is about. UINT64_MAX if it is none. */
uint64_t devs_run_of_failure(const char *line);

#endif
