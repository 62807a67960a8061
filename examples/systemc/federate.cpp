// The serial link as a federate.
#include "systemc_federate.hpp"
#include "uart.hpp"

#include <stdexcept>

int sc_main(int, char *[])
{
    devsbus::SystemCFederate federate;
    const double baud = devs_parameter_real(federate.model(), "baud");
    if (!(baud >= 1 && baud <= 1e9))
        devs_refuse_parameter(federate.model(), "baud", "must be from 1 to 1e9");
    if (federate.failed())
        return federate.leave();

    Uart uart("uart", baud);
    federate.input("write", [&](devs_value byte) {
        if (byte.kind != DEVS_INTEGER || byte.integer < 0 || byte.integer > 255)
            throw std::range_error("\"write\" takes a whole number from 0 to 255");
        uart.write(static_cast<int>(byte.integer));
    });
    federate.output("line", uart.line);
    federate.output("received", uart.received);
    federate.run();

    devs_federate_report(federate.bus(), "overruns", devs_integer(uart.overruns));
    return federate.leave();
}
