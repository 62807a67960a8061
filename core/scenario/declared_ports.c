#include "core/scenario/declared_ports.h"

#include "core/model/external.h"

#include <string.h>

static bool read_text(devs_arena *arena, const char *text, const char *key, devs_origin origin,
                      devs_ports *ports)
{
    if (devs_parse_ports(arena, text, key, ports))
        return true;
    devs_error_prefix(arena->error, origin, "%s", "");
    return false;
}

/* YAML reads an unquoted "in: real" as a mapping. */
static bool read_mapping(devs_arena *arena, const devs_item *item, const char *key, devs_ports *ports)
{
    for (size_t i = 0; i < item->entries.count; i++) {
        const devs_entry *port = &item->entries.items[i];
        const char *kind = "";
        if (port->item->shape != DEVS_EMPTY &&
            !devs_read_text(port->item, "a port's kind", &kind, arena->error))
            return false;
        if (!devs_add_port(arena, ports, port->key, kind, key)) {
            devs_error_prefix(arena->error, port->origin, "%s", "");
            return false;
        }
    }
    return true;
}

static bool read_list(devs_arena *arena, const devs_item *item, const char *key, devs_ports *ports)
{
    if (!item || item->shape == DEVS_EMPTY)
        return true;
    if (item->shape == DEVS_SCALAR)
        return read_text(arena, item->text, key, item->origin, ports);
    if (item->shape == DEVS_MAPPING)
        return read_mapping(arena, item, key, ports);

    for (size_t i = 0; i < item->entries.count; i++) {
        const devs_item *port = item->entries.items[i].item;
        if (port->shape != DEVS_SCALAR && port->shape != DEVS_MAPPING)
            return DEVS_REFUSE(arena->error, port->origin, "%s must list ports, such as [in, ready: bool]",
                               key);
        if (!read_list(arena, port, key, ports))
            return false;
    }
    return true;
}

bool devs_read_declared_ports(devs_definition *leaf, const devs_item *model, bool has_libraries)
{
    const devs_item *inputs = devs_find_item(model, "inputs");
    const devs_item *outputs = devs_find_item(model, "outputs");
    bool is_external = strcmp(leaf->type, DEVS_EXTERNAL_TYPE) == 0;
    if (!inputs && !outputs && (!is_external || has_libraries))
        return true;
    if (!is_external)
        return DEVS_REFUSE(leaf->arena->error, (inputs ? inputs : outputs)->origin,
                           "only the type \"external\" takes \"%s\", and this model's type is \"%s\"",
                           inputs ? "inputs" : "outputs", leaf->type);

    devs_interface *ports = DEVS_NEW(leaf->arena, devs_interface, 1);
    leaf->ports = ports;
    return ports && read_list(leaf->arena, inputs, "inputs", &ports->inputs) &&
           read_list(leaf->arena, outputs, "outputs", &ports->outputs);
}
