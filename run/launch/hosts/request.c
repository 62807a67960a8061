/* A request is a series of texts, each ended by a NUL: the heading, then a letter and a value for each item
 * of each field, and then an empty one. */
#include "run/launch/hosts/request.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

static const char HEADING[] = "devsbus launch 1";

typedef struct field {
    char letter;
    bool is_list;
    size_t offset;
} field;

#define AT(member) offsetof(devs_launch_request, member)
static const field FIELDS[] = {
    {'s', false, AT(scenario_folder)}, {'k', false, AT(key)},      {'d', false, AT(directory)},
    {'t', false, AT(join_timeout)},    {'a', true, AT(addresses)}, {'c', true, AT(command)},
    {'e', true, AT(environment)},      {'f', true, AT(folders)},
};

void devs_write_launch_request(devs_buffer *buffer, const devs_launch_request *request)
{
    devs_write(buffer, HEADING, sizeof HEADING);
    for (size_t i = 0; i < DEVS_COUNT(FIELDS); i++) {
        const void *member = (const char *)request + FIELDS[i].offset;
        const devs_texts *list = FIELDS[i].is_list ? member : NULL;
        const char *const *values = list ? list->items : member;
        for (size_t j = 0; j < (list ? list->count : 1); j++) {
            devs_write_char(buffer, FIELDS[i].letter);
            devs_write(buffer, values[j], strlen(values[j]) + 1);
        }
    }
    devs_write_char(buffer, '\0');
}

static bool refuse(devs_error *error)
{
    return DEVS_REFUSE(
        error, DEVS_NOWHERE,
        "standard input has no request that devsbus %s can read; install the same version on every host",
        devs_version());
}

static bool read_to_end(devs_buffer *bytes, int descriptor)
{
    devs_error *error = bytes->arena->error;
    while (bytes->count < 2 || bytes->items[bytes->count - 1] || bytes->items[bytes->count - 2]) {
        char piece[4096];
        ssize_t size = read(descriptor, piece, sizeof piece);
        if (size < 0 && errno == EINTR)
            continue;
        if (size <= 0)
            return refuse(error);

        devs_write(bytes, piece, (size_t)size);
        if (!devs_ok(error) ||
            memcmp(bytes->items, HEADING, bytes->count < sizeof HEADING ? bytes->count : sizeof HEADING) != 0)
            return refuse(error);
    }
    return true;
}

static bool take(devs_arena *arena, devs_launch_request *request, const char *text)
{
    for (size_t i = 0; i < DEVS_COUNT(FIELDS); i++) {
        void *member = (char *)request + FIELDS[i].offset;
        if (FIELDS[i].letter != *text)
            continue;
        if (FIELDS[i].is_list)
            return DEVS_APPEND(arena, (devs_texts *)member, text + 1);
        *(const char **)member = text + 1;
        return true;
    }
    return refuse(arena->error);
}

bool devs_read_launch_request(devs_arena *arena, int descriptor, devs_launch_request *request)
{
    devs_buffer bytes = {.arena = arena};
    if (!read_to_end(&bytes, descriptor))
        return false;

    for (const char *text = bytes.items + sizeof HEADING; *text; text += strlen(text) + 1)
        if (!take(arena, request, text))
            return false;
    return (request->scenario_folder && request->key && request->directory && request->join_timeout &&
            request->addresses.count > 0) ||
           refuse(arena->error);
}
