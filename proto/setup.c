#include "proto/setup.h"

#include "proto/structure.h"

Devsbus__Ports *devs_encode_ports(devs_arena *arena, const devs_ports_message *ports)
{
    Devsbus__Ports *message = devs_new_message(arena, &devsbus__ports__descriptor);
    Devsbus__Interface **models = DEVS_NEW(arena, Devsbus__Interface *, ports->count);
    if (!message || !models)
        return NULL;

    for (size_t i = 0; i < ports->count; i++)
        models[i] = devs_encode_interface(arena, ports->interfaces[i]);
    message->models = models;
    message->n_models = ports->count;
    message->memory = ports->memory;
    return message;
}

Devsbus__Start *devs_encode_start(devs_arena *arena, const devs_start *start)
{
    Devsbus__Start *message = devs_new_message(arena, &devsbus__start__descriptor);
    Devsbus__Route **routes = devs_new_messages(arena, &devsbus__route__descriptor, start->routes.count);
    Devsbus__Export **exports = devs_new_messages(arena, &devsbus__export__descriptor, start->exports.count);
    if (!message || !routes || !exports)
        return NULL;

    for (size_t i = 0; i < start->routes.count; i++) {
        const devs_route *route = &start->routes.items[i];
        routes[i]->sender = route->sender;
        routes[i]->output = route->output;
        routes[i]->receiver = route->receiver;
        routes[i]->input = route->input;
        routes[i]->delay = route->delay;
    }
    for (size_t i = 0; i < start->exports.count; i++) {
        exports[i]->model = start->exports.items[i].leaf;
        exports[i]->port = start->exports.items[i].output;
        exports[i]->lookahead = start->exports.items[i].lookahead;
    }

    message->routes = routes;
    message->n_routes = start->routes.count;
    message->exports = exports;
    message->n_exports = start->exports.count;
    message->trace = start->trace;
    message->horizons = start->horizons;
    message->senders = start->senders;
    message->arrival_rank = start->arrival_rank;
    message->volatile_models = start->volatiles.items;
    message->n_volatile_models = start->volatiles.count;
    message->edits = devs_encode_edits(arena, &start->edits);
    message->n_edits = start->edits.count;
    return message;
}

bool devs_decode_start(devs_arena *arena, const Devsbus__Start *message, devs_start *start)
{
    *start =
        (devs_start){.trace = message->trace,
                     .horizons = message->horizons,
                     .senders = message->senders,
                     .arrival_rank = message->arrival_rank,
                     .volatiles = {.items = message->volatile_models, .count = message->n_volatile_models}};
    start->edits = devs_decode_edits(arena, message->edits, message->n_edits);
    const char *wrong = devs_edits_fault(&start->edits);
    if (wrong)
        return DEVS_FAIL(arena->error, "protocol error: the controller sent %s", wrong);

    bool negative = false;
    for (size_t i = 0; i < message->n_routes; i++) {
        const Devsbus__Route *route = message->routes[i];
        negative |= route->delay < 0;
        if (!DEVS_APPEND(
                arena, &start->routes,
                ((devs_route){route->sender, route->output, route->receiver, route->input, route->delay})))
            return false;
    }
    for (size_t i = 0; i < message->n_exports; i++) {
        const Devsbus__Export *export = message->exports[i];
        negative |= export->lookahead < 0;
        if (!DEVS_APPEND(arena, &start->exports,
                         ((devs_export){export->model, export->port, export->lookahead})))
            return false;
    }
    return !negative || DEVS_FAIL(arena->error, "protocol error: a delay is negative");
}

static Devsbus__Statistic **encode_statistics(devs_arena *arena, const devs_statistics *statistics)
{
    Devsbus__Statistic **messages =
        devs_new_messages(arena, &devsbus__statistic__descriptor, statistics->count);
    for (size_t i = 0; messages && i < statistics->count; i++) {
        const devs_statistic *statistic = &statistics->items[i];
        messages[i]->model = statistic->leaf;
        messages[i]->path = devs_unconst(statistic->path);
        messages[i]->name = devs_unconst(statistic->name);
        devs_encode_value(arena, statistic->value, &messages[i]->value, &messages[i]->record);
    }
    return messages;
}

Devsbus__Results *devs_encode_results(devs_arena *arena, const devs_results_message *results)
{
    Devsbus__Results *message = devs_new_message(arena, &devsbus__results__descriptor);
    if (message) {
        message->statistics = encode_statistics(arena, &results->statistics);
        message->n_statistics = results->statistics.count;
        message->looping = encode_statistics(arena, &results->looping);
        message->n_looping = results->looping.count;
        message->warnings = (char **)(void *)results->warnings.items;
        message->n_warnings = results->warnings.count;
    }
    return message;
}

static devs_statistics decode_statistics(devs_arena *arena, Devsbus__Statistic *const *messages, size_t count)
{
    devs_statistic *items = DEVS_NEW(arena, devs_statistic, count);
    for (size_t i = 0; items && i < count; i++)
        items[i] =
            (devs_statistic){.leaf = messages[i]->model,
                             .path = messages[i]->path,
                             .name = messages[i]->name,
                             .value = devs_decode_value(arena, messages[i]->value, messages[i]->record)};
    return (devs_statistics){.items = items, .count = count};
}

const devs_results_message *devs_decode_results(devs_arena *arena, const Devsbus__Results *message)
{
    devs_results_message *results = message ? DEVS_NEW(arena, devs_results_message, 1) : NULL;
    if (results) {
        results->statistics = decode_statistics(arena, message->statistics, message->n_statistics);
        results->looping = decode_statistics(arena, message->looping, message->n_looping);
        results->warnings =
            (devs_texts){.items = (const char **)(void *)message->warnings, .count = message->n_warnings};
    }
    return results;
}
