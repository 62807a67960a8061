#include "bus/roster.h"

#include "bus/member.h"
#include "core/hint.h"
#include "proto/setup.h"

#include <string.h>

enum { MOST_NAMES_LISTED = 20 };

bool devs_roster_init(devs_roster *roster, devs_arena *arena, const devs_scenario *scenario)
{
    size_t count = scenario->federates.count;
    *roster = (devs_roster){
        .arena = arena,
        .federation = {scenario, DEVS_NEW(arena, const devs_interface *, scenario->leaves.count),
                       DEVS_NEW(arena, devs_abilities, count)},
        .seats = DEVS_NEW(arena, devs_seat, count),
    };
    if (!devs_ok(arena->error) || !DEVS_RESERVE(arena, &roster->joined, count))
        return false;

    for (uint32_t i = 0; i < count; i++)
        roster->seats[i].federate = i;
    for (size_t i = 0; i < scenario->leaves.count; i++)
        if (!DEVS_APPEND(arena, &roster->seats[scenario->leaves.items[i]->federate].leaves,
                         scenario->leaves.items[i]))
            return false;
    return true;
}

static int compare_peer(const void *peer, const void *seat)
{
    const devs_peer *a = peer;
    const devs_peer *b = &(*(devs_seat *const *)seat)->peer;
    return a->size != b->size ? DEVS_COMPARE(a->size, b->size) : memcmp(a->bytes, b->bytes, a->size);
}

static size_t position_of(const devs_roster *roster, const devs_peer *peer)
{
    return devs_lower_bound(peer, roster->joined.items, roster->joined.count, sizeof(devs_seat *),
                            compare_peer);
}

devs_seat *devs_roster_find(const devs_roster *roster, const devs_peer *peer)
{
    if (peer->has_channel)
        return roster->seats[peer->channel].peer.has_channel ? &roster->seats[peer->channel] : NULL;

    size_t position = position_of(roster, peer);
    bool found = position < roster->joined.count && compare_peer(peer, &roster->joined.items[position]) == 0;
    return found ? roster->joined.items[position] : NULL;
}

static devs_seat *find_named(const devs_roster *roster, const char *name, devs_error *refusal)
{
    const devs_federation *federation = &roster->federation;
    for (uint32_t i = 0; i < devs_federate_count(federation); i++)
        if (strcmp(devs_federate_name(federation, i), name) == 0)
            return &roster->seats[i];

    devs_hint hint = {.wanted = name};
    for (uint32_t i = 0; i < devs_federate_count(federation); i++)
        devs_hint_offer(&hint, devs_federate_name(federation, i));
    devs_error_set(refusal, DEVS_INVALID, DEVS_NOWHERE, "the scenario has no federate \"%.200s\"%s", name,
                   devs_hint_text(&hint));
    return NULL;
}

devs_seat *devs_roster_admit(devs_roster *roster, const devs_peer *peer, const Devsbus__Join *join,
                             devs_error *refusal)
{
    if (join->version != DEVS_PROTOCOL_VERSION) {
        devs_error_set(refusal, DEVS_INVALID, DEVS_NOWHERE,
                       "the federate speaks protocol version %u, and the controller speaks version %d",
                       join->version, DEVS_PROTOCOL_VERSION);
        return NULL;
    }

    devs_seat *seat = find_named(roster, join->name, refusal);
    if (seat && seat->standing != DEVS_ABSENT)
        devs_error_set(refusal, DEVS_INVALID, DEVS_NOWHERE, "a federate named %s has already joined",
                       join->name);
    if (!seat || !devs_ok(refusal))
        return NULL;

    seat->standing = DEVS_ASSIGNED;
    seat->peer = *peer;
    roster->federation.abilities[seat->federate] = (devs_abilities){join->routes, join->horizons};

    size_t position = position_of(roster, peer);
    devs_seat **place = &roster->joined.items[position];
    memmove(place + 1, place, (roster->joined.count++ - position) * sizeof(devs_seat *));
    *place = seat;
    return seat;
}

bool devs_roster_take_ports(devs_roster *roster, devs_seat *seat, const Devsbus__Ports *ports)
{
    if (ports->n_models != seat->leaves.count)
        return devs_protocol_error(&roster->federation, seat->federate,
                                   "ports for the wrong number of models", roster->arena->error);

    for (size_t i = 0; i < seat->leaves.count; i++) {
        const devs_component *leaf = seat->leaves.items[i];
        roster->federation.interfaces[leaf->rank] =
            devs_decode_interface(roster->arena, ports->models[i], leaf->path);
    }
    seat->peer.has_channel = ports->memory && seat->offered_memory;
    seat->peer.channel = seat->federate;
    seat->standing = DEVS_READY;
    return devs_ok(roster->arena->error);
}

size_t devs_roster_list_behind(const devs_roster *roster, devs_standing standing, devs_buffer *names)
{
    size_t count = 0;
    names->count = 0;
    for (uint32_t i = 0; i < devs_federate_count(&roster->federation); i++)
        if (roster->seats[i].standing < standing && count++ < MOST_NAMES_LISTED)
            devs_write_format(names, "%s%s", count > 1 ? ", " : "",
                              devs_federate_name(&roster->federation, i));
    if (count > MOST_NAMES_LISTED)
        devs_write_format(names, " and %zu more", count - MOST_NAMES_LISTED);
    return count;
}
