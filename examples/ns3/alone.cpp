// The network as an ordinary ns-3 program, without devsbus. The times in its input and output are
// nanoseconds. It reads lines of "TIME FROM TO PAYLOAD", and prints lines of "TIME HOST PAYLOAD".
#include "star.hpp"

#include <ns3/command-line.h>
#include <ns3/simulator.h>

#include <iostream>

using namespace ns3;

int main(int argc, char *argv[])
try {
    Star::Settings settings{"a b", 1e6, 0, 0};
    std::string upload_from;
    std::string upload_to;
    double upload_start = 0;
    std::int64_t upload_bytes = 0;

    CommandLine options;
    options.AddValue("hosts", "Names, with spaces between",
                     Callback<bool, std::string>([&](std::string names) {
                         settings.hosts = std::move(names);
                         return true;
                     }));
    options.AddValue("rate", "Of each link, in bit/s", settings.rate);
    options.AddValue("delay", "Of each link, in seconds", settings.delay);
    options.AddValue("loss", "The chance that a packet is lost", settings.loss);
    options.AddValue("upload_from", "The host that uploads a file", upload_from);
    options.AddValue("upload_to", "The host that takes it", upload_to);
    options.AddValue("upload_start", "In seconds", upload_start);
    options.AddValue("upload_bytes", "The file's size", upload_bytes);
    options.Parse(argc, argv);

    Star star(settings, [](const std::string &host, const std::string &payload) {
        std::cout << Simulator::Now().GetNanoSeconds() << ' ' << host << ' ' << payload << '\n';
    });
    if (!upload_from.empty())
        star.upload(upload_from, upload_to, upload_start, upload_bytes);

    // Each message is sent after the other events of its time, as an input from the bus is.
    std::uint64_t time = 0;
    for (std::string from, to, payload; std::getline(std::cin >> time >> from >> to >> std::ws, payload);)
        Simulator::Schedule(NanoSeconds(time),
                            [=, &star] { Simulator::ScheduleNow(&Star::send, &star, from, to, payload); });

    Simulator::Run();
    Simulator::Destroy();
    return 0;
} catch (const std::exception &error) {
    std::cerr << error.what() << '\n';
    return 1;
}
