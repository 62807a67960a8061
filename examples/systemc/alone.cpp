// The serial link in an ordinary test bench, without devsbus. Times are in picoseconds.
// It reads lines of "TIME BYTE", and prints lines of "TIME SIGNAL VALUE".
#include "uart.hpp"

#include <iostream>
#include <string>

using namespace sc_core;

struct Bench : sc_module {
    Uart uart;

    SC_HAS_PROCESS(Bench);

    Bench(const sc_module_name &name, double baud) : sc_module(name), uart("uart", baud)
    {
        SC_THREAD(stimulate);
        SC_METHOD(print);
        sensitive << uart.line << uart.received;
        dont_initialize();
    }

    void stimulate()
    {
        sc_dt::uint64 time = 0;
        int byte = 0;
        while (std::cin >> time >> byte) {
            if (time > sc_time_stamp().value())
                wait(sc_time::from_value(time) - sc_time_stamp());
            uart.write(byte);
        }
    }

    void print()
    {
        if (uart.line.event())
            std::cout << sc_time_stamp().value() << " line " << uart.line.read() << '\n';
        if (uart.received.event())
            std::cout << sc_time_stamp().value() << " received " << uart.received.read() << '\n';
    }
};

int sc_main(int argc, char *argv[])
{
    if (argc != 3) {
        std::cerr << "Usage: alone BAUD END_TIME <INPUTS\n";
        return 2;
    }

    const Bench bench("bench", std::stod(argv[1]));
    sc_start(sc_time::from_value(std::stoull(argv[2])));
    return 0;
}
