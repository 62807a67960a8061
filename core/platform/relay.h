/* Passes on what a program writes to one stream, in whole lines, each after a label. Lines stay whole even if
 * several processes relay to one pipe. Nothing here uses the heap, so a child that was forked from several
 * threads may call it. */
#ifndef DEVS_CORE_PLATFORM_RELAY_H
#define DEVS_CORE_PLATFORM_RELAY_H

#include <stdbool.h>
#include <stddef.h>

/* The last bytes of a stream. It starts zeroed. */
typedef struct devs_tail {
    char text[800]; /* ended by a NUL */
    bool is_cut;    /* more came before */
} devs_tail;

enum { DEVS_LABEL_SLACK = 64 };

/* Set the members before `line`, and zero the rest. */
typedef struct devs_relay {
    int source; /* does not block. It is -1 once it has been closed */
    int target;
    const char
        *label;      /* it may be changed to one that is up to DEVS_LABEL_SLACK longer than at the opening */
    devs_tail *tail; /* or NULL */

    /* Is called when a signal interrupts the wait for a full target. If it returns false, the rest of the
     * stream is dropped. */
    bool (*keep_waiting)(void *context, double seconds_waited);
    void *context;

    char *line; /* what has been read and not yet written */
    size_t size;
    bool is_pipe;
} devs_relay;

bool devs_relay_open(devs_relay *relay);

/* Reads once, and writes the lines that are complete. False if there was nothing to read. */
bool devs_relay_step(devs_relay *relay);

/* Passes on what is left, and ends a last line that has no line feed. */
void devs_relay_close(devs_relay *relay);

#endif
