/* Each kind of simulator gives the same trace when it is driven by `output` and `transition` as by `run`. */
#include "core/base/disk.h"
#include "federate/node/phases.h"
#include "tests/unit/support.h"

#include <devsbus/compiled.h>
#include <devsbus/process.h>
#include <devsbus/structure.h>
#include <string.h>

enum { MOST_MODELS = 16, END_TIME = 12 };

/* relay: a composed type, written as the compiler would. Each second, its part `first` sends a count to its
 * part `second` and out of the model. `second` sends that on at once, plus the inputs so far. */

typedef struct relay {
    devsif_part first;
    devsif_part second;
    int64_t count;
    int64_t inputs;
    bool is_holding;
} relay;

static int64_t relay_due(const relay *self)
{
    return self->first.first_due + (self->count - self->is_holding) * DEVS_TICKS_PER_UNIT;
}

static int64_t relay_start(devsif_run *run, void *state)
{
    relay *self = state;
    const char *path = devs_path(run->model);
    devs_compiled_open(&self->first, run->model, false, run, devs_compiled_path(run->model, path, "first"),
                       "out");
    devs_compiled_open(&self->second, run->model, false, run, devs_compiled_path(run->model, path, "second"),
                       "out");
    return self->first.first_due = run->now;
}

static int64_t relay_run(devsif_run *run, void *state)
{
    relay *self = state;
    while (devsif_may_step(run, relay_due(self))) {
        devsif_part *part = self->is_holding ? &self->second : &self->first;
        devs_value value = devs_integer(self->is_holding ? self->count + self->inputs : ++self->count);
        self->is_holding = !self->is_holding;
        devsif_count_step(run, part);
        if (run->is_traced)
            devs_compiled_trace(run, part, 0, value);
        devs_compiled_send(run, 0, value);
    }
    return relay_due(self);
}

static int64_t relay_input(devsif_run *run, void *state, int port, devs_value value)
{
    relay *self = state;
    self->inputs += 100;
    return relay_due(self);
}

static void relay_report(devsif_run *run, void *state)
{
}

/* spy: finds the node that it is on. */

static devs_node *node;

static void find_node(devs_model *model, void *state)
{
    node = (devs_node *)model->world;
}

/* pair: a coupled type whose two components are wired within one simulator. */
static void build_pair(devs_model *model, devs_component *self)
{
    devs_set(devs_add(self, "source", "generator"), "period", devs_real(1.5));
    devs_set(devs_add(self, "server", "processor"), "service", devs_real(0.25));
    devs_couple(self, "source.out -> server.in");
    devs_couple(self, "source.out -> out");
    devs_couple(self, "server.out -> out");
}

/* pulse: a process that sends a text, which is not a scalar, every 2. */

static void beat(devs_model *model, void *state, devs_value argument)
{
    for (;;) {
        devs_send(model, 0, devs_text("beat"));
        devs_hold(model, 2);
    }
}

static void pulse_start(devs_model *model, void *state)
{
    devs_spawn(model, "beat", beat, devs_nothing());
}

static void register_types(devs_registry *registry)
{
    devs_library(registry);
    devs_register_atomic(registry, &(devs_atomic_type){.name = "spy", .start = find_node});
    devs_register_coupled(registry,
                          &(devs_coupled_type){.name = "pair", .outputs = "out", .build = build_pair});
    devs_register_process(registry,
                          &(devs_process_type){.name = "pulse", .outputs = "out", .start = pulse_start});
    devs_compiled_register(registry,
                           &(devsif_composed_type){"relay", "in", "out", sizeof(relay), relay_start,
                                                   relay_run, relay_input, relay_report},
                           sizeof(devsif_composed_type));
}

static size_t sendings[DEVS_LAST_FORMALISM + 1];

/* The first phase takes one step, whatever the grant allows, and gives nothing to a receiver. */
static bool run_by_phases(void *simulator)
{
    const devs_world *world = &node->world;
    uint64_t steps_left = world->grant.steps_left;
    uint64_t transitions = world->transitions;
    size_t posted = node->inbox.heap.count;

    devs_model *sender = devs_node_output(node);
    assert_non_null(sender);
    assert_int_equal(world->grant.steps_left, steps_left - 1);
    assert_int_equal(world->transitions, transitions + 1);
    assert_int_equal(node->inbox.heap.count, posted);
    if (world->outbox.end)
        sendings[sender->type->formalism] += (size_t)(world->outbox.end - world->outbox.storage.items);
    return devs_node_transition(node, sender);
}

static void drive_by_phases(void)
{
    static devs_simulator_kind kinds[MOST_MODELS];
    assert_in_range(node->assembly.models.count, 1, MOST_MODELS);
    memset(sendings, 0, sizeof sendings);
    for (size_t i = 0; i < node->assembly.models.count; i++) {
        kinds[i] = *node->simulators[i]->kind;
        kinds[i].run = run_by_phases;
        node->simulators[i]->kind = &kinds[i];
    }
}

/* The trace, followed by the top model's outputs. */
static const char *record_run(void (*describe)(void), const char *engine, bool by_phases)
{
    devs_simulation_free(simulation);
    simulation = devs_simulation_new();
    top = devs_simulation_top(simulation);
    register_types(devs_simulation_registry(simulation));

    const char *trace = file_with("");
    assert_ok(devs_simulation_set_engine(simulation, engine));
    assert_ok(devs_simulation_set_trace(simulation, trace));
    devs_add(top, "spy", "spy");
    devs_set(devs_add(top, "sink", "processor"), "service", devs_real(0.125));
    devs_couple(top, "sink.out -> out");
    describe();

    /* This starts the models. */
    devs_simulation_next_time(simulation);
    assert_null(devs_simulation_error(simulation));
    if (by_phases)
        drive_by_phases();
    assert_ok(devs_simulation_advance(simulation, END_TIME));
    const char *sent = outputs();
    assert_ok(devs_simulation_finish(simulation));

    devs_buffer record = {.arena = &arena};
    assert_true(devs_read_file(trace, 1, DEVS_NOWHERE, &record));
    devs_write_format(&record, "%s", sent);
    return devs_buffer_text(&record);
}

static const char *check_same_run(void (*describe)(void))
{
    const char *expected = record_run(describe, "eventlist", false);
    assert_string_equal(record_run(describe, "eventlist", true), expected);
    assert_string_equal(record_run(describe, "hierarchical", true), expected);
    return expected;
}

static void describe_fixed_models(void)
{
    devs_add(top, "pair", "pair");
    devs_add(top, "relay", "relay");
    devs_add(top, "pulse", "pulse");
    devs_couple(top, "pair.out -> relay.in");
    devs_couple(top, "pulse.out -> sink.in after 0.5");
    devs_couple(top, "relay.out -> sink.in");
    devs_couple(top, "relay.out -> out after 0.25");
}

static void engines_processes_and_composed_models_can_step_by_phases(void **state)
{
    const char *record = check_same_run(describe_fixed_models);
    assert_non_null(strstr(record, "relay.second"));
    assert_non_null(strstr(record, "0.25 out 1\n0.25 out 101\n"));
    assert_true(sendings[DEVS_ATOMIC] > 0 && sendings[DEVS_PROCESS] > 0);
    assert_int_equal(sendings[DEVS_COMPOSED], 2 * (END_TIME + 1));
}

static void describe_added_models(void)
{
    devs_component *boss = devs_add(top, "boss", "architect");
    devs_set(boss, "period", devs_real(2));
    devs_set(
        boss, "script",
        devs_text("add pair pair;add relay relay;couple pair.out -> relay.in;couple relay.out -> sink.in;"
                  "couple relay.out -> out after 0.25;couple pair.out -> out|"
                  "add pulse pulse;couple pulse.out -> out|remove relay|remove pair"));
    devs_set_executive(top, "boss");
}

static void added_models_of_each_kind_can_step_by_phases(void **state)
{
    const char *record = check_same_run(describe_added_models);
    assert_non_null(strstr(record, "pair.server"));
    assert_non_null(strstr(record, "2.25 out 1\n2.25 out 101\n"));
    assert_non_null(strstr(record, "10 out \"beat\"\n"));
    assert_true(sendings[DEVS_DYNAMIC_SIMULATOR] > 0);
}

GROUP(phases, TEST(engines_processes_and_composed_models_can_step_by_phases),
      TEST(added_models_of_each_kind_can_step_by_phases))
