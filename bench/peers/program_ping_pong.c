/* One processor of ping_pong.yaml, as a program that joins the bus. It steps when a job comes, and again when
 * it passes the job on. */
#include <devsbus/federate.h>

int main(void)
{
    devs_federate *bus = devs_federate_new();
    devs_federate_join(bus);

    int64_t completed = 0;
    while (devs_federate_request(bus, DEVS_NEVER, true) < DEVS_NEVER) {
        devs_value job = devs_nothing();
        devs_federate_receive(bus, &job);
        if (devs_federate_request(bus, devs_federate_now(bus) + 1, false) < DEVS_NEVER) {
            devs_federate_send(bus, "out", job);
            completed++;
        }
    }

    devs_federate_report(bus, "completed", devs_integer(completed));
    devs_status status = devs_federate_leave(bus);
    devs_federate_free(bus);
    return (int)status;
}
