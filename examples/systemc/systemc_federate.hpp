// Runs a SystemC design as a federate. Bind ports with input() and output(), and call run() in place of
// sc_start(). docs/real-simulators.md has the rules.
#ifndef DEVSBUS_SYSTEMC_FEDERATE_HPP
#define DEVSBUS_SYSTEMC_FEDERATE_HPP

#include "integer_clock_federate.hpp"

#include <systemc>

#include <functional>
#include <map>
#include <stdexcept>
#include <type_traits>
#include <utility>
#include <vector>

namespace devsbus
{

class SystemCFederate : public IntegerClockFederate
{
  public:
    // The handler is called at the input's time. It may write to signals and notify
    // events, but not wait. An exception from it fails the run.
    void input(const std::string &port, std::function<void(devs_value)> handler)
    {
        handlers[port] = std::move(handler);
    }

    // Sends each change of a signal, or each write to an sc_buffer. T is bool, a number, an sc_int, an
    // sc_uint or an sc_fixed.
    template <typename T> void output(const std::string &port, const sc_core::sc_signal_in_if<T> &signal)
    {
        auto send = [this, port, &signal] {
            devs_federate_send(bus(), port.c_str(), to_value(port, signal.read()));
        };
        methods.push_back(std::make_unique<Method>(sc_core::sc_gen_unique_name("devsbus_output"), send,
                                                   &signal.value_changed_event()));
    }

    // Returns when the run ends or fails, or when the design calls sc_stop().
    void run()
    {
        if (failed())
            return;

        set_resolution(1 / sc_core::sc_get_time_resolution().to_seconds());
        try {
            // The inputs of time 0 belong in the first delta cycle, which only a process can write in.
            if (!request(0))
                return;
            methods.push_back(std::make_unique<Method>("devsbus_first_inputs", [this] { deliver_inputs(); }));
            sc_core::sc_start(sc_core::SC_ZERO_TIME);
            while (finish_instant() && advance())
                deliver_inputs();
        } catch (const std::exception &error) {
            fail(error.what());
        }
    }

  private:
    // Runs an action at each notification of an event, or without one, once at the start.
    struct Method : sc_core::sc_module {
        SC_HAS_PROCESS(Method);

        Method(const sc_core::sc_module_name &name, std::function<void()> action,
               const sc_core::sc_event *event = nullptr)
            : sc_module(name), action(std::move(action))
        {
            SC_METHOD(act);
            if (event) {
                sensitive << *event;
                dont_initialize();
            }
        }

        void act()
        {
            action();
        }

        std::function<void()> action;
    };

    static devs_value from_unsigned(const std::string &port, std::uint64_t value)
    {
        if (value > INT64_MAX)
            throw std::range_error("the output \"" + port + "\" cannot send " + std::to_string(value) +
                                   ", which is above 2^63 - 1");
        return devs_integer(static_cast<std::int64_t>(value));
    }

    template <typename T> static devs_value to_value(const std::string &port, const T &value)
    {
        if constexpr (std::is_same_v<T, bool>)
            return devs_bool(value);
        else if constexpr (std::is_unsigned_v<T> || std::is_base_of_v<sc_dt::sc_uint_base, T>)
            return from_unsigned(port, value);
        else if constexpr (std::is_integral_v<T> || std::is_enum_v<T> ||
                           std::is_base_of_v<sc_dt::sc_int_base, T>)
            return devs_integer(static_cast<std::int64_t>(value));
        else
            return devs_real(static_cast<double>(value));
    }

    static bool stopped()
    {
        return sc_core::sc_get_status() == sc_core::SC_STOPPED;
    }

    // Runs the delta cycles that remain at this time. False if the design has stopped.
    static bool finish_instant()
    {
        while (!stopped() && sc_core::sc_pending_activity_at_current_time())
            sc_core::sc_start(sc_core::SC_ZERO_TIME);
        return !stopped();
    }

    // Moves the clock to the next activity or input, and runs no process. False once the run has ended.
    bool advance()
    {
        const std::uint64_t now = sc_core::sc_time_stamp().value();
        std::optional<std::uint64_t> next;
        if (sc_core::sc_pending_activity_at_future_time())
            next = now + sc_core::sc_time_to_pending_activity().value();

        const std::optional<std::uint64_t> granted = request(next);
        const std::uint64_t target = granted ? *granted : end_count();
        if (target > now && !failed())
            sc_core::sc_start(sc_core::sc_time::from_value(target - now));
        return granted.has_value();
    }

    void deliver_inputs()
    {
        devs_value value;
        while (const char *port = devs_federate_receive(bus(), &value)) {
            const auto handler = handlers.find(port);
            if (handler == handlers.end())
                return fail(std::string("the design has no handler for the input \"") + port + '"');
            handler->second(value);
        }
    }

    std::map<std::string, std::function<void(devs_value)>> handlers;
    std::vector<std::unique_ptr<Method>> methods;
};

} // namespace devsbus

#endif
