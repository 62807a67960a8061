#include "proto/codec.h"

#include "core/text.h"

#include <string.h>

void *devs_new_message(devs_arena *arena, const ProtobufCMessageDescriptor *descriptor)
{
    void *message = devs_allocate(arena, 1, descriptor->sizeof_message);
    if (message)
        protobuf_c_message_init(descriptor, message);
    return message;
}

void *devs_new_messages(devs_arena *arena, const ProtobufCMessageDescriptor *descriptor, size_t count)
{
    ProtobufCMessage **messages = DEVS_NEW(arena, ProtobufCMessage *, count);
    for (size_t i = 0; messages && i < count; i++) {
        messages[i] = devs_new_message(arena, descriptor);
        if (!messages[i])
            return NULL;
    }
    return messages;
}

Devsbus__Frame devs_frame(ProtobufCMessage *body)
{
    Devsbus__Frame frame = DEVSBUS__FRAME__INIT;
    for (unsigned i = 0; i < devsbus__frame__descriptor.n_fields; i++) {
        const ProtobufCFieldDescriptor *field = &devsbus__frame__descriptor.fields[i];
        if (field->descriptor == body->descriptor) {
            frame.body_case = (Devsbus__Frame__BodyCase)field->id;
            memcpy((char *)&frame + field->offset, &body, sizeof(void *));
            break;
        }
    }
    return frame;
}

const char *devs_frame_name(const Devsbus__Frame *frame)
{
    const ProtobufCFieldDescriptor *field =
        protobuf_c_message_descriptor_get_field(&devsbus__frame__descriptor, frame->body_case);
    return field ? field->name : "unknown";
}

static ProtobufCBinaryData lend_bytes(devs_value value)
{
    return (ProtobufCBinaryData){value.length, (uint8_t *)devs_lend(value.text)};
}

static Devsbus__Simple *encode_simple(devs_arena *arena, devs_value value)
{
    Devsbus__Simple *message =
        value.kind == DEVS_NOTHING ? NULL : devs_new_message(arena, &devsbus__simple__descriptor);
    if (!message)
        return NULL;

    /* The fields of Simple are numbered as the kinds are. */
    message->kind_case = (Devsbus__Simple__KindCase)value.kind;
    switch (value.kind) {
    case DEVS_BOOL:
        message->boolean = value.boolean;
        break;
    case DEVS_INTEGER:
        message->integer = value.integer;
        break;
    case DEVS_REAL:
        message->real = value.real;
        break;
    case DEVS_TEXT:
        message->text = lend_bytes(value);
        break;
    case DEVS_BYTES:
        message->data = lend_bytes(value);
        break;
    default:
        message->array = devs_new_message(arena, &devsbus__array__descriptor);
        if (message->array) {
            message->array->n_elements = value.length;
            message->array->elements = (void *)lend_bytes(value).data;
        }
    }
    return message;
}

static Devsbus__Record *encode_record(devs_arena *arena, devs_value record)
{
    Devsbus__Record *message = devs_new_message(arena, &devsbus__record__descriptor);
    Devsbus__Field **fields = devs_new_messages(arena, &devsbus__field__descriptor, record.length);
    if (!message || !fields)
        return NULL;

    for (size_t i = 0; i < record.length; i++) {
        fields[i]->name = devs_lend(record.fields[i].name);
        fields[i]->value = encode_simple(arena, record.fields[i].value);
    }
    message->fields = fields;
    message->n_fields = record.length;
    return message;
}

Devsbus__Value *devs_encode_value(devs_arena *arena, devs_value value)
{
    Devsbus__Value *message =
        value.kind == DEVS_NOTHING ? NULL : devs_new_message(arena, &devsbus__value__descriptor);
    if (message && value.kind == DEVS_RECORD) {
        message->kind_case = DEVSBUS__VALUE__KIND_RECORD;
        message->record = encode_record(arena, value);
    } else if (message) {
        message->kind_case = DEVSBUS__VALUE__KIND_SIMPLE;
        message->simple = encode_simple(arena, value);
    }
    return message;
}

static devs_value decode_text(devs_arena *arena, ProtobufCBinaryData bytes)
{
    /* The length stays as sent, so that a NUL inside is seen as a fault. */
    devs_value value = devs_bytes(NULL, bytes.len);
    value.kind = DEVS_TEXT;
    value.text = bytes.len ? devs_copy_span(arena, (const char *)bytes.data, bytes.len) : "";
    return value;
}

static devs_value decode_simple(devs_arena *arena, const Devsbus__Simple *message)
{
    switch (message ? message->kind_case : DEVSBUS__SIMPLE__KIND__NOT_SET) {
    case DEVSBUS__SIMPLE__KIND_BOOLEAN:
        return devs_bool(message->boolean);
    case DEVSBUS__SIMPLE__KIND_INTEGER:
        return devs_integer(message->integer);
    case DEVSBUS__SIMPLE__KIND_REAL:
        return devs_real(message->real);
    case DEVSBUS__SIMPLE__KIND_TEXT:
        return decode_text(arena, message->text);
    case DEVSBUS__SIMPLE__KIND_DATA:
        return devs_bytes(message->data.data, message->data.len);
    case DEVSBUS__SIMPLE__KIND_ARRAY:
        return devs_array(message->array->elements, message->array->n_elements);
    default:
        return devs_nothing();
    }
}

const char *devs_decode_value(devs_arena *arena, const Devsbus__Value *message, devs_value *value)
{
    if (message && message->kind_case == DEVSBUS__VALUE__KIND_RECORD) {
        const Devsbus__Record *record = message->record;
        devs_field *fields = DEVS_NEW(arena, devs_field, record->n_fields);
        for (size_t i = 0; fields && i < record->n_fields; i++)
            fields[i] = (devs_field){record->fields[i]->name, decode_simple(arena, record->fields[i]->value)};
        *value = devs_record(fields, record->n_fields);
    } else {
        *value = decode_simple(
            arena, message && message->kind_case == DEVSBUS__VALUE__KIND_SIMPLE ? message->simple : NULL);
    }
    return devs_value_fault(*value);
}

static Devsbus__Stamp *encode_stamp(devs_arena *arena, devs_stamp stamp)
{
    Devsbus__Stamp *message = devs_new_message(arena, &devsbus__stamp__descriptor);
    if (message) {
        message->time = stamp.time;
        message->step = stamp.step;
        message->hops = stamp.hops;
    }
    return message;
}

static devs_stamp decode_stamp(const Devsbus__Stamp *message)
{
    return message ? (devs_stamp){message->time, message->step, message->hops} : (devs_stamp){0};
}

Devsbus__Moment *devs_encode_moment(devs_arena *arena, devs_moment moment)
{
    Devsbus__Moment *message = devs_new_message(arena, &devsbus__moment__descriptor);
    if (message) {
        message->time = moment.time;
        message->rank = (int32_t)moment.rank;
    }
    return message;
}

devs_moment devs_decode_moment(const Devsbus__Moment *message)
{
    return message ? (devs_moment){message->time, message->rank} : (devs_moment){0};
}

static Devsbus__Grant *encode_grant(devs_arena *arena, const devs_grant *grant)
{
    Devsbus__Grant *message = grant ? devs_new_message(arena, &devsbus__grant__descriptor) : NULL;
    if (!message)
        return NULL;

    message->stamp = encode_stamp(arena, grant->stamp);
    if (grant->has_horizon) {
        message->horizon = devs_encode_moment(arena, grant->horizon);
        message->steps = grant->steps;
        message->bytes = grant->bytes;
    }
    return message;
}

devs_grant devs_decode_grant(const Devsbus__Grant *message)
{
    return (devs_grant){
        .stamp = decode_stamp(message->stamp),
        .has_horizon = message->horizon != NULL,
        .horizon = devs_decode_moment(message->horizon),
        .steps = message->steps,
        .bytes = message->bytes,
    };
}

Devsbus__Turn *devs_encode_turn(devs_arena *arena, const devs_turn *turn)
{
    Devsbus__Turn *message = devs_new_message(arena, &devsbus__turn__descriptor);
    Devsbus__Input **inputs = devs_new_messages(arena, &devsbus__input__descriptor, turn->count);
    if (!message || !inputs)
        return NULL;

    for (size_t i = 0; i < turn->count; i++) {
        const devs_stamped_input *stamped = &turn->inputs[i];
        inputs[i]->stamp = encode_stamp(arena, stamped->stamp);
        inputs[i]->model = stamped->input.receiver;
        inputs[i]->port = stamped->input.port;
        inputs[i]->value = devs_encode_value(arena, stamped->input.value);
        inputs[i]->delayed = stamped->delayed;
        inputs[i]->sender = stamped->delayed ? stamped->input.sender : 0;
    }
    message->inputs = inputs;
    message->n_inputs = turn->count;
    message->grant = encode_grant(arena, turn->grant);
    message->more = turn->more;
    return message;
}

const char *devs_decode_input(devs_arena *arena, const Devsbus__Input *message, devs_stamped_input *input)
{
    devs_stamp stamp = decode_stamp(message->stamp);
    *input = (devs_stamped_input){
        .stamp = stamp,
        .input = {.due = stamp.time,
                  .sender = message->sender,
                  .receiver = message->model,
                  .port = message->port},
        .delayed = message->delayed,
    };
    return devs_decode_value(arena, message->value, &input->input.value);
}

Devsbus__Output *devs_encode_output(devs_arena *arena, const devs_output *output)
{
    Devsbus__Output *message = devs_new_message(arena, &devsbus__output__descriptor);
    if (!message)
        return NULL;

    message->stamp = encode_stamp(arena, output->stamp);
    message->model = output->leaf;
    message->port = output->port;
    message->value = devs_encode_value(arena, output->value);
    if (output->component_path) {
        message->component_path = devs_lend(output->component_path);
        message->component_port = devs_lend(output->component_port);
    }
    return message;
}

const char *devs_decode_output(devs_arena *arena, const Devsbus__Output *message, devs_output *output)
{
    *output =
        (devs_output){.stamp = decode_stamp(message->stamp), .leaf = message->model, .port = message->port};
    if (*message->component_path) {
        output->component_path = message->component_path;
        output->component_port = message->component_port;
    }
    return devs_decode_value(arena, message->value, &output->value);
}

Devsbus__Done *devs_encode_done(devs_arena *arena, const devs_done *done)
{
    Devsbus__Done *message = devs_new_message(arena, &devsbus__done__descriptor);
    if (message) {
        message->stamp = encode_stamp(arena, done->stamp);
        message->next = devs_encode_moment(arena, done->next);
        message->transitions = done->transitions;
    }
    return message;
}

devs_done devs_decode_done(const Devsbus__Done *message)
{
    return (devs_done){decode_stamp(message->stamp), devs_decode_moment(message->next), message->transitions};
}

devs_status devs_decode_status(Devsbus__Status status)
{
    return (unsigned)status <= DEVS_INTERRUPTED ? (devs_status)status : DEVS_FAILED;
}
