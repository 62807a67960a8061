/* The terminal: the progress line, notices, Ctrl-C, and the error with which the command ends. */
#ifndef DEVS_CLI_CONSOLE_H
#define DEVS_CLI_CONSOLE_H

#include "cli/meter.h"
#include "cli/options.h"

typedef void devs_interrupter(void *target, int signal);

typedef struct devs_console {
    bool quiet;
    bool on_terminal;
    int monitor_descriptor; /* gets the monitor's URL in place of standard error, or is -1 */
    devs_interrupter *interrupt;
    void *target;

    double started_at;
    double shown_at;
    double next_long_hold; /* the seconds at which a log is next told that the bus is held */
    devs_meter meter;
    bool must_start_over; /* that update has come */
} devs_console;

devs_console devs_console_for(const devs_options *options);

/* Prints an update. Its context is the console. */
devs_update_handler devs_console_update;

/* Once the update DEVS_UPDATE_LOADED has come, SIGINT, SIGTERM and SIGHUP interrupt the target. Another, a
 * while later, ends the process. The console must not move until it is detached. */
void devs_console_attach(devs_console *console, devs_interrupter *interrupt, void *target);
void devs_console_detach(void);

/* Prints the message, unless it is empty, and returns the exit status. */
int devs_print_outcome(devs_status status, const char *message);

/* Likewise, but ends the process at once. Any thread or signal handler may call it. */
devs_exit_handler devs_exit_with;

#endif
