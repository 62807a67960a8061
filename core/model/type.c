#include "core/model/type.h"

devs_type *devs_types_find(const devs_types *types, const char *name)
{
    size_t position = devs_index_find(&types->index, DEVS_NAMES(types, name), name);
    return position == DEVS_NOT_FOUND ? NULL : types->items[position].type;
}

bool devs_types_append(devs_arena *arena, devs_types *types, const char *name, devs_type *type)
{
    return DEVS_APPEND(arena, types, ((devs_named_type){name, type})) &&
           devs_index_update(arena, &types->index, DEVS_NAMES(types, name));
}
