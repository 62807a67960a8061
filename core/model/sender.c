#include "core/model/sender.h"

#include <string.h>

const char DEVS_UNKNOWN_SENDER[] = "";

const char *devs_known_sender(const devs_model *model)
{
    const devs_world *world = model->world;
    const devs_model_call *call = &world->call;
    const char *path = NULL;
    if (world->state != DEVS_WORLD_SIMULATING || call->model != model)
        return "";

    if (call->actor)
        path = call->actor->sender.path;
    else if (call->sender.path || call->stepping != model)
        path = devs_world_sender(world).path;
    if (path == DEVS_UNKNOWN_SENDER)
        return NULL;
    return path ? path : "";
}

const char *devs_sender(const devs_model *model)
{
    const char *path = devs_known_sender(model);
    if (!path)
        devs_model_blame(
            model, DEVS_FAILED,
            "it asked who sent an input, and a controller or journal of release 1.0 does not say");
    return path ? path : "";
}

bool devs_copy_sender(devs_arena *arena, devs_kept_sender *kept, const char *path)
{
    size_t size = strlen(path) + 1;
    char *copy = devs_borrow(arena, size);
    if (copy)
        memcpy(copy, path, size);
    devs_give_back(arena, kept->copy);
    *kept = (devs_kept_sender){copy, copy};
    return copy != NULL;
}
