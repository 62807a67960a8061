#include "bus/controller/roster.h"

bool devs_roster_init(devs_roster *roster, devs_arena *arena, const devs_scenario *scenario)
{
    size_t count = scenario->federates.count;
    *roster = (devs_roster){
        .arena = arena,
        .topology = {scenario, DEVS_NEW(arena, const devs_interface *, scenario->leaves.count),
                     DEVS_NEW(arena, devs_abilities, count),
                     devs_has_executive(&scenario->leaves) ? DEVS_NEW(arena, devs_structure, 1) : NULL},
        .entries = DEVS_NEW(arena, devs_roster_entry, count),
        .counts[DEVS_ABSENT] = count,
    };
    if (!devs_ok(arena->error))
        return false;

    for (uint32_t i = 0; i < count; i++)
        roster->entries[i] = (devs_roster_entry){.federate = i, .types.arena = arena, .latency = DEVS_NEVER};
    for (uint32_t i = 0; i < scenario->leaves.count; i++) {
        devs_component *leaf = scenario->leaves.items[i];
        devs_roster_entry *entry = &roster->entries[leaf->federate];
        if (!DEVS_APPEND(arena, &entry->leaves, leaf) ||
            (devs_precision_concerns(&scenario->precision, leaf) && !DEVS_APPEND(arena, &entry->watched, i)))
            return false;
    }
    return true;
}

void devs_roster_set_state(devs_roster *roster, devs_roster_entry *entry, devs_join_state state)
{
    roster->counts[entry->state]--;
    roster->counts[state]++;
    entry->state = state;
}

bool devs_roster_are_all(const devs_roster *roster, devs_join_state state)
{
    return roster->counts[state] == devs_federate_count(&roster->topology);
}

/* The first of `ports` that `others` lacks, or has with another kind. NULL if there is none. */
static const devs_port *find_unmatched(const devs_ports *ports, const devs_ports *others)
{
    for (size_t i = 0; i < ports->count; i++) {
        const devs_port *port = &ports->items[i];
        int match = devs_find_port(others, port->name);
        if (match < 0 ||
            (port->typed && others->items[match].typed && port->kind != others->items[match].kind))
            return port;
    }
    return NULL;
}

/* A federate that speaks the protocol by itself reports its own ports, even for an external model. */
static bool check_declared(const devs_roster *roster, const devs_component *leaf, const char *direction,
                           const devs_ports *declared, const devs_ports *reported)
{
    const devs_port *port = find_unmatched(declared, reported);
    port = port ? port : find_unmatched(reported, declared);
    return !port || DEVS_REFUSE(roster->arena->error, leaf->definition->origin,
                                "the scenario and federate %s disagree on the %s \"%s\" of %s",
                                roster->topology.scenario->federates.items[leaf->federate].key, direction,
                                port->name, leaf->path);
}

bool devs_roster_take_ports(devs_roster *roster, devs_roster_entry *entry, const devs_frame *frame)
{
    if (frame->ports.count != entry->leaves.count)
        return devs_protocol_error(&roster->topology, entry->federate, "ports for the wrong number of models",
                                   roster->arena->error);

    for (size_t i = 0; i < entry->leaves.count; i++) {
        const devs_component *leaf = entry->leaves.items[i];
        const devs_interface *declared = leaf->definition->ports;
        const devs_interface *reported = devs_frame_interface(frame, i, roster->arena, leaf->path);
        roster->topology.interfaces[leaf->rank] = reported;
        if (declared && reported &&
            check_declared(roster, leaf, "input", &declared->inputs, &reported->inputs))
            check_declared(roster, leaf, "output", &declared->outputs, &reported->outputs);
    }
    devs_roster_set_state(roster, entry, DEVS_READY);
    return devs_ok(roster->arena->error);
}
