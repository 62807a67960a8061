#include "converters/foreign/clock.h"

#include "core/base/time.h"

#include <float.h>
#include <math.h>

#define TICKS ((double)DEVS_TICKS_PER_UNIT)

/* A time between ticks. */
typedef struct exact_time {
    devs_time tick;
    double remainder;
} exact_time;

/* A short delay that is computed, or drawn at random, is a whole number of ticks less than once in 8,000. */
#define LONGEST_SHORT_DELAY 1024.0

/* A thousandth of a unit. */
#define ROUND_TICKS 1000000

/* In ticks. A reading that is this near to a tick is always rounded to it. */
#define HARMLESS_DRIFT 0.4999

static bool from_units(double units, exact_time *time)
{
    if (!devs_time_from_units(units, &time->tick))
        return false;
    devs_time whole = (devs_time)units;
    time->remainder = fma(units - (double)whole, TICKS, (double)(whole * DEVS_TICKS_PER_UNIT - time->tick));
    return true;
}

/* Finds whether `delay` stands for a simple fraction, such as 0.1 or 1/60, by its continued fraction. If so,
 * `error` is that fraction less `delay`. A difference of two large times has a large power of two as its
 * denominator, and does not count. */
static bool is_simple_fraction(double delay, double *error)
{
    double rest = delay;
    double numerator[2] = {0, 1};
    double denominator[2] = {1, 0};
    while (rest < 0x1p36) {
        double term = (double)(int64_t)rest;
        double p = term * numerator[1] + numerator[0];
        double q = term * denominator[1] + denominator[0];
        if (p * q >= 0x1p36 || q >= 0x1p36)
            break;
        if (fabs(p - q * delay) <= 2 * DBL_EPSILON * p) {
            *error = fma(-q, delay, p) / q;
            return (int64_t)q % 2048 != 0;
        }
        numerator[0] = numerator[1];
        numerator[1] = p;
        denominator[0] = denominator[1];
        denominator[1] = q;
        rest = 1 / (rest - term);
    }
    return false;
}

/* Moves `time` to a round decimal within `tolerance` ticks, if there is one. Such decimals are at least
 * `spacing` ticks apart, and at least 1,000 times the tolerance. */
static bool snap_to_round(exact_time *time, double tolerance, devs_time spacing)
{
    if (1000 * tolerance > TICKS)
        return false;
    while ((double)spacing < 1000 * tolerance)
        spacing *= 10;

    devs_time nearest = devs_time_add(time->tick, spacing / 2) / spacing * spacing;
    if (fabs((double)(time->tick - nearest) + time->remainder) > tolerance)
        return false;
    *time = (exact_time){nearest, 0};
    return true;
}

/* Whether `delay` seems to have been computed from the simulator's clock, so as to end at a round time. If
 * so, moves `reading` to that time. A delay such as "deadline - now" has no finer binary digits than the
 * clock. The remainder of an interrupted delay does have, but it leads from one round time to another. */
static bool aims_at_round_time(exact_time before, double delay, exact_time *reading, double origin)
{
    double elapsed = (double)reading->tick / TICKS;
    double tolerance = (fabs(origin) + elapsed) * DBL_EPSILON * TICKS;
    int exponent = 0;
    frexp(origin + elapsed, &exponent);
    double half_ulps = ldexp(delay, DBL_MANT_DIG + 1 - exponent);
    if (half_ulps == floor(half_ulps))
        return snap_to_round(reading, tolerance, 1000);
    return before.tick % ROUND_TICKS == 0 && snap_to_round(reading, tolerance, ROUND_TICKS);
}

static exact_time add(exact_time a, exact_time b)
{
    double remainder = a.remainder + b.remainder;
    double carry = floor(remainder + 0.5);
    devs_time tick = devs_time_add(a.tick, b.tick);
    return (exact_time){tick < DEVS_TIME_LAST - 2 ? tick + (devs_time)carry : tick, remainder - carry};
}

/* Chooses between the exact sum and the `reading` of the simulator's clock. The sum is right for a delay that
 * the modeller wrote, and the reading for one that aims at a time. Any other delay, such as a random one,
 * goes by the reading for as long as that is accurate. Times here count from the origin. */
static exact_time choose(exact_time before, double delay, exact_time span, exact_time reading, double origin)
{
    double error = 0;
    bool is_whole_ticks = (double)span.tick / TICKS == delay;
    bool is_fraction = is_simple_fraction(delay, &error);
    bool is_written = is_fraction || (is_whole_ticks && delay < LONGEST_SHORT_DELAY);
    if (!is_written && aims_at_round_time(before, delay, &reading, origin))
        return reading;

    if (is_whole_ticks)
        span.remainder = 0;
    else if (is_fraction)
        span.remainder += error * TICKS;

    exact_time sum = add(before, span);
    double ahead = (double)(sum.tick - reading.tick) + sum.remainder;
    double drift = fabs(ahead - reading.remainder);
    if (is_fraction || is_whole_ticks)
        return drift < HARMLESS_DRIFT ? (exact_time){reading.tick, ahead} : sum;
    return drift < HARMLESS_DRIFT + (double)reading.tick * DBL_EPSILON ? reading : sum;
}

int64_t devs_foreign_due(devs_foreign_clock *clock, int64_t tick, double remainder, double delay,
                         double elapsed)
{
    exact_time span = {0};
    exact_time reading = {0};
    clock->remainder = remainder;
    if (delay <= 0)
        return tick;
    if (!from_units(delay, &span) || !from_units(elapsed < 0 ? 0 : elapsed, &reading))
        return DEVS_TIME_NEVER;

    exact_time before = {tick - clock->start_tick, remainder};
    exact_time due = choose(before, delay, span, reading, clock->origin);
    clock->remainder = due.remainder;
    return devs_time_add(clock->start_tick, devs_time_most(due.tick, 0));
}

int64_t devs_foreign_tick(double time)
{
    exact_time exact = {0};
    double tolerance = time * DBL_EPSILON * TICKS;
    if (!from_units(time, &exact))
        return DEVS_TIME_NEVER;
    if (tolerance > HARMLESS_DRIFT)
        snap_to_round(&exact, tolerance, 1000);
    return exact.tick;
}
