// Runs an ns-3 simulation as a federate. Make the federate before the topology, give it a handler for inputs,
// and call run() in place of Simulator::Run(). docs/real-simulators.md has the rules.
#ifndef DEVSBUS_NS3_FEDERATE_HPP
#define DEVSBUS_NS3_FEDERATE_HPP

#include "integer_clock_federate.hpp"

#include <ns3/map-scheduler.h>
#include <ns3/rng-seed-manager.h>
#include <ns3/simulator.h>

#include <functional>
#include <utility>

namespace devsbus
{

class Ns3Federate : public IntegerClockFederate
{
  public:
    using Handler = std::function<void(const std::string &port, devs_value value)>;

    // Sets ns-3's run number from the scenario's seed and replication, and reports it as `rng_run`.
    Ns3Federate()
    {
        if (failed())
            return;

        const std::int64_t run = devs_uniform_integer(devs_stream_new(model(), "rng_run"), 1, INT32_MAX);
        ns3::RngSeedManager::SetRun(run);
        devs_federate_report(bus(), "rng_run", devs_integer(run));
    }

    // Calls the handler for each input, in an event at the input's time. An exception from an event fails the
    // run. Returns when the run ends or fails, or at the model's own Simulator::Stop().
    void run(Handler input_handler)
    {
        if (failed())
            return;

        handler = std::move(input_handler);
        set_resolution(static_cast<double>(ns3::Seconds(1).GetTimeStep()));
        ns3::Simulator::SetScheduler(ns3::ObjectFactory(Scheduler::GetTypeId().GetName()));

        running = this;
        try {
            ns3::Simulator::Run();
        } catch (const std::exception &error) {
            fail(error.what());
        }
        running = nullptr;
    }

  private:
    // ns-3's usual event queue, which asks the bus before it gives out an event of a later time.
    struct Scheduler : ns3::MapScheduler {
        static ns3::TypeId GetTypeId()
        {
            static const ns3::TypeId type =
                ns3::TypeId("devsbus::Scheduler").SetParent<ns3::MapScheduler>().AddConstructor<Scheduler>();
            return type;
        }

        // An input may yet come.
        bool IsEmpty() const override
        {
            return !running && MapScheduler::IsEmpty();
        }

        Event RemoveNext() override
        {
            if (running)
                running->wait_for(MapScheduler::IsEmpty() ? std::nullopt
                                                          : std::optional(PeekNext().key.m_ts));
            return MapScheduler::RemoveNext();
        }
    };

    // Afterwards the queue's first event is one that may run.
    void wait_for(std::optional<std::uint64_t> next)
    {
        const std::uint64_t now = ns3::Simulator::Now().GetTimeStep();
        if (next == now)
            return;

        if (const std::optional<std::uint64_t> granted = request(next)) {
            ns3::Simulator::ScheduleWithContext(ns3::Simulator::NO_CONTEXT, ns3::TimeStep(*granted - now),
                                                &Ns3Federate::deliver_inputs, this);
            return;
        }

        running = nullptr;
        ns3::Simulator::Stop(ns3::TimeStep(failed() ? 0 : std::max(end_count(), now) - now));
    }

    void deliver_inputs()
    {
        devs_value value;
        while (const char *port = devs_federate_receive(bus(), &value))
            handler(port, value);
    }

    // ns-3 has one simulator in a process, and makes the scheduler itself.
    static inline Ns3Federate *running = nullptr;

    Handler handler;
};

} // namespace devsbus

#endif
