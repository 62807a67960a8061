/* Composition, by Definition 1 of Lee and Kim's "Simulation Speedup for DEVS Models by Composition-based
 * Compilation". The state is the components' states, when each is due, and which is next. A time is kept as a
 * tick, and not as what remains, so a step touches only the components that it concerns. */
#include "engines/devsif/c/c.h"

/* Up to this code size, everything is inlined into one loop. For a larger model that would be slow to
 * compile, and to run. */
enum { MOST_INLINED = 20000 };

typedef struct composer {
    devsif_writer *writer;
    const devsif_composition *composition;
    const char *name;
    size_t leaves;
    bool is_small;
} composer;

static const char *state_of(const composer *self, const devsif_instance *instance)
{
    if (!instance->parent)
        return "self->whole";
    return devsif_text(self->writer, "%s.%s", state_of(self, instance->parent),
                       devsif_c_component(self->writer, instance->parent->model, instance->place));
}

static const char *function_of(const composer *self, const devsif_instance *instance, const char *job,
                               size_t port)
{
    return devsif_text(self->writer, "%s_%s%zu_%s", self->name, job, port,
                       devsif_c_name(self->writer, 'n', instance->number, instance->path));
}

static void open_function(const composer *self, const char *name, const devsif_type *value)
{
    devsif_writer *writer = self->writer;
    devsif_blank_line(writer);
    devsif_line(writer, "%s void %s(devsif_run *run, %s_state *self%s%s)",
                self->is_small ? "static" : "DEVSIF_ROUTING", name, self->name,
                value == &devsif_nothing ? "" : ", ",
                value == &devsif_nothing ? "" : devsif_c_declaration(writer, value, "value"));
    devsif_line(writer, "{");
}

static void write_deliveries(const composer *self, const devsif_instance *parent, size_t source, size_t port,
                             const char *value)
{
    devsif_writer *writer = self->writer;
    devsif_couplings couplings = devsif_couplings_from(parent->model, source, port);
    for (const devsif_coupling *coupling = couplings.items; couplings.count-- > 0; coupling++) {
        bool is_outward = coupling->target == DEVSIF_SELF;
        const devsif_instance *target = is_outward ? parent : &parent->children[coupling->target];
        const devsif_type *type = (is_outward ? &target->model->outputs : &target->model->inputs)
                                      ->items[coupling->target_port]
                                      .type;
        const char *argument = type == &devsif_nothing ? "" : devsif_text(writer, ", %s", value);
        if (!target->parent)
            devsif_line(writer, "devs_compiled_send(run, %zu, %s);", coupling->target_port,
                        devsif_c_boxed(writer, type, value));
        else if (target->model->is_coupled)
            devsif_line(writer, "%s(run, self%s);",
                        function_of(self, target, is_outward ? "out" : "in", coupling->target_port),
                        argument);
        else
            devsif_line(writer, "%s_took(run, self, %zu, %s_input%zu(&%s, run->now%s));", self->name,
                        target->rank, devsif_c_model(writer, target->model), coupling->target_port,
                        state_of(self, target), argument);
    }
}

/* Inputs lead inward and outputs outward, so in this order each function comes after those that it calls. */
static void write_boundaries(const composer *self)
{
    const devsif_instances *coupled = &self->composition->coupled;
    for (size_t i = coupled->count; i > 0; i--) {
        const devsif_instance *instance = coupled->items[i - 1];
        for (size_t port = 0; port < instance->model->inputs.count; port++) {
            open_function(self, function_of(self, instance, "in", port),
                          instance->model->inputs.items[port].type);
            write_deliveries(self, instance, DEVSIF_SELF, port, "value");
            devsif_line(self->writer, "}");
        }
    }
    for (size_t i = 1; i < coupled->count; i++) {
        const devsif_instance *instance = coupled->items[i];
        for (size_t port = 0; port < instance->model->outputs.count; port++) {
            open_function(self, function_of(self, instance, "out", port),
                          instance->model->outputs.items[port].type);
            write_deliveries(self, instance->parent, instance->place, port, "value");
            devsif_line(self->writer, "}");
        }
    }
}

/* Writes the part of a step that is the same for each component of a type: everything except the
 * deliveries. */
static void write_turn(const composer *self, const devsif_model *model)
{
    devsif_writer *writer = self->writer;
    const char *type = devsif_c_model(writer, model);
    devsif_blank_line(writer);
    devsif_line(
        writer, "%s void %s_turn%zu(devsif_run *run, %s_state *self, size_t rank, %s *own, %s_sent *sent)",
        self->is_small ? "static" : "DEVSIF_SHARED", self->name, model->number, self->name, type, type);
    devsif_line(writer, "{");
    devsif_line(writer, "devsif_count_step(run, &own->part);");
    devsif_line(writer, "devsif_book(self->agenda, %zu, rank, run->now, %s_step(own, run->now, sent));",
                self->leaves, type);
    for (size_t i = 0; i < model->output.count; i++) {
        const devsif_rule *rule = &model->output.items[i];
        devsif_line(writer, "if (DEVSIF_RARELY(run->is_traced) && sent->rule%zu) {", i);
        for (size_t j = 0; j < rule->sends.count; j++)
            devsif_line(writer, "devs_compiled_trace(run, &own->part, %zu, %s);", rule->sends.items[j].port,
                        devsif_c_boxed(writer, rule->sends.items[j].type, devsif_c_sent(writer, rule, i, j)));
        devsif_line(writer, "}");
    }
    devsif_line(writer, "}");
}

static void write_step(const composer *self, const devsif_instance *instance)
{
    devsif_writer *writer = self->writer;
    const devsif_model *model = instance->model;
    open_function(self, function_of(self, instance, "step", instance->rank), &devsif_nothing);
    devsif_line(writer, "%s_sent sent[1];", devsif_c_model(writer, model));
    devsif_line(writer, "%s_turn%zu(run, self, %zu, &%s, sent);", self->name, model->number, instance->rank,
                state_of(self, instance));
    for (size_t i = 0; i < model->output.count; i++) {
        const devsif_rule *rule = &model->output.items[i];
        devsif_line(writer, "if (sent->rule%zu) {", i);
        for (size_t j = 0; j < rule->sends.count; j++)
            write_deliveries(self, instance->parent, instance->place, rule->sends.items[j].port,
                             devsif_c_sent(writer, rule, i, j));
        devsif_line(writer, "}");
    }
    devsif_line(writer, "}");
}

static void write_steps(const composer *self)
{
    const devsif_instances *atomics = &self->composition->atomics;
    DEVS_LIST(bool) written = {0};
    for (size_t i = 0; i < atomics->count; i++) {
        const devsif_model *model = atomics->items[i]->model;
        if (!DEVS_RESERVE(self->writer->text.arena, &written, model->number + 1) || !written.items)
            return;
        if (!written.items[model->number])
            write_turn(self, model);
        written.items[model->number] = true;
        write_step(self, atomics->items[i]);
    }
}

static void open_entry(const composer *self, const char *result, const char *name, const char *more)
{
    devsif_blank_line(self->writer);
    devsif_line(self->writer, "static %s %s_%s(devsif_run *run, void *state%s)", result, self->name, name,
                more);
    devsif_line(self->writer, "{");
    devsif_line(self->writer, "%s_state *self = state;", self->name);
}

static void close_entry(const composer *self)
{
    devsif_line(self->writer, "self->next = devsif_first(self->agenda, %zu);", self->leaves);
    devsif_line(self->writer, "return self->next.due;");
    devsif_line(self->writer, "}");
}

static void write_run(const composer *self)
{
    devsif_writer *writer = self->writer;
    const devsif_instances *atomics = &self->composition->atomics;
    open_entry(self, self->is_small ? "__attribute__((flatten)) int64_t" : "int64_t", "run", "");
    if (!self->is_small) {
        devsif_line(writer, "static void (*const steps[])(devsif_run *, %s_state *) = {", self->name);
        for (size_t i = 0; i < atomics->count; i++)
            devsif_line(writer, "%s,", function_of(self, atomics->items[i], "step", i));
        devsif_line(writer, "};");
    }

    devsif_line(writer,
                "for (devsif_entry next = self->next; devsif_may_step(run, next.due); next = "
                "devsif_first(self->agenda, %zu)) {",
                self->leaves);
    devsif_line(writer, self->is_small ? "switch (next.rank) {" : "steps[next.rank](run, self);");
    for (size_t i = 0; self->is_small && i < atomics->count; i++)
        devsif_line(writer, "case %zu: %s(run, self); break;", i,
                    function_of(self, atomics->items[i], "step", i));
    if (self->is_small)
        devsif_line(writer, "}");
    devsif_line(writer, "}");
    close_entry(self);
}

static void write_entries(const composer *self)
{
    devsif_writer *writer = self->writer;
    const devsif_instance *whole = &self->composition->whole;
    open_entry(self, "int64_t", "begin", "");
    devsif_line(writer, "devs_compiled_open(&self->whole.part, run->model, false, NULL, NULL, NULL);");
    devsif_line(writer, "%s_read(&self->whole, run->model);", self->name);
    devsif_line(writer, "%s_start(&self->whole, run, devs_path(run->model));", self->name);
    devsif_line(writer, "devs_compiled_fill(run, self->agenda, %zu, %zu);", self->leaves,
                self->composition->atomics.count);
    close_entry(self);
    write_run(self);

    open_entry(self, "int64_t", "take", ", int port, devs_value value");
    devsif_line(writer, "switch (port) {");
    for (size_t i = 0; i < whole->model->inputs.count; i++)
        devsif_line(writer, "case %zu: %s(run, self%s); break;", i, function_of(self, whole, "in", i),
                    devsif_c_unboxed(writer, &whole->model->inputs.items[i], "run->model"));
    devsif_line(writer, "}");
    close_entry(self);

    open_entry(self, "void", "conclude", "");
    devsif_line(writer, "%s_report(&self->whole, run->now);", self->name);
    devsif_line(writer, "}");
}

void devsif_c_composed_table(devsif_writer *writer, const char *state)
{
    const char *name = devsif_c_model(writer, writer->model);
    devsif_c_open_type(writer, "devsif_composed_type");
    devsif_line(writer, ".state_size = sizeof(%s),", state);
    devsif_line(writer, ".start = %s_begin, .run = %s_run, .input = %s_take, .report = %s_conclude,", name,
                name, name, name);
    devsif_line(writer, "};");
}

void devsif_c_composed_type(devsif_writer *writer, const devsif_composition *composition)
{
    size_t count = composition->atomics.count;
    composer self = {writer, composition, devsif_c_model(writer, writer->model), count,
                     composition->weight <= MOST_INLINED && count <= 32};
    if (count > DEVSIF_MOST_SCANNED)
        self.leaves = (size_t)1 << (64 - __builtin_clzll(count - 1));

    devsif_blank_line(writer);
    devsif_line(writer, "typedef struct {");
    devsif_line(writer, "devsif_entry next;");
    devsif_line(writer, "devsif_entry agenda[%zu];", 2 * self.leaves);
    devsif_line(writer, "%s whole;", self.name);
    devsif_line(writer, "} %s_state;", self.name);

    devsif_blank_line(writer);
    devsif_line(writer, "%s void %s_took(devsif_run *run, %s_state *self, size_t rank, int64_t due)",
                self.is_small ? "static" : "DEVSIF_SHARED", self.name, self.name);
    devsif_line(writer, "{");
    devsif_line(writer, "run->transitions++;");
    devsif_line(writer, "devsif_book(self->agenda, %zu, rank, run->now, due);", self.leaves);
    devsif_line(writer, "}");

    write_boundaries(&self);
    write_steps(&self);
    write_entries(&self);
    devsif_c_composed_table(writer, devsif_text(writer, "%s_state", self.name));
}
