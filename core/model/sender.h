/* Who sent the input that a model is taking. An input along a wire comes from the model that is stepping, so
 * the engines record nothing. The node names the sender of any other input, while it delivers that. */
#ifndef DEVS_CORE_MODEL_SENDER_H
#define DEVS_CORE_MODEL_SENDER_H

#include "core/model/inbox.h"
#include "core/model/model.h"

/* In place of a path: the controller is of a release that does not name senders. */
extern const char DEVS_UNKNOWN_SENDER[];

static inline devs_sender_path devs_input_sender(const devs_input *input)
{
    const char *path = input->sender_path;
    return (devs_sender_path){path ? path : "", input->sender_added && path && path != DEVS_UNKNOWN_SENDER};
}

/* Call it only while an input is being delivered. */
static inline devs_sender_path devs_world_sender(const devs_world *world)
{
    const devs_model *leaf = world->call.stepping;
    if (world->call.sender.path || !leaf)
        return world->call.sender;

    /* A devs_part starts with its model. */
    while (leaf->parent)
        leaf = (const devs_model *)leaf->parent;
    return (devs_sender_path){.path = leaf->component->path};
}

/* As devs_sender, but it returns NULL where that fails. */
const char *devs_known_sender(const devs_model *model);

bool devs_copy_sender(devs_arena *arena, devs_kept_sender *kept, const char *path);

/* Replaces what `kept` held. It starts zeroed. */
static inline bool devs_keep_sender(devs_arena *arena, devs_kept_sender *kept, devs_sender_path sender)
{
    kept->path = sender.path;
    return !sender.is_temporary || devs_copy_sender(arena, kept, sender.path);
}

#endif
