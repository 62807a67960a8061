/* A whole program as the source of a model library. */
#include "engines/devsif/c/c.h"

#include <inttypes.h>

static void write_enumeration(devsif_writer *writer, const devsif_type *type)
{
    devs_buffer constants = {.arena = writer->text.arena};
    devs_buffer members = {.arena = writer->text.arena};
    for (size_t i = 0; i < type->members.count; i++) {
        const char *member = type->members.items[i];
        devs_write_format(&constants, "%s%s", i ? ", " : "",
                          devsif_c_name(writer, 'e', type->number, devsif_text(writer, "%zu_%s", i, member)));
        devs_write_format(&members, "%s, ", devsif_c_string(writer, member));
    }
    devsif_blank_line(writer);
    devsif_line(writer, "enum { %s };", devs_buffer_text(&constants));
    devsif_line(writer, "static const char *const members%zu[] = {%sNULL};", type->number,
                devs_buffer_text(&members));
}

/* Returns the call that registers it. A component that was composed before stays a model of its own. */
static const char *write_model(devsif_writer *writer, const devsif_model *model, bool composes)
{
    const char *name = devsif_c_model(writer, model);
    writer->model = model;
    composes &= !model->has_parts;
    devsif_blank_line(writer);
    devsif_line(writer, "/* %s model %s, from line %u */", model->is_coupled ? "Coupled" : "Atomic", name,
                model->token->line);
    devsif_blank_line(writer);

    if (!model->is_coupled) {
        devsif_c_atomic(writer);
        (model->has_parts ? devsif_c_parted_type : devsif_c_event_type)(writer);
    } else {
        const devsif_composition *composition = composes ? devsif_compose(writer->text.arena, model) : NULL;
        devsif_c_coupled(writer, composes);
        if (composition)
            devsif_c_composed_type(writer, composition);
    }

    if (model->is_coupled ? composes : model->has_parts)
        return devsif_text(writer, "devs_compiled_register(registry, &%s_type, sizeof %s_type)", name, name);
    return devsif_text(writer, "devs_register_%s(registry, &%s_type)",
                       model->is_coupled ? "coupled" : "event", name);
}

const char *devsif_write_c(devs_arena *arena, const devsif_program *program, bool composes)
{
    devsif_writer writer = {.text.arena = arena};
    devsif_writer library = {.text.arena = arena};
    devsif_line(&writer, "/* Written by devsbus from DEVSIF. Compile it with -ffp-contract=off. */");
    devsif_line(&writer, "#include <devsbus/compiled.h>");
    for (size_t i = 0; i < program->enumerations.count; i++)
        write_enumeration(&writer, program->enumerations.items[i]);

    devsif_line(&library, "void devs_library(devs_registry *registry)");
    devsif_line(&library, "{");
    for (size_t i = 0; i < program->models.count && devs_ok(arena->error); i++) {
        const devsif_model *model = program->models.items[i];
        devsif_line(&library, "if (devs_compiled_claim(registry, %s, %#" PRIx64 "U))",
                    devsif_c_string(&writer, model->name), model->fingerprint);
        devsif_line(&library, "    %s;", write_model(&writer, model, composes));
    }
    devsif_line(&library, "}");

    devs_write_format(&writer.text, "\n%s", devs_buffer_text(&library.text));
    return devs_ok(arena->error) ? devs_buffer_text(&writer.text) : NULL;
}
