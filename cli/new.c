/* A new project is examples/starter under another name, with the schema of its scenario. */
#include "cli/options.h"
#include "core/base/embedded.h"
#include "core/base/file.h"
#include "run/caller/host.h"
#include "run/caller/options.h"

#include <dirent.h>
#include <errno.h>
#include <stdio.h>
#include <sys/stat.h>

static const char STARTER[] = "starter";

/* CMake takes only ASCII in a target's name and keeps some names to itself. YAML reads some as no name. */
static const char *name_library(const char *project)
{
    static const char *const taken[] = {
        "all",    "clean",      "help",          "install", "preinstall", "package", "test",  "models",
        "depend", "edit_cache", "rebuild_cache", "null",    "Makefile",   "true",    "false", "m"};
    bool is_plain = *project < '0' || *project > '9';
    for (const char *next = project; *next; next++)
        is_plain &= (unsigned char)*next < 0x80;
    for (size_t i = 0; i < DEVS_COUNT(taken); i++)
        is_plain &= strcasecmp(project, taken[i]) != 0;
    return is_plain ? project : "own_models";
}

static bool is_empty(const char *path)
{
    DIR *folder = opendir(path);
    size_t entries = 0;
    for (const struct dirent *entry = NULL; folder && (entry = readdir(folder));)
        entries += strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0;
    return folder && closedir(folder) == 0 && entries == 0;
}

static bool make_folder(const char *path, devs_error *error)
{
    if (mkdir(path, 0777) == 0)
        return true;
    if (errno != EEXIST)
        return DEVS_REFUSE(error, DEVS_NOWHERE, "cannot make the folder %s: %s", path, strerror(errno));
    return is_empty(path) || DEVS_REFUSE(error, DEVS_NOWHERE,
                                         "%s exists, and is not an empty folder; choose another name", path);
}

static void write_renamed(devs_buffer *buffer, const char *text, const char *name)
{
    for (const char *found = NULL; (found = strstr(text, STARTER)); text = found + strlen(STARTER))
        devs_write_format(buffer, "%.*s%s", (int)(found - text), text, name);
    devs_write_text(buffer, text);
}

static bool copy(devs_arena *arena, const devs_embedded *source, const char *folder, const char *name)
{
    devs_buffer path = {.arena = arena};
    devs_write_format(&path, "%s/", folder);
    write_renamed(&path, source->name, name);

    devs_file *file = devs_ok(arena->error) ? devs_file_claim(arena, devs_buffer_text(&path)) : NULL;
    if (file && devs_file_begin(file))
        write_renamed(&file->buffer, source->text, name_library(name));
    return devs_file_close(file) && devs_ok(arena->error);
}

static void tell_next_steps(devs_arena *arena, const devs_options *options, const char *path,
                            const char *name)
{
    const char *prefix = devs_own_prefix(arena);
    if (!prefix)
        return;

    /* A leading dash would make an option of it. */
    const char *operand = devs_format(arena, "%s%s", *path == '-' ? "./" : "", path);
    if (!operand)
        return;

    const char *folder = devs_quote_word(arena, operand);
    bool is_known_to_cmake = strcmp(prefix, "/usr") == 0 || strcmp(prefix, "/usr/local") == 0;
    printf("Made %s, with the model machine.c and the scenario %s.yaml. To build and run it:\n\n", path,
           name);
    printf("  cmake -S %s -B %s/build%s%s\n", folder, folder,
           is_known_to_cmake ? "" : " -DCMAKE_PREFIX_PATH=",
           is_known_to_cmake ? "" : devs_quote_word(arena, prefix));
    printf("  cmake --build %s/build\n", folder);
    printf("  %s run %s/%s.yaml --models %s/build/models\n", devs_quote_word(arena, options->arguments[0]),
           folder, name, folder);
}

static void run(devs_arena *arena, const devs_options *options)
{
    size_t length = strlen(options->operand);
    while (length > 1 && options->operand[length - 1] == '/')
        length--;
    const char *folder = devs_copy_span(arena, options->operand, length);
    const char *name = folder ? basename(folder) : NULL;
    if (!name || !devs_check_name(name, "project", DEVS_NOWHERE, arena->error) ||
        !make_folder(folder, arena->error))
        return;

    for (const devs_embedded *source = devs_starter; source->name; source++)
        if (!copy(arena, source, folder, name))
            return;
    if (!options->quiet)
        tell_next_steps(arena, options, folder, name);
}

const devs_subcommand devs_new_command = {
    .name = "new",
    .bit = DEVS_NEW_PROJECT,
    .operand = "NAME",
    .summary = "Make a folder with a small project: a model in C, a scenario and CMakeLists.txt",
    .example = "devsbus new workshop",
    .run = run,
};
