// Sends ns-3's time in nanoseconds at each input, and at the time `alarm`, after which it does what `then`
// says.
#include "ns3_federate.hpp"

#include <stdexcept>

using namespace ns3;

int main()
{
    devsbus::Ns3Federate federate;
    const std::int64_t alarm = devs_parameter_integer_or(federate.model(), "alarm", 0);
    const std::string then = devs_parameter_text_or(federate.model(), "then", "");
    const auto now = [] { return devs_integer(Simulator::Now().GetNanoSeconds()); };

    if (alarm > 0)
        Simulator::Schedule(NanoSeconds(alarm), [&] {
            devs_federate_send(federate.bus(), "out", now());
            if (then == "stop")
                Simulator::Stop();
            if (then == "fail")
                throw std::runtime_error("the alarm rang");
        });
    federate.run([&](const std::string &, devs_value) { devs_federate_send(federate.bus(), "out", now()); });

    devs_federate_report(federate.bus(), "clock", now());
    Simulator::Destroy();
    return federate.leave();
}
