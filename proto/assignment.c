#include "proto/assignment.h"

#include <string.h>

static Devsbus__Origin *encode_origin(devs_arena *arena, devs_origin origin)
{
    Devsbus__Origin *message = origin.source ? devs_new_message(arena, &devsbus__origin__descriptor) : NULL;
    char *source = message ? devs_copy_text(arena, origin.source) : NULL;
    if (source) {
        /* A file's name need not be UTF-8, and other decoders refuse a string that is not. */
        devs_make_printable(source);
        message->source = source;
        message->line = origin.line;
    }
    return message;
}

/* Nearly every origin names the same file as the one before, which is then shared. */
static devs_origin decode_origin(devs_arena *arena, const Devsbus__Origin *message, devs_origin previous)
{
    if (!message)
        return DEVS_NOWHERE;
    bool same = previous.source && strcmp(previous.source, message->source) == 0;
    return (devs_origin){same ? previous.source : devs_copy_text(arena, message->source), message->line};
}

/* The data files of an assignment. Each is sent once, however many models read it. */
typedef struct file_list {
    DEVS_LIST(ProtobufCBinaryData) contents;
    DEVS_LIST(const char *) paths;
    devs_index index;
} file_list;

static uint32_t encode_file(devs_arena *arena, const devs_data *data, file_list *files)
{
    size_t position = devs_index_find(&files->index, DEVS_TEXT_NAMES(&files->paths), data->path);
    if (position != DEVS_NOT_FOUND)
        return (uint32_t)position + 1;

    ProtobufCBinaryData content = {data->size, (uint8_t *)devs_unconst(data->bytes)};
    if (DEVS_APPEND(arena, &files->contents, content) && DEVS_APPEND(arena, &files->paths, data->path))
        devs_index_update(arena, &files->index, DEVS_TEXT_NAMES(&files->paths));
    return (uint32_t)files->contents.count;
}

static const devs_data *decode_files(devs_arena *arena, const Devsbus__Assignment *message)
{
    devs_data *files = DEVS_NEW(arena, devs_data, message->n_files);
    for (size_t i = 0; files && i < message->n_files; i++) {
        const ProtobufCBinaryData *file = &message->files[i];
        files[i] = (devs_data){
            "", file->len ? devs_copy_span(arena, (const char *)file->data, file->len) : "", file->len};
    }
    return devs_ok(arena->error) ? files : NULL;
}

static void encode_value(devs_arena *arena, const devs_item *item, Devsbus__Parameter *message)
{
    devs_buffer json = {.arena = arena};
    devs_buffer yaml = {.arena = arena};
    devs_write_item(&json, item);
    devs_write_item_as(&yaml, item, DEVS_FLOW_YAML);
    message->json = devs_unconst(devs_buffer_text(&json));
    if (strcmp(message->json, devs_buffer_text(&yaml)) != 0)
        message->yaml = devs_unconst(devs_buffer_text(&yaml));
}

static void encode_model(devs_arena *arena, const devs_component *leaf, Devsbus__Model *message,
                         file_list *files)
{
    message->rank = leaf->rank;
    message->executive = leaf->is_executive;
    message->path = devs_unconst(leaf->path);
    message->type = devs_unconst(leaf->definition->type);
    message->origin = encode_origin(arena, leaf->definition->origin);
    message->ports = leaf->definition->ports ? devs_encode_interface(arena, leaf->definition->ports) : NULL;
    message->n_parameters = leaf->definition->parameters.count;
    message->parameters =
        devs_new_messages(arena, &devsbus__parameter__descriptor, leaf->definition->parameters.count);

    for (size_t i = 0; message->parameters && i < leaf->definition->parameters.count; i++) {
        const devs_entry *entry = &leaf->definition->parameters.items[i];
        message->parameters[i]->name = devs_unconst(entry->key);
        encode_value(arena, entry->item, message->parameters[i]);
        message->parameters[i]->origin = encode_origin(arena, entry->origin);
        message->parameters[i]->file = entry->item->data ? encode_file(arena, entry->item->data, files) : 0;
    }
}

static devs_component *decode_model(devs_arena *arena, const Devsbus__Model *message, devs_origin previous,
                                    const devs_data *files, size_t file_count)
{
    const char *path = devs_copy_text(arena, message->path);
    const char *type = devs_copy_text(arena, message->type);
    devs_component *leaf =
        path && type ? devs_component_new(arena, path, type, decode_origin(arena, message->origin, previous))
                     : NULL;
    if (!leaf)
        return NULL;

    leaf->rank = message->rank;
    leaf->is_executive = message->executive;
    if (message->ports && !(leaf->definition->ports = devs_decode_interface(arena, message->ports, path)))
        return NULL;
    if (message->ports && leaf->definition->ports->coupled) {
        devs_error_set(arena->error, DEVS_FAILED, DEVS_NOWHERE,
                       "protocol error: an external model is coupled");
        return NULL;
    }

    for (size_t i = 0; i < message->n_parameters; i++) {
        const Devsbus__Parameter *parameter = message->parameters[i];
        devs_origin origin = decode_origin(arena, parameter->origin, leaf->definition->origin);
        const char *value = *parameter->yaml ? parameter->yaml : parameter->json;
        devs_entry entry = {devs_copy_text(arena, parameter->name), origin,
                            devs_parse_document(arena, value, origin)};
        if (!entry.key || !entry.item || !DEVS_APPEND(arena, &leaf->definition->parameters, entry))
            return NULL;
        if (parameter->file > 0 && parameter->file <= file_count)
            ((devs_item *)entry.item)->data = &files[parameter->file - 1];
    }
    return leaf;
}

/* Copies share their parameters until they are encoded, so the size is checked before encoding. */
static bool check_size(devs_arena *arena, const devs_components *leaves)
{
    size_t bytes = 0;
    for (size_t i = 0; i < leaves->count && bytes <= DEVS_LARGEST_FRAME; i++) {
        const devs_component *leaf = leaves->items[i];
        bytes += strlen(leaf->path) + strlen(leaf->definition->type);
        for (size_t j = 0; j < leaf->definition->parameters.count; j++)
            bytes += leaf->definition->parameters.items[j].item->bytes +
                     leaf->definition->parameters.items[j].item->weight;
    }
    return bytes <= DEVS_LARGEST_FRAME ||
           DEVS_REFUSE(arena->error, leaves->items[0]->definition->origin,
                       "the federate of %s would be sent more than the limit of 256 MiB in a frame; spread "
                       "its models over more federates",
                       leaves->items[0]->path);
}

Devsbus__Assignment *devs_encode_assignment(devs_arena *arena, const devs_assignment *assignment)
{
    if (!check_size(arena, &assignment->leaves))
        return NULL;

    Devsbus__Assignment *message = devs_new_message(arena, &devsbus__assignment__descriptor);
    Devsbus__Model **models = devs_new_messages(arena, &devsbus__model__descriptor, assignment->leaves.count);
    Devsbus__Library **libraries =
        devs_new_messages(arena, &devsbus__library__descriptor, assignment->libraries.count);
    if (!message || !models || !libraries)
        return NULL;

    file_list files = {0};
    for (size_t i = 0; i < assignment->leaves.count; i++)
        encode_model(arena, assignment->leaves.items[i], models[i], &files);
    for (size_t i = 0; i < assignment->libraries.count; i++) {
        libraries[i]->name = devs_unconst(assignment->libraries.items[i].name);
        libraries[i]->origin = encode_origin(arena, assignment->libraries.items[i].origin);
    }

    message->models = models;
    message->n_models = assignment->leaves.count;
    message->libraries = libraries;
    message->n_libraries = assignment->libraries.count;
    message->engine = devs_unconst(devs_engine_name(assignment->settings.engine));
    message->files = files.contents.items;
    message->n_files = files.contents.count;
    message->warm_up = assignment->settings.warm_up;
    message->confidence = assignment->settings.confidence;
    message->no_compose = assignment->settings.no_compose;
    message->seed = assignment->settings.seed;
    message->replication = assignment->settings.replication;
    message->max_steps_per_instant = assignment->settings.max_steps_per_instant;
    return message;
}

bool devs_decode_assignment(devs_arena *arena, const Devsbus__Assignment *message,
                            devs_assignment *assignment)
{
    const devs_data *files = decode_files(arena, message);
    bool has_confidence = message->confidence > 0 && message->confidence < 1;
    *assignment = (devs_assignment){
        .settings = {message->seed, message->replication, message->max_steps_per_instant, DEVS_EVENTLIST,
                     message->warm_up > 0 ? message->warm_up : 0,
                     has_confidence ? message->confidence : DEVS_USUAL_CONFIDENCE, message->no_compose}};
    if (!files)
        return false;
    if (*message->engine &&
        !devs_find_engine(message->engine, DEVS_NOWHERE, &assignment->settings.engine, arena->error))
        return false;

    const devs_component *previous = NULL;
    for (size_t i = 0; i < message->n_models; i++) {
        if (previous && message->models[i]->rank <= previous->rank)
            return DEVS_FAIL(arena->error, "protocol error: the assigned models are not in order of rank");

        devs_component *leaf =
            decode_model(arena, message->models[i], previous ? previous->definition->origin : DEVS_NOWHERE,
                         files, message->n_files);
        if (!leaf || !DEVS_APPEND(arena, &assignment->leaves, leaf))
            return false;
        previous = leaf;
    }

    for (size_t i = 0; i < message->n_libraries; i++) {
        devs_library_name library = {devs_copy_text(arena, message->libraries[i]->name),
                                     decode_origin(arena, message->libraries[i]->origin, DEVS_NOWHERE)};
        if (!library.name || !DEVS_APPEND(arena, &assignment->libraries, library))
            return false;
    }
    return true;
}
