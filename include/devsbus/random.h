/* Random variates. Each gives the same bits on every processor.
 *
 * Streams and distributions belong to the model that made them (see model.h). */
#ifndef DEVSBUS_RANDOM_H
#define DEVSBUS_RANDOM_H

#include <devsbus/value.h>

typedef struct devs_stream devs_stream;

/* A number or distribution that a scenario chose, with a stream of its own. */
typedef struct devs_distribution devs_distribution;

DEVS_API double devs_draw(devs_distribution *distribution);

/* Between `low` and `high`. */
DEVS_API double devs_uniform(devs_stream *stream, double low, double high);

/* From `low` to `high`, both included. `low` if the range is empty. */
DEVS_API int64_t devs_uniform_integer(devs_stream *stream, int64_t low, int64_t high);

DEVS_API double devs_exponential(devs_stream *stream, double mean);

#endif
