/* Durations as scenarios give them: a number, or a distribution such as {exponential: 0.8}. */
#ifndef DEVS_CORE_DISTRIBUTION_H
#define DEVS_CORE_DISTRIBUTION_H

#include "core/random.h"
#include "core/scenario/document.h"

struct devs_distribution {
    const struct devs_family *family; /* NULL for a fixed number, which is arguments[0] */
    double arguments[2];
    devs_stream stream;
    devs_time exact;         /* a fixed number as written, which a double may be too coarse to hold */
    devs_distribution *next; /* of the same model */
};

/* Fills in all but the stream. Messages call the duration `what`. */
bool devs_read_duration(const devs_item *item, const char *what, devs_distribution *duration,
                        devs_error *error);

#endif
