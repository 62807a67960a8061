#include "tests/unit/allocations.h"
#include "tests/unit/support.h"

/* A record goes round a DEVS model, a process-style one and a delay, for ever. */
static void a_steady_run_allocates_nothing(void **state)
{
    size_t at_first = allocation_count();
    devs_set(devs_add(top, "machine", "processor"), "service.uniform", devs_array((double[]){0.5, 1}, 2));
    devs_set(devs_add(top, "cell", "cell"), "service", devs_real(0.5));
    devs_couple(top, "in -> machine.in");
    devs_couple(top, "machine.out -> cell.in");
    devs_couple(top, "cell.y -> machine.in after 0.5");
    devs_simulation_inject(simulation, "in", DEVS_FIELDS({"part", devs_text("gear")}, {"kg", devs_real(2)}));
    assert_ok(devs_simulation_advance(simulation, 100));

    size_t when_warm = allocation_count();
    assert_true(when_warm > at_first);
    assert_ok(devs_simulation_advance(simulation, 10000));
    assert_int_equal(allocation_count(), when_warm);

    assert_ok(devs_simulation_finish(simulation));
    assert_true(devs_simulation_statistic(simulation, "machine", "completed").integer > 5000);
}

GROUP(steady, TEST(a_steady_run_allocates_nothing))
