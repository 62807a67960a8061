/* The public calls with which a program receives, sends and reports. */
#include "core/base/json.h"
#include "core/control/literal.h"
#include "run/client/misuse.h"
#include "run/client/served.h"

/* -1 after a misuse. */
static int find_port(devs_federate *client, const char *call, const char *name, bool is_input)
{
    const devs_model *model = client->selected->model;
    const devs_interface *ports = &model->type->interface;
    int port = name ? devs_find_port(is_input ? &ports->inputs : &ports->outputs, name) : -1;
    if (port >= 0)
        return port;

    devs_error refusal = {0};
    devs_refuse_port(ports, is_input, name ? name : "", devs_path(model), DEVS_NOWHERE, &refusal);
    devs_client_misuse(client, call, "%s", refusal.message);
    return -1;
}

const char *devs_federate_receive(devs_federate *federate, devs_value *value)
{
    if (!devs_client_is_usable(federate, __func__))
        return NULL;

    devs_served *served = federate->selected;
    served->receives = true;
    if (served->has_discarded) {
        devs_client_misuse(federate, __func__,
                           "inputs were discarded, since %d MiB of them came before the first receive; "
                           "receive in the first step to keep them all",
                           DEVS_MOST_UNTAKEN_MEBIBYTES);
        return NULL;
    }

    devs_arena_reset(&federate->scratch);
    const devs_kept_input *input = devs_served_take(served);
    if (input && value)
        *value = input->value.value;
    return input ? served->model->type->interface.inputs.items[input->port].name : NULL;
}

const char *devs_federate_sender(devs_federate *federate)
{
    const devs_kept_input *input =
        devs_client_is_usable(federate, __func__) ? federate->selected->taken : NULL;
    return input ? input->sender.value.text : "";
}

/* NULL if there is none. */
static const devs_value *find_latest(devs_federate *client, const char *call, const char *name)
{
    if (!devs_client_is_usable(client, call))
        return NULL;

    devs_served *served = client->selected;
    if (!name)
        return served->taken ? &served->taken->value.value : NULL;

    int port = find_port(client, call, name, true);
    return port >= 0 && served->has_requested && served->latest[port].has_come
               ? &served->latest[port].value.value
               : NULL;
}

devs_value devs_federate_latest(devs_federate *federate, const char *port, devs_value fallback)
{
    const devs_value *value = find_latest(federate, __func__, port);
    return value ? *value : fallback;
}

double devs_federate_latest_real(devs_federate *federate, const char *port, double fallback)
{
    const devs_value *value = find_latest(federate, __func__, port);
    if (value && (value->kind == DEVS_REAL || value->kind == DEVS_INTEGER))
        return devs_number(*value);
    if (value)
        devs_client_misuse(federate, __func__, "the value is %s, and not a number",
                           devs_kind_name(value->kind));
    return fallback;
}

const char *devs_federate_latest_json(devs_federate *federate, const char *port)
{
    const devs_value *value = find_latest(federate, __func__, port);
    if (!value)
        return NULL;

    devs_buffer json = {.arena = &federate->scratch};
    devs_write_python_json(&json, *value);
    return devs_buffer_text(&json);
}

static bool check_value(devs_federate *client, const char *call, devs_value value)
{
    const char *fault = devs_is_scalar(value) ? NULL : devs_value_fault(value);
    return !fault || devs_client_misuse(client, call, "the value is %s", fault);
}

/* Many languages have one kind of number, and in others a sum of no reals is the integer 0. */
static devs_value convert_number(devs_value value, devs_kind wanted)
{
    const double exact = 0x1p53;
    double number = devs_number(value);
    if (wanted == DEVS_REAL && value.kind == DEVS_INTEGER && fabs(number) < exact)
        return devs_real(number);
    if (wanted == DEVS_INTEGER && value.kind == DEVS_REAL && fabs(number) < exact && number == floor(number))
        return devs_integer((int64_t)number);
    return value;
}

static bool may_send(devs_federate *client, const char *call)
{
    if (!devs_client_is_usable(client, call))
        return false;
    if (client->has_ended)
        return devs_client_misuse(client, call, "the run has ended");
    return client->selected == client->stepping ||
           devs_client_misuse(client, call, "this is a step of %s, and only that model may send",
                              devs_path(client->stepping->model));
}

static bool send_value(devs_federate *client, const char *call, const char *name, devs_value value)
{
    int position = may_send(client, call) ? find_port(client, call, name, false) : -1;
    if (position < 0 || !check_value(client, call, value))
        return false;

    devs_model *model = client->selected->model;
    const devs_port *port = &model->type->interface.outputs.items[position];
    if (port->typed)
        value = convert_number(value, port->kind);
    if (port->typed && value.kind != port->kind)
        return devs_client_misuse(client, call, "the port \"%s\" takes %s values, and was given %s", name,
                                  devs_kind_name(port->kind), devs_kind_name(value.kind));
    devs_send(model, position, value);
    return devs_ok(&client->error);
}

static devs_kept_statistic *find_statistic(devs_served *served, const char *name)
{
    devs_arena *arena = &served->client->arena;
    size_t position = devs_index_find(&served->statistic_index, DEVS_NAMES(&served->statistics, name), name);
    if (position != DEVS_NOT_FOUND)
        return &served->statistics.items[position];

    devs_kept_statistic statistic = {.name = devs_copy_text(arena, name)};
    return statistic.name && DEVS_APPEND(arena, &served->statistics, statistic) &&
                   devs_index_update(arena, &served->statistic_index, DEVS_NAMES(&served->statistics, name))
               ? &served->statistics.items[served->statistics.count - 1]
               : NULL;
}

static bool report_value(devs_federate *client, const char *call, const char *name, devs_value value)
{
    if (!devs_client_is_usable(client, call) || !check_value(client, call, value))
        return false;
    if (client->state == DEVS_CLIENT_LEFT)
        return devs_client_misuse(client, call, "the program has left");
    if (!name || !*name || !devs_is_utf8(name))
        return devs_client_misuse(client, call, "a statistic needs a name in UTF-8");

    devs_kept_statistic *statistic = find_statistic(client->selected, name);
    return statistic && devs_slot_store(&client->arena, &statistic->value, value);
}

typedef bool value_taker(devs_federate *client, const char *call, const char *name, devs_value value);

static devs_status give(devs_federate *client, const char *call, value_taker *take, const char *name,
                        devs_value value)
{
    return take(client, call, name, value) ? DEVS_OK : devs_client_refusal(client);
}

static devs_status give_json(devs_federate *client, const char *call, value_taker *take, const char *name,
                             const char *json)
{
    devs_error error = {0};
    devs_arena arena = {.error = &error, .is_small = true};
    devs_value value;
    bool is_taken = devs_parse_literal(&arena, json ? json : "null", DEVS_NOWHERE, &value)
                        ? take(client, call, name, value)
                        : devs_client_misuse(client, call, "%s", error.message);
    devs_arena_release(&arena);
    return is_taken ? DEVS_OK : devs_client_refusal(client);
}

devs_status devs_federate_send(devs_federate *federate, const char *port, devs_value value)
{
    return give(federate, __func__, send_value, port, value);
}

devs_status devs_federate_send_real(devs_federate *federate, const char *port, double value)
{
    return give(federate, __func__, send_value, port, devs_real(value));
}

devs_status devs_federate_send_json(devs_federate *federate, const char *port, const char *value)
{
    return give_json(federate, __func__, send_value, port, value);
}

devs_status devs_federate_report(devs_federate *federate, const char *name, devs_value value)
{
    return give(federate, __func__, report_value, name, value);
}

devs_status devs_federate_report_real(devs_federate *federate, const char *name, double value)
{
    return give(federate, __func__, report_value, name, devs_real(value));
}

devs_status devs_federate_report_json(devs_federate *federate, const char *name, const char *value)
{
    return give_json(federate, __func__, report_value, name, value);
}
