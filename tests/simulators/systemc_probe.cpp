// A design without a clock. It sends SystemC's time in picoseconds at each input, and at the time `alarm`,
// after which it does what `then` says.
#define SC_INCLUDE_FX
#include "systemc_federate.hpp"

using namespace sc_core;

struct Probe : sc_module {
    sc_buffer<std::int64_t> out{"out"};
    sc_signal<sc_dt::sc_fixed<16, 8>> fixed{"fixed"};
    sc_signal<sc_dt::sc_uint<64>> wide{"wide"};
    std::int64_t alarm;
    std::string then;

    SC_HAS_PROCESS(Probe);

    Probe(const sc_module_name &name, devs_model *model)
        : sc_module(name), alarm(devs_parameter_integer_or(model, "alarm", 0)),
          then(devs_parameter_text_or(model, "then", ""))
    {
        if (alarm > 0)
            SC_THREAD(ring);
    }

    void send_time()
    {
        out.write(static_cast<std::int64_t>(sc_time_stamp().value()));
    }

    void ring()
    {
        wait(sc_time::from_value(alarm));
        send_time();
        if (!then.empty())
            wait(1, SC_NS);
        if (then == "stop")
            sc_stop();
        if (then == "fixed")
            fixed.write(-1.25);
        if (then == "largest")
            wide.write(INT64_MAX);
        if (then == "too large")
            wide.write(UINT64_MAX);
        if (then == "fail")
            SC_REPORT_ERROR("probe", "the alarm rang");
    }
};

int sc_main(int, char *[])
{
    devsbus::SystemCFederate federate;
    Probe probe("probe", federate.model());
    federate.input("in", [&](devs_value) { probe.send_time(); });
    federate.output("out", probe.out);
    federate.output("out", probe.fixed);
    federate.output("out", probe.wide);
    federate.run();

    devs_federate_report(federate.bus(), "clock",
                         devs_integer(static_cast<std::int64_t>(sc_time_stamp().value())));
    return federate.leave();
}
