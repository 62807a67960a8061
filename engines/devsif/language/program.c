/* A file's top level. Models' bodies are passed over at first, so that one may use another that comes later.
 */
#include "core/base/file.h"
#include "engines/devsif/language/parser.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

enum { LARGEST_MEBIBYTES = 64 };

static devsif_declaration *declare(devsif_parser *parser, const devsif_token *name)
{
    if (!devsif_find_declaration(parser, name->text)) {
        devsif_model *model = DEVSIF_NEW(parser, devsif_model, 1);
        *model = (devsif_model){.name = name->text, .token = name, .number = parser->declarations.count + 1};
        devsif_add_position(parser, &parser->declaration_names, name->text, parser->declarations.count);
        DEVSIF_APPEND(parser, &parser->declarations, (devsif_declaration){.model = model});
    }
    return devsif_find_declaration(parser, name->text);
}

_Noreturn static void refuse_repeat(devsif_parser *parser, const devsif_token *name,
                                    const devsif_token *first)
{
    devsif_refuse(parser, name, "%s is declared already, at %s:%u", name->text, first->source->path,
                  first->line);
}

static void read_input(devsif_parser *parser)
{
    devsif_read_port(parser, &parser->at.model->inputs);
}

static void read_output(devsif_parser *parser)
{
    devsif_read_port(parser, &parser->at.model->outputs);
}

static void read_interface(devsif_parser *parser)
{
    static const devsif_section sections[] = {
        {"inputs", read_input, 0, true}, {"outputs", read_output, 0, true}, {0}};
    const devsif_token *name = devsif_take_word(parser, "a model's name");
    devsif_declaration *declaration = declare(parser, name);
    if (declaration->has_interface)
        refuse_repeat(parser, name, declaration->model->token);

    declaration->has_interface = true;
    parser->at.model = declaration->model;
    devsif_read_sections(parser, sections);
    parser->at.model = NULL;
}

static bool starts_model(const devsif_token *token)
{
    return (devsif_is(token, "atomic") || devsif_is(token, "coupled")) && devsif_is(token + 1, "model");
}

static void pass_model(devsif_parser *parser)
{
    bool is_coupled = devsif_is(parser->at.next++, "coupled");
    devsif_expect(parser, "model");
    const devsif_token *name = devsif_take_word(parser, "a model's name");
    devsif_declaration *declaration = declare(parser, name);
    if (declaration->body)
        refuse_repeat(parser, name, declaration->body - 1);

    declaration->body = parser->at.next;
    declaration->model->token = name;
    declaration->model->is_coupled = is_coupled;
    const devsif_token *last_end = NULL;
    for (; !devsif_is(parser->at.next, "end") || !devsif_is(parser->at.next + 1, name->text);
         parser->at.next++) {
        const devsif_token *next = parser->at.next;
        if (devsif_is(next, "end"))
            devsif_diagnose_lookalike(parser, next + 1, name->text);
        else if (next->kind == DEVSIF_WORD && devsif_is(next + 1, name->text))
            devsif_diagnose_lookalike(parser, next, "end");
        last_end = !last_end && devsif_is(next, "end") ? next + 1 : last_end;
        if (next->kind == DEVSIF_END_OF_FILE || starts_model(next) ||
            (devsif_is(next, "interface") && next[1].kind == DEVSIF_WORD))
            devsif_refuse(parser, last_end ? last_end : name, "expected \"end %s;\" to close this model",
                          name->text);
    }
    parser->at.next += 2;
    devsif_accept(parser, ";");
}

static void read_file(devsif_parser *parser, const devs_data *file);

static const devs_data *load(devs_arena *arena, const char *path, devs_origin origin)
{
    devs_buffer content = {.arena = arena};
    devs_data *file = DEVS_NEW(arena, devs_data, 1);
    if (!file || !devs_read_file(path, LARGEST_MEBIBYTES, origin, &content))
        return NULL;
    *file = (devs_data){path, devs_buffer_text(&content), content.count};
    return file;
}

/* Records the file as read. False if it has been read already, under whatever name. */
static bool note_file(devsif_parser *parser, const char *path)
{
    char real[PATH_MAX];
    const char *known = realpath(path, real) ? real : path;
    for (size_t i = 0; i < parser->files.count; i++)
        if (strcmp(parser->files.items[i], known) == 0)
            return false;

    const char *copy = devsif_check_memory(parser, devs_copy_text(parser->arena, known));
    DEVSIF_APPEND(parser, &parser->files, copy);
    return true;
}

static void read_import(devsif_parser *parser)
{
    const devsif_token *name = parser->at.next;
    const char *suffix = strrchr(name->text, '.');
    if (name->kind != DEVSIF_QUOTED || !suffix || strcmp(suffix, ".devsif") != 0)
        devsif_expected(parser, "a file in quotes, such as \"parts.devsif\"");
    parser->at.next++;
    devsif_expect(parser, ";");

    int folder = *name->text == '/' ? 0 : (int)(name->source->name - name->source->path);
    const char *path = devsif_check_memory(
        parser, devs_format(parser->arena, "%.*s%s", folder, name->source->path, name->text));
    if (!note_file(parser, path))
        return;

    const devs_data *file = load(parser->arena, path, DEVS_NOWHERE);
    if (!file) {
        devs_suggest_file(path, parser->arena->error);
        devsif_locate_error(parser->arena->error, name);
        longjmp(parser->escape, 1);
    }
    read_file(parser, file);
}

static void read_item(devsif_parser *parser)
{
    static const char *const starts[] = {"import", "const", "type", "interface", "atomic", "coupled"};
    const devsif_token *first = parser->at.next;
    parser->at.section = "a constant";
    if (devsif_accept(parser, "import")) {
        read_import(parser);
    } else if (devsif_accept(parser, "const")) {
        devsif_read_constant(parser);
    } else if (devsif_accept(parser, "type")) {
        devsif_read_alias(parser);
    } else if (devsif_accept(parser, "interface")) {
        read_interface(parser);
    } else if (devsif_is(first, "atomic") || devsif_is(first, "coupled")) {
        pass_model(parser);
    } else {
        devs_suggestion suggestion = {.wanted = first->text};
        for (size_t i = 0; i < DEVS_COUNT(starts); i++)
            devs_suggestion_offer(&suggestion, starts[i]);
        devsif_refuse(parser, first, "a declaration cannot start with \"%s\"%s", first->text,
                      devs_suggestion_text(&suggestion));
    }
}

static void read_file(devsif_parser *parser, const devs_data *file)
{
    const devsif_token *resume = parser->at.next;
    if (resume)
        devsif_descend(parser);
    parser->at.next = devsif_check_memory(parser, (void *)devsif_scan(parser->arena, file));
    if (!resume)
        parser->program->source = parser->at.next->source;
    while (parser->at.next->kind != DEVSIF_END_OF_FILE)
        read_item(parser);

    if (!resume && parser->declarations.count == 0)
        devsif_refuse(parser, parser->at.next, "there is no model in this file");
    parser->at.next = resume;
    parser->depth -= resume != NULL;
}

const devsif_program *devsif_parse(devs_arena *arena, const devs_data *file)
{
    devsif_parser *parser = DEVS_NEW(arena, devsif_parser, 1);
    if (!parser)
        return NULL;
    if (setjmp(parser->escape) != 0)
        return NULL;

    parser->arena = arena;
    parser->program = DEVSIF_NEW(parser, devsif_program, 1);
    note_file(parser, file->path);
    read_file(parser, file);
    for (size_t i = 0; i < parser->declarations.count; i++)
        if (!parser->declarations.items[i].body)
            devsif_refuse_unknown_model(parser, parser->declarations.items[i].model->token);
    for (size_t i = 0; i < parser->declarations.count; i++)
        devsif_need_model(parser, parser->declarations.items[i].model->token);
    return devs_ok(arena->error) ? parser->program : NULL;
}

const devsif_program *devsif_load(devs_arena *arena, const char *path, devs_origin origin)
{
    const devs_data *file = load(arena, path, origin);
    return file ? devsif_parse(arena, file) : NULL;
}
