/* The public calls with which a program joins, requests times and leaves. */
#include "converters/converters.h"
#include "converters/foreign/clock.h"
#include "converters/foreign/lead.h"
#include "core/base/suggestion.h"
#include "federate/federate.h"
#include "run/client/binding.h"
#include "run/client/misuse.h"
#include "run/client/served.h"

#include <stdlib.h>
#include <string.h>

static void keep(devs_federate *self, devs_texts *texts, const char *text)
{
    char *copy = devs_copy_text(&self->arena, text);
    if (copy && DEVS_APPEND(&self->arena, texts, copy))
        devs_make_printable(copy);
}

static void keep_warning(void *context, const char *text)
{
    devs_federate *self = context;
    keep(self, &self->program.warnings, text);
}

static void keep_notice(void *context, const char *text)
{
    devs_federate *self = context;
    keep(self, &self->notices, text);
}

static devs_warning_set *warning_set_of(void *context)
{
    return &((devs_federate *)context)->warning_set;
}

static void on_progress(void *context, const devs_progress *progress)
{
    devs_inversion_check_time(&((devs_federate *)context)->inversion);
}

static void serve(void *context)
{
    devs_federate *self = context;
    if (devs_ok(&self->error) && devs_federate_serve(&self->registry, &self->options) == DEVS_START_OVER)
        devs_error_append(&self->error, "; start this program again");
    self->has_ended = true;

    /* The rest of another federate's error, such as its traceback, is for the controller to show. */
    if (strncmp(self->error.message, DEVS_ENDED_BY_CONTROLLER, strlen(DEVS_ENDED_BY_CONTROLLER)) == 0)
        self->error.message[strcspn(self->error.message, "\n")] = '\0';
}

static bool set_option(devs_federate *self, const char *option, const char *value)
{
    static const char *const names[] = {"name", "several", "bus", "keys", "join-timeout", "insecure"};
    if (strcmp(option, "name") == 0) {
        self->options.name = devs_copy_text(&self->arena, value ? value : "");
        return self->options.name != NULL;
    }
    if (strcmp(option, "several") == 0) {
        self->serves_several = true;
        return !value || DEVS_REFUSE(&self->error, DEVS_NOWHERE, "several takes no value");
    }

    devs_suggestion suggestion = {.wanted = option};
    for (size_t i = 0; i < DEVS_COUNT(names); i++) {
        if (strcmp(option, names[i]) == 0)
            return devs_set_run_option(&self->arena, &self->given, option, value);
        devs_suggestion_offer(&suggestion, names[i]);
    }
    return DEVS_REFUSE(&self->error, DEVS_NOWHERE, "devs_federate_set: there is no option \"%s\"%s", option,
                       devs_suggestion_text(&suggestion));
}

static void read_environment(devs_federate *self)
{
    static const struct {
        const char *variable;
        const char *option;
    } defaults[] = {{"DEVSBUS_FEDERATE", "name"},
                    {"DEVSBUS_BUS", "bus"},
                    {"DEVSBUS_KEYS", "keys"},
                    {"DEVSBUS_JOIN_TIMEOUT", "join-timeout"}};

    const char *folder = getenv("DEVSBUS_SCENARIO_FOLDER");
    self->registry.scenario_folder = folder && *folder ? devs_copy_text(&self->arena, folder) : ".";
    self->program.outlives_controller = !getenv("DEVSBUS_LAUNCHED");
    for (size_t i = 0; i < DEVS_COUNT(defaults) && devs_ok(&self->error); i++) {
        const char *value = getenv(defaults[i].variable);
        if (value && *value && !set_option(self, defaults[i].option, value))
            devs_error_prefix(&self->error, (devs_origin){.source = defaults[i].variable}, "%s", "");
    }
}

devs_federate *devs_federate_new(void)
{
    devs_federate *self = calloc(1, sizeof *self);
    if (!self)
        return NULL;

    self->error = (devs_error){.warn = keep_warning, .warn_context = self, .warnings = warning_set_of};
    self->arena.error = self->scratch.error = &self->error;
    self->options = (devs_federate_options){.converters = devs_built_in_converters,
                                            .observer = {on_progress, keep_notice, self},
                                            .program = &self->program};
    self->given = devs_default_run_options();
    if (!devs_inversion_open(&self->inversion, serve, self, &self->error) || !devs_served_prepare(self)) {
        devs_federate_free(self);
        return NULL;
    }
    read_environment(self);
    return self;
}

/* A step at the requested time has that very number, so that the program can compare the two. */
static double time_of_step(const devs_federate *self)
{
    const devs_served *served = self->stepping;
    if (!served)
        return DEVS_NEVER;
    return served->requested_tick == devs_now_tick(served->model) ? served->requested
                                                                  : devs_now(served->model);
}

/* Runs the federate up to the program's next step, the end of the run, or the time limit. */
static double advance(devs_federate *self)
{
    do {
        if (!devs_inversion_run(&self->inversion))
            return DEVS_PENDING;
    } while (self->inversion.state != DEVS_INVERSION_RETURNED && !devs_ok(&self->error));

    return time_of_step(self);
}

static void end_with(devs_federate *self, devs_status status, const char *reason)
{
    devs_client_fail(self, status, reason);
    self->state = DEVS_CLIENT_LEFT;
    advance(self);
}

void devs_federate_fail(devs_federate *federate, const char *reason)
{
    end_with(federate, DEVS_FAILED, reason ? reason : "the program failed");
}

void devs_federate_interrupt(devs_federate *federate, const char *reason)
{
    devs_inversion_recall(&federate->inversion);
    federate->inversion.timeout = DEVS_NEVER;
    if (federate->inversion.state == DEVS_INVERSION_RETURNED)
        return;

    /* After an earlier error, this only cuts short the wait for the dismissal. */
    devs_client_fail(federate, DEVS_INTERRUPTED, reason);
    federate->error.status = DEVS_INTERRUPTED;
    end_with(federate, DEVS_INTERRUPTED, reason);
}

void devs_federate_free(devs_federate *federate)
{
    if (!federate)
        return;

    if (federate->state != DEVS_CLIENT_NEW)
        devs_federate_interrupt(federate, "devs_federate_free: the program had not left");
    devs_inversion_close(&federate->inversion);
    devs_arena_release(&federate->scratch);
    devs_arena_release(&federate->arena);
    free(federate);
}

devs_status devs_federate_set(devs_federate *federate, const char *option, const char *value)
{
    bool is_set = federate->state == DEVS_CLIENT_NEW
                      ? set_option(federate, option ? option : "", value)
                      : devs_client_misuse(federate, __func__, "the program has joined already");
    return is_set ? DEVS_OK : devs_client_refusal(federate);
}

static bool complete_options(devs_federate *self)
{
    devs_federate_options *options = &self->options;
    options->address = self->given.bus ? self->given.bus : DEVS_DEFAULT_ADDRESS;
    options->join_timeout = self->given.scenario.join_timeout;
    if (!options->name)
        return DEVS_REFUSE(&self->error, DEVS_NOWHERE,
                           "this program does not know which federate it is; let \"devsbus run\" start it as "
                           "a federate's \"command\", or give it the name, or set DEVSBUS_FEDERATE");
    return devs_ok(&self->error) &&
           devs_federate_secure(&self->arena, options, self->given.keys, self->given.insecure);
}

devs_status devs_federate_join(devs_federate *federate)
{
    if (federate->state != DEVS_CLIENT_NEW) {
        devs_client_misuse(federate, __func__, "the program has joined already");
        return devs_client_refusal(federate);
    }

    complete_options(federate);
    federate->state = DEVS_CLIENT_JOINED;
    return advance(federate) == DEVS_PENDING ? DEVS_OK : federate->error.status;
}

static bool find_tick(devs_federate *self, const char *call, double time, devs_time *tick)
{
    const devs_model *model = self->stepping->model;
    double now = devs_now(model);
    *tick = time == now ? devs_now_tick(model) : devs_foreign_tick(time);
    if (isnan(time))
        return devs_client_misuse(self, call, "the time is NaN");
    if (time < now && (time < 0 || *tick < devs_now_tick(model)))
        return devs_client_misuse(self, call,
                                  "the time %s is in the past; give a time on the clock, not a delay",
                                  devs_format_any_real(time).text);
    if (*tick == DEVS_TIME_NEVER && time < DEVS_NEVER)
        return devs_client_misuse(self, call, "the time %s is not on the clock, which ends at %s",
                                  devs_format_real(time).text, devs_format_time(DEVS_TIME_LAST).text);

    *tick = devs_time_most(*tick, devs_now_tick(model));
    return true;
}

/* A loop that waits for the clock to pass the run's end would never stop. */
static void check_late_request(devs_federate *self, const char *call, double time)
{
    const uint64_t most_repeats = 100000;
    self->late_repeats = time == self->late_request ? self->late_repeats + 1 : 0;
    self->late_request = time;
    if (self->late_repeats >= most_repeats)
        devs_client_misuse(
            self, call,
            "the run has ended, and the program keeps requesting the time %s; end its loop when "
            "a request returns infinity",
            devs_format_any_real(time).text);
}

double devs_federate_request(devs_federate *federate, double time, bool interruptible)
{
    devs_time tick = 0;
    bool is_usable = devs_client_is_usable(federate, __func__);
    if (is_usable && federate->has_ended) {
        check_late_request(federate, __func__, time);
    } else if (is_usable && find_tick(federate, __func__, time, &tick)) {
        devs_arena_reset(&federate->scratch);
        devs_served_request(federate->stepping, time, tick, interruptible);
        return advance(federate);
    }

    /* After an error the federate goes on, to tell the controller. */
    bool has_failed = devs_ok(&federate->misuse) && !devs_ok(&federate->error);
    return has_failed ? advance(federate) : DEVS_NEVER;
}

devs_status devs_federate_leave(devs_federate *federate)
{
    if (!devs_client_is_idle(federate, __func__) && federate->forgives_misuse)
        return devs_client_refusal(federate);

    bool is_sound = federate->state == DEVS_CLIENT_JOINED && devs_ok(&federate->error);
    for (size_t i = 0; is_sound && i < federate->served.count; i++)
        devs_served_warn_of_unread(federate->served.items[i]);
    federate->state = DEVS_CLIENT_LEFT;
    return advance(federate) == DEVS_PENDING ? DEVS_OK : federate->error.status;
}

void devs_federate_set_timeout(devs_federate *federate, double seconds)
{
    if (seconds >= 0)
        federate->inversion.timeout = seconds;
    else
        devs_client_misuse(federate, __func__, "the limit must not be negative");
}

double devs_federate_poll(devs_federate *federate)
{
    if (federate->inversion.is_pending)
        return advance(federate);
    return devs_client_is_usable(federate, __func__) ? time_of_step(federate) : DEVS_NEVER;
}

int devs_federate_descriptor(devs_federate *federate)
{
    return devs_inversion_descriptor(&federate->inversion);
}

double devs_federate_now(devs_federate *federate)
{
    if (!devs_client_is_usable(federate, __func__))
        return DEVS_NEVER;
    return federate->stepping ? devs_served_now(federate->stepping) : devs_now(federate->selected->model);
}

const char *devs_federate_error(devs_federate *federate)
{
    return federate->inversion.is_on_thread || devs_ok(&federate->error) ? NULL : federate->error.message;
}

const char *devs_federate_notice(devs_federate *federate, size_t index)
{
    return !federate->inversion.is_on_thread && index < federate->notices.count
               ? federate->notices.items[index]
               : NULL;
}

devs_model *devs_federate_model(devs_federate *federate)
{
    return devs_client_is_idle(federate, __func__) ? federate->selected->model : &federate->absent.model;
}

devs_model *devs_federate_select(devs_federate *federate, size_t index)
{
    if (!devs_client_is_idle(federate, __func__) || index >= federate->served.count)
        return NULL;
    federate->selected = federate->served.items[index];
    return federate->selected->model;
}

size_t devs_federate_index(devs_federate *federate)
{
    if (!devs_client_is_idle(federate, __func__))
        return 0;
    return (federate->stepping ? federate->stepping : federate->selected)->index;
}
