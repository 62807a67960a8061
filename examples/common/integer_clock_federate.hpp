// A federate for a simulator whose clock is a 64-bit count, as SystemC's and ns-3's are.
//
// The scenario's time is a whole number of ticks, 10^9 to its unit. The model's parameter `unit` gives the
// seconds in that unit, and is 1 by default. No time is rounded: the run fails when it reaches one that the
// other clock cannot show.
#ifndef DEVSBUS_INTEGER_CLOCK_FEDERATE_HPP
#define DEVSBUS_INTEGER_CLOCK_FEDERATE_HPP

#include <devsbus/federate.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstdio>
#include <memory>
#include <new>
#include <numeric>
#include <optional>
#include <string>

namespace devsbus
{

class IntegerClockFederate
{
  public:
    // Joins the run that the environment names.
    IntegerClockFederate()
    {
        if (!federate)
            throw std::bad_alloc();
        devs_federate_join(bus());
        unit = devs_parameter_real_or(model(), "unit", 1);
    }

    // For the calls of federate.h, other than request and leave.
    devs_federate *bus() const
    {
        return federate.get();
    }

    // For parameters, random streams and statistics.
    devs_model *model() const
    {
        return devs_federate_model(bus());
    }

    bool failed() const
    {
        return devs_federate_error(bus()) != nullptr;
    }

    void fail(const std::string &reason) const
    {
        devs_federate_fail(bus(), reason.c_str());
    }

    // Prints any error, and returns the program's exit status.
    int leave() const
    {
        const bool succeeded = devs_federate_leave(bus()) == DEVS_OK;
        if (!succeeded)
            std::fprintf(stderr, "%s\n", devs_federate_error(bus()));
        return succeeded ? 0 : 1;
    }

  protected:
    // Call it before the first request.
    void set_resolution(double counts_per_second)
    {
        const double counts = unit * counts_per_second;
        if (!(counts > 0.5 && counts < 9e18) || std::abs(counts - std::round(counts)) > counts * 1e-15) {
            devs_refuse_parameter(model(), "unit", "must be a multiple of the simulator's resolution, %g s",
                                  1 / counts_per_second);
            return;
        }

        const std::int64_t counts_per_unit = std::llround(counts);
        const std::int64_t divisor = std::gcd(counts_per_unit, ticks_per_unit);
        common_counts = counts_per_unit / divisor;
        common_ticks = ticks_per_unit / divisor;
    }

    // Waits for the simulator's next event, if it has one, or for an earlier input. Returns the count to
    // advance to, or nothing once the run has ended or failed.
    std::optional<std::uint64_t> request(std::optional<std::uint64_t> next)
    {
        // An event that cannot be converted is an error only if the run gets that far.
        const std::int64_t wanted = next ? tick_at_or_after(*next) : 0;
        const double time = devs_federate_request(bus(), next ? to_units(wanted) : DEVS_NEVER, true);
        if (time == DEVS_NEVER)
            return std::nullopt;

        const std::int64_t tick = to_tick(time);
        if (tick >= tick_limit || tick / common_ticks > INT64_MAX / common_counts)
            fail("this time is too large to convert exactly; choose a larger unit or a coarser resolution");
        else if (next && tick == wanted && *next % common_counts != 0)
            fail("the simulator has an event between two ticks; choose a smaller unit");
        else if (tick % common_ticks != 0)
            fail("an input came at a time that the simulator's clock cannot show; choose a finer resolution");
        else
            return tick / common_ticks * common_counts;
        return std::nullopt;
    }

    // Once the run has ended: a count that is at its end time, or else just before it.
    std::uint64_t end_count() const
    {
        return std::min(to_tick(devs_federate_now(bus())) / common_ticks, INT64_MAX / common_counts) *
               common_counts;
    }

  private:
    static constexpr std::int64_t ticks_per_unit = 1'000'000'000;

    // From 2^23 units on, a double does not tell one tick from the next.
    static constexpr std::int64_t unit_limit = std::int64_t{1} << 23;
    static constexpr std::int64_t tick_limit = unit_limit * ticks_per_unit;

    static double to_units(std::int64_t tick)
    {
        return static_cast<double>(tick) / ticks_per_unit;
    }

    static std::int64_t to_tick(double units)
    {
        if (units >= unit_limit)
            return tick_limit;
        const double whole = std::floor(units);
        return std::llround(whole) * ticks_per_unit + std::llround((units - whole) * ticks_per_unit);
    }

    std::int64_t tick_at_or_after(std::uint64_t count) const
    {
        __extension__ using Wide = __int128;
        const Wide tick = (Wide{count} * common_ticks + common_counts - 1) / common_counts;
        return tick < tick_limit ? static_cast<std::int64_t>(tick) : tick_limit;
    }

    std::unique_ptr<devs_federate, decltype(&devs_federate_free)> federate{devs_federate_new(),
                                                                           devs_federate_free};
    double unit = 1;

    // The shortest span that is whole on both clocks, as each measures it.
    std::int64_t common_counts = 1;
    std::int64_t common_ticks = 1;
};

} // namespace devsbus

#endif
