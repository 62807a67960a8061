/* Types of every kind that report, as "heard", who sent each input. */
#include <devsbus/converter.h>
#include <devsbus/coupled.h>
#include <devsbus/process.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct listener {
    char heard[1024];
    devs_mailbox *mailbox;
} listener;

static void hear(devs_model *model, listener *self)
{
    size_t length = strlen(self->heard);
    snprintf(self->heard + length, sizeof self->heard - length, "<%s>", devs_sender(model));
}

static void expect_no_sender(devs_model *model, void *state)
{
    if (*devs_sender(model))
        devs_fail(model, "it has a sender, and takes no input");
}

static void report(devs_model *model, const void *state)
{
    expect_no_sender(model, NULL);
    devs_report(model, "heard", devs_text(((const listener *)state)->heard));
}

static void take(devs_model *model, void *state, int port, devs_value value)
{
    hear(model, state);
    devs_schedule(model, 0);
}

/* The processes ask late, when the sender may be gone. */
static void serve(devs_model *model, void *state, devs_value value)
{
    devs_hold(model, 10);
    hear(model, state);
}

static void start_spawning(devs_model *model, void *state)
{
    devs_spawn_on_input(model, 0, "serve", serve);
}

/* It posts a message of its own after `wait`, and only then starts to receive. */
static void read_mail(devs_model *model, void *state, devs_value wait)
{
    listener *self = state;
    expect_no_sender(model, state);
    devs_hold(model, wait.real);
    devs_post(model, self->mailbox, devs_nothing());
    while (devs_receive(model, self->mailbox, NULL) == DEVS_WAIT_DONE)
        hear(model, state);
}

static void start_reading(devs_model *model, void *state)
{
    listener *self = state;
    self->mailbox = devs_mailbox_new(model, "mail");
    devs_post_on_input(model, 0, self->mailbox);
    devs_spawn(model, "read", read_mail, devs_real(devs_parameter_real_or(model, "wait", 0)));
}

/* Its component "ear" hears each input, and then the echo of it. */
static void build(devs_model *model, devs_component *self)
{
    devs_add(self, "ear", "listener");
    devs_add(self, "echo", "echo");
    devs_couple(self, "in -> ear.in");
    devs_couple(self, "in -> echo.in");
    devs_couple(self, "echo.out -> ear.in");
    devs_couple(self, "echo.out -> out");
}

static const char *describe(void *context, const devs_registry *registry, const char *model,
                            devs_description *description)
{
    description->inputs = "in";
    return NULL;
}

static void *open_listener(devs_model *model, void *found)
{
    expect_no_sender(model, NULL);
    return calloc(1, sizeof(listener));
}

void devs_library(devs_registry *registry)
{
    devs_register_event(registry, &(devs_event_type){.name = "listener",
                                                     .inputs = "in",
                                                     .state_size = sizeof(listener),
                                                     .start = expect_no_sender,
                                                     .internal = expect_no_sender,
                                                     .external = take,
                                                     .report = report});
    devs_register_process(registry, &(devs_process_type){.name = "spawning_listener",
                                                         .inputs = "in",
                                                         .state_size = sizeof(listener),
                                                         .start = start_spawning,
                                                         .report = report});
    devs_register_process(registry, &(devs_process_type){.name = "reading_listener",
                                                         .inputs = "in",
                                                         .state_size = sizeof(listener),
                                                         .start = start_reading,
                                                         .report = report});
    devs_register_coupled(
        registry,
        &(devs_coupled_type){.name = "coupled_listener", .inputs = "in", .outputs = "out", .build = build});
    devs_register_converter(registry, &(devs_converter_type){.name = "foreign_listener",
                                                             .describe = describe,
                                                             .open = open_listener,
                                                             .step = expect_no_sender,
                                                             .input = take,
                                                             .report = report,
                                                             .close = free});
}
