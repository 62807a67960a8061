/* Describes a file of results, with enough detail to resume it, to join it to others, and to summarise it.
 *
 * Runs are assigned to shards round robin, so that each shard has its share of the slow cases. A row's
 * number, from 0, is its position in its own file. */
#ifndef DEVS_RUN_EXPERIMENT_RESULTS_LAYOUT_H
#define DEVS_RUN_EXPERIMENT_RESULTS_LAYOUT_H

#include "run/experiment/experiment.h"

typedef struct devs_layout {
    uint64_t experiment; /* fingerprints */
    uint64_t libraries;  /* and programs */
    uint64_t shard;      /* from 1 */
    uint64_t shards;
    uint64_t cases;
    uint64_t replications;
    double confidence;
    const char *header;
    const char *kinds; /* a letter for each factor: n for numbers, c for categories */
    size_t factors;
    size_t measures;
} devs_layout;

/* The layout of a planned experiment as a single shard. The libraries' fingerprint is left at 0. */
bool devs_layout_of(const devs_experiment *experiment, devs_layout *layout);

/* Writes the layout as a line of JSON. */
void devs_write_layout(devs_buffer *buffer, const devs_layout *layout);
bool devs_read_layout(devs_arena *arena, const char *line, const char *file, devs_layout *layout);

static inline uint64_t devs_layout_rows(const devs_layout *layout)
{
    return (layout->cases * layout->replications + layout->shards - layout->shard) / layout->shards;
}

static inline uint64_t devs_layout_run(const devs_layout *layout, uint64_t row)
{
    return row * layout->shards + layout->shard - 1;
}

/* Whether the line has the cells that a row needs, and the replication of that run. */
bool devs_layout_fits(const devs_layout *layout, uint64_t run, const char *line);

#endif
