#include "run/client/binding.h"

#include "run/client/state.h"

void devs_federate_forgive_misuse(devs_federate *federate)
{
    federate->forgives_misuse = true;
}

const char *devs_federate_take_misuse(devs_federate *federate)
{
    if (devs_ok(&federate->misuse))
        return NULL;
    federate->misuse.status = DEVS_OK;
    return federate->misuse.message;
}

devs_status devs_federate_status(devs_federate *federate)
{
    return federate->error.status;
}

devs_registry *devs_federate_registry(devs_federate *federate)
{
    return &federate->registry;
}

devs_status devs_federate_send_integer(devs_federate *federate, const char *port, int64_t value)
{
    return devs_federate_send(federate, port, devs_integer(value));
}
