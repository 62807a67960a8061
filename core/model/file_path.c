#include "core/model/file_path.h"

#include "core/base/suggestion.h"
#include "core/model/model.h"

#include <dirent.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

_Static_assert(DEVS_PATH_SIZE >= PATH_MAX, "realpath needs this much");

/* The scenario's folder comes first, and then the folders of models. NULL after the last. */
static const char *folder_at(const devs_registry *registry, size_t position)
{
    if (registry->scenario_folder && position-- == 0)
        return registry->scenario_folder;
    return position < registry->folders.count ? registry->folders.items[position] : NULL;
}

static bool is_within_folders(const devs_registry *registry, const char *real)
{
    char folder[PATH_MAX];
    for (size_t i = 0; folder_at(registry, i); i++) {
        size_t length = realpath(folder_at(registry, i), folder) ? strlen(folder) : 0;
        if (length > 0 && strncmp(real, folder, length) == 0 &&
            (length == 1 || real[length] == '/' || real[length] == '\0'))
            return true;
    }
    return false;
}

/* Resolves the first `length` bytes of the name. False if nothing is there. */
static bool resolve(const char *folder, const char *name, size_t length, char *real)
{
    char joined[PATH_MAX];
    return length < sizeof joined &&
           (size_t)snprintf(joined, sizeof joined, "%s/%.*s", *name == '/' ? "" : folder, (int)length, name) <
               sizeof joined &&
           realpath(joined, real);
}

/* Follows the name from `folder` as far as it exists, and returns the length of that part. It stops at the
 * first step that leaves the folders, so that a message tells nothing of what is outside them. */
static size_t follow(const devs_registry *registry, const char *folder, const char *name, bool *leaves)
{
    char real[PATH_MAX];
    size_t known = 0;
    *leaves = *name == '/';
    while (name[known] && !*leaves) {
        size_t end = known + strcspn(name + known, "/");
        if (!resolve(folder, name, end, real))
            break;
        *leaves = !is_within_folders(registry, real);
        known = end + strspn(name + end, "/");
    }
    return known;
}

/* Suggests a name for the step that follows the first `known` bytes. */
static void suggest(const char *folder, const char *name, size_t known, devs_error *error)
{
    char real[PATH_MAX];
    DIR *listing = resolve(folder, name, known, real) ? opendir(real) : NULL;
    if (!listing)
        return;

    devs_arena scratch = {.error = error};
    devs_suggestion suggestion = {.wanted =
                                      devs_copy_span(&scratch, name + known, strcspn(name + known, "/"))};
    for (const struct dirent *entry = NULL; suggestion.wanted && (entry = readdir(listing));) {
        const char *copy = *entry->d_name == '.' ? NULL : devs_copy_text(&scratch, entry->d_name);
        if (copy)
            devs_suggestion_offer(&suggestion, copy);
    }
    if (devs_suggestion_is_near(&suggestion))
        devs_error_append(error, "%s", devs_suggestion_text(&suggestion));
    devs_arena_release(&scratch);
    closedir(listing);
}

static bool is_repeated(const devs_registry *registry, size_t position)
{
    for (size_t i = 0; i < position; i++)
        if (strcmp(folder_at(registry, i), folder_at(registry, position)) == 0)
            return true;
    return false;
}

static void refuse(const devs_registry *registry, const char *name, devs_error *error)
{
    bool leaves = *name == '/';
    for (size_t i = 0; !leaves && folder_at(registry, i); i++)
        follow(registry, folder_at(registry, i), name, &leaves);

    devs_error_set(
        error, DEVS_INVALID, DEVS_NOWHERE,
        leaves ? "\"%.500s\" does not lead to a file or folder within" : "cannot find \"%.500s\" in", name);
    for (size_t i = 0; folder_at(registry, i); i++)
        if (!is_repeated(registry, i))
            devs_error_append(error, "%s %s", i ? "," : "", folder_at(registry, i));
    if (!folder_at(registry, 0))
        devs_error_append(error, " the run's folders, since it has none");

    size_t length = strlen(error->message);
    for (size_t i = 0; !leaves && folder_at(registry, i) && !error->message[length]; i++)
        suggest(folder_at(registry, i), name, follow(registry, folder_at(registry, i), name, &leaves), error);
    if (!error->message[length])
        devs_error_append(error, "; put it beside the scenario, or give its folder with --models");
}

bool devs_registry_file_path(const devs_registry *registry, const char *name, char *path)
{
    name = name ? name : "";
    for (size_t i = 0; *name && folder_at(registry, i); i++)
        if (resolve(folder_at(registry, i), name, strlen(name), path) && is_within_folders(registry, path))
            return true;

    devs_error error = {0};
    refuse(registry, name, &error);
    snprintf(path, DEVS_PATH_SIZE, "%s", error.message);
    return false;
}

const char *devs_file_path(devs_model *model, const char *name)
{
    char path[DEVS_PATH_SIZE];
    const char *copy = NULL;
    if (devs_registry_file_path(model->world->registry, name, path))
        copy = devs_copy_text(model->world->arena, path);
    else
        devs_fail(model, "%s", path);
    return copy ? copy : "";
}
