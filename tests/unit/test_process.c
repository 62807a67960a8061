/* The process kernel, through the public API. */
#include "tests/unit/support.h"

#include <devsbus/process.h>

typedef struct shop {
    devs_facility *desk;
    devs_mailbox *mailbox;
} shop;

static devs_process_body *first_body;
static int64_t desk_servers;

static void shop_start(devs_model *model, void *state)
{
    shop *self = state;
    self->desk = devs_facility_new(model, "desk", desk_servers);
    self->mailbox = devs_mailbox_new(model);
    devs_post_on_input(model, 0, self->mailbox);
    devs_spawn(model, first_body, devs_nothing());
}

static void add_shop(devs_process_body *body, int64_t servers)
{
    static const devs_process_type type = {
        .name = "shop", .inputs = "in", .outputs = "out", .state_size = sizeof(shop), .start = shop_start};
    first_body = body;
    desk_servers = servers;
    devs_register_process(devs_simulation_registry(simulation), &type);
    devs_add(top, "shop", "shop");
    devs_couple(top, "in -> shop.in");
    devs_couple(top, "shop.out -> out");
}

static void customer(devs_model *model, void *state, devs_value name)
{
    shop *self = state;
    devs_reserve(model, self->desk);
    note("%g %s", devs_now(model), name.text);
    devs_hold(model, 10);
    devs_release(model, self->desk);
}

static void hog(devs_model *model, void *state, devs_value argument)
{
    for (;;)
        customer(model, state, devs_text("A"));
}

static void hog_then_customer(devs_model *model, void *state, devs_value argument)
{
    devs_spawn(model, hog, devs_nothing());
    devs_hold(model, 1);
    customer(model, state, devs_text("B"));
}

static void a_release_hands_the_server_to_whoever_waits(void **state)
{
    add_shop(hog_then_customer, 1);
    assert_ok(devs_simulation_advance(simulation, 25));
    assert_string_equal(notes(), "0 A\n10 B\n20 A\n");
}

static void four_customers(devs_model *model, void *state, devs_value argument)
{
    for (char name[] = "A"; name[0] <= 'D'; name[0]++) {
        devs_spawn(model, customer, devs_text(name));
        devs_hold(model, 1);
    }
}

static double statistic(const char *name)
{
    return devs_simulation_statistic(simulation, "shop", name).real;
}

/* They come at 0, 1, 2 and 3, and leave at 10, 11, 20 and 21. At 20.5 D is still being served. */
static void two_servers_give_the_statistics_of_a_worked_example(void **state)
{
    add_shop(four_customers, 2);
    devs_simulation_advance(simulation, 20.5);
    assert_ok(devs_simulation_finish(simulation));

    assert_string_equal(notes(), "0 A\n1 B\n10 C\n11 D\n");
    assert_int_equal(devs_simulation_statistic(simulation, "shop", "desk.completed").integer, 3);
    assert_near(statistic("desk.utilization"), 39.5 / (2 * 20.5), 1e-12);
    assert_near(statistic("desk.throughput"), 3 / 20.5, 1e-12);
    assert_near(statistic("desk.mean_queue_length"), (10 + 10 + 18 + 17.5) / 20.5, 1e-12);
    assert_near(statistic("desk.mean_service_time"), 10, 1e-12);
    assert_near(statistic("desk.mean_response_time"), (10 + 10 + 18) / 3.0, 1e-12);
}

static void clerk(devs_model *model, void *state, devs_value name)
{
    shop *self = state;
    for (;;) {
        devs_value letter = devs_receive(model, self->mailbox);
        devs_hold(model, 2);
        devs_send(model, 0, devs_array((double[]){(double)name.integer, (double)letter.text[0] - 'a'}, 2));
    }
}

static void two_clerks(devs_model *model, void *state, devs_value argument)
{
    devs_spawn(model, clerk, devs_integer(1));
    devs_spawn(model, clerk, devs_integer(2));
}

static void inputs_fill_a_mailbox_and_sends_become_outputs(void **state)
{
    add_shop(two_clerks, 1);
    devs_simulation_advance(simulation, 1);
    for (char letter[] = "a"; letter[0] <= 'c'; letter[0]++)
        devs_simulation_inject(simulation, "in", devs_text(letter));
    assert_ok(devs_simulation_run(simulation));
    assert_string_equal(outputs(), "3 out [1,0]\n3 out [2,1]\n5 out [1,2]\n");
}

static void assert_fails(devs_process_body *body, const char *message)
{
    add_shop(body, 1);
    assert_int_equal(devs_simulation_run(simulation), DEVS_FAILED);
    assert_string_equal(devs_simulation_error(simulation), message);
    assert_string_equal(notes(), "");
}

static void holds_backwards(devs_model *model, void *state, devs_value argument)
{
    devs_hold(model, 1);
    devs_hold(model, -2);
    note("went on");
}

static void a_negative_hold_is_an_error_and_never_returns(void **state)
{
    assert_fails(holds_backwards, "shop at time 1: a hold is negative (-2)");
}

static void releases_unheld(devs_model *model, void *state, devs_value argument)
{
    shop *self = state;
    devs_release(model, self->desk);
    note("went on");
}

static void releasing_what_one_does_not_hold_is_an_error(void **state)
{
    assert_fails(releases_unheld, "shop at time 0: a process released desk, which it does not hold");
}

static void walks_off(devs_model *model, void *state, devs_value argument)
{
    shop *self = state;
    devs_reserve(model, self->desk);
}

static void ending_with_a_server_held_is_an_error(void **state)
{
    assert_fails(walks_off,
                 "shop at time 0: a process ended without releasing a facility that it had reserved");
}

static void hold_at_start(devs_model *model, void *state)
{
    devs_hold(model, 1);
}

static void blocking_outside_a_process_is_an_error(void **state)
{
    devs_register_process(devs_simulation_registry(simulation),
                          &(devs_process_type){.name = "hasty", .start = hold_at_start});
    devs_add(top, "m", "hasty");
    assert_int_equal(devs_simulation_run(simulation), DEVS_INVALID);
    assert_string_equal(devs_simulation_error(simulation), "m: devs_hold was called outside a process");
}

GROUP(process, TEST(a_release_hands_the_server_to_whoever_waits),
      TEST(two_servers_give_the_statistics_of_a_worked_example),
      TEST(inputs_fill_a_mailbox_and_sends_become_outputs),
      TEST(a_negative_hold_is_an_error_and_never_returns), TEST(releasing_what_one_does_not_hold_is_an_error),
      TEST(ending_with_a_server_held_is_an_error), TEST(blocking_outside_a_process_is_an_error))
