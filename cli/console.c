#include "cli/console.h"

#include "core/text.h"

#include <inttypes.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

static const double REFRESH_SECONDS = 0.2;

static atomic_int caught_signal;

static void catch_signal(int number)
{
    caught_signal = number;
}

void devs_console_open(devs_console *console, devs_error *error, bool quiet, devs_time until)
{
    const char *terminal = getenv("TERM");
    double now = devs_wall_seconds();
    *console = (devs_console){
        .error = error,
        .quiet = quiet,
        .until = until,
        .on_terminal = isatty(STDERR_FILENO) && !(terminal && strcmp(terminal, "dumb") == 0),
        .opened_at = now,
        .shown_at = now,
    };

    struct sigaction action = {.sa_handler = catch_signal, .sa_flags = (int)SA_RESETHAND};
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);

    /* Under nohup it is ignored, and stays so. */
    if (signal(SIGHUP, SIG_IGN) != SIG_IGN)
        sigaction(SIGHUP, &action, NULL);
}

void devs_console_clear(devs_console *console)
{
    if (console->line_shown)
        fputs("\r\033[K", stderr);
    console->line_shown = false;
}

static void describe(const devs_console *console, const devs_progress *progress, char *line, size_t size)
{
    double seconds = console->shown_at - console->opened_at;
    if (progress->waiting_for) {
        snprintf(line, size, "%.0f s: waiting for %s", seconds, progress->waiting_for);
        return;
    }

    char share[64] = "";
    if (console->until != DEVS_TIME_NEVER && console->until > 0)
        snprintf(share, sizeof share, " of %s (%.0f%%)", devs_spell_time(console->until).text,
                 100 * (double)progress->now / (double)console->until);
    snprintf(line, size, "%.0f s: time %.7g%s, %" PRIu64 " transitions", seconds,
             devs_time_to_units(progress->now), share, progress->transitions);
}

static void show(devs_console *console, const devs_progress *progress)
{
    /* A line that wrapped could not be taken back. */
    char line[256];
    struct winsize window = {0};
    bool narrow =
        ioctl(STDERR_FILENO, TIOCGWINSZ, &window) == 0 && window.ws_col > 0 && window.ws_col < sizeof line;
    describe(console, progress, line, narrow ? window.ws_col : sizeof line);
    devs_make_printable(line);

    fprintf(stderr, "\r%s\033[K", line);
    console->line_shown = true;
}

void devs_console_pulse(void *context, const devs_progress *progress)
{
    devs_console *console = context;
    if (caught_signal)
        devs_error_set(console->error, DEVS_INTERRUPTED, DEVS_NOWHERE, "interrupted%s at time %s",
                       caught_signal == SIGINT ? "" : " by a signal", devs_spell_time(progress->now).text);

    double now = devs_wall_seconds();
    if (!console->quiet && console->on_terminal && now - console->shown_at >= REFRESH_SECONDS) {
        console->shown_at = now;
        show(console, progress);
    }
}
