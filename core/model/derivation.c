#include "core/model/derivation.h"

#include "core/base/text.h"
#include "core/model/model.h"

#include <string.h>

/* An executive may add any number of models with different parameters, so the cache is emptied at this
 * size. */
enum { LARGEST_CACHE = 4 << 20 };

struct devs_derivation {
    devs_ports_function *derive;
    bool counts_as_read;
    devs_arena *arena;
    devs_types by_ports;

    devs_arena *cache;
    size_t cache_size;
    devs_types by_parameters;
};

/* The model that a ports function is given. It can read parameters, and never runs. */
typedef struct stand_in {
    devs_model model; /* first, so that the two pointers convert */
    devs_component component;
    devs_definition definition;
    devs_world world;
    devs_type type;
} stand_in;

devs_derivation *devs_derivation_new(devs_arena *arena, devs_ports_function *derive, bool counts_as_read)
{
    devs_derivation *self = DEVS_NEW(arena, devs_derivation, 1);
    devs_arena *cache = self ? devs_arena_new(arena) : NULL;
    if (!cache)
        return NULL;

    *self =
        (devs_derivation){.derive = derive, .counts_as_read = counts_as_read, .arena = arena, .cache = cache};
    return self;
}

static int add_port(devs_model *model, bool is_input, const char *format, va_list arguments)
{
    devs_world *world = model->world;
    if (!model->type->is_being_derived) {
        devs_fail(model, "ports can be added only by the function that was given to devs_derive_ports");
        return 0;
    }
    if (world->startup.missed || !devs_ok(world->error))
        return 0;

    devs_interface *interface = &((stand_in *)model)->type.interface;
    devs_ports *ports = is_input ? &interface->inputs : &interface->outputs;
    size_t number = ports->count;
    const char *text = devs_format_list(world->arena, format, arguments);
    if (text && !devs_parse_ports(world->arena, text, model->component->path, ports))
        devs_error_prefix(world->error, model->component->definition->origin, "%s", "");
    else if (text && ports->count != number + 1)
        devs_fail(model, "\"%s\" is not one port, such as \"in\" or \"ready: bool\"", text);
    return (int)number;
}

int devs_add_input(devs_model *model, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    int port = add_port(model, true, format, arguments);
    va_end(arguments);
    return port;
}

int devs_add_output(devs_model *model, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    int port = add_port(model, false, format, arguments);
    va_end(arguments);
    return port;
}

static bool copy_ports(devs_arena *arena, const devs_ports *ports, devs_ports *copy)
{
    *copy = (devs_ports){0};
    for (size_t i = 0; i < ports->count; i++) {
        devs_port port = ports->items[i];
        port.name = devs_copy_text(arena, port.name);
        if (!port.name || !devs_append_port(arena, copy, port))
            return false;
    }
    return true;
}

static bool copy_interface(devs_arena *arena, const devs_interface *interface, devs_interface *copy)
{
    return copy_ports(arena, &interface->inputs, &copy->inputs) &&
           copy_ports(arena, &interface->outputs, &copy->outputs);
}

/* A file's bytes stay at one address for as long as it is loaded. */
static const char *key_of_parameters(devs_arena *arena, const devs_entries *parameters)
{
    devs_buffer key = {.arena = arena};
    for (size_t i = 0; i < parameters->count; i++) {
        const devs_entry *entry = &parameters->items[i];
        const devs_data *data = entry->item->data;
        devs_write_format(&key, "\n%s=", entry->key);
        devs_write_item_as(&key, entry->item, DEVS_FLOW_YAML);
        if (data)
            devs_write_format(&key, " %p %zu %s", (const void *)data->bytes, data->size, data->path);
    }
    return devs_buffer_text(&key);
}

static void write_ports(devs_buffer *key, const devs_ports *ports)
{
    for (size_t i = 0; i < ports->count; i++)
        devs_write_format(key, "%s:%d,", ports->items[i].name, devs_kinds_of(&ports->items[i]));
    devs_write_format(key, ";");
}

static const char *key_of_ports(devs_arena *arena, const devs_type *type)
{
    devs_buffer key = {.arena = arena};
    write_ports(&key, &type->interface.inputs);
    write_ports(&key, &type->interface.outputs);
    for (size_t i = 0; i < type->port_parameters.count; i++)
        devs_write_format(&key, "%s\n", type->port_parameters.items[i]);
    return devs_buffer_text(&key);
}

/* The lasting type that is `base` with the ports of `draft`. */
static devs_type *intern(const devs_type *base, const devs_type *draft, devs_arena *scratch)
{
    devs_derivation *self = base->derivation;
    const char *key = key_of_ports(scratch, draft);
    devs_type *type = devs_types_find(&self->by_ports, key);
    if (type || !devs_ok(scratch->error))
        return type;

    type = DEVS_NEW(self->arena, devs_type, 1);
    key = devs_copy_text(self->arena, key);
    if (!type || !key)
        return NULL;

    *type = *base;
    for (size_t i = 0; i < draft->port_parameters.count; i++) {
        const char *name = devs_copy_text(self->arena, draft->port_parameters.items[i]);
        if (!name || !DEVS_APPEND(self->arena, &type->port_parameters, name))
            return NULL;
    }
    return copy_interface(self->arena, &draft->interface, &type->interface) &&
                   devs_types_append(self->arena, &self->by_ports, key, type)
               ? type
               : NULL;
}

static devs_type *derive(const devs_registry *registry, const devs_type *base, const devs_definition *leaf,
                         const char *path, bool *reads_path, devs_arena *scratch)
{
    stand_in *self = DEVS_NEW(scratch, stand_in, 1);
    if (!self || !copy_interface(scratch, &base->interface, &self->type.interface))
        return NULL;

    self->type.name = base->name;
    self->type.is_being_derived = true;
    self->definition = *leaf;
    self->component = (devs_component){.definition = &self->definition, .path = path};
    self->world = (devs_world){.arena = scratch, .error = scratch->error, .registry = registry};
    self->model = (devs_model){.type = &self->type, .world = &self->world, .component = &self->component};

    devs_model_begin_start(&self->model);
    base->derivation->derive(&self->model, base->found);
    if (!devs_model_end_derivation(&self->model))
        return NULL;
    *reads_path = self->world.path_was_read;
    if (base->derivation->counts_as_read)
        self->type.port_parameters = self->world.startup.asked;
    return intern(base, &self->type, scratch);
}

static bool remember(devs_derivation *self, const char *key, devs_type *type)
{
    if (self->cache_size > LARGEST_CACHE) {
        devs_arena_reset(self->cache);
        self->by_parameters = (devs_types){0};
        self->cache_size = 0;
    }

    self->cache_size += strlen(key) + sizeof(devs_named_type);
    key = devs_copy_text(self->cache, key);
    return key && devs_types_append(self->cache, &self->by_parameters, key, type);
}

const devs_type *devs_derive_type(const devs_registry *registry, const devs_type *base,
                                  const devs_definition *leaf, const char *path, devs_error *error)
{
    devs_arena scratch = {.error = error, .is_small = true};
    const char *key = key_of_parameters(&scratch, &leaf->parameters);
    devs_type *type = devs_ok(error) ? devs_types_find(&base->derivation->by_parameters, key) : NULL;

    /* Ports that may depend on the path are kept for that path alone. */
    const char *own_key = type || !devs_ok(error) ? NULL : devs_format(&scratch, "%s%s", path, key);
    if (own_key)
        type = devs_types_find(&base->derivation->by_parameters, own_key);
    if (own_key && !type) {
        bool reads_path = false;
        type = derive(registry, base, leaf, path, &reads_path, &scratch);
        type = type && remember(base->derivation, reads_path ? own_key : key, type) ? type : NULL;
    }
    devs_arena_release(&scratch);
    return type;
}
