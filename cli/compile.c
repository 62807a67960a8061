#include "cli/options.h"
#include "core/base/file.h"
#include "core/base/suggestion.h"
#include "engines/devsif/build.h"
#include "engines/devsif/language/warnings.h"
#include "engines/devsif/writer.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum { LARGEST_LIBRARY_MEBIBYTES = 1024 };

/* By default the last coupled model of the file itself. Components come first, so that is in no other. */
static const devsif_model *choose_model(devs_arena *arena, const devsif_program *program, const char *name)
{
    devs_suggestion suggestion = {.wanted = name ? name : ""};
    for (size_t i = program->models.count; i > 0; i--) {
        const devsif_model *model = program->models.items[i - 1];
        if (model->is_coupled &&
            (name ? strcmp(name, model->name) == 0 : model->token->source == program->source))
            return model;
        if (model->is_coupled)
            devs_suggestion_offer(&suggestion, model->name);
    }
    devs_error_set(arena->error, DEVS_INVALID, (devs_origin){.source = program->source->path},
                   "there is no coupled model %s%sto compose%s", name ? name : "", name ? " " : "",
                   name ? devs_suggestion_text(&suggestion) : "");
    return NULL;
}

static const char *write_text(devs_arena *arena, const devs_options *options, bool is_c)
{
    const devsif_program *program = devsif_load(arena, options->operand, DEVS_NOWHERE);
    if (program)
        devsif_warn(program, arena->error);
    if (program && is_c)
        return devsif_write_c(arena, program, !options->no_compose);
    const devsif_model *model = program ? choose_model(arena, program, options->coupled) : NULL;
    return model ? devsif_write_composed(arena, model) : NULL;
}

/* A run that has the old library loaded must not see it change, so a new file takes its place. */
static bool save(devs_arena *arena, const devs_options *options, const char *path, const char *bytes,
                 size_t size)
{
    devs_file *file = devs_file_claim(arena, path);
    devs_protect_input(file, options->operand, "the source");
    if (file && devs_ok(arena->error) && !options->emit && devs_file_is(file, path) && !file->created) {
        unlink(path);
        devs_file_close(file);
        file = devs_file_claim(arena, path);
    }
    if (file && devs_ok(arena->error) && devs_file_begin(file))
        devs_write(&file->buffer, bytes, size);
    return devs_file_close(file) && devs_ok(arena->error);
}

static void make_library(devs_arena *arena, const devs_options *options)
{
    const char *slash = strrchr(options->operand, '/');
    const char *name = slash ? slash + 1 : options->operand;
    const char *dot = strrchr(name, '.');
    int length = (int)(dot && dot != name ? (size_t)(dot - name) : strlen(name));
    const char *path = options->out ? options->out
                                    : devs_format(arena, "%.*slib%.*s.so", (int)(name - options->operand),
                                                  options->operand, length, name);

    devs_buffer content = {.arena = arena};
    const char *library = devsif_compile(arena, options->operand, DEVS_NOWHERE, !options->no_compose);
    if (path && library && devs_read_file(library, LARGEST_LIBRARY_MEBIBYTES, DEVS_NOWHERE, &content) &&
        save(arena, options, path, content.items, content.count) && !options->quiet && strcmp(path, "-") != 0)
        printf("wrote %s\n", path);
}

static void run(devs_arena *arena, const devs_options *options)
{
    bool is_c = options->emit && strcmp(options->emit, "c") == 0;
    bool is_devsif = options->emit && strcmp(options->emit, "devsif") == 0;
    const char *fault = NULL;
    if (options->emit && !is_c && !is_devsif)
        fault = "--emit takes c or devsif";
    else if (is_devsif && options->no_compose)
        fault = "--emit devsif writes a composed model, so it cannot go with --no-compose";
    else if (options->coupled && !is_devsif)
        fault = "--coupled is for --emit devsif; a library has all the file's models";

    const char *text = !fault && options->emit ? write_text(arena, options, is_c) : NULL;
    if (fault)
        devs_error_set(arena->error, DEVS_INVALID, DEVS_NOWHERE, "%s", fault);
    else if (text)
        save(arena, options, options->out ? options->out : "-", text, strlen(text));
    else if (!options->emit)
        make_library(arena, options);
}

const devs_subcommand devs_compile_command = {
    .name = "compile",
    .bit = DEVS_COMPILE,
    .operand = "FILE.devsif",
    .summary = "Compile DEVSIF models into a library, or write them as C or as one composed model",
    .example = "devsbus compile queue.devsif --emit devsif -o composed.devsif",
    .needs_reporter = true,
    .run = run,
};
