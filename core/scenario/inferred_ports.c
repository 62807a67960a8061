#include "core/scenario/inferred_ports.h"

#include "core/scenario/plan.h"

typedef struct inference {
    devs_arena *arena;
    devs_interface **inferred; /* by rank; NULL for a leaf whose ports are known */
} inference;

static bool note_port(const inference *self, const devs_component *model, const char *name, bool is_input)
{
    devs_interface *interface = model && model->definition->type ? self->inferred[model->rank] : NULL;
    if (!interface)
        return true;

    devs_ports *ports = is_input ? &interface->inputs : &interface->outputs;
    return devs_find_port(ports, name) >= 0 ||
           devs_append_port(self->arena, ports, (devs_port){.name = name});
}

static bool visit(const inference *self, const devs_component *parent)
{
    const devs_composition *inside = parent->definition->inside;
    for (size_t i = 0; inside && i < parent->children->count; i++)
        if (!visit(self, parent->children->items[i]))
            return false;

    for (size_t i = 0; inside && i < inside->edges.count; i++) {
        const devs_edge *edge = &inside->edges.items[i];
        if (!note_port(self, devs_child_at(parent, edge->source), edge->coupling->source.port, false) ||
            !note_port(self, devs_child_at(parent, edge->target), edge->coupling->target.port, true))
            return false;
    }
    return true;
}

bool devs_infer_ports(const devs_scenario *scenario, const devs_interface **interfaces)
{
    inference self = {scenario->arena, DEVS_NEW(scenario->arena, devs_interface *, scenario->leaves.count)};
    for (size_t i = 0; self.inferred && i < scenario->leaves.count; i++)
        if (!interfaces[i])
            interfaces[i] = self.inferred[i] = DEVS_NEW(self.arena, devs_interface, 1);
    return self.inferred && devs_ok(self.arena->error) && visit(&self, scenario->top);
}
