// Hosts that each have a point-to-point link to one router, and exchange UDP datagrams. One host may also
// upload a file to another over TCP. This model knows nothing of devsbus.
#ifndef STAR_HPP
#define STAR_HPP

#include <ns3/ipv4-address.h>
#include <ns3/node.h>
#include <ns3/socket.h>

#include <functional>
#include <map>
#include <string>

// A host's name that is unknown, or a setting that is out of range, throws std::invalid_argument.
class Star
{
  public:
    struct Settings {
        std::string hosts; // names, with spaces between
        double rate;       // of each link, in bit/s
        double delay;      // of each link, in seconds
        double loss;       // the chance that a link loses a packet on its way to a host
    };

    using Receiver = std::function<void(const std::string &host, const std::string &payload)>;

    Star(const Settings &settings, Receiver receiver);
    Star(const Star &) = delete;
    Star &operator=(const Star &) = delete;

    void send(const std::string &from, const std::string &to, const std::string &payload);
    void upload(const std::string &from, const std::string &to, double start, std::int64_t bytes);

  private:
    struct Host {
        ns3::Ptr<ns3::Node> node;
        ns3::Ipv4Address address;
        ns3::Ptr<ns3::Socket> socket;
    };

    const Host &find(const std::string &name) const;
    void receive(ns3::Ptr<ns3::Socket> socket);

    std::map<std::string, Host> hosts;
    Receiver receiver;
};

#endif
