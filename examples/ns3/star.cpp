#include "star.hpp"

#include <ns3/bulk-send-helper.h>
#include <ns3/data-rate.h>
#include <ns3/error-model.h>
#include <ns3/inet-socket-address.h>
#include <ns3/internet-stack-helper.h>
#include <ns3/ipv4-address-helper.h>
#include <ns3/ipv4-global-routing-helper.h>
#include <ns3/packet-sink-helper.h>
#include <ns3/point-to-point-helper.h>
#include <ns3/pointer.h>
#include <ns3/udp-socket-factory.h>
#include <ns3/uinteger.h>

#include <sstream>
#include <stdexcept>
#include <utility>

using namespace ns3;

namespace
{

constexpr std::uint16_t datagram_port = 4000;
constexpr std::uint16_t upload_port = 4001;

void require(bool condition, const std::string &message)
{
    if (!condition)
        throw std::invalid_argument(message);
}

void add_loss(const Ptr<NetDevice> &device, double loss)
{
    const auto errors = CreateObject<RateErrorModel>();
    errors->SetUnit(RateErrorModel::ERROR_UNIT_PACKET);
    errors->SetRate(loss);
    device->SetAttribute("ReceiveErrorModel", PointerValue(errors));
}

} // namespace

Star::Star(const Settings &settings, Receiver receiver) : receiver(std::move(receiver))
{
    require(settings.rate >= 1 && settings.rate <= 1e15, "the rate must be from 1 to 1e15 bit/s");
    require(settings.delay >= 0, "the delay must not be negative");
    require(settings.loss >= 0 && settings.loss <= 1, "the loss must be from 0 to 1");

    PointToPointHelper link;
    link.SetDeviceAttribute("DataRate", DataRateValue(static_cast<std::uint64_t>(settings.rate)));
    link.SetChannelAttribute("Delay", TimeValue(Seconds(settings.delay)));

    const InternetStackHelper internet;
    Ipv4AddressHelper addresses("10.0.0.0", "255.255.255.252");
    const auto router = CreateObject<Node>();
    internet.Install(router);

    std::istringstream names(settings.hosts);
    for (std::string name; names >> name; addresses.NewNetwork()) {
        require(hosts.count(name) == 0, "two hosts are named \"" + name + '"');
        Host &host = hosts[name];
        host.node = CreateObject<Node>();
        internet.Install(host.node);

        const NetDeviceContainer ends = link.Install(host.node, router);
        add_loss(ends.Get(0), settings.loss);
        host.address = addresses.Assign(ends).GetAddress(0);

        host.socket = Socket::CreateSocket(host.node, UdpSocketFactory::GetTypeId());
        host.socket->Bind(InetSocketAddress(Ipv4Address::GetAny(), datagram_port));
        host.socket->SetRecvCallback(MakeCallback(&Star::receive, this));
    }
    Ipv4GlobalRoutingHelper::PopulateRoutingTables();
}

void Star::send(const std::string &from, const std::string &to, const std::string &payload)
{
    const auto *bytes = reinterpret_cast<const std::uint8_t *>(payload.data());
    const InetSocketAddress address(find(to).address, datagram_port);
    require(find(from).socket->SendTo(bytes, payload.size(), 0, address) >= 0,
            "UDP cannot send a message of " + std::to_string(payload.size()) + " bytes");
}

void Star::upload(const std::string &from, const std::string &to, double start, std::int64_t bytes)
{
    require(start >= 0 && bytes > 0, "an upload needs a size above 0, and a start that is not negative");
    const InetSocketAddress address(find(to).address, upload_port);
    PacketSinkHelper("ns3::TcpSocketFactory", address).Install(find(to).node);

    BulkSendHelper sender("ns3::TcpSocketFactory", address);
    sender.SetAttribute("MaxBytes", UintegerValue(bytes));
    sender.Install(find(from).node).Start(Seconds(start));
}

const Star::Host &Star::find(const std::string &name) const
{
    const auto host = hosts.find(name);
    require(host != hosts.end(), "the network has no host \"" + name + '"');
    return host->second;
}

void Star::receive(Ptr<Socket> socket)
{
    while (const Ptr<Packet> packet = socket->Recv()) {
        std::ostringstream payload;
        packet->CopyData(&payload, packet->GetSize());
        for (const auto &[name, host] : hosts)
            if (host.socket == socket)
                receiver(name, payload.str());
    }
}
