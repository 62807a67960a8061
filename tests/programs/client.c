/* A program that joins as a federate: client BEHAVIOUR [OPTION...]
 *
 * The options are "several", "nonblocking" and "patient", which sets a short time limit. It prints its
 * notices and its error, and exits with the status of the leave. */
#include <devsbus/federate.h>
#include <devsbus/statistics.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_MODELS = 64 };

static devs_federate *bus;
static bool is_nonblocking;
static long pending_count;

static double complete(double time)
{
    pending_count += time == DEVS_PENDING;
    while (time == DEVS_PENDING) {
        if (is_nonblocking)
            poll(&(struct pollfd){.fd = devs_federate_descriptor(bus), .events = POLLIN}, 1, -1);
        time = devs_federate_poll(bus);
    }
    return time;
}

static double request(double time, bool interruptible)
{
    return complete(devs_federate_request(bus, time, interruptible));
}

typedef struct processor {
    devs_distribution *service;
    devs_slot job;
    double due;
    int64_t completed;
    int64_t dropped;
} processor;

static void step_processor(processor *self, double now)
{
    devs_model *model = devs_federate_model(bus);
    if (!self->service)
        *self = (processor){.service = devs_parameter_duration(model, "service"), .due = DEVS_NEVER};

    for (devs_value job; devs_federate_receive(bus, &job);) {
        if (self->due < DEVS_NEVER) {
            self->dropped++;
            continue;
        }
        devs_store(model, &self->job, job);
        self->due = devs_federate_now(bus) + devs_draw(self->service);
    }
    if (now == self->due) {
        devs_federate_send(bus, "out", self->job.value);
        devs_federate_send(bus, "ready", self->job.value);
        self->due = DEVS_NEVER;
        self->completed++;
    }
}

/* Each model does as the stock processor does. */
static void process(void)
{
    static processor all[MOST_MODELS];
    for (double now = 0; now < DEVS_NEVER;) {
        processor *self = &all[devs_federate_index(bus)];
        step_processor(self, now);
        now = request(self->due, true);
    }
    for (size_t i = 0; devs_federate_select(bus, i); i++) {
        devs_federate_report(bus, "completed", devs_integer(all[i].completed));
        devs_federate_report(bus, "dropped", devs_integer(all[i].dropped));
    }
}

/* Sends the time at every multiple of the period, and tallies it. It leaves after "steps" of those. */
static void tick(void)
{
    devs_model *model = devs_federate_model(bus);
    double period = devs_parameter_real(model, "period");
    int64_t steps = devs_parameter_integer_or(model, "steps", INT64_MAX);
    int pause = (int)devs_parameter_integer_or(model, "milliseconds", 0);
    devs_collector *times = devs_tally_new(model, "time");
    request(devs_parameter_real_or(model, "start", 0), false);
    for (int64_t i = 0; i < steps && request(devs_federate_now(bus) + period, false) < DEVS_NEVER; i++) {
        poll(NULL, 0, pause);
        devs_federate_send_real(bus, "out", devs_federate_now(bus));
        devs_observe(times, devs_federate_now(bus));
    }
    devs_federate_report_real(bus, "left_at", devs_federate_now(bus));
}

/* Describes each step: its inputs with their senders, and the latest on "in". */
static void describe(void)
{
    do {
        printf("%g:", devs_federate_now(bus));
        for (const char *port = NULL; (port = devs_federate_receive(bus, NULL));)
            printf(" %s=%s from %s;", port, devs_federate_latest_json(bus, NULL), devs_federate_sender(bus));
        printf(" latest %g\n", devs_federate_latest_real(bus, "in", -1));
    } while (request(DEVS_NEVER, true) < DEVS_NEVER);
}

/* Reads only the latest value, and then asks for all inputs. */
static void sample(void)
{
    while (request(devs_federate_now(bus) + 1000, false) < DEVS_NEVER)
        devs_federate_report_real(bus, "last", devs_federate_latest_real(bus, "in", -1));
    if (devs_parameter_bool(devs_federate_model(bus), "receives"))
        devs_federate_receive(bus, NULL);
}

static void send_all_kinds(void)
{
    const char *const values[] = {
        "null", "true", "7", "7.5", "\"a, b\"", "[1, 2.5]", "{\"x\": 1, \"y\": \"z\"}"};
    for (size_t i = 0; i < sizeof values / sizeof *values; i++)
        devs_federate_send_json(bus, "out", values[i]);
    devs_federate_send_real(bus, "count", 3);
    devs_federate_send(bus, "level", devs_integer(4));
    devs_federate_report_json(bus, "record", "{\"a\": 1}");
    devs_federate_report_json(bus, "record", "{\"a\": 2}");
}

static void misuse(const char *kind)
{
    request(2, false);
    if (strcmp(kind, "past") == 0)
        request(1.5, true);
    else if (strcmp(kind, "nan") == 0)
        request((double)NAN, true);
    else if (strcmp(kind, "far") == 0)
        request(1e10, true);
    else if (strcmp(kind, "output") == 0)
        devs_federate_send_real(bus, "ot", 1);
    else if (strcmp(kind, "input") == 0)
        devs_federate_latest_real(bus, "out", 0);
    else if (strcmp(kind, "kind") == 0)
        devs_federate_send_real(bus, "count", 1.5);
    else if (strcmp(kind, "text") == 0)
        devs_federate_send(bus, "out", devs_text("\xff"));
    else if (strcmp(kind, "json") == 0)
        devs_federate_send_json(bus, "out", "{");
    else if (strcmp(kind, "join") == 0)
        devs_federate_join(bus);
    else if (strcmp(kind, "parameter") == 0)
        devs_parameter_real(devs_federate_model(bus), "gain");
    else if (strcmp(kind, "loop") == 0)
        while (devs_federate_now(bus) < 20)
            request(devs_federate_now(bus) + 1, false);
    else if (strcmp(kind, "fail") == 0)
        devs_federate_fail(bus, "the boiler is dry");
    else if ((strcmp(kind, "pending") == 0 || strcmp(kind, "end") == 0) &&
             devs_federate_request(bus, DEVS_NEVER, false) != 0)
        devs_federate_send_real(bus, "out", 1);
}

static void behave(const char *behaviour)
{
    if (strcmp(behaviour, "processor") == 0)
        process();
    else if (strcmp(behaviour, "tick") == 0)
        tick();
    else if (strcmp(behaviour, "describe") == 0)
        describe();
    else if (strcmp(behaviour, "sample") == 0)
        sample();
    else if (strcmp(behaviour, "kinds") == 0)
        send_all_kinds();
    else
        misuse(behaviour);
}

int main(int argc, char **argv)
{
    bus = devs_federate_new();
    for (int i = 2; i < argc; i++) {
        is_nonblocking |= strcmp(argv[i], "nonblocking") == 0;
        if (strcmp(argv[i], "several") == 0)
            devs_federate_set(bus, "several", NULL);
        else
            devs_federate_set_timeout(bus, is_nonblocking ? 0 : 1e-6);
    }

    devs_federate_join(bus);
    complete(devs_federate_poll(bus));
    pending_count = 0;
    behave(argv[1]);
    if (strcmp(argv[1], "free") == 0) {
        devs_federate_free(bus);
        return 0;
    }
    if (is_nonblocking && strcmp(argv[1], "tick") == 0)
        printf("%ld requests were pending\n", pending_count);

    devs_federate_leave(bus);
    complete(devs_federate_poll(bus));
    for (size_t i = 0; devs_federate_notice(bus, i); i++)
        fprintf(stderr, "%s\n", devs_federate_notice(bus, i));
    if (devs_federate_error(bus))
        fprintf(stderr, "%s\n", devs_federate_error(bus));

    devs_status status = devs_federate_leave(bus);
    devs_federate_free(bus);
    return (int)status;
}
