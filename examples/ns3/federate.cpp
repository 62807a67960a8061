// The network as a federate. A record on the input from_A, whose field `to` is B, crosses the network as JSON
// in a datagram, and comes out on to_B.
#include "ns3_federate.hpp"
#include "star.hpp"

#include <stdexcept>

namespace
{

void add_upload(devs_model *model, Star &star)
{
    const std::string from = devs_parameter_text_or(model, "upload_from", "");
    if (!from.empty())
        star.upload(from, devs_parameter_text(model, "upload_to"), devs_parameter_real(model, "upload_start"),
                    devs_parameter_integer(model, "upload_bytes"));
}

void simulate(devsbus::Ns3Federate &federate)
{
    devs_federate *bus = federate.bus();
    devs_model *model = federate.model();
    const Star::Settings settings{devs_parameter_text(model, "hosts"), devs_parameter_real(model, "rate"),
                                  devs_parameter_real(model, "delay"),
                                  devs_parameter_real_or(model, "loss", 0)};

    std::int64_t sent = 0;
    std::int64_t delivered = 0;
    Star star(settings, [&](const std::string &host, const std::string &payload) {
        devs_federate_send_json(bus, ("to_" + host).c_str(), payload.c_str());
        delivered++;
    });
    add_upload(model, star);

    federate.run([&](const std::string &port, devs_value message) {
        const std::string prefix = "from_";
        if (port.rfind(prefix, 0) != 0)
            throw std::invalid_argument("the input \"" + port + "\" must be named from_HOST");

        const std::string to = devs_get_text(model, message, "to");
        if (const char *json = devs_federate_latest_json(bus, nullptr))
            star.send(port.substr(prefix.size()), to, json);
        sent++;
    });

    devs_federate_report(bus, "sent", devs_integer(sent));
    devs_federate_report(bus, "delivered", devs_integer(delivered));
}

} // namespace

int main()
{
    devsbus::Ns3Federate federate;
    try {
        simulate(federate);
    } catch (const std::exception &error) {
        federate.fail(error.what());
    }
    ns3::Simulator::Destroy();
    return federate.leave();
}
