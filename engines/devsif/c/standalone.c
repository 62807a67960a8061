/* An atomic model as a type of its own. */
#include "engines/devsif/c/c.h"

static void open_function(devsif_writer *writer, const char *result, const char *name, const char *arguments)
{
    devsif_blank_line(writer);
    devsif_line(writer, "static %s %s_%s(%s)", result, devsif_c_model(writer, writer->model), name,
                arguments);
    devsif_line(writer, "{");
}

static void write_sends(devsif_writer *writer)
{
    const devsif_rules *rules = &writer->model->output;

    /* A step's trace rows are written before any of its outputs is sent. */
    for (int for_parts = writer->model->has_parts; for_parts >= 0; for_parts--) {
        for (size_t i = 0; i < rules->count; i++) {
            for (size_t j = 0; j < rules->items[i].sends.count; j++) {
                const devsif_sending *send = &rules->items[i].sends.items[j];
                const char *value =
                    devsif_c_boxed(writer, send->type, devsif_c_sent(writer, &rules->items[i], i, j));
                if (for_parts && send->part != DEVSIF_SELF)
                    devsif_line(writer,
                                "if (sent->rule%zu && run->is_traced) devs_compiled_trace(run, %s, %zu, %s);",
                                i, devsif_c_part(writer, send->part), send->port, value);
                else if (!for_parts && send->part == DEVSIF_SELF)
                    devsif_line(writer, "if (sent->rule%zu) %s, %zu, %s);", i,
                                writer->model->has_parts ? "devs_compiled_send(run" : "devs_send(model",
                                send->port, value);
            }
        }
    }
}

static void write_inputs(devsif_writer *writer, const char *state, const char *model)
{
    devsif_line(writer, "int64_t due = DEVSIF_SAME_TIME;");
    devsif_line(writer, "switch (port) {");
    for (size_t i = 0; i < writer->model->inputs.count; i++)
        devsif_line(writer, "case %zu: due = %s_input%zu(%s, devs_compiled_clock(%s)%s); break;", i,
                    devsif_c_model(writer, writer->model), i, state, model,
                    devsif_c_unboxed(writer, &writer->model->inputs.items[i], model));
    devsif_line(writer, "}");
}

void devsif_c_event_type(devsif_writer *writer)
{
    const devsif_model *model = writer->model;
    const char *name = devsif_c_model(writer, model);
    open_function(writer, "void", "begin", "devs_model *model, void *state");
    devsif_line(writer, "devs_compiled_open(&((%s *)state)->part, model, %s, NULL, NULL, NULL);", name,
                model->draws ? "true" : "false");
    devsif_line(writer, "%s_read(state, model);", name);
    devsif_line(writer, "devs_compiled_schedule(model, %s_start(state, devs_compiled_clock(model)));", name);
    devsif_line(writer, "}");

    open_function(writer, "void", "internal", "devs_model *model, void *state");
    devsif_line(writer, "%s_sent sent[1];", name);
    devsif_line(writer, "devs_compiled_schedule(model, %s_step(state, devs_compiled_clock(model), sent));",
                name);
    write_sends(writer);
    devsif_line(writer, "}");

    open_function(writer, "void", "external", "devs_model *model, void *state, int port, devs_value value");
    write_inputs(writer, "state", "model");
    devsif_line(writer, "devs_compiled_schedule(model, due);");
    devsif_line(writer, "}");

    open_function(writer, "void", "conclude", "devs_model *model, const void *state");
    devsif_line(writer, "%s_report((%s *)state, devs_compiled_clock(model));", name, name);
    devsif_line(writer, "}");

    devsif_c_open_type(writer, "devs_event_type");
    devsif_line(writer, ".state_size = sizeof(%s),", name);
    devsif_line(writer,
                ".start = %s_begin, .internal = %s_internal, .external = %s_external, .report = %s_conclude,",
                name, name, name, name);
    devsif_line(writer, "};");
}

static void write_parted_begin(devsif_writer *writer, const char *name)
{
    const devsif_model *model = writer->model;
    const char *draws = model->draws ? "true" : "false";
    open_function(writer, "int64_t", "begin", "devsif_run *run, void *state");
    devsif_line(writer, "static const char *const parts[][2] = {");
    for (size_t i = 0; i < model->parts.count; i++)
        devsif_line(writer, "{%s, %s},", devsif_c_string(writer, model->parts.items[i].path),
                    devsif_c_ports(writer, &model->parts.items[i].outputs));
    devsif_line(writer, "};");
    devsif_line(writer, "%s *self = state;", name);
    devsif_line(writer, "devs_compiled_open(&self->part, run->model, %s, NULL, NULL, NULL);", draws);
    devsif_line(writer, "for (size_t i = 0; i < %zu; i++)", model->parts.count);
    devsif_line(writer,
                "    devs_compiled_open(&self->parts[i], run->model, %s, run, devs_compiled_path(run->model, "
                "devs_path(run->model), parts[i][0]), parts[i][1]);",
                draws);
    devsif_line(writer, "%s_read(self, run->model);", name);
    devsif_line(writer, "return self->part.first_due = %s_start(self, run->now);", name);
    devsif_line(writer, "}");
}

/* A type for an atomic model that has parts. It keeps the one time of its next step in `first_due`. */
void devsif_c_parted_type(devsif_writer *writer)
{
    const char *name = devsif_c_model(writer, writer->model);
    open_function(writer, "void", "flush",
                  devsif_text(writer, "devsif_run *run, %s *self, %s_sent *sent", name, name));
    devsif_line(writer, "if (sent->has_left) return;");
    devsif_line(writer, "sent->has_left = true;");
    write_sends(writer);
    devsif_line(writer, "}");
    write_parted_begin(writer, name);

    open_function(writer, "int64_t", "run", "devsif_run *run, void *state");
    devsif_line(writer, "%s *self = state;", name);
    devsif_line(writer, "for (%s_sent sent[1]; devsif_may_step(run, self->part.first_due);) {", name);
    devsif_line(writer, "sent->has_left = false;");
    devsif_line(writer, "self->part.first_due = %s_step(self, run->now, sent, run);", name);
    devsif_line(writer, "if (!sent->has_left) devsif_count_step(run, &self->part);");
    devsif_line(writer, "%s_flush(run, self, sent);", name);
    devsif_line(writer, "}");
    devsif_line(writer, "return self->part.first_due;");
    devsif_line(writer, "}");

    open_function(writer, "int64_t", "take", "devsif_run *run, void *state, int port, devs_value value");
    devsif_line(writer, "%s *self = state;", name);
    write_inputs(writer, "self", "run->model");
    devsif_line(writer, "run->transitions++;");
    devsif_line(writer,
                "return self->part.first_due = due == DEVSIF_SAME_TIME ? self->part.first_due : due;");
    devsif_line(writer, "}");

    open_function(writer, "void", "conclude", "devsif_run *run, void *state");
    devsif_line(writer, "%s_report(state, run->now);", name);
    devsif_line(writer, "}");
    devsif_c_composed_table(writer, name);
}
