/* What the Python package needs of a client, beyond the public API. */
#ifndef DEVS_RUN_CLIENT_BINDING_H
#define DEVS_RUN_CLIENT_BINDING_H

#include <devsbus/federate.h>

/* From now on a misused call does nothing, and does not fail the run. It returns what it would after an
 * error, and the binding raises an exception. */
void devs_federate_forgive_misuse(devs_federate *federate);

/* What was wrong with the last misused call, without that call's name. Then NULL, until there is another. */
const char *devs_federate_take_misuse(devs_federate *federate);

devs_registry *devs_federate_registry(devs_federate *federate);

/* Passing a devs_value costs Python more than the rest of the call. */
devs_status devs_federate_send_integer(devs_federate *federate, const char *port, int64_t value);

/* That of devs_federate_error, which must have returned a message. */
devs_status devs_federate_status(devs_federate *federate);

/* As devs_federate_fail, but it does not wait for the other federates to catch up. */
void devs_federate_interrupt(devs_federate *federate, const char *reason);

#endif
