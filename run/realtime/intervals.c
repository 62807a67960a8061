#include "run/realtime/intervals.h"

#include "core/platform/calls/descriptor.h"
#include "core/platform/clock.h"
#include "run/realtime/requests.h"

#include <poll.h>
#include <stdio.h>

static const double POLL_SECONDS = 0.01;

/* Paced events that are closer than this share an interval. */
static const double LEAST_PACED_INTERVAL_SECONDS = 0.0002;

/* So that endless live input cannot keep time from passing. */
enum { MOST_REQUESTS_IN_A_ROW = 1024 };

static void attach(devs_realtime *realtime, devs_run_loop *run_loop)
{
    realtime->run_loop = run_loop;
    realtime->pace.anchor_time = devs_time_most(run_loop->reached - 1, 0);
    realtime->pace.anchor_wall = devs_wall_seconds();
    if (realtime->monitor)
        devs_monitor_state_list_ports(&realtime->monitor->state, &run_loop->external_input,
                                      &realtime->scratch);
}

static double interval_seconds(const devs_realtime *realtime)
{
    return realtime->interval_aim + realtime->run_loop->bus_seconds;
}

/* The span follows the speed of the models. One that was broken off counts for as far as it came. */
static void end_interval(devs_realtime *realtime)
{
    double seconds = devs_wall_seconds() - realtime->interval_began;
    devs_time next = devs_run_loop_next(realtime->run_loop);
    devs_time short_by = realtime->interval_end - devs_time_least(next, realtime->interval_end);
    double span =
        (double)devs_time_most(realtime->span - short_by, 1) * fmin(interval_seconds(realtime) / seconds, 4);
    if (!devs_realtime_is_paced(realtime))
        realtime->span = next > realtime->run_loop->last || next == DEVS_TIME_NEVER
                             ? 0
                             : (devs_time)fmin(span + 1, 0x1p62);
    realtime->busy_seconds += seconds;
    realtime->is_in_interval = false;
}

static void note_lag(devs_realtime *realtime, devs_time next, double now)
{
    devs_pace_note(&realtime->pace, realtime->arena, next, now);
    if (realtime->pace.lag < realtime->next_warning)
        return;

    char text[128];
    realtime->next_warning = 2 * realtime->pace.lag;
    snprintf(text, sizeof text, "the run is %.1f s behind the clock, at time %s", realtime->pace.lag,
             devs_format_time(next).text);
    devs_reporter_notice(realtime->reporter, text);
}

/* Each planning function fills in a command, or else leaves it of kind 0 and returns the wall time to wait
 * until. Nothing is to happen after `limit`. */

static double plan_paced(devs_realtime *realtime, devs_time next, devs_time limit, devs_command *command)
{
    double now = devs_wall_seconds();
    devs_time goal = devs_time_least(next, limit);
    double due =
        fmax(devs_pace_wall(&realtime->pace, goal), realtime->interval_began + LEAST_PACED_INTERVAL_SECONDS);
    if (now < due)
        return due;

    /* A run that lags takes all that is due in one interval, so that one must be short to tell how far behind
     * it is. */
    double end = fmin(now, devs_pace_wall(&realtime->pace, goal) + interval_seconds(realtime));
    devs_time through = devs_time_least(devs_time_most(devs_pace_time(&realtime->pace, end), goal), limit);
    if (next <= through)
        note_lag(realtime, next, now);
    *command = (devs_command){.kind = next <= through ? DEVS_PROCEED : DEVS_ADVANCE, .time = through + 1};
    return now;
}

static double plan(devs_realtime *realtime, devs_command *command)
{
    const devs_run_loop *run_loop = realtime->run_loop;
    devs_time next = devs_run_loop_next(run_loop);
    devs_time limit = devs_time_least(realtime->target, run_loop->last);
    bool has_no_target = realtime->target == DEVS_TIME_NEVER;
    if (devs_realtime_is_paused(realtime))
        return DEVS_NEVER;

    bool has_run_out = next == DEVS_TIME_NEVER && has_no_target && !devs_realtime_expects_inputs(realtime);
    if (devs_realtime_is_paced(realtime) && !has_run_out)
        return plan_paced(realtime, next, limit, command);

    bool has_event = next <= limit && next != DEVS_TIME_NEVER;
    if (!has_event && has_no_target && !realtime->ignores_pace && devs_realtime_expects_inputs(realtime))
        return DEVS_NEVER;

    bool is_limited = realtime->run_control.interval_limit > 0 && has_event;
    devs_time through = is_limited ? devs_time_least(devs_time_add(next, realtime->span), limit) : limit;
    *command =
        (devs_command){.kind = is_limited ? DEVS_PROCEED : DEVS_ADVANCE, .time = devs_time_add(through, 1)};
    return 0;
}

static void wait_until(const devs_realtime *realtime, double wall)
{
    for (size_t i = 0; i < DEVS_COUNT(realtime->streams); i++)
        if (realtime->streams[i] && realtime->streams[i]->buffer.count > 0)
            devs_file_flush(realtime->streams[i]);

    bool awaits_line = realtime->live_input.is_open && devs_realtime_reads_live_input(realtime);
    struct pollfd sources[] = {{awaits_line ? realtime->live_input.descriptor : -1, POLLIN, 0},
                               {realtime->monitor ? realtime->monitor->mailbox.wakeup : -1, POLLIN, 0}};
    double seconds = fmin(wall, realtime->next_poll) - devs_wall_seconds();
    if (seconds > 0 && devs_poll_for(sources, DEVS_COUNT(sources), seconds) > 0 && sources[1].revents)
        devs_mailbox_clear_wakeup(&realtime->monitor->mailbox);
}

static bool poll_if_due(devs_realtime *realtime)
{
    double now = devs_wall_seconds();
    if (now >= realtime->next_poll) {
        realtime->next_poll = now + POLL_SECONDS;
        devs_run_loop_idle(realtime->run_loop);
    }
    return devs_ok(realtime->arena->error);
}

bool devs_realtime_next_command(void *context, devs_run_loop *run_loop, devs_command *command)
{
    devs_realtime *realtime = context;
    if (!realtime->run_loop)
        attach(realtime, run_loop);
    if (realtime->is_in_interval)
        end_interval(realtime);

    for (*command = (devs_command){0}; !command->kind && poll_if_due(realtime);) {
        if (++realtime->requests_in_a_row <= MOST_REQUESTS_IN_A_ROW &&
            devs_realtime_serve_request(realtime, command))
            continue;

        bool was_cut_off = realtime->requests_in_a_row > MOST_REQUESTS_IN_A_ROW;
        double wall = plan(realtime, command);
        realtime->requests_in_a_row = 0;
        if (command->kind) {
            realtime->is_in_interval = true;
            realtime->interval_began = devs_wall_seconds();
            realtime->interval_end = command->time;
        } else if (!was_cut_off) {
            wait_until(realtime, wall);
        }
    }
    return devs_ok(realtime->arena->error);
}
