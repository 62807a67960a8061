/* The person at the terminal while a run goes on: the progress line, and Ctrl-C. */
#ifndef DEVS_CLI_CONSOLE_H
#define DEVS_CLI_CONSOLE_H

#include "core/error.h"
#include "core/watch.h"

typedef struct devs_console {
    devs_error *error;
    bool quiet;
    devs_time until;
    bool on_terminal;
    bool line_shown;
    double opened_at;
    double shown_at;
} devs_console;

/* From here on SIGINT, SIGTERM and SIGHUP end the run at its next pulse. A second one ends the process. */
void devs_console_open(devs_console *console, devs_error *error, bool quiet, devs_time until);

/* The pulse of a watch whose context is the console. */
void devs_console_pulse(void *context, const devs_progress *progress);

/* Takes the progress line off the screen. */
void devs_console_clear(devs_console *console);

#endif
