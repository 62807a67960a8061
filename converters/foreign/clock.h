/* Finds the tick of an event of a simulator whose clock is a double, such as SimPy's or xDEVS's.
 *
 * That clock gains a rounding error with each delay that is added to it, and from a large first value it
 * cannot resolve ticks at all. So each event also has an exact time: that of the event which scheduled it,
 * plus the delay. The simulator's own numbers are never changed. */
#ifndef DEVS_CONVERTERS_FOREIGN_CLOCK_H
#define DEVS_CONVERTERS_FOREIGN_CLOCK_H

#include <stdint.h>

typedef struct devs_foreign_clock {
    int64_t start_tick; /* the run's time when the model started */
    double origin;      /* the simulator's time then */
    double remainder;   /* a result: the exact time less the tick that was returned, in ticks */
} devs_foreign_clock;

/* The tick of an event that is scheduled `delay` after the exact time `tick` + `remainder`. By the
 * simulator's clock, the event is `elapsed` after the origin. INT64_MAX if that is not on the run's clock. */
int64_t devs_foreign_due(devs_foreign_clock *clock, int64_t tick, double remainder, double delay,
                         double elapsed);

/* The tick of a time on the run's clock. A time that is too large for a double to resolve ticks goes to a
 * round decimal within its rounding error, if there is one. INT64_MAX if it is not on the clock. */
int64_t devs_foreign_tick(double time);

#endif
