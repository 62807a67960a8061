/* A program as a federate: it keeps its own main loop, and runs a scenario's model of the type "external".
 * Link with libdevsbus-bus.
 *
 *     devs_federate *bus = devs_federate_new();
 *     devs_federate_join(bus);
 *     while (devs_federate_request(bus, DEVS_NEVER, true) < DEVS_NEVER)
 *         devs_federate_send_real(bus, "out", 2 * devs_federate_latest_real(bus, "in", 0));
 *     devs_status status = devs_federate_leave(bus);
 *     devs_federate_free(bus);
 *
 * All that the program does between two requests is one step of the model. The first error stays and ends the
 * run, and later calls do nothing, so it is enough to check the last call. One thread uses a federate at a
 * time.
 *
 * Each call that has a devs_value has twins for a real and for JSON. The rest take and return only numbers,
 * texts and opaque pointers, so other languages can call them without a compiler. */
#ifndef DEVSBUS_FEDERATE_H
#define DEVSBUS_FEDERATE_H

#include <devsbus/simulation.h>

typedef struct devs_federate devs_federate;

/* NULL if there is no memory. */
DEVS_API devs_federate *devs_federate_new(void);

/* If it has joined and not left, the run fails. */
DEVS_API void devs_federate_free(devs_federate *federate);

/* Sets an option, before the join. `value` is copied, and is NULL for a flag.
 *
 *     name           of the federate in the scenario; by default DEVSBUS_FEDERATE
 *     bus            the controller's address; by default DEVSBUS_BUS, or else tcp://127.0.0.1:5600
 *     keys           the folder of keys; by default DEVSBUS_KEYS
 *     join-timeout   the seconds to wait for the controller; by default DEVSBUS_JOIN_TIMEOUT, or else 60
 *     insecure       a flag: no notice of a remote bus without keys
 *     several        a flag: the program can serve more than one model */
DEVS_API devs_status devs_federate_set(devs_federate *federate, const char *option, const char *value);

/* Returns at time 0, within the model's first step. */
DEVS_API devs_status devs_federate_join(devs_federate *federate);

/* Ends the step, and returns the time of the next: `time`, or if `interruptible`, that of an earlier input.
 * Returns DEVS_NEVER once the run has ended or failed. */
DEVS_API double devs_federate_request(devs_federate *federate, double time, bool interruptible);

/* The time of the step, or the run's end time. After an error it is DEVS_NEVER. */
DEVS_API double devs_federate_now(devs_federate *federate);

/* Ends the step, and hands in the statistics. If the run goes on, the model is passive from now on, and this
 * returns when the run ends. The status is the whole run's. */
DEVS_API devs_status devs_federate_leave(devs_federate *federate);

/* Ends the run with an error that has the model's path, the time and `reason`. */
DEVS_API void devs_federate_fail(devs_federate *federate, const char *reason);

/* What went wrong, here or elsewhere in the run, or NULL. */
DEVS_API const char *devs_federate_error(devs_federate *federate);

/* Each notice, such as of a lost connection, from 0, and then NULL. Warnings go to the controller. */
DEVS_API const char *devs_federate_notice(devs_federate *federate, size_t index);

/* The model, for the calls of model.h, random.h and statistics.h: its path, its parameters at any time, its
 * random streams, and its tallies and levels. It lasts as long as the federate, and is never NULL. */
DEVS_API devs_model *devs_federate_model(devs_federate *federate);

/* Inputs and outputs. A value or text that is returned lasts until the next request or receive. */

/* Takes the oldest input that has not been taken, and returns its port, or NULL if there is none. `value` may
 * be NULL. */
DEVS_API const char *devs_federate_receive(devs_federate *federate, devs_value *value);

/* The path of the model that sent the input that was last taken. Empty if it came from outside the run. */
DEVS_API const char *devs_federate_sender(devs_federate *federate);

/* The last value that came on the port, taken or not, or `fallback` if none has. With NULL for the port, the
 * value that was last taken. The third returns NULL for none. */
DEVS_API devs_value devs_federate_latest(devs_federate *federate, const char *port, devs_value fallback);
DEVS_API double devs_federate_latest_real(devs_federate *federate, const char *port, double fallback);
DEVS_API const char *devs_federate_latest_json(devs_federate *federate, const char *port);

/* Sends a copy of the value, at the time of the step. */
DEVS_API devs_status devs_federate_send(devs_federate *federate, const char *port, devs_value value);
DEVS_API devs_status devs_federate_send_real(devs_federate *federate, const char *port, double value);
DEVS_API devs_status devs_federate_send_json(devs_federate *federate, const char *port, const char *value);

/* Sets a statistic for the report, in place of any earlier value, at any time before the leave. */
DEVS_API devs_status devs_federate_report(devs_federate *federate, const char *name, devs_value value);
DEVS_API devs_status devs_federate_report_real(devs_federate *federate, const char *name, double value);
DEVS_API devs_status devs_federate_report_json(devs_federate *federate, const char *name, const char *value);

/* Several models.
 *
 * Each takes steps of its own, and has a first one at time 0. A request sets the next time of the model whose
 * step it ends, and returns at the next step of any model. The calls above then concern that model. */

/* Makes them concern another until the next request, such as to report for it. Models count from 0, in the
 * order of SELECT. Returns NULL if there is no such model. Only the one whose step it is may send. */
DEVS_API devs_model *devs_federate_select(devs_federate *federate, size_t index);

/* The number of the model whose step it is. */
DEVS_API size_t devs_federate_index(devs_federate *federate);

/* Without blocking. */

#define DEVS_PENDING (-1.0)

/* Limits how long the join, a request, the leave and a poll wait. The limit is DEVS_NEVER at first. With 0
 * they never wait. Any other limit may be passed by a quarter of a second.
 *
 * A call that reaches the limit is pending. A request then returns DEVS_PENDING, and the others DEVS_OK.
 * Until a poll has completed it, the only other calls allowed are those below, devs_federate_fail and
 * devs_federate_free. */
DEVS_API void devs_federate_set_timeout(devs_federate *federate, double seconds);

/* Returns DEVS_PENDING, or else what the request returns: 0 after the join, and DEVS_NEVER after the leave.
 */
DEVS_API double devs_federate_poll(devs_federate *federate);

/* A file descriptor that becomes readable when a poll can complete a call that was left pending under the
 * limit 0. Do not read or close it. -1 on failure. */
DEVS_API int devs_federate_descriptor(devs_federate *federate);

#endif
