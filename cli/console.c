#include "cli/console.h"

#include "core/base/file.h"
#include "core/platform/clock.h"
#include "run/caller/host.h"

#include <fcntl.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

static const double REFRESH_SECONDS = 0.2;
static const double LONG_HOLD_SECONDS = 4;

/* A signal that comes again sooner is the same request: timeout(1) sends to a process and then its group. */
static const double REPEAT_SECONDS = 1.5;

enum { LONGEST_LINE = 256 };

static const char CLEAR_LINE[] = "\r\033[K";

static const devs_console *_Atomic attached;
static atomic_bool line_shown;

static void catch_signal(int number)
{
    static _Atomic double first_caught_at;
    const devs_console *console = attached;
    if (first_caught_at == 0) {
        first_caught_at = devs_wall_seconds();
        if (console)
            console->interrupt(console->target, number);
    } else if (devs_wall_seconds() - first_caught_at >= REPEAT_SECONDS) {
        signal(number, SIG_DFL);
        raise(number);
    }
}

static void start(devs_console *console)
{
    struct sigaction action = {.sa_handler = catch_signal};
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);

    /* Under nohup it is ignored, and stays so. */
    if (signal(SIGHUP, SIG_IGN) != SIG_IGN)
        sigaction(SIGHUP, &action, NULL);
    console->started_at = console->shown_at = devs_wall_seconds();
}

/* -1 if `text` is NULL, or names none. */
static int read_descriptor(const char *text)
{
    int64_t descriptor = -1;
    return text && !devs_parse_integer(text, &descriptor) && descriptor == (int)descriptor ? (int)descriptor
                                                                                           : -1;
}

devs_console devs_console_for(const devs_options *options)
{
    const char *terminal = getenv("TERM");
    int monitor_descriptor = read_descriptor(options->monitor_descriptor);
    if (monitor_descriptor >= 0)
        fcntl(monitor_descriptor, F_SETFD, FD_CLOEXEC);
    return (devs_console){.quiet = options->quiet,
                          .on_terminal =
                              isatty(STDERR_FILENO) && !(terminal && strcmp(terminal, "dumb") == 0),
                          .monitor_descriptor = monitor_descriptor};
}

void devs_console_attach(devs_console *console, devs_interrupter *interrupt, void *target)
{
    console->interrupt = interrupt;
    console->target = target;
    attached = console;
}

void devs_console_detach(void)
{
    attached = NULL;
}

static void clear_line(void)
{
    if (atomic_exchange(&line_shown, false))
        devs_write_fully(STDERR_FILENO, CLEAR_LINE, strlen(CLEAR_LINE));
}

/* Whether it is time to show the progress anew. */
static bool is_due(devs_console *console)
{
    double now = devs_wall_seconds();
    if (now - console->shown_at < REFRESH_SECONDS)
        return false;
    console->shown_at = now;
    return true;
}

static void show_line(const char *text)
{
    /* A line that wrapped could not be taken back. */
    char line[LONGEST_LINE];
    struct winsize window = {0};
    bool narrow =
        ioctl(STDERR_FILENO, TIOCGWINSZ, &window) == 0 && window.ws_col > 0 && window.ws_col < sizeof line;
    snprintf(line, narrow ? window.ws_col : sizeof line, "%s", text);
    devs_make_printable(line);

    fprintf(stderr, "\r%s\033[K", line);
    line_shown = true;
}

/* A log has no line to refresh. It is told when the bus stands still, ever less often. */
static void show_progress(devs_console *console, const devs_update *update)
{
    char line[LONGEST_LINE];
    snprintf(line, sizeof line, "%.0f s: %s", console->shown_at - console->started_at, update->text);
    if (console->on_terminal) {
        show_line(line);
    } else if (update->held_seconds < LONG_HOLD_SECONDS) {
        console->next_long_hold = LONG_HOLD_SECONDS;
    } else if (update->held_seconds >= console->next_long_hold) {
        console->next_long_hold = 2 * update->held_seconds;
        devs_make_printable(line);
        fprintf(stderr, "%s\n", line);
    }
}

static void show_rows(devs_console *console, const devs_update *update)
{
    char line[LONGEST_LINE];
    if (!update->text)
        devs_meter_note(&console->meter, update);
    if (!is_due(console))
        return;

    if (console->on_terminal && !update->text)
        devs_meter_format_bar(&console->meter, update, line, sizeof line);
    if (console->on_terminal)
        show_line(update->text ? update->text : line);
    else if (!update->text && devs_meter_format_log_line(&console->meter, update, line, sizeof line))
        fprintf(stderr, "%s\n", line);
}

static void print(const devs_console *console, const devs_update *update)
{
    clear_line();
    if (update->kind == DEVS_UPDATE_NOTICE) {
        fprintf(stderr, "devsbus: %s\n", update->text);
    } else if (update->kind == DEVS_UPDATE_WARNING) {
        fprintf(stderr, "devsbus: warning: %s\n", update->text);
    } else if (update->kind == DEVS_UPDATE_LISTENING && !console->quiet) {
        fprintf(stderr, "listening on %s for %zu federate%s\n", update->text, update->federates,
                devs_plural(update->federates));
    } else if (update->kind == DEVS_UPDATE_MONITORING && console->monitor_descriptor >= 0) {
        dprintf(console->monitor_descriptor, "%s\n", update->text);
    } else if (update->kind == DEVS_UPDATE_MONITORING) {
        /* Even a quiet command prints it, since nobody could guess the token. */
        fprintf(stderr, "monitor: %s\n", update->text);
    } else if (update->kind == DEVS_UPDATE_SUMMARY) {
        fputs(update->text, stdout);
        fflush(stdout);
    }
}

void devs_console_update(void *context, const devs_update *update)
{
    devs_console *console = context;
    if (update->kind == DEVS_UPDATE_LOADED)
        start(console);
    else if (update->kind == DEVS_UPDATE_START_OVER)
        console->must_start_over = true;
    else if (update->kind == DEVS_UPDATE_ROWS)
        show_rows(console, update);
    else if (update->kind != DEVS_UPDATE_PROGRESS)
        print(console, update);
    else if (is_due(console))
        show_progress(console, update);
}

/* Not through stdio, whose lock a model may hold. */
int devs_print_outcome(devs_status status, const char *message)
{
    char line[DEVS_MESSAGE_SIZE + LONGEST_LINE];
    clear_line();
    if (status != DEVS_OK && *message)
        devs_write_fully(STDERR_FILENO, line, (size_t)snprintf(line, sizeof line, "devsbus: %s\n", message));
    return status == DEVS_INTERRUPTED ? DEVS_EXIT_INTERRUPTED : (int)status;
}

void devs_exit_with(devs_status status, const char *message)
{
    _exit(devs_print_outcome(status, message));
}
