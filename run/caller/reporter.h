/* The reporter links a run or a sweep to the program that started it. It passes on updates and warnings, and
 * holds the program's request to interrupt. */
#ifndef DEVS_RUN_CALLER_REPORTER_H
#define DEVS_RUN_CALLER_REPORTER_H

#include "core/base/text.h"
#include "core/control/observer.h"

#include <devsbus/federation.h>
#include <stdatomic.h>

typedef struct devs_reporter {
    devs_error *error;
    devs_update_handler *handler; /* or NULL */
    void *context;
    bool is_in_fork; /* of the program, so only warnings are passed on */
    bool quiet;      /* only warnings, alerts and addresses are passed on */

    atomic_int interruption; /* the number of the signal that has asked for one, or 0 */
    devs_time until;         /* the run's, for its progress */
    char remark[32];         /* for the end of its progress, or empty */

    /* The warnings given so far, in memory that workers and federates share, so that each comes once. */
    int warnings_descriptor;
    devs_warning_set *warnings; /* mapped when the first is given */
} devs_reporter;

/* From here on it receives the warnings of `error`. It must not move, and needs closing. */
void devs_reporter_open(devs_reporter *reporter, devs_error *error, devs_update_handler *handler,
                        void *context);
void devs_reporter_close(devs_reporter *reporter);

/* In a federate: takes the warnings given so far from the descriptor that its parent has passed on. */
void devs_reporter_adopt_warnings(devs_reporter *reporter, int descriptor);

/* In a forked child whose work is only a test: from here on it prints nothing, and gives no warning. */
void devs_reporter_mute(devs_reporter *reporter);

/* Safe in a signal handler. True the first time. */
bool devs_reporter_interrupt(devs_reporter *reporter, int signal);

void devs_reporter_send(const devs_reporter *reporter, devs_update update);

/* Sends the text as the summary, unless there was no memory for all of it. */
void devs_reporter_summarise(const devs_reporter *reporter, devs_buffer *text);

/* An observer's `notice`, whose context is the reporter. `text` may be NULL, as after a lack of memory. */
void devs_reporter_notice(void *context, const char *text);

/* A notice that even a quiet run gives. */
void devs_reporter_alert(const devs_reporter *reporter, const char *format, ...) DEVS_PRINTF(2);

/* An observer's `on_progress`, likewise. It sets the error if an interruption has been asked for. */
void devs_reporter_progress(void *context, const devs_progress *progress);

#endif
