#include "run/client/inversion.h"

#include "core/platform/calls/memory.h"
#include "core/platform/clock.h"
#include "core/platform/wakeup.h"

#include <errno.h>
#include <limits.h>
#include <math.h>
#include <poll.h>
#include <string.h>
#include <unistd.h>

/* As large as a main thread's usually is. */
enum { STACK_SIZE = 8 << 20, GUARD_SIZE = 1 << 20 };

static void enter(devs_coroutine *coroutine)
{
    devs_inversion *self = (devs_inversion *)coroutine;
    self->loop(self->context);
    self->state = DEVS_INVERSION_RETURNED;
    devs_coroutine_yield(coroutine);
}

bool devs_inversion_open(devs_inversion *inversion, void (*loop)(void *), void *context, devs_error *error)
{
    *inversion = (devs_inversion){.mapping = devs_map_stack(GUARD_SIZE + STACK_SIZE, GUARD_SIZE),
                                  .loop = loop,
                                  .context = context,
                                  .error = error,
                                  .timeout = INFINITY,
                                  .start = -1,
                                  .done = -1};
    if (!inversion->mapping)
        return DEVS_FAIL(error, "cannot make a stack for the federate: %s", strerror(errno));
    devs_coroutine_open(&inversion->coroutine, inversion->mapping + GUARD_SIZE, STACK_SIZE, enter);
    return true;
}

void devs_inversion_close(devs_inversion *inversion)
{
    devs_thread_stop(&inversion->thread);
    if (inversion->start >= 0)
        close(inversion->start);
    if (inversion->done >= 0)
        close(inversion->done);
    if (inversion->mapping)
        devs_coroutine_close(&inversion->coroutine);
    devs_unmap(inversion->mapping, GUARD_SIZE + STACK_SIZE);
}

static void signal_handover(devs_inversion *self, int descriptor)
{
    self->handovers++;
    devs_set_wakeup_descriptor(descriptor);
}

static void accept_handover(devs_inversion *self, int descriptor)
{
    devs_clear_wakeup_descriptor(descriptor);
    self->handovers++;
}

static void *run_on_thread(void *context)
{
    devs_inversion *self = context;
    struct pollfd signals[] = {{.fd = self->start, .events = POLLIN},
                               {.fd = self->thread.stop, .events = POLLIN}};
    while (poll(signals, DEVS_COUNT(signals), -1) < 0 || !signals[1].revents) {
        if (!signals[0].revents)
            continue;
        accept_handover(self, self->start);
        devs_coroutine_resume(&self->coroutine);
        signal_handover(self, self->done);
    }
    return NULL;
}

static bool open_descriptor(const devs_inversion *self, int *descriptor)
{
    return *descriptor >= 0 || (*descriptor = devs_open_wakeup_descriptor()) >= 0 ||
           DEVS_FAIL(self->error, "cannot make a descriptor to poll: %s", strerror(errno));
}

int devs_inversion_descriptor(devs_inversion *inversion)
{
    open_descriptor(inversion, &inversion->done);
    return inversion->done;
}

static bool hand_to_thread(devs_inversion *self)
{
    if (!open_descriptor(self, &self->done) || !open_descriptor(self, &self->start) ||
        (!self->thread.started && !devs_thread_start(&self->thread, run_on_thread, self, self->error)))
        return false;

    self->is_on_thread = true;
    signal_handover(self, self->start);
    return true;
}

static bool await_thread(devs_inversion *self, double seconds)
{
    int milliseconds = seconds * 1000 < INT_MAX ? (int)ceil(seconds * 1000) : -1;
    while (poll(&(struct pollfd){.fd = self->done, .events = POLLIN}, 1, milliseconds) <= 0)
        if (milliseconds >= 0)
            return false;

    accept_handover(self, self->done);
    self->is_on_thread = false;
    return true;
}

void devs_inversion_recall(devs_inversion *inversion)
{
    if (!inversion->is_on_thread)
        return;
    inversion->is_recalled = true;
    await_thread(inversion, INFINITY);

    /* The call is still pending, and only the program can now make it go on. */
    devs_set_wakeup_descriptor(inversion->done);
}

static void resume(devs_inversion *self, double timeout)
{
    self->time_allowed = timeout;
    self->deadline = NAN;
    devs_coroutine_resume(&self->coroutine);
}

bool devs_inversion_run(devs_inversion *inversion)
{
    if (inversion->is_on_thread && !await_thread(inversion, inversion->timeout))
        return false;
    if (atomic_load_explicit(&inversion->is_recalled, memory_order_relaxed)) {
        inversion->is_recalled = false;
        devs_clear_wakeup_descriptor(inversion->done);
    }

    bool has_unseen_yield = inversion->is_pending && inversion->state == DEVS_INVERSION_YIELDED;
    if (inversion->state != DEVS_INVERSION_RETURNED && !has_unseen_yield)
        resume(inversion, inversion->timeout);

    inversion->is_pending = inversion->state == DEVS_INVERSION_SUSPENDED;
    if (inversion->is_pending && inversion->timeout == 0 && !hand_to_thread(inversion)) {
        resume(inversion, INFINITY);
        inversion->is_pending = false;
    }
    return !inversion->is_pending;
}

/* The time counts from the first check, so that a step which comes without one reads no clock. */
static bool is_out_of_time(devs_inversion *self)
{
    if (self->time_allowed == INFINITY)
        return false;

    double now = devs_wall_seconds();
    if (isnan(self->deadline))
        self->deadline = now + self->time_allowed;
    return now >= self->deadline;
}

void devs_inversion_check_time(devs_inversion *inversion)
{
    if (!(inversion->is_on_thread ? inversion->is_recalled : is_out_of_time(inversion)))
        return;
    inversion->state = DEVS_INVERSION_SUSPENDED;
    devs_coroutine_yield(&inversion->coroutine);
}
