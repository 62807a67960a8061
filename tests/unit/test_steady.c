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

/* A few large values among many small ones must not leave every place in a queue or inbox large. */
static void rare_large_values_reuse_one_anothers_memory(void **state)
{
    static const char bytes[100000];
    devs_set(devs_add(top, "server", "facility"), "service", devs_real(50));
    devs_add(top, "echo", "echo");
    devs_couple(top, "in -> echo.in after 1");
    devs_couple(top, "echo.out -> server.in");

    size_t when_warm = 0;
    for (int round = 0; round < 64; round++) {
        when_warm = round == 4 ? allocation_count() : when_warm;
        for (int i = 0; i < 64; i++)
            devs_simulation_inject(simulation, "in", devs_bytes(bytes, i == round ? sizeof bytes : 1));
        assert_ok(devs_simulation_advance(simulation, 10000));
    }

    /* The last value out of an inbox is kept a little longer, which can take one more copy. */
    assert_in_range(allocation_count(), when_warm, when_warm + 1);
}

GROUP(steady, TEST(rare_large_values_reuse_one_anothers_memory), TEST(a_steady_run_allocates_nothing))
