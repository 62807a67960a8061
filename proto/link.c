#include "proto/link.h"

#include "proto/address.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>
#include <zmq.h>

enum {
    LARGEST_FRAME = 256 << 20,
    RECEIVE_MILLISECONDS = 100,
    RECONNECT_MILLISECONDS = 25,
    LINGER_MILLISECONDS = 1000,
    BACKLOG = 1024,
};

static const char MONITOR_ADDRESS[] = "inproc://monitor";

static bool set_option(void *socket, int option, int value)
{
    return zmq_setsockopt(socket, option, &value, sizeof value) == 0;
}

static bool fail(const devs_link *link, const char *action)
{
    return DEVS_FAIL(link->arena->error, "cannot %s %s: %s", action, link->address, zmq_strerror(errno));
}

static bool open_socket(devs_link *link, devs_arena *arena, const char *address, int type)
{
    *link = (devs_link){.arena = arena,
                        .address = address,
                        .packed.arena = arena,
                        .incoming.error = arena->error,
                        .outgoing.error = arena->error};
    link->context = zmq_ctx_new();
    link->socket = link->context ? zmq_socket(link->context, type) : NULL;

    const int64_t largest = LARGEST_FRAME;
    void *socket = link->socket;
    bool opened = socket && set_option(socket, ZMQ_SNDHWM, 0) &&
                  set_option(socket, ZMQ_RCVTIMEO, RECEIVE_MILLISECONDS) &&
                  set_option(socket, ZMQ_IPV6, strchr(address, '[') != NULL) &&
                  zmq_setsockopt(socket, ZMQ_MAXMSGSIZE, &largest, sizeof largest) == 0;
    return opened || fail(link, "open a socket for");
}

bool devs_link_bind(devs_link *link, devs_arena *arena, const char *address)
{
    const char *checked = devs_check_address(arena, address, true);
    if (!checked || !open_socket(link, arena, address, ZMQ_ROUTER))
        return false;

    char bound[512];
    size_t size = sizeof bound;
    if (!set_option(link->socket, ZMQ_ROUTER_MANDATORY, 1) ||
        !set_option(link->socket, ZMQ_BACKLOG, BACKLOG) || zmq_bind(link->socket, checked) != 0 ||
        zmq_getsockopt(link->socket, ZMQ_LAST_ENDPOINT, bound, &size) != 0)
        return DEVS_REFUSE(arena->error, DEVS_NOWHERE, "cannot listen on %s: %s", address,
                           errno == ENODEV ? "this host has no such address" : zmq_strerror(errno));

    link->address = devs_copy_text(arena, bound);
    link->bound = link->address != NULL;
    return link->bound;
}

bool devs_link_connect(devs_link *link, devs_arena *arena, const char *address)
{
    if (!devs_check_address(arena, address, false) || !open_socket(link, arena, address, ZMQ_DEALER))
        return false;

    link->monitor = zmq_socket(link->context, ZMQ_PAIR);
    if (!link->monitor || zmq_socket_monitor(link->socket, MONITOR_ADDRESS, ZMQ_EVENT_DISCONNECTED) != 0 ||
        zmq_connect(link->monitor, MONITOR_ADDRESS) != 0 ||
        !set_option(link->socket, ZMQ_RECONNECT_IVL, RECONNECT_MILLISECONDS))
        return fail(link, "watch the connection to");
    return zmq_connect(link->socket, address) == 0 ||
           DEVS_REFUSE(arena->error, DEVS_NOWHERE, "cannot connect to %s: %s", address, zmq_strerror(errno));
}

void devs_link_close(devs_link *link, bool linger)
{
    if (link->monitor) {
        zmq_socket_monitor(link->socket, NULL, 0);
        zmq_close(link->monitor);
    }
    if (link->socket) {
        set_option(link->socket, ZMQ_LINGER, linger ? LINGER_MILLISECONDS : 0);
        zmq_close(link->socket);
    }
    while (link->context && zmq_ctx_term(link->context) != 0 && errno == EINTR)
        continue;
    if (link->bound && devs_address_file(link->address))
        unlink(devs_address_file(link->address));

    devs_arena_release(&link->incoming);
    devs_arena_release(&link->outgoing);
    *link = (devs_link){0};
}

bool devs_link_dropped(devs_link *link)
{
    bool dropped = false;
    while (zmq_recv(link->monitor, NULL, 0, ZMQ_DONTWAIT) >= 0)
        dropped = true;
    return dropped;
}

/* Unknown fields make protobuf-c allocate many times what it reads, so a frame has an allowance. */
typedef struct allowance {
    devs_arena *arena;
    size_t left;
} allowance;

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

static const Devsbus__Frame *unpack(devs_link *link, const void *bytes, size_t size)
{
    devs_arena_reset(&link->incoming);
    ProtobufCAllocator allocator = {allocate, keep, &(allowance){&link->incoming, 4096 + 64 * size}};
    return devsbus__frame__unpack(&allocator, size, bytes);
}

/* The parts of a message arrive together, so only the first can be late. */
static bool receive_part(devs_link *link, zmq_msg_t *part, bool first)
{
    while (zmq_msg_recv(part, link->socket, 0) < 0) {
        if (errno != EAGAIN && errno != EINTR)
            return fail(link, "receive on");
        if (first)
            return false;
    }
    return true;
}

static devs_receipt receive_message(devs_link *link, zmq_msg_t *part, devs_peer *peer,
                                    const Devsbus__Frame **frame)
{
    if (!receive_part(link, part, true))
        return DEVS_QUIET;
    if (peer) {
        peer->size = (uint8_t)zmq_msg_size(part);
        memcpy(peer->bytes, zmq_msg_data(part), peer->size);
        if (!receive_part(link, part, false))
            return DEVS_QUIET;
    }

    *frame = zmq_msg_more(part) ? NULL : unpack(link, zmq_msg_data(part), zmq_msg_size(part));
    while (zmq_msg_more(part) && receive_part(link, part, false))
        continue;
    return *frame ? DEVS_RECEIVED : DEVS_GARBLED;
}

devs_receipt devs_link_receive(devs_link *link, devs_peer *peer, const Devsbus__Frame **frame)
{
    zmq_msg_t part;
    zmq_msg_init(&part);
    devs_receipt receipt = receive_message(link, &part, peer, frame);
    zmq_msg_close(&part);
    return receipt;
}

static bool send_part(devs_link *link, const void *bytes, size_t size, int flags)
{
    while (zmq_send(link->socket, bytes, size, flags | ZMQ_DONTWAIT) < 0) {
        /* With no high-water mark, EAGAIN means that the peer's pipe is closing. */
        if (errno == EHOSTUNREACH || errno == EAGAIN)
            return false;
        if (errno != EINTR)
            return fail(link, "send on");
    }
    return true;
}

static bool pack(devs_link *link, void *body, size_t *size)
{
    Devsbus__Frame frame = devs_frame(body);
    *size = devsbus__frame__get_packed_size(&frame);
    if (*size > LARGEST_FRAME)
        return DEVS_FAIL(
            link->arena->error,
            "a frame (%s) of %zu bytes is over the limit of 256 MiB; spread the models over more federates",
            devs_frame_name(&frame), *size);
    if (!DEVS_RESERVE(link->arena, &link->packed, *size))
        return false;

    devsbus__frame__pack(&frame, (uint8_t *)link->packed.items);
    return true;
}

bool devs_link_send(devs_link *link, const devs_peer *peer, void *body)
{
    size_t size = 0;
    bool packed = body && !link->outgoing.exhausted && pack(link, body, &size);
    devs_arena_reset(&link->outgoing);
    return packed && (!peer || send_part(link, peer->bytes, peer->size, ZMQ_SNDMORE)) &&
           send_part(link, link->packed.items, size, 0);
}
