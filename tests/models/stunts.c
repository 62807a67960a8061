#include "stunts.h"

#include <devsbus/atomic.h>
#include <devsbus/process.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

static bool is(const char *act, const char *name)
{
    return strcmp(act, name) == 0;
}

/* A real page fault, which no compiler or sanitizer sees coming. */
static void *fault(void *unused)
{
    *(volatile char *)mmap(NULL, 1, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0) = 1;
    return NULL;
}

static size_t recurse(size_t depth)
{
    volatile size_t frame[64] = {depth};
    return depth == SIZE_MAX ? 0 : recurse(depth + 1) + frame[0];
}

/* glibc finds the second free while it holds the heap's lock. */
static void corrupt_heap(void)
{
    void (*volatile release)(void *) = free;
    void *block = malloc(5000);
    void *fence = malloc(5000);
    release(block);
    release(block); // NOLINT(clang-analyzer-unix.Malloc)
    release(fence);
}

void crash(const char *act)
{
    pthread_t thread;
    if (is(act, "die"))
        raise(SIGKILL);
    else if (is(act, "fault"))
        fault(NULL);
    else if (is(act, "recurse"))
        recurse(0);
    else if (is(act, "abort"))
        abort();
    else if (is(act, "exit"))
        exit(0);
    else if (is(act, "corrupt"))
        corrupt_heap();
    else if (is(act, "thread") && pthread_create(&thread, NULL, fault, NULL) == 0)
        pthread_join(thread, NULL);
    while (is(act, "hang"))
        sleep(1);
}

/* stunt: does its `act` once, at time `at`, or on its first input. To crawl is to go on, slowly. */

typedef struct stunt {
    const char *act;
    const char *script;
    double wait;
    int64_t size;
    int64_t count;
} stunt;

static void stunt_start(devs_model *model, void *state)
{
    stunt *self = state;
    self->act = devs_parameter_text(model, "act");
    self->wait = devs_parameter_real_or(model, "at", DEVS_NEVER);
    self->size = devs_parameter_integer_or(model, "size", 1);
    self->count = devs_parameter_integer_or(model, "count", 1);
    self->script = devs_parameter_text_or(model, "script", "");
    if (is(self->act, "wait_pid"))
        self->wait = 4 + 1e-8 * getpid() + 1e-9;
    if (is(self->act, "abort_at_unload"))
        atexit(abort);
    if (is(self->act, "fault_at_start"))
        fault(NULL);
}

static double stunt_advance(const void *state)
{
    const stunt *self = state;
    return self->wait;
}

static void send_every_kind(devs_model *model)
{
    devs_send(model, 0, devs_nothing());
    devs_send(model, 0, devs_bool(true));
    devs_send(model, 0, devs_integer(INT64_MIN));
    devs_send(model, 0, devs_real(0.1 + 0.2));
    devs_send(model, 0, devs_text("=1+1, \"Zoë\"\n"));
    devs_send(model, 0, devs_text(""));
    devs_send(model, 0, devs_bytes("\0\1\2\377", 4));
    devs_send(model, 0, devs_array((double[]){1.5, -2, INFINITY}, 3));
    devs_send(model, 0,
              DEVS_FIELDS({"id", devs_integer(7)}, {"to", devs_text("Köln")}, {"none", devs_nothing()}));
    devs_send(model, 0, devs_record(NULL, 0));
}

static void stunt_output(devs_model *model, const void *state)
{
    const stunt *self = state;
    if (is(self->act, "kinds"))
        send_every_kind(model);
    if (is(self->act, "send_pid"))
        devs_send(model, 0, devs_integer(getpid()));
    if (!is(self->act, "bytes"))
        return;

    char *bytes = calloc((size_t)self->size, 1);
    for (int64_t i = 0; i < self->count; i++)
        devs_send(model, 0, devs_bytes(bytes, (size_t)self->size));
    free(bytes);
}

static void stunt_act(devs_model *model, void *state)
{
    stunt *self = state;
    self->wait = DEVS_NEVER;
    if (is(self->act, "negative"))
        self->wait = -1;
    else if (is(self->act, "nan"))
        self->wait = NAN;
    else if (is(self->act, "overflow"))
        self->wait = 1e10;
    else if (is(self->act, "fail"))
        devs_fail(model, "the valve is stuck");
    else if (is(self->act, "send"))
        devs_send(model, 0, devs_nothing());
    else if (is(self->act, "need_file") && access("needed", F_OK) != 0)
        devs_fail(model, "it needs a file");
    else if (is(self->act, "shell"))
        self->size = system(self->script); // NOLINT(cert-env33-c)
    else if (is(self->act, "crawl"))
        self->wait = 1 + poll(NULL, 0, 2);
    else if (is(self->act, "sleep"))
        sleep((unsigned)self->size);
    else
        crash(self->act);
}

static void stunt_external(devs_model *model, void *state, int port, devs_value value)
{
    stunt_act(model, state);
}

static void stunt_report(devs_model *model, const void *state)
{
    const stunt *self = state;
    if (is(self->act, "fault_at_end"))
        fault(NULL);
}

static void stunt_destroy(void *state)
{
    const stunt *self = state;
    if (is(self->act, "fault_at_close"))
        fault(NULL);
}

static const devs_atomic_type stunt_type = {
    .name = "stunt",
    .inputs = "in",
    .outputs = "out",
    .state_size = sizeof(stunt),
    .start = stunt_start,
    .advance = stunt_advance,
    .output = stunt_output,
    .internal = stunt_act,
    .external = stunt_external,
    .report = stunt_report,
    .destroy = stunt_destroy,
};

/* daredevil: crashes as a stunt does, but in a process, which its first input starts. */

static void daredevil_act(devs_model *model, void *state, devs_value value)
{
    crash(*(const char **)state);
}

static void daredevil_start(devs_model *model, void *state)
{
    *(const char **)state = devs_parameter_text(model, "act");
    devs_spawn_on_input(model, 0, "act", daredevil_act);
}

void register_stunts(devs_registry *registry)
{
    devs_register_atomic(registry, &stunt_type);
    devs_register_process(registry, &(devs_process_type){.name = "daredevil",
                                                         .inputs = "in",
                                                         .state_size = sizeof(char *),
                                                         .start = daredevil_start});
}
