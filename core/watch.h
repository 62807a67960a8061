/* Wall time, and keeping in touch with whoever started a run. Nothing here affects a run's course. */
#ifndef DEVS_CORE_WATCH_H
#define DEVS_CORE_WATCH_H

#include "core/time.h"

typedef struct devs_progress {
    const char *waiting_for; /* the federates that have yet to join, or NULL once the run is going */
    devs_time now;
    uint64_t transitions;
} devs_progress;

/* `pulse` is called several times a second. To end the run, it sets the run's error. */
typedef struct devs_watch {
    void (*pulse)(void *context, const devs_progress *progress);
    void (*started)(void *context);                     /* a controller has found the input sound */
    void (*refused)(void *context, const char *reason); /* a controller turned a peer away */
    void *context;
} devs_watch;

/* Seconds on a clock that never jumps. */
double devs_wall_seconds(void);

enum { DEVS_FIRST_BUDGET = 256 };

/* The steps to allow next, when `budget` were allowed and `steps` of them took `seconds`. It settles
 * at about 10 ms, however slow the models are: long beside a round trip, and short enough that one
 * group's progress soon lets another go on. */
uint64_t devs_adapt_budget(uint64_t budget, uint64_t steps, double seconds);

#endif
