#include "run/caller/reporter.h"

#include "core/platform/shared_memory.h"
#include "core/platform/subprocess.h"

#include <inttypes.h>
#include <signal.h>
#include <stdio.h>
#include <unistd.h>

enum { LONGEST_LINE = 256 };

static void warn(void *context, const char *text)
{
    devs_reporter_send(context, (devs_update){DEVS_UPDATE_WARNING, .text = text});
}

static devs_warning_set *map_warnings(void *context)
{
    devs_reporter *reporter = context;
    if (!reporter->warnings)
        reporter->warnings = devs_map_shared_memory(reporter->warnings_descriptor, sizeof(devs_warning_set));
    if (!reporter->warnings)
        reporter->warnings = devs_map_for_forks(sizeof(devs_warning_set));
    return reporter->warnings;
}

void devs_reporter_open(devs_reporter *reporter, devs_error *error, devs_update_handler *handler,
                        void *context)
{
    *reporter = (devs_reporter){.error = error,
                                .handler = handler,
                                .context = context,
                                .until = DEVS_TIME_NEVER,
                                .warnings_descriptor =
                                    devs_create_shared_memory("devsbus-warnings", sizeof(devs_warning_set))};
    error->warn = warn;
    error->warn_context = reporter;
    error->warnings = map_warnings;
}

void devs_reporter_close(devs_reporter *reporter)
{
    devs_reporter_adopt_warnings(reporter, -1);
    reporter->error->warn = NULL;
}

void devs_reporter_adopt_warnings(devs_reporter *reporter, int descriptor)
{
    devs_unmap(reporter->warnings, sizeof(devs_warning_set));
    if (reporter->warnings_descriptor >= 0)
        close(reporter->warnings_descriptor);
    reporter->warnings = NULL;
    reporter->warnings_descriptor = descriptor;
}

void devs_reporter_mute(devs_reporter *reporter)
{
    devs_discard_output();
    devs_reporter_close(reporter);
    reporter->handler = NULL;
}

bool devs_reporter_interrupt(devs_reporter *reporter, int signal)
{
    int none = 0;
    return atomic_compare_exchange_strong(&reporter->interruption, &none, signal ? signal : SIGINT);
}

void devs_reporter_send(const devs_reporter *reporter, devs_update update)
{
    if (reporter->handler && (!reporter->is_in_fork || update.kind == DEVS_UPDATE_WARNING))
        reporter->handler(reporter->context, &update);
}

void devs_reporter_summarise(const devs_reporter *reporter, devs_buffer *text)
{
    const char *summary = devs_buffer_text(text);
    if (devs_ok(text->arena->error))
        devs_reporter_send(reporter, (devs_update){DEVS_UPDATE_SUMMARY, .text = summary});
}

void devs_reporter_notice(void *context, const char *text)
{
    const devs_reporter *reporter = context;
    if (text && !reporter->quiet)
        devs_reporter_send(reporter, (devs_update){DEVS_UPDATE_NOTICE, .text = text});
}

void devs_reporter_alert(const devs_reporter *reporter, const char *format, ...)
{
    devs_error unused = {0};
    devs_arena arena = {.error = &unused};
    va_list arguments;
    va_start(arguments, format);
    const char *text = devs_format_list(&arena, format, arguments);
    va_end(arguments);

    if (text)
        devs_reporter_send(reporter, (devs_update){DEVS_UPDATE_NOTICE, .text = text});
    devs_arena_release(&arena);
}

/* A wait of less than a second is not worth a number. */
static void describe_holders(const devs_progress *progress, char *text, size_t size)
{
    bool one = progress->holder_count == 1;
    if (progress->held_seconds < 1)
        snprintf(text, size, "%s %s the bus", progress->holders, one ? "holds" : "hold");
    else
        snprintf(text, size, "%s %s held the bus for %s%.0f s", progress->holders, one ? "has" : "have",
                 one ? "" : "up to ", progress->held_seconds);
}

static void describe(const devs_reporter *reporter, const devs_progress *progress, char *line, size_t size)
{
    if (progress->waiting_for) {
        snprintf(line, size, "waiting for %s", progress->waiting_for);
        return;
    }

    char share[64] = "";
    if (reporter->until != DEVS_TIME_NEVER && reporter->until > 0)
        snprintf(share, sizeof share, " of %s (%.0f%%)", devs_format_time(reporter->until).text,
                 100 * (double)progress->now / (double)reporter->until);
    char holders[LONGEST_LINE] = "";
    if (progress->holders)
        describe_holders(progress, holders, sizeof holders);
    snprintf(line, size, "time %.7g%s, %" PRIu64 " transitions%s%s%s%s", devs_time_to_units(progress->now),
             share, progress->transitions, *reporter->remark ? "; " : "", reporter->remark,
             *holders ? "; " : "", holders);
}

static void interrupt(const devs_reporter *reporter, const devs_progress *progress)
{
    devs_error_set(reporter->error, DEVS_INTERRUPTED, DEVS_NOWHERE, "interrupted%s at time %s",
                   reporter->interruption == SIGINT ? "" : " by a signal",
                   devs_format_time(progress->now).text);
    if (progress->held_seconds >= 1) {
        char holders[LONGEST_LINE];
        describe_holders(progress, holders, sizeof holders);
        devs_error_append(reporter->error, "; %s", holders);
    }
}

void devs_reporter_progress(void *context, const devs_progress *progress)
{
    const devs_reporter *reporter = context;
    if (reporter->interruption && devs_ok(reporter->error))
        interrupt(reporter, progress);
    if (reporter->quiet || reporter->is_in_fork || !reporter->handler)
        return;

    char line[LONGEST_LINE];
    describe(reporter, progress, line, sizeof line);
    devs_make_printable(line);
    devs_reporter_send(reporter,
                       (devs_update){DEVS_UPDATE_PROGRESS, line, .now = devs_time_to_units(progress->now),
                                     .transitions = progress->transitions,
                                     .held_seconds = progress->held_seconds});
}
