#include "run/client/misuse.h"

#include "core/base/text.h"
#include "run/client/binding.h"

#include <stdio.h>

void devs_client_fail(devs_federate *client, devs_status status, const char *reason)
{
    devs_inversion_recall(&client->inversion);
    if (client->selected == &client->absent.served)
        devs_error_set(&client->error, status, DEVS_NOWHERE, "%s", reason);
    else
        devs_model_blame(client->selected->model, status, reason);

    /* The message goes to the controller, and the program's text may be in any encoding. */
    for (char *line = client->error.message; *line && !devs_is_utf8(line); line++)
        *line = *line & 0x80 ? '?' : *line;
}

bool devs_client_misuse(devs_federate *client, const char *call, const char *format, ...)
{
    char reason[DEVS_MESSAGE_SIZE];
    int start = client->forgives_misuse ? 0 : snprintf(reason, sizeof reason, "%s: ", call);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(reason + start, sizeof reason - (size_t)start, format, arguments);
    va_end(arguments);

    if (client->forgives_misuse) {
        devs_error_clear(&client->misuse);
        return DEVS_REFUSE(&client->misuse, DEVS_NOWHERE, "%s", reason);
    }
    devs_client_fail(client, client->state == DEVS_CLIENT_NEW ? DEVS_INVALID : DEVS_FAILED, reason);
    return false;
}

devs_status devs_client_refusal(const devs_federate *client)
{
    return devs_ok(&client->misuse) ? client->error.status : DEVS_INVALID;
}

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
