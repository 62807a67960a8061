#include "proto/turn.h"

#include "proto/setup.h"
#include "proto/structure.h"

static Devsbus__Grant *encode_grant(Devsbus__Grant *message, const devs_grant *grant)
{
    devsbus__grant__init(message);
    DEVS_SET_STAMP(message, grant->stamp);
    message->horizon_time = grant->horizon.time;
    message->horizon_rank = (int32_t)grant->horizon.rank;
    message->steps = grant->steps;
    message->bytes = grant->bytes;
    message->rows = grant->rows;
    return message;
}

static const devs_grant *decode_grant(devs_grant *grant, const Devsbus__Grant *message)
{
    *grant = (devs_grant){.stamp = DEVS_STAMP_OF(message),
                          .has_horizon = message->steps > 0,
                          .horizon = {message->horizon_time, message->horizon_rank},
                          .steps = message->steps,
                          .bytes = message->bytes,
                          .rows = message->rows};
    return grant;
}

Devsbus__Turn *devs_encode_turn(devs_encoded_turn *room, devs_arena *arena, const devs_turn *turn)
{
    Devsbus__Turn *message = &room->turn;
    devsbus__turn__init(message);
    Devsbus__Input **inputs = devs_new_messages(arena, &devsbus__input__descriptor, turn->count);
    if (!inputs)
        return NULL;

    for (size_t i = 0; i < turn->count; i++) {
        const devs_stamped_input *stamped = &turn->inputs[i];
        DEVS_SET_STAMP(inputs[i], stamped->stamp);
        inputs[i]->model = stamped->input.receiver;
        inputs[i]->port = stamped->input.port;
        devs_encode_value(arena, stamped->input.value, &inputs[i]->value, &inputs[i]->record);
        inputs[i]->delayed = stamped->delayed;
        if (stamped->delayed || stamped->names_sender) {
            inputs[i]->sender = stamped->input.sender;
            inputs[i]->sender_added = stamped->input.sender_added;
        }
        if (stamped->names_sender && stamped->input.sender_path)
            inputs[i]->sender_path = devs_unconst(stamped->input.sender_path);
        inputs[i]->added = stamped->input.receiver_added;
    }
    message->inputs = inputs;
    message->n_inputs = turn->count;
    message->grant = turn->grant ? encode_grant(&room->grant, turn->grant) : NULL;
    message->more = turn->more;
    message->change = turn->change ? devs_encode_change(arena, turn->change) : NULL;
    return message;
}

static void decode_input(devs_arena *arena, const Devsbus__Input *message, devs_stamped_input *stamped)
{
    stamped->stamp = DEVS_STAMP_OF(message);
    stamped->delayed = message->delayed;
    stamped->input.due = message->time;
    stamped->input.sender = message->sender;
    stamped->input.sender_added = message->sender_added;
    stamped->input.sender_path = *message->sender_path ? message->sender_path : NULL;
    stamped->input.receiver = message->model;
    stamped->input.receiver_added = message->added;
    stamped->input.port = message->port;
    stamped->input.value = devs_decode_value(arena, message->value, message->record);
}

devs_turn devs_decode_turn(devs_grant *room, devs_arena *arena, const Devsbus__Turn *message)
{
    devs_stamped_input *inputs =
        message->n_inputs ? DEVS_NEW(arena, devs_stamped_input, message->n_inputs) : NULL;
    for (size_t i = 0; inputs && i < message->n_inputs; i++)
        decode_input(arena, message->inputs[i], &inputs[i]);
    return (devs_turn){inputs, message->n_inputs, message->grant ? decode_grant(room, message->grant) : NULL,
                       message->more, message->change ? devs_decode_change(arena, message->change) : NULL};
}

static void encode_output(devs_arena *arena, const devs_output *output, Devsbus__Output *message)
{
    DEVS_SET_STAMP(message, output->stamp);
    message->model = output->leaf;
    message->added = output->added;
    message->port = output->port;
    devs_encode_value(arena, output->value, &message->value, &message->record);
    if (output->component_path) {
        message->component_path = devs_unconst(output->component_path);
        message->component_port = devs_unconst(output->component_port);
    }
}

static void decode_output(devs_arena *arena, const Devsbus__Output *message, devs_output *output)
{
    output->stamp = DEVS_STAMP_OF(message);
    output->leaf = message->model;
    output->added = message->added;
    output->port = message->port;
    output->value = devs_decode_value(arena, message->value, message->record);
    if (*message->component_path) {
        output->component_path = message->component_path;
        output->component_port = message->component_port;
    }
}

Devsbus__Output **devs_encode_outputs(devs_arena *arena, const devs_output *outputs, size_t count)
{
    Devsbus__Output **messages = count ? devs_new_messages(arena, &devsbus__output__descriptor, count) : NULL;
    for (size_t i = 0; messages && i < count; i++)
        encode_output(arena, &outputs[i], messages[i]);
    return messages;
}

const devs_output *devs_decode_outputs(devs_arena *arena, Devsbus__Output *const *messages, size_t count)
{
    devs_output *outputs = count ? DEVS_NEW(arena, devs_output, count) : NULL;
    for (size_t i = 0; outputs && i < count; i++)
        decode_output(arena, messages[i], &outputs[i]);
    return outputs;
}

static Devsbus__Done *encode_done(Devsbus__Done *message, const devs_done *done)
{
    devsbus__done__init(message);
    DEVS_SET_STAMP(message, done->stamp);
    message->next_time = done->next.time;
    message->next_rank = (int32_t)done->next.rank;
    message->transitions = done->transitions;
    return message;
}

static const devs_done *decode_done(devs_done *done, const Devsbus__Done *message)
{
    *done =
        (devs_done){DEVS_STAMP_OF(message), {message->next_time, message->next_rank}, message->transitions};
    return done;
}

Devsbus__Reply *devs_encode_reply(devs_encoded_reply *room, devs_arena *arena, const devs_reply *reply)
{
    Devsbus__Reply *message = &room->reply;
    devsbus__reply__init(message);
    message->outputs = devs_encode_outputs(arena, reply->outputs, reply->count);
    message->n_outputs = reply->count;
    message->done = reply->done ? encode_done(&room->done, reply->done) : NULL;
    message->requests = reply->requests ? devs_encode_requests(arena, reply->requests) : NULL;
    message->removed = reply->removed ? devs_encode_results(arena, reply->removed) : NULL;
    return message;
}

devs_reply devs_decode_reply(devs_done *room, devs_arena *arena, const Devsbus__Reply *message)
{
    devs_requests_message *requests = message->requests ? DEVS_NEW(arena, devs_requests_message, 1) : NULL;
    if (requests)
        requests->rank = message->requests->rank;
    return (devs_reply){.outputs = devs_decode_outputs(arena, message->outputs, message->n_outputs),
                        .count = message->n_outputs,
                        .done = message->done ? decode_done(room, message->done) : NULL,
                        .removed = message->removed ? devs_decode_results(arena, message->removed) : NULL,
                        .requests = requests};
}
