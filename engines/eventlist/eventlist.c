#include "engines/eventlist/eventlist.h"

#include "core/agenda.h"

typedef struct atomic {
    devs_ticket ticket;
    devs_model *model;
    const devs_wire *wires;
} atomic;

struct devs_eventlist {
    devs_network network;
    devs_agenda agenda;
};

/* Asks for the time advance after a transition. */
static bool schedule(devs_eventlist *engine, devs_model *model)
{
    double (*advance)(const void *) = model->type->atomic.advance;
    devs_time due = DEVS_TIME_NEVER;
    if (!devs_ok(model->world->error) ||
        (advance && !devs_model_due(model, advance(model->state), "its time advance", &due)))
        return false;

    atomic *self = model->engine;
    devs_agenda_set(&engine->agenda, &self->ticket, (devs_moment){due, model->rank});
    return true;
}

bool devs_eventlist_input(devs_eventlist *engine, devs_model *model, uint32_t port, devs_value value)
{
    const devs_atomic_type *type = &model->type->atomic;
    if (!devs_model_begin_input(model, port, value))
        return false;

    model->keeps_schedule = !type->external;
    if (type->external)
        type->external(model, model->state, (int)port, value);
    model->last_transition = model->world->now;
    return model->keeps_schedule ? devs_ok(model->world->error) : schedule(engine, model);
}

static bool deliver(devs_eventlist *engine, const atomic *sender)
{
    const devs_network *network = &engine->network;
    const devs_world *world = network->world;
    if (devs_outbox_leaves(world, sender->wires) && !network->announce(network->context, sender->model))
        return false;

    for (size_t i = 0; i < world->outbox.count; i++) {
        const devs_sending *sending = &world->outbox.items[i];
        const devs_wire *wire = &sender->wires[sending->port];
        for (size_t j = 0; j < wire->count; j++)
            if (!devs_eventlist_input(engine, wire->targets[j].model, wire->targets[j].port,
                                      sending->slot.value))
                return false;
    }
    return true;
}

static bool step(devs_eventlist *engine, const atomic *self, devs_time time)
{
    devs_model *model = self->model;
    const devs_atomic_type *type = &model->type->atomic;
    if (!devs_model_begin_step(model, time))
        return false;

    if (type->output)
        type->output(model, model->state);
    model->world->sender = NULL;
    if (type->internal && devs_ok(model->world->error))
        type->internal(model, model->state);
    model->last_transition = time;

    return schedule(engine, model) && deliver(engine, self);
}

devs_moment devs_eventlist_next(const devs_eventlist *engine)
{
    return devs_agenda_next(&engine->agenda);
}

bool devs_eventlist_run(devs_eventlist *engine)
{
    for (;;) {
        devs_moment next = devs_eventlist_next(engine);
        if (!devs_world_allows(engine->network.world, next))
            return true;
        if (!step(engine, devs_agenda_first(&engine->agenda), next.time))
            return false;
    }
}

static bool start(devs_eventlist *engine, devs_model *model)
{
    const devs_atomic_type *type = &model->type->atomic;
    atomic *self = DEVS_NEW(model->world->arena, atomic, 1);
    if (!self)
        return false;

    *self = (atomic){.model = model, .wires = engine->network.wires[model->rank]};
    model->engine = self;
    return devs_model_start(model, type->state_size, type->start) && schedule(engine, model);
}

devs_eventlist *devs_eventlist_new(const devs_network *network)
{
    devs_arena *arena = network->world->arena;
    devs_eventlist *engine = DEVS_NEW(arena, devs_eventlist, 1);
    if (!engine || !devs_agenda_reserve(arena, &engine->agenda, network->count))
        return NULL;

    engine->network = *network;
    for (size_t i = 0; i < network->count; i++)
        if (!start(engine, network->models[i]))
            return NULL;
    return engine;
}
