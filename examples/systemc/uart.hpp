// A serial link, clock cycle by clock cycle: a FIFO, a transmitter, the line and a receiver. A frame is a
// start bit, eight data bits and a stop bit. This file knows nothing of devsbus.
#ifndef UART_HPP
#define UART_HPP

#include <systemc>

class Uart : public sc_core::sc_module
{
  public:
    sc_core::sc_signal<bool> line{"line", true};
    sc_core::sc_buffer<int> received{"received"};
    int overruns = 0;

    SC_HAS_PROCESS(Uart);

    Uart(const sc_core::sc_module_name &name, double baud)
        : sc_module(name), clock("clock", sc_core::sc_time(1 / (baud * cycles_per_bit), sc_core::SC_SEC))
    {
        SC_THREAD(transmit);
        sensitive << clock.posedge_event();
        SC_THREAD(receive);
        sensitive << clock.posedge_event();
    }

    // A byte that finds the FIFO full is lost.
    void write(int byte)
    {
        if (!fifo.nb_write(byte))
            overruns++;
    }

  private:
    static constexpr int cycles_per_bit = 16;

    void transmit()
    {
        for (;;) {
            int byte = 0;
            while (!fifo.nb_read(byte))
                wait();

            const int frame = 1 << 9 | byte << 1;
            for (int bit = 0; bit < 10; bit++) {
                line.write(frame >> bit & 1);
                wait(cycles_per_bit);
            }
        }
    }

    // Samples each bit in its middle.
    void receive()
    {
        for (;;) {
            while (line.read())
                wait();
            wait(cycles_per_bit / 2);

            int byte = 0;
            for (int bit = 0; bit < 8; bit++) {
                wait(cycles_per_bit);
                byte |= line.read() << bit;
            }
            wait(cycles_per_bit);
            received.write(byte);
        }
    }

    sc_core::sc_clock clock;
    sc_core::sc_fifo<int> fifo{"fifo", 16};
};

#endif
