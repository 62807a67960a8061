/* A coupled model's parameters and components: as a coupled type, or as one state for its composed form. */
#include "engines/devsif/c/c.h"

const char *devsif_c_component(devsif_writer *writer, const devsif_model *model, size_t place)
{
    return devsif_c_name(writer, 'c', place, model->components.items[place].name);
}

static const char *end_of(devsif_writer *writer, size_t component, size_t port, bool is_target)
{
    const devsif_model *model = writer->model;
    if (component == DEVSIF_SELF)
        return (is_target ? &model->outputs : &model->inputs)->items[port].name;

    const devsif_component *child = &model->components.items[component];
    return devsif_text(writer, "%s.%s", child->name,
                       (is_target ? &child->model->inputs : &child->model->outputs)->items[port].name);
}

static void write_addition(devsif_writer *writer, const devsif_component *child)
{
    devsif_line(writer, "child = devs_add(whole, %s, %s);", devsif_c_string(writer, child->name),
                devsif_c_string(writer, child->model->name));
    for (size_t i = 0; i < child->model->parameters.count; i++) {
        const devsif_variable *parameter = child->model->parameters.items[i];
        const char *name = devsif_c_string(writer, parameter->name.whole);
        const char *value = child->arguments[i] ? devsif_c_expression(writer, child->arguments[i]) : NULL;
        if (value && parameter->type->sort == DEVSIF_LAW)
            devsif_line(writer, "devs_compiled_pass_law(child, %s, %s);", name, value);
        else if (value)
            devsif_line(writer, "devs_set(child, %s, %s);", name,
                        devsif_c_boxed(writer, parameter->type, value));
    }
}

static void write_coupled_type(devsif_writer *writer, const char *name)
{
    const devsif_model *model = writer->model;
    devsif_blank_line(writer);
    devsif_line(writer, "DEVSIF_ONCE void %s_build(devs_model *model, devs_component *whole)", name);
    devsif_line(writer, "{");
    devsif_line(writer, "%s self[1];", name);
    devsif_line(writer, "devsif_part *part = &self->part;");
    devsif_line(writer, "devs_component *child = NULL;");
    devsif_line(writer, "devs_compiled_open(part, model, false, NULL, NULL, NULL);");
    devsif_line(writer, "%s_read(self, model);", name);
    for (size_t i = 0; i < model->components.count; i++)
        write_addition(writer, &model->components.items[i]);
    for (size_t i = 0; i < model->couplings.count; i++) {
        const devsif_coupling *coupling = &model->couplings.items[i];
        const char *text =
            devsif_text(writer, "%s -> %s", end_of(writer, coupling->source, coupling->source_port, false),
                        end_of(writer, coupling->target, coupling->target_port, true));
        devsif_line(writer, "devs_couple(whole, \"%%s\", %s);", devsif_c_string(writer, text));
    }
    devsif_line(writer, "}");

    devsif_c_open_type(writer, "devs_coupled_type");
    devsif_line(writer, ".build = %s_build,", name);
    devsif_line(writer, "};");
}

static void write_start_of(devsif_writer *writer, size_t place)
{
    const devsif_component *child = &writer->model->components.items[place];
    const devsif_model *inner = child->model;
    const char *field = devsif_c_component(writer, writer->model, place);
    const char *path =
        devsif_text(writer, "devs_compiled_path(run->model, path, %s)", devsif_c_string(writer, child->name));
    for (size_t i = 0; i < inner->parameters.count; i++) {
        const devsif_variable *parameter = inner->parameters.items[i];
        devsif_line(
            writer, "self->%s.%s%s = %s;", field, devsif_c_field(writer, parameter),
            parameter->type->sort == DEVSIF_LAW ? ".form" : "",
            devsif_c_expression(writer, child->arguments[i] ? child->arguments[i] : parameter->value));
    }
    if (inner->is_coupled) {
        devsif_line(writer, "%s_start(&self->%s, run, %s);", devsif_c_model(writer, inner), field, path);
        return;
    }

    devsif_line(writer, "devs_compiled_open(&self->%s.part, run->model, %s, run, %s, %s);", field,
                inner->draws ? "true" : "false", path, devsif_c_ports(writer, &inner->outputs));
    devsif_line(writer, "self->%s.part.first_due = %s_start(&self->%s, run->now);", field,
                devsif_c_model(writer, inner), field);
}

static void write_start_and_report(devsif_writer *writer, const char *name)
{
    const devsif_model *model = writer->model;
    devsif_blank_line(writer);
    devsif_line(writer, "DEVSIF_ONCE void %s_start(%s *self, devsif_run *run, const char *path)", name, name);
    devsif_line(writer, "{");
    devsif_line(writer, "devsif_part *part = &self->part;");
    devsif_line(writer, "devs_compiled_open(part, run->model, false, NULL, NULL, NULL);");
    for (size_t i = 0; i < model->components.count; i++)
        write_start_of(writer, i);
    devsif_line(writer, "}");

    devsif_blank_line(writer);
    devsif_line(writer, "DEVSIF_ONCE void %s_report(%s *self, int64_t now)", name, name);
    devsif_line(writer, "{");
    for (size_t i = 0; i < model->components.count; i++) {
        const devsif_model *inner = model->components.items[i].model;
        if (!inner->is_coupled)
            devsif_line(writer, "devs_compiled_report_collectors(&self->%s.part);",
                        devsif_c_component(writer, model, i));
        devsif_line(writer, "%s_report(&self->%s, now);", devsif_c_model(writer, inner),
                    devsif_c_component(writer, model, i));
    }
    devsif_line(writer, "}");
}

void devsif_c_coupled(devsif_writer *writer, bool composes)
{
    const devsif_model *model = writer->model;
    const char *name = devsif_c_model(writer, model);
    devsif_line(writer, "typedef struct {");
    devsif_c_parameter_fields(writer);
    for (size_t i = 0; composes && i < model->components.count; i++)
        devsif_line(writer, "%s %s;", devsif_c_model(writer, model->components.items[i].model),
                    devsif_c_component(writer, model, i));
    devsif_line(writer, "} %s;", name);

    devsif_c_read_parameters(writer);
    (composes ? write_start_and_report : write_coupled_type)(writer, name);
}
