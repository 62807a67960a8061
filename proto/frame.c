#include "proto/frame.h"

#include <string.h>

/* Unknown fields make protobuf-c allocate many times what it reads, so a frame has an allowance. It
 * covers the densest sound frame, in which two bytes stand for our largest empty message, up to what
 * the largest useful one needs. */
enum { ALLOWANCE_FOR_A_BYTE = 128, LEAST_ALLOWANCE = 4096 };
static const size_t MOST_ALLOWANCE = (size_t)2 << 30;

typedef struct allowance {
    devs_arena *arena;
    size_t left;
} allowance;

Devsbus__Frame devs_frame(void *body)
{
    const ProtobufCMessage *message = body;
    Devsbus__Frame frame = DEVSBUS__FRAME__INIT;
    for (unsigned i = 0; i < devsbus__frame__descriptor.n_fields; i++) {
        const ProtobufCFieldDescriptor *field = &devsbus__frame__descriptor.fields[i];
        if (field->descriptor == message->descriptor) {
            frame.body_case = (Devsbus__Frame__BodyCase)field->id;
            memcpy((char *)&frame + field->offset, &body, sizeof body);
            break;
        }
    }
    return frame;
}

void *devs_frame_body(const Devsbus__Frame *frame)
{
    /* The bodies are pointers in one union. */
    return frame->body_case == DEVSBUS__FRAME__BODY__NOT_SET ? NULL : frame->join;
}

const char *devs_frame_name(const Devsbus__Frame *frame)
{
    const ProtobufCFieldDescriptor *field =
        protobuf_c_message_descriptor_get_field(&devsbus__frame__descriptor, frame->body_case);
    return field ? field->name : "unknown";
}

devs_packet devs_pack_frame(devs_buffer *buffer, void *body)
{
    Devsbus__Frame frame = devs_frame(body);
    size_t size = devsbus__frame__get_packed_size(&frame);
    if (size > DEVS_LARGEST_FRAME - DEVS_LARGEST_NUMBERING) {
        devs_error_set(
            buffer->arena->error, DEVS_FAILED, DEVS_NOWHERE,
            "a frame (%s) of %zu bytes is over the limit of 256 MiB; spread the models over more federates",
            devs_frame_name(&frame), size);
        return (devs_packet){0};
    }
    if (!DEVS_RESERVE(buffer->arena, buffer, size))
        return (devs_packet){0};
    return (devs_packet){buffer->items, devsbus__frame__pack(&frame, (uint8_t *)buffer->items)};
}

devs_packet devs_pack_small_frame(devs_small_frame *room, Devsbus__Frame frame)
{
    bool fits = devsbus__frame__get_packed_size(&frame) <= sizeof room->bytes;
    return (devs_packet){room->bytes, fits ? devsbus__frame__pack(&frame, (uint8_t *)room->bytes) : 0};
}

static void *allocate(void *context, size_t size)
{
    allowance *self = context;
    if (size > self->left)
        return NULL;
    self->left -= size;
    return devs_allocate(self->arena, 1, size);
}

static void keep(void *context, void *memory)
{
}

Devsbus__Frame *devs_unpack_frame(devs_arena *arena, devs_packet packet)
{
    devs_arena_reset(arena);
    size_t allowed = LEAST_ALLOWANCE + ALLOWANCE_FOR_A_BYTE * packet.size;
    ProtobufCAllocator allocator = {allocate, keep,
                                    &(allowance){arena, allowed < MOST_ALLOWANCE ? allowed : MOST_ALLOWANCE}};
    return packet.bytes ? devsbus__frame__unpack(&allocator, packet.size, (const uint8_t *)packet.bytes)
                        : NULL;
}
