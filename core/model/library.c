/* Finding and loading model libraries. A name may have come over the bus, so it is only ever a
 * plain name, looked up in this process's own folders. */
#include "core/model/library.h"

#include "core/base/suggestion.h"
#include "core/base/text.h"

#include <dlfcn.h>
#include <string.h>
#include <unistd.h>

bool devs_registry_add_folder(devs_registry *registry, const char *folder)
{
    const char *copy = devs_copy_text(registry->arena, folder);
    return copy && DEVS_APPEND(registry->arena, &registry->folders, copy);
}

bool devs_registry_add_folder_of(devs_registry *registry, const char *file)
{
    const char *slash = strrchr(file, '/');
    const char *folder =
        slash ? devs_copy_span(registry->arena, file, (size_t)(slash - file) + (slash == file)) : ".";
    registry->scenario_folder = folder;
    return folder && devs_registry_add_folder(registry, folder);
}

static bool is_source(const char *name)
{
    const char *dot = strrchr(name, '.');
    return dot && strcmp(dot, ".devsif") == 0;
}

bool devs_is_library_name(const char *name)
{
    size_t length = devs_name_length(name);
    return length > 0 && (name[length] == '\0' || strcmp(name + length, ".devsif") == 0);
}

static const char *find_in(const devs_registry *registry, size_t folder, const char *prefix, const char *name,
                           const char *suffix)
{
    const char *file =
        devs_format(registry->arena, "%s/%s%s%s", registry->folders.items[folder], prefix, name, suffix);
    return file && access(file, F_OK) == 0 ? file : NULL;
}

const char *devs_find_file(const devs_registry *registry, const char *name)
{
    const char *file = NULL;
    bool is_plain = name && *name && *name != '.' && !strchr(name, '/');
    for (size_t i = 0; is_plain && !file && i < registry->folders.count; i++)
        file = find_in(registry, i, "", name, "");
    return file;
}

const char *devs_registry_find_library(const devs_registry *registry, const devs_library_name *library)
{
    if (!devs_is_library_name(library->name) &&
        !devs_check_name(library->name, "library", library->origin, registry->arena->error))
        return NULL;
    if (is_source(library->name))
        return devs_find_file(registry, library->name);

    const char *file = NULL;
    for (size_t i = 0; !file && i < 2 * registry->folders.count; i++)
        file = find_in(registry, i / 2, i % 2 ? "" : "lib", library->name, ".so");
    return file;
}

static void refuse_missing(const devs_registry *registry, const devs_library_name *library)
{
    devs_arena *arena = registry->arena;
    const char *file =
        is_source(library->name) ? library->name : devs_format(arena, "lib%s.so", library->name);
    devs_buffer folders = {.arena = arena};
    for (size_t i = 0; i < registry->folders.count; i++)
        devs_write_format(&folders, "%s%s", i ? ", " : "", registry->folders.items[i]);
    if (!file)
        return;

    devs_error_set(arena->error, DEVS_INVALID, library->origin, "cannot find the library %s in %s", file,
                   devs_buffer_text(&folders));
    size_t length = strlen(arena->error->message);
    for (size_t i = 0; i < registry->folders.count && !arena->error->message[length]; i++) {
        const char *path = devs_format(arena, "%s/%s", registry->folders.items[i], file);
        if (path)
            devs_suggest_file(path, arena->error);
    }
    if (!arena->error->message[length])
        devs_error_append(arena->error,
                          "; give its folder with --models or, in a program, devs_simulation_add_folder");
}

bool devs_registry_locate(const devs_registry *registry, const devs_library_names *names)
{
    for (size_t i = 0; i < names->count; i++) {
        const devs_library_name *library = &names->items[i];
        if (devs_registry_find_library(registry, library))
            continue;

        refuse_missing(registry, library);
        return false;
    }
    return true;
}

/* The loader's message starts with the file at fault, which may be one that the library links. */
static const char *explain(const char *file, const char *message)
{
    size_t length = strlen(file);
    if (strncmp(message, "libdevsbus.", strlen("libdevsbus.")) == 0)
        return "it is linked with libdevsbus, which a model library must not be; leave out -ldevsbus";
    return strncmp(message, file, length) == 0 && message[length] == ':' ? message + length + 2 : message;
}

static bool load_file(devs_registry *registry, const char *file, const devs_library_name *library)
{
    devs_error *error = registry->arena->error;
    devs_origin origin = library->origin;
    void *handle = dlopen(file, RTLD_NOW | RTLD_LOCAL);
    if (!handle)
        return DEVS_REFUSE(error, origin, "cannot load %s: %s", file, explain(file, dlerror()));
    if (!DEVS_APPEND(registry->arena, &registry->libraries, handle)) {
        dlclose(handle);
        return false;
    }

    void *symbol = dlsym(handle, "devs_library");
    if (!symbol)
        return DEVS_REFUSE(error, origin, "%s is not a model library: it defines no devs_library function",
                           file);

    void (*register_types)(devs_registry *) = NULL;
    memcpy(&register_types, &symbol, sizeof symbol);
    register_types(registry);
    if (devs_ok(error))
        return true;

    devs_error_prefix(error, origin, "%s: ", is_source(library->name) ? library->name : file);
    return false;
}

static const char *prepare(const devs_registry *registry, const devs_library_name *library, bool composes)
{
    const char *file = devs_registry_find_library(registry, library);
    return file && is_source(library->name)
               ? registry->compile(registry->arena, file, library->origin, composes)
               : file;
}

bool devs_registry_prepare(devs_registry *registry, const devs_library_names *names, bool composes)
{
    for (size_t i = 0; i < names->count && devs_ok(registry->arena->error); i++)
        (void)DEVS_APPEND(registry->arena, &registry->prepared,
                          prepare(registry, &names->items[i], composes));
    return devs_ok(registry->arena->error);
}

bool devs_registry_load(devs_registry *registry, const devs_library_names *names, bool composes)
{
    for (size_t i = 0; i < names->count && devs_ok(registry->arena->error); i++) {
        const char *file = i < registry->prepared.count ? registry->prepared.items[i]
                                                        : prepare(registry, &names->items[i], composes);
        if (file)
            load_file(registry, file, &names->items[i]);
        else
            (void)DEVS_APPEND(registry->arena, &registry->missing, names->items[i]);
    }
    return devs_ok(registry->arena->error);
}

void devs_registry_close(devs_registry *registry)
{
    while (registry->libraries.count)
        dlclose(registry->libraries.items[--registry->libraries.count]);
}
