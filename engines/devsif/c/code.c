/* Names, expressions and statements. */
#include "engines/devsif/c/c.h"

#include <inttypes.h>
#include <string.h>

static bool is_plain(char character)
{
    return (character >= 'a' && character <= 'z') || (character >= 'A' && character <= 'Z') ||
           (character >= '0' && character <= '9');
}

const char *devsif_c_name(devsif_writer *writer, char letter, size_t number, const char *name)
{
    char plain[48] = "";
    for (size_t i = 0; name[i] && i + 1 < sizeof plain; i++)
        plain[i] = (char)(is_plain(name[i]) ? name[i] : '_');
    return devsif_text(writer, "%c%zu_%s", letter, number, plain);
}

const char *devsif_c_string(devsif_writer *writer, const char *text)
{
    devs_buffer literal = {.arena = writer->text.arena};
    for (; *text; text++) {
        if (is_plain(*text) || strchr(" _.,:;->()", *text))
            devs_write_char(&literal, *text);
        else
            devs_write_format(&literal, "\\%03o", (unsigned char)*text);
    }
    return devsif_text(writer, "\"%s\"", devs_buffer_text(&literal));
}

const char *devsif_c_model(devsif_writer *writer, const devsif_model *model)
{
    return devsif_c_name(writer, 'm', model->number, model->name);
}

const char *devsif_c_field(devsif_writer *writer, const devsif_variable *variable)
{
    return devsif_c_name(writer, 'v', variable->number, variable->name.whole);
}

const char *devsif_c_declaration(devsif_writer *writer, const devsif_type *type, const char *name)
{
    static const char *const names[] = {
        [DEVSIF_INTEGER] = "int64_t ",
        [DEVSIF_REAL] = "double ",
        [DEVSIF_BOOLEAN] = "bool ",
        [DEVSIF_ENUMERATION] = "int ",
        [DEVSIF_QUEUE] = "devsif_queue ",
        [DEVSIF_LAW] = "devsif_law ",
        [DEVSIF_COLLECTOR] = "devs_collector *",
    };
    if (type->sort == DEVSIF_ARRAY)
        return devsif_c_declaration(writer, type->element,
                                    devsif_text(writer, "%s[%" PRId64 "]", name, type->length));
    return devsif_text(writer, "%s%s", names[type->sort], name);
}

const char *devsif_c_part(devsif_writer *writer, size_t part)
{
    return part == DEVSIF_SELF ? "&self->part" : devsif_text(writer, "&self->parts[%zu]", part);
}

const char *devsif_c_ports(devsif_writer *writer, const devsif_ports *ports)
{
    static const char *const kinds[] = {[DEVSIF_NOTHING] = "",
                                        [DEVSIF_INTEGER] = ": integer",
                                        [DEVSIF_REAL] = ": real",
                                        [DEVSIF_BOOLEAN] = ": bool",
                                        [DEVSIF_ENUMERATION] = ": text"};
    devs_buffer list = {.arena = writer->text.arena};
    for (size_t i = 0; i < ports->count; i++)
        devs_write_format(&list, "%s%s%s", i ? ", " : "", ports->items[i].name,
                          kinds[ports->items[i].type->sort]);
    return devsif_c_string(writer, devs_buffer_text(&list));
}

void devsif_c_open_type(devsif_writer *writer, const char *kind)
{
    const devsif_model *model = writer->model;
    devsif_blank_line(writer);
    devsif_line(writer, "static const %s %s_type = {", kind, devsif_c_model(writer, model));
    devsif_line(writer, ".name = %s, .inputs = %s, .outputs = %s,", devsif_c_string(writer, model->name),
                devsif_c_ports(writer, &model->inputs), devsif_c_ports(writer, &model->outputs));
}

const char *devsif_c_boxed(devsif_writer *writer, const devsif_type *type, const char *value)
{
    if (type->sort == DEVSIF_NOTHING)
        return "devs_nothing()";
    if (type->sort == DEVSIF_ENUMERATION)
        return devsif_text(writer, "devs_text(members%zu[%s])", type->number, value);
    return devsif_text(writer, "devs_%s(%s)", type == &devsif_boolean ? "bool" : type->name, value);
}

const char *devsif_c_unboxed(devsif_writer *writer, const devsif_port *port, const char *model)
{
    if (port->type->sort == DEVSIF_NOTHING)
        return "";
    if (port->type->sort != DEVSIF_ENUMERATION)
        return devsif_text(writer, ", value.%s", port->type->name);
    return devsif_text(writer, ", devs_compiled_member(%s, members%zu, value.text, %s, false)", model,
                       port->type->number, devsif_c_string(writer, port->name));
}

static const char *site_of(devsif_writer *writer, const devsif_token *token)
{
    const char *site = devsif_text(writer, "%s:%u", token->source->name, token->line);
    return devsif_text(writer, "part, %s", devsif_c_string(writer, site));
}

static const char *literal(devsif_writer *writer, const devsif_expression *value)
{
    if (value->type == &devsif_real)
        return isinf(value->real) ? "DEVS_NEVER" : devsif_real_text(writer, value->real);
    if (value->type == &devsif_boolean)
        return value->integer ? "true" : "false";
    if (value->type->sort == DEVSIF_ENUMERATION)
        return devsif_c_name(writer, 'e', value->type->number,
                             devsif_text(writer, "%" PRId64 "_%s", value->integer, value->text));
    return devsif_text(writer, value->integer < 0 ? "(%" PRId64 ")" : "%" PRId64, value->integer);
}

static const char *member_of(const devsif_type *queue)
{
    return queue->element == &devsif_real ? "real" : "integer";
}

static const char *place_of(devsif_writer *writer, const devsif_expression *value)
{
    const devsif_variable *variable = value->variable;
    if (value->form == DEVSIF_VARIABLE)
        return devsif_text(writer, "%s%s", devsif_is_own(variable) ? "self->" : "",
                           devsif_c_field(writer, variable));

    const devsif_type *type = value->operands[0]->type;
    const char *whole = place_of(writer, value->operands[0]);
    const char *index = devsif_c_expression(writer, value->operands[1]);
    if (type->sort == DEVSIF_QUEUE)
        return devsif_text(writer, "devsif_cell_at(%s, &%s, %s).%s", site_of(writer, value->token), whole,
                           index, member_of(type));
    if (value->operands[1]->form == DEVSIF_LITERAL)
        return devsif_text(writer, "%s[%s]", whole, index);
    return devsif_text(writer, "%s[devsif_within(%s, %s, %" PRId64 ")]", whole, site_of(writer, value->token),
                       index, type->length);
}

/* C leaves the order of evaluating arguments unspecified. So if several draw random numbers, code that
 * assigns each to a variable is first written to `setup`. */
static void format_operands(devsif_writer *writer, const devsif_expression *const *operands, size_t count,
                            const char **texts, devs_buffer *setup)
{
    size_t drawing = 0;
    for (size_t i = 0; i < count; i++)
        drawing += operands[i]->draws;

    for (size_t i = 0; i < count; i++) {
        texts[i] = operands[i]->type->sort == DEVSIF_LAW ? place_of(writer, operands[i])
                                                         : devsif_c_expression(writer, operands[i]);
        if (setup && drawing > 1 && operands[i]->draws) {
            const char *name = devsif_text(writer, "drawn%zu", ++writer->temporaries);
            devs_write_format(setup, "%s = %s; ", devsif_c_declaration(writer, operands[i]->type, name),
                              texts[i]);
            texts[i] = name;
        }
    }
}

static const char *after(devsif_writer *writer, devs_buffer *setup, const char *text)
{
    return setup->count ? devsif_text(writer, "__extension__({ %s%s; })", devs_buffer_text(setup), text)
                        : text;
}

static const char *operation(devsif_writer *writer, const devsif_expression *value)
{
    const char *operands[3] = {"", "", ""};
    devs_buffer setup = {.arena = writer->text.arena};
    devs_buffer text = {.arena = writer->text.arena};
    bool is_lazy = value->operation->precedence == 1 || value->operation->precedence == 2;
    format_operands(writer, value->operands, value->count, operands, is_lazy ? NULL : &setup);

    for (const char *next = value->operation->c; *next; next++) {
        if (*next != '$')
            devs_write_char(&text, *next);
        else if (*++next == '@')
            devs_write_text(&text, site_of(writer, value->token));
        else
            devs_write_text(&text,
                            *next == 'm' ? member_of(value->operands[0]->type) : operands[*next - '1']);
    }
    return after(writer, &setup, devs_buffer_text(&text));
}

const char *devsif_c_expression(devsif_writer *writer, const devsif_expression *expression)
{
    const char *operands[3] = {"0", "0", "0"};
    if (expression->form == DEVSIF_LITERAL)
        return literal(writer, expression);
    if (expression->form == DEVSIF_OPERATION)
        return operation(writer, expression);
    if (expression->form == DEVSIF_VARIABLE || expression->form == DEVSIF_ELEMENT)
        return devsif_text(writer, "%s%s", place_of(writer, expression),
                           expression->type->sort == DEVSIF_LAW ? ".form" : "");

    format_operands(writer, expression->operands, expression->count, operands, NULL);
    if (expression->form == DEVSIF_CHOICE)
        return devsif_text(writer, "(%s ? %s : %s)", operands[0], operands[1], operands[2]);
    return devsif_text(writer, "devs_compiled_law(%s, %s, %zu, %s, %s, %s)",
                       site_of(writer, expression->token),
                       expression->text ? devsif_c_string(writer, expression->text) : "NULL",
                       expression->count, operands[0], operands[1], operands[2]);
}

void devsif_c_set_law(devsif_writer *writer, const devsif_variable *variable, const char *form)
{
    devsif_line(writer, "devs_compiled_set_law(%s, &self->%s, %s, %s, %s);",
                devsif_c_part(writer, variable->name.part), devsif_c_field(writer, variable),
                devsif_c_string(writer, variable->name.own),
                variable->type == &devsif_duration ? "true" : "false", form);
}

static void write_call(devsif_writer *writer, const devsif_statement *call)
{
    devs_buffer setup = {.arena = writer->text.arena};
    devs_buffer text = {.arena = writer->text.arena};
    const char **arguments = DEVS_NEW(writer->text.arena, const char *, call->arguments.count);
    if (!arguments)
        return;

    format_operands(writer, call->arguments.items, call->arguments.count, arguments, &setup);
    devs_write_format(&text, "%s(self, part, now",
                      devsif_c_name(writer, 'p', call->procedure->number, call->procedure->name));
    for (size_t i = 0; i < call->arguments.count; i++)
        devs_write_format(&text, ", %s", arguments[i]);
    devs_write_char(&text, ')');
    devsif_line(writer, "%s;", after(writer, &setup, devs_buffer_text(&text)));
}

/* The counter is never incremented past the last value, which may be INT64_MAX. */
static void write_loop(devsif_writer *writer, const devsif_statement *loop)
{
    const char *counter = devsif_c_field(writer, loop->variable);
    devsif_line(writer, "for (int64_t %s = %s, last = %s; %s <= last; %s++) {", counter,
                devsif_c_expression(writer, loop->target), devsif_c_expression(writer, loop->value), counter,
                counter);
    devsif_c_block(writer, &loop->body);
    devsif_line(writer, "if (%s == last || *part->status != DEVS_OK) break;", counter);
    devsif_line(writer, "}");
}

static void write_compound(devsif_writer *writer, const devsif_statement *statement)
{
    if (statement->kind == DEVSIF_IF) {
        devsif_line(writer, "if (%s) {", devsif_c_expression(writer, statement->value));
    } else {
        devsif_line(writer, "{");
        devsif_line(writer, "devsif_part *part = %s;", devsif_c_part(writer, statement->part));
    }
    if (statement->kind == DEVSIF_STEP)
        devsif_line(writer, "devsif_count_step(run, part);");

    devsif_write_branches(writer, &devsif_c_dialect, statement);
    if (statement->kind == DEVSIF_STEP)
        devsif_line(writer, "%s_flush(run, self, sent);", devsif_c_model(writer, writer->model));
    devsif_line(writer, "}");
}

static void write_statement(devsif_writer *writer, const devsif_statement *statement)
{
    devsif_statement_kind kind = statement->kind;
    bool is_simple = kind == DEVSIF_ASSIGN || kind == DEVSIF_LET || kind == DEVSIF_ACT;
    const char *value = is_simple ? devsif_c_expression(writer, statement->value) : NULL;
    if (kind == DEVSIF_ASSIGN && statement->target->type->sort == DEVSIF_LAW)
        devsif_c_set_law(writer, statement->target->variable, value);
    else if (kind == DEVSIF_ASSIGN)
        devsif_line(writer, "%s = %s;", place_of(writer, statement->target), value);
    else if (kind == DEVSIF_LET)
        devsif_line(writer, "%s = %s;",
                    devsif_c_declaration(writer, statement->variable->type,
                                         devsif_c_field(writer, statement->variable)),
                    value);
    else if (kind == DEVSIF_ACT)
        devsif_line(writer, "%s;", value);
    else if (kind == DEVSIF_FAIL)
        devsif_line(writer, "devs_compiled_fail(%s, %s);", site_of(writer, statement->token),
                    devsif_c_string(writer, statement->token->text));
    else if (kind == DEVSIF_KEEP)
        devsif_line(writer, "keeps = true;");
    else if (kind == DEVSIF_CALL)
        write_call(writer, statement);
    else if (kind == DEVSIF_FOR)
        write_loop(writer, statement);
    else
        write_compound(writer, statement);
}

void devsif_c_block(devsif_writer *writer, const devsif_block *block)
{
    for (size_t i = 0; i < block->count; i++)
        write_statement(writer, &block->items[i]);
}

static const char *condition(devsif_writer *writer, const devsif_expression *expression)
{
    return devsif_text(writer, "(%s)", devsif_c_expression(writer, expression));
}

const devsif_dialect devsif_c_dialect = {condition, devsif_c_block, NULL};
