/* A queue of delayed inputs, in order of arrival: by due time, then by sender's rank, then in the order
 * posted. One sender's inputs are always posted in the order sent. */
#ifndef DEVS_CORE_MODEL_INBOX_H
#define DEVS_CORE_MODEL_INBOX_H

#include "core/base/heap.h"
#include "core/model/world.h"

/* An (x,t): a value on its way to an input port of a leaf. A leaf is identified by its rank. One that was
 * added during the run has the rank of its executive and an `added` number, which is 0 for any other. */
typedef struct devs_input {
    devs_time due;
    uint32_t sender;
    uint32_t receiver;
    uint32_t port;
    devs_value value;
    uint32_t sender_added;
    uint32_t receiver_added;

    /* NULL for the outside. That of an added leaf lasts only as long as `value`, and any other for the run.
     */
    const char *sender_path;
} devs_input;

/* Start one as `{.arena = arena}`. */
typedef struct devs_inbox {
    devs_arena *arena;
    devs_heap heap;
    struct devs_inbox_entry *spare;
    uint64_t posted;
} devs_inbox;

/* Copies the input and its value. */
bool devs_inbox_post(devs_inbox *inbox, const devs_input *input);

/* The earliest due time, or DEVS_TIME_NEVER. */
static inline devs_time devs_inbox_next(const devs_inbox *inbox)
{
    return devs_heap_next(&inbox->heap).time;
}

/* Removes the earliest input, which is valid until the next post or take. The inbox must not be empty. */
const devs_input *devs_inbox_take(devs_inbox *inbox);

/* Drops the earliest inputs for as long as their receivers are gone. Invalidates the input last taken. */
void devs_inbox_purge(devs_inbox *inbox, bool (*is_gone)(const void *context, const devs_input *input),
                      const void *context);

#endif
