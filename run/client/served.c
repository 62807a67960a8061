#include "run/client/served.h"

#include "converters/foreign/lead.h"
#include "federate/node/node.h"
#include "models/stock.h"

static void *open_model(devs_model *model, void *found)
{
    devs_federate *client = found;
    devs_arena *arena = &client->arena;
    devs_served *served = DEVS_NEW(arena, devs_served, 1);
    if (!served)
        return NULL;

    *served = (devs_served){
        .external.was_read = DEVS_NEW(arena, bool, model->component->definition->parameters.count),
        .client = client,
        .model = model,
        .index = client->served.count,
        .requested_tick = DEVS_UNSCHEDULED,
        .latest = DEVS_NEW(arena, devs_latest_input, model->type->interface.inputs.count)};
    devs_accept_all_parameters(model);
    devs_schedule(model, 0);
    return DEVS_APPEND(arena, &client->served, served) ? served : NULL;
}

static void cancel_other_steps(const devs_served *served)
{
    const devs_federate *client = served->client;
    for (size_t i = 0; i < client->served.count; i++) {
        devs_model *other = client->served.items[i]->model;
        if (other != served->model) {
            other->due = DEVS_TIME_NEVER;
            devs_node_unschedule(client->node, other);
        }
    }
}

static void take_step(devs_model *model, void *simulator)
{
    devs_served *served = simulator;
    devs_federate *client = served->client;
    client->stepping = client->selected = served;
    devs_inversion_yield(&client->inversion);
    client->stepping = NULL;
    if (client->state == DEVS_CLIENT_LEFT)
        cancel_other_steps(served);
}

static size_t size_of(devs_value value)
{
    const size_t overhead = 128;
    return overhead + devs_value_size(value);
}

static void free_input(devs_arena *arena, devs_kept_input *input)
{
    if (!input)
        return;
    devs_slot_clear(arena, &input->value);
    devs_slot_clear(arena, &input->sender);
    devs_give_back(arena, input);
}

const devs_kept_input *devs_served_take(devs_served *served)
{
    devs_kept_input *input = served->first;
    if (!input || !served->has_requested)
        return NULL;

    free_input(&served->client->arena, served->taken);
    served->taken = input;
    served->first = input->next;
    served->waiting_bytes -= size_of(input->value.value);
    return input;
}

static void keep_input(devs_served *served, uint32_t port, devs_value value)
{
    devs_arena *arena = &served->client->arena;
    devs_kept_input *input = DEVS_BORROW(arena, devs_kept_input, 0);
    if (!input || !devs_slot_store(arena, &input->value, value) ||
        !devs_slot_store(arena, &input->sender, devs_text(devs_sender(served->model))))
        return;

    input->port = port;
    *(served->first ? &served->last->next : &served->first) = input;
    served->last = input;
    served->waiting_bytes += size_of(value);
}

static void discard_inputs(devs_served *served)
{
    while (devs_served_take(served))
        continue;
    free_input(&served->client->arena, served->taken);
    served->taken = NULL;
    served->has_discarded = true;
}

static void take_input(devs_model *model, void *simulator, int port, devs_value value)
{
    devs_served *served = simulator;
    if (served->client->state == DEVS_CLIENT_LEFT)
        return;

    if (served->waiting_bytes >> 20 >= DEVS_MOST_UNTAKEN_MEBIBYTES && served->has_requested &&
        !served->receives)
        discard_inputs(served);
    if (!served->has_discarded)
        keep_input(served, (uint32_t)port, value);

    served->latest[port].has_come = true;
    devs_slot_store(&served->client->arena, &served->latest[port].value, value);
    if (served->is_interruptible)
        devs_schedule(model, 0);
}

void devs_served_request(devs_served *served, double time, devs_time tick, bool is_interruptible)
{
    devs_model *model = served->model;
    bool has_held_inputs = !served->has_requested && served->first;
    served->has_requested = true;
    served->is_interruptible = is_interruptible;
    served->requested = time;
    served->requested_tick = tick;
    served->stays_on_tick = tick == devs_now_tick(model) && time > devs_now(model);
    devs_schedule_at_tick(model, has_held_inputs && is_interruptible ? 0 : tick);
}

/* A loop that waits until `now` has reached 3 * 0.1, which is above 0.3, would otherwise never end. */
double devs_served_now(const devs_served *served)
{
    bool is_on_tick = served->stays_on_tick && served->requested_tick == devs_now_tick(served->model);
    return is_on_tick ? served->requested : devs_now(served->model);
}

static void report(devs_model *model, const void *simulator)
{
    const devs_served *served = simulator;
    for (size_t i = 0; i < served->statistics.count; i++)
        devs_report(model, served->statistics.items[i].name, served->statistics.items[i].value.value);
}

void devs_served_warn_of_unread(const devs_served *served)
{
    const devs_entries *parameters = &served->model->component->definition->parameters;
    for (size_t i = 0; i < parameters->count; i++)
        if (!served->external.was_read[i])
            devs_warn(&served->client->error, parameters->items[i].origin,
                      "the program never read the parameter \"%s\" of %s", parameters->items[i].key,
                      devs_path(served->model));
}

static bool admit(void *context, devs_node *node, const devs_components *leaves)
{
    devs_federate *client = context;
    client->node = node;
    const devs_component *first = NULL;
    for (size_t i = 0; i < leaves->count; i++) {
        const devs_component *leaf = leaves->items[i];
        const devs_definition *definition = leaf->definition;
        if (!definition->ports && !devs_registry_find(&client->registry, definition->type))
            return DEVS_REFUSE(&client->error, definition->origin,
                               "%s has the type \"%s\", and a program runs only external and stock models; "
                               "place it on another federate",
                               leaf->path, definition->type);
        if (definition->ports && first && !client->serves_several)
            return DEVS_REFUSE(&client->error, definition->origin,
                               "%s and %s are both external, and the program serves one model; give each a "
                               "federate, or have the program join with the option \"several\"",
                               first->path, leaf->path);
        first = definition->ports && !first ? leaf : first;
    }
    return first || DEVS_REFUSE(&client->error, DEVS_NOWHERE,
                                "a program has joined, and none of its models has the type \"external\"");
}

static void before_wait(void *context)
{
    devs_inversion_check_time(&((devs_federate *)context)->inversion);
}

static void end(void *context)
{
    devs_federate *client = context;
    client->has_ended = true;
    if (client->state != DEVS_CLIENT_LEFT)
        devs_inversion_yield(&client->inversion);
}

static bool prepare_absent(devs_federate *client)
{
    devs_component *component = devs_component_new(&client->arena, "", DEVS_EXTERNAL_TYPE, DEVS_NOWHERE);
    client->selected = &client->absent.served;
    if (!component)
        return false;

    component->definition->ports = &client->absent.ports;
    client->absent.world =
        (devs_world){.arena = &client->arena, .error = &client->error, .registry = &client->registry};
    client->absent.served = (devs_served){.client = client, .model = &client->absent.model};
    client->absent.model = (devs_model){.state = &client->absent.served,
                                        .type = devs_external_type(&client->registry, component->definition),
                                        .world = &client->absent.world,
                                        .component = component};
    return devs_ok(&client->error);
}

bool devs_served_prepare(devs_federate *client)
{
    client->converter = (devs_converter_type){.name = DEVS_EXTERNAL_TYPE,
                                              .context = client,
                                              .open = open_model,
                                              .step = take_step,
                                              .input = take_input,
                                              .report = report};
    client->program =
        (devs_program){.admit = admit, .before_wait = before_wait, .end = end, .context = client};
    client->registry = (devs_registry){.arena = &client->arena, .external = &client->converter};
    devs_register_stock(&client->registry);
    devs_registry_mark_stock(&client->registry);
    return prepare_absent(client);
}
