/* Classic DEVS, through the public API. */
#include "tests/unit/support.h"

#include <devsbus/atomic.h>

/* timer: always advances `period`, and notes each transition. */

typedef struct timer {
    double period;
    bool keeps;
} timer;

static void timer_start(devs_model *model, void *state)
{
    timer *self = state;
    self->period = devs_parameter_real_or(model, "period", DEVS_NEVER);
    self->keeps = devs_parameter_bool_or(model, "keeps", false);
}

static double timer_advance(const void *state)
{
    const timer *self = state;
    return self->period;
}

static void timer_output(devs_model *model, const void *state)
{
    devs_send(model, 0, devs_nothing());
}

static void timer_internal(devs_model *model, void *state)
{
    note("%g %s steps", devs_now(model), devs_path(model));
}

static void timer_external(devs_model *model, void *state, int port, devs_value value)
{
    const timer *self = state;
    note("%g %s.%c elapsed %g", devs_now(model), devs_path(model), "ba"[port], devs_elapsed(model));
    if (self->keeps)
        devs_keep_schedule(model);
}

static const devs_atomic_type timer_type = {.name = "timer",
                                            .inputs = "b, a",
                                            .outputs = "out",
                                            .state_size = sizeof(timer),
                                            .start = timer_start,
                                            .advance = timer_advance,
                                            .output = timer_output,
                                            .internal = timer_internal,
                                            .external = timer_external};

static devs_component *add_timer(const char *name, double period)
{
    if (!*notes()) {
        devs_register_atomic(devs_simulation_registry(simulation), &timer_type);
        note("-");
    }
    devs_component *added = devs_add(top, name, "timer");
    if (period != DEVS_NEVER)
        devs_set(added, "period", devs_real(period));
    return added;
}

static void assert_history(double duration, const char *expected)
{
    assert_ok(devs_simulation_advance(simulation, duration));
    assert_string_equal(notes() + 2, expected);
}

static void a_watchdog_sees_elapsed_time_and_starts_over(void **state)
{
    add_timer("dog", 5);
    devs_couple(top, "kick -> dog.a");
    devs_simulation_advance(simulation, 3);
    devs_simulation_inject(simulation, "kick", devs_nothing());
    assert_history(6, "3 dog.a elapsed 3\n8 dog steps\n");
}

static void a_model_can_keep_its_schedule_across_an_input(void **state)
{
    devs_set(add_timer("dog", 5), "keeps", devs_bool(true));
    devs_couple(top, "kick -> dog.a");
    devs_simulation_advance(simulation, 3);
    devs_simulation_inject(simulation, "kick", devs_nothing());
    assert_history(6, "3 dog.a elapsed 3\n5 dog steps\n");
}

static void a_selected_sender_preempts_its_receiver(void **state)
{
    add_timer("A", 2);
    add_timer("B", 2);
    devs_couple(top, "A.out -> B.a");
    assert_history(2, "2 A steps\n2 B.a elapsed 2\n");
}

static void a_selected_receiver_steps_before_its_input(void **state)
{
    add_timer("B", 2);
    add_timer("A", 2);
    devs_couple(top, "A.out -> B.a");
    assert_history(2, "2 B steps\n2 A steps\n2 B.a elapsed 0\n");
}

static void an_output_reaches_receivers_by_rank_then_port_name(void **state)
{
    add_timer("S", 1);
    add_timer("Z", DEVS_NEVER);
    add_timer("R", DEVS_NEVER);
    devs_couple(top, "S.out -> R.b");
    devs_couple(top, "S.out -> R.a");
    devs_couple(top, "S.out -> Z.b");
    assert_history(1, "1 S steps\n1 Z.b elapsed 1\n1 R.a elapsed 1\n1 R.b elapsed 0\n");
}

static void a_delayed_input_arrives_before_any_step_of_its_time(void **state)
{
    add_timer("R", 3);
    add_timer("S", 2);
    devs_couple(top, "S.out -> R.a after 1");
    assert_history(3, "2 S steps\n3 R.a elapsed 3\n");
}

static void assert_stunt_fails(const char *act, const char *message)
{
    devs_component *stunt = devs_add(top, "m", "stunt");
    devs_set(stunt, "act", devs_text(act));
    devs_set(stunt, "at", devs_real(2.5));
    assert_int_equal(devs_simulation_advance(simulation, 10), DEVS_FAILED);
    assert_string_equal(devs_simulation_error(simulation), message);
    assert_true(devs_simulation_now(simulation) == 2.5);
    assert_int_equal(devs_simulation_step(simulation), DEVS_FAILED);
}

static void a_negative_advance_is_an_error_and_the_clock_stays(void **state)
{
    assert_stunt_fails("negative", "m at time 2.5: its time advance is negative (-1)");
}

static void a_nan_advance_is_an_error_and_the_clock_stays(void **state)
{
    assert_stunt_fails("nan", "m at time 2.5: its time advance is NaN");
}

static void an_advance_past_the_last_time_is_an_error(void **state)
{
    assert_stunt_fails("overflow", "m at time 2.5: its time advance (10000000000) overflows the clock, which "
                                   "ends at 9223372036.854775806");
}

static void a_transition_may_not_send(void **state)
{
    assert_stunt_fails("send", "m at time 2.5: only an output function or a process may send");
}

static void a_ring_of_echoes_is_an_error_that_names_both(void **state)
{
    devs_add(top, "bystander", "echo");
    devs_add(top, "ping", "echo");
    devs_add(top, "pong", "echo");
    devs_couple(top, "in -> bystander.in");
    devs_couple(top, "bystander.out -> ping.in");
    devs_couple(top, "ping.out -> pong.in");
    devs_couple(top, "pong.out -> ping.in");
    devs_simulation_inject(simulation, "in", devs_nothing());

    assert_int_equal(devs_simulation_advance(simulation, 1), DEVS_FAILED);
    assert_string_equal(devs_simulation_error(simulation),
                        "ping at time 0: endless instant: more than 100000 steps (max_steps_per_instant) "
                        "while time stood still; in the loop: ping, pong");
}

static void a_typed_input_refuses_another_kind(void **state)
{
    devs_add(top, "scale", "scale");
    devs_couple(top, "in -> scale.label");
    assert_int_equal(devs_simulation_inject(simulation, "in", devs_real(1)), DEVS_FAILED);
    assert_string_equal(devs_simulation_error(simulation),
                        "scale at time 0: its port \"label\" takes text values, and was given real");
}

/* In a plain nested model Q would come first, by rank. */
static void an_output_crosses_a_coupled_types_ports_in_order_of_name(void **state)
{
    add_timer("Q", DEVS_NEVER);
    add_timer("R", DEVS_NEVER);
    devs_set(devs_add(top, "cell", "cell"), "service", devs_real(2));
    devs_couple(top, "in -> cell.in");
    devs_couple(top, "cell.z -> Q.a");
    devs_couple(top, "cell.y -> R.a");
    devs_simulation_inject(simulation, "in", devs_integer(1));
    assert_history(4, "2 R.a elapsed 2\n2 Q.a elapsed 2\n");

    assert_ok(devs_simulation_finish(simulation));
    assert_true(devs_simulation_statistic(simulation, "cell.server", "utilization").real == 0.5);
}

static void build_strict(devs_model *model, devs_component *self)
{
    devs_add(self, "echo", "echo");
    devs_couple(self, "any -> echo.in");
    devs_couple(self, "words -> echo.in");
    devs_couple(self, "echo.out -> out");
}

static void assert_strict_refuses(const char *input, const char *message)
{
    devs_coupled_type type = {
        .name = "strict", .inputs = "any, words: text", .outputs = "out: real", .build = build_strict};
    devs_register_coupled(devs_simulation_registry(simulation), &type);
    devs_add(top, "m", "strict");
    devs_couple(top, "in -> m.%s", input);
    devs_simulation_inject(simulation, "in", devs_integer(1));
    assert_int_equal(devs_simulation_run(simulation), DEVS_FAILED);
    assert_string_equal(devs_simulation_error(simulation), message);
}

static void a_coupled_types_input_keeps_to_its_kind(void **state)
{
    assert_strict_refuses("words",
                          "m at time 0: its port \"words\" takes text values, and was given integer");
}

static void a_coupled_types_output_keeps_to_its_kind(void **state)
{
    assert_strict_refuses("any", "m at time 0: its port \"out\" takes real values, and was given integer");
}

static void build_forever(devs_model *model, devs_component *self)
{
    devs_add(self, "m", "matryoshka");
}

static void a_type_that_contains_itself_meets_the_depth_limit(void **state)
{
    devs_register_coupled(devs_simulation_registry(simulation),
                          &(devs_coupled_type){.name = "matryoshka", .build = build_forever});
    devs_add(top, "m", "matryoshka");
    assert_int_equal(devs_simulation_run(simulation), DEVS_INVALID);
    assert_string_equal(devs_simulation_error(simulation),
                        "\"m\" is nested deeper than the limit of 1000 levels");
}

GROUP(devs, TEST(a_watchdog_sees_elapsed_time_and_starts_over),
      TEST(a_model_can_keep_its_schedule_across_an_input), TEST(a_selected_sender_preempts_its_receiver),
      TEST(a_selected_receiver_steps_before_its_input),
      TEST(an_output_reaches_receivers_by_rank_then_port_name),
      TEST(a_delayed_input_arrives_before_any_step_of_its_time),
      TEST(a_negative_advance_is_an_error_and_the_clock_stays),
      TEST(a_nan_advance_is_an_error_and_the_clock_stays), TEST(an_advance_past_the_last_time_is_an_error),
      TEST(a_transition_may_not_send), TEST(a_ring_of_echoes_is_an_error_that_names_both),
      TEST(a_typed_input_refuses_another_kind),
      TEST(an_output_crosses_a_coupled_types_ports_in_order_of_name),
      TEST(a_coupled_types_input_keeps_to_its_kind), TEST(a_coupled_types_output_keeps_to_its_kind),
      TEST(a_type_that_contains_itself_meets_the_depth_limit))
