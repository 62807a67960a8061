#include <devsbus/federate.h>
#include <stdio.h>

int main(void)
{
    devs_federate *bus = devs_federate_new();
    devs_federate_join(bus);
    double limit = devs_parameter_real(devs_federate_model(bus), "limit");

    while (devs_federate_request(bus, DEVS_NEVER, true) < DEVS_NEVER)
        for (devs_value total; devs_federate_receive(bus, &total);)
            if (devs_number(total) > limit)
                devs_federate_send(bus, "alarm", devs_text("too much"));

    devs_status status = devs_federate_leave(bus);
    if (status != DEVS_OK)
        fprintf(stderr, "%s\n", devs_federate_error(bus));
    devs_federate_free(bus);
    return (int)status;
}
