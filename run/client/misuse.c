#include "run/client/misuse.h"

#include "core/base/text.h"

#include <stdio.h>

void devs_client_fail(devs_federate *client, devs_status status, const char *reason)
{
    devs_inversion_recall(&client->inversion);
    if (client->selected == &client->absent.served)
        devs_error_set(&client->error, status, DEVS_NOWHERE, "%s", reason);
    else
        devs_model_blame(client->selected->model, status, reason);

    /* The message goes to the controller, and the program's text may be in any encoding. */
    devs_make_printable(client->error.message);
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
