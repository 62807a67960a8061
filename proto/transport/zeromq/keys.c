#include "proto/transport/zeromq/keys.h"

#include "core/base/file.h"
#include "core/model/registry.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zmq.h>

enum { FORMAT = 1, Z85_LENGTH = 40 };

typedef struct pair {
    char public[Z85_LENGTH + 1];
    char secret[Z85_LENGTH + 1];
} pair;

/* `federate` is NULL for the controller. A name has no dot, so no two files clash. */
static const char *file_of(devs_arena *arena, const char *folder, const char *federate)
{
    return federate ? devs_format(arena, "%s/federate.%s.key", folder, federate)
                    : devs_format(arena, "%s/" DEVS_CONTROLLER_KEY, folder);
}

static bool add_text(devs_arena *arena, const char *federate, const pair *own, const char *others,
                     devs_texts *texts)
{
    const char *text = devs_format(arena,
                                   "# The devsbus key of %s%s. Keep it private, and on that host alone.\n"
                                   "format: %d\nsecret: '%s'\n%s",
                                   federate ? "federate " : "the controller", federate ? federate : "",
                                   FORMAT, own->secret, others);
    return devs_ok(arena->error) && DEVS_APPEND(arena, texts, text);
}

/* The content of each federate's file, and then that of the controller's. */
static bool make_texts(devs_arena *arena, const devs_entries *federates, devs_texts *texts)
{
    pair *pairs = DEVS_NEW(arena, pair, federates->count + 1);
    for (size_t i = 0; pairs && i <= federates->count; i++)
        if (zmq_curve_keypair(pairs[i].public, pairs[i].secret) != 0)
            return DEVS_FAIL(arena->error, "cannot make keys: %s", zmq_strerror(errno));
    if (!pairs)
        return false;

    const pair *controller = &pairs[federates->count];
    const char *line = devs_format(arena, "controller: '%s'\n", controller->public);
    devs_buffer list = {.arena = arena};
    devs_write_text(&list, "federates:\n");
    for (size_t i = 0; i < federates->count; i++) {
        devs_write_format(&list, "  '%s': '%s'\n", federates->items[i].key, pairs[i].public);
        if (!line || !add_text(arena, federates->items[i].key, &pairs[i], line, texts))
            return false;
    }
    return add_text(arena, NULL, controller, devs_buffer_text(&list), texts);
}

const char *devs_keys_write_file(devs_arena *arena, const char *folder, const char *federate,
                                 const char *text)
{
    const char *file = file_of(arena, folder, federate);
    if (!file)
        return NULL;

    int descriptor = open(file, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
    if (descriptor < 0) {
        if (errno == EEXIST)
            devs_error_set(
                arena->error, DEVS_INVALID, DEVS_NOWHERE,
                "%s exists, and keys are never overwritten; name another folder, or remove this one", file);
        devs_error_set(arena->error, DEVS_INVALID, DEVS_NOWHERE, "cannot write %s: %s", file,
                       strerror(errno));
        return NULL;
    }

    bool written = devs_write_fully(descriptor, text, strlen(text)) == strlen(text);
    if (close(descriptor) == 0 && written)
        return file;
    devs_error_set(arena->error, DEVS_FAILED, DEVS_NOWHERE, "cannot write %s: %s", file, strerror(errno));
    unlink(file);
    return NULL;
}

static bool write_files(devs_arena *arena, const char *folder, const devs_entries *federates,
                        devs_texts *written)
{
    devs_texts texts = {0};
    if (!make_texts(arena, federates, &texts) || !DEVS_RESERVE(arena, written, texts.count))
        return false;

    const char *file = devs_keys_write_file(arena, folder, NULL, texts.items[federates->count]);
    for (size_t i = 0; file && DEVS_APPEND(arena, written, file) && i < federates->count; i++)
        file = devs_keys_write_file(arena, folder, federates->items[i].key, texts.items[i]);
    return file != NULL;
}

bool devs_keys_generate(devs_arena *arena, const char *folder, const devs_entries *federates)
{
    bool made = false;
    devs_texts written = {0};
    if (devs_make_folder(arena, folder, &made) && write_files(arena, folder, federates, &written))
        return true;

    for (size_t i = 0; i < written.count; i++)
        unlink(written.items[i]);
    if (made)
        rmdir(folder);
    return false;
}

static bool refuse_content(devs_arena *arena, const char *file, const char *fault)
{
    return DEVS_REFUSE(arena->error, (devs_origin){.source = file}, "this is not %s from \"devsbus keygen\"",
                       fault);
}

static const devs_item *load(devs_arena *arena, const char *folder, const char *federate)
{
    const char *file = file_of(arena, folder, federate);
    if (!file)
        return NULL;

    struct stat status;
    if (stat(file, &status) != 0) {
        devs_error_set(
            arena->error, DEVS_INVALID, DEVS_NOWHERE, "cannot read the key %s: %s; %s", file, strerror(errno),
            errno == ENOTDIR ? "--keys takes the folder that it is in"
                             : "copy it from the one set that \"devsbus keygen\" made for this run");
    } else if (status.st_mode & (S_IRWXG | S_IRWXO)) {
        devs_error_set(arena->error, DEVS_INVALID, DEVS_NOWHERE,
                       "the key %s is open to other users (mode %o); make it private with chmod 600", file,
                       status.st_mode & 0777);
    }

    const devs_item *document = devs_ok(arena->error) ? devs_load_document(arena, file) : NULL;
    const devs_item *item = document ? devs_find_item(document, "format") : NULL;
    int64_t format = 0;
    if (!item)
        refuse_content(arena, file, "a key");
    else if (devs_read_integer(item, "format", &format, arena->error) && format != FORMAT)
        devs_error_set(arena->error, DEVS_INVALID, item->origin,
                       "the key has format %jd, and this devsbus reads format %d", (intmax_t)format, FORMAT);
    return devs_ok(arena->error) ? document : NULL;
}

/* A message never shows the text, which may be most of a secret. */
static bool read_key(devs_arena *arena, const devs_entry *entry, devs_key *key)
{
    const char *text = entry->item->text;
    key->owner = entry->key;
    return (text && strlen(text) == Z85_LENGTH && zmq_z85_decode(key->bytes, text)) ||
           DEVS_REFUSE(arena->error, entry->origin, "\"%s\" is damaged: a key is %d characters of Z85",
                       entry->key, Z85_LENGTH);
}

static bool add_other(devs_arena *arena, devs_keys *keys, const devs_entry *entry)
{
    devs_key key;
    return read_key(arena, entry, &key) && DEVS_APPEND(arena, &keys->others, key);
}

/* Reads the secret, and finds the entry `others`. */
static devs_keys *read_own(devs_arena *arena, const devs_item *document, const char *others, const char *kind,
                           const devs_entry **found)
{
    devs_keys *keys = document ? DEVS_NEW(arena, devs_keys, 1) : NULL;
    if (!keys)
        return NULL;

    const char *file = document->origin.source;
    const devs_entry *secret = devs_find_entry(&document->entries, "secret");
    *found = devs_find_entry(&document->entries, others);
    if (!secret || !*found) {
        refuse_content(arena, file, kind);
        return NULL;
    }
    if (!read_key(arena, secret, &keys->secret))
        return NULL;

    char public[Z85_LENGTH + 1];
    if (zmq_curve_public(public, secret->item->text) == 0 && zmq_z85_decode(keys->public.bytes, public))
        return keys;
    devs_error_set(arena->error, DEVS_FAILED, DEVS_NOWHERE, "cannot use %s: %s", file, zmq_strerror(errno));
    return NULL;
}

static const devs_keys *read_controller(devs_arena *arena, const devs_item *document,
                                        const devs_entries *federates)
{
    const devs_entry *list = NULL;
    devs_keys *keys = read_own(arena, document, "federates", "a controller's key", &list);
    if (!keys || !devs_expect_shape(list->item, DEVS_MAPPING, "federates", arena->error))
        return NULL;

    for (size_t i = 0; i < federates->count; i++) {
        const devs_entry *entry = devs_find_entry(&list->item->entries, federates->items[i].key);
        if (!entry)
            devs_error_set(
                arena->error, DEVS_INVALID, list->origin,
                "there is no key for federate %s; make keys for this scenario with \"devsbus keygen\"",
                federates->items[i].key);
        if (!entry || !add_other(arena, keys, entry))
            return NULL;
    }
    return keys;
}

const devs_keys *devs_keys_of_controller(devs_arena *arena, const char *folder, const devs_entries *federates)
{
    return read_controller(arena, load(arena, folder, NULL), federates);
}

const devs_keys *devs_keys_make(devs_arena *arena, const devs_entries *federates, devs_texts *texts)
{
    if (!make_texts(arena, federates, texts))
        return NULL;
    const char *own = texts->items[--texts->count];
    return read_controller(arena, devs_parse_document(arena, own, (devs_origin){.source = "the run's keys"}),
                           federates);
}

const char *devs_keys_read_file(devs_arena *arena, const char *folder, const char *federate)
{
    devs_buffer content = {.arena = arena};
    return devs_keys_of_federate(arena, folder, federate) &&
                   devs_read_file(file_of(arena, folder, federate), 1, DEVS_NOWHERE, &content)
               ? devs_buffer_text(&content)
               : NULL;
}

const devs_keys *devs_keys_of_federate(devs_arena *arena, const char *folder, const char *name)
{
    const devs_entry *controller = NULL;
    devs_keys *keys =
        read_own(arena, load(arena, folder, name), "controller", "a federate's key", &controller);
    return keys && add_other(arena, keys, controller) ? keys : NULL;
}
