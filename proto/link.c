#include "proto/link.h"

#include "proto/address.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>
#include <zmq.h>

enum {
    CONTROLLER_WAIT_MILLISECONDS = 100,
    FEDERATE_WAIT_MILLISECONDS = 250,
    FRAMES_BETWEEN_LOOKS = 256,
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

    const int64_t largest = DEVS_LARGEST_FRAME;
    int wait = type == ZMQ_ROUTER ? CONTROLLER_WAIT_MILLISECONDS : FEDERATE_WAIT_MILLISECONDS;
    void *socket = link->socket;
    bool opened = socket && set_option(socket, ZMQ_SNDHWM, 0) && set_option(socket, ZMQ_RCVTIMEO, wait) &&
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

bool devs_link_share_memory(devs_link *link, size_t federates)
{
    return devs_segment_create(&link->segment, federates, link->arena->error) &&
           devs_channels_open_all(&link->channels, link->arena, &link->segment);
}

bool devs_link_attach_memory(devs_link *link, const Devsbus__Memory *offer)
{
    return devs_segment_attach(&link->segment, offer) &&
           devs_channels_open_one(&link->channels, link->arena, &link->segment, offer->channel);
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

    devs_segment_close(&link->segment);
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

/* Unknown fields make protobuf-c allocate many times what it reads, so a frame has an allowance. It
 * covers the densest sound frame, in which two bytes stand for our largest empty message. */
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
    ProtobufCAllocator allocator = {allocate, keep, &(allowance){&link->incoming, 4096 + 128 * size}};
    return devsbus__frame__unpack(&allocator, size, bytes);
}

static bool receive_part(devs_link *link, zmq_msg_t *part, int flags)
{
    return zmq_msg_recv(part, link->socket, flags) >= 0 ||
           (errno != EAGAIN && errno != EINTR && fail(link, "receive on"));
}

/* The parts of a message arrive together, so only a signal can keep a later one back. */
static bool receive_next_part(devs_link *link, zmq_msg_t *part)
{
    while (!receive_part(link, part, 0))
        if (errno != EINTR)
            return false;
    return true;
}

static devs_receipt receive_message(devs_link *link, zmq_msg_t *part, int flags, devs_peer *peer,
                                    const Devsbus__Frame **frame)
{
    if (!receive_part(link, part, flags))
        return DEVS_QUIET;
    if (peer) {
        peer->has_channel = false;
        peer->size = (uint8_t)zmq_msg_size(part);
        memcpy(peer->bytes, zmq_msg_data(part), peer->size);
        if (!receive_next_part(link, part))
            return DEVS_QUIET;
    }

    *frame = zmq_msg_more(part) ? NULL : unpack(link, zmq_msg_data(part), zmq_msg_size(part));
    while (zmq_msg_more(part) && receive_next_part(link, part))
        continue;
    return *frame ? DEVS_RECEIVED : DEVS_GARBLED;
}

static devs_receipt receive_by_socket(devs_link *link, int flags, devs_peer *peer,
                                      const Devsbus__Frame **frame)
{
    zmq_msg_t part;
    zmq_msg_init(&part);
    devs_receipt receipt = receive_message(link, &part, flags, peer, frame);
    zmq_msg_close(&part);
    return receipt;
}

/* True if the bell rang, and false if the socket has something or the wait is over. */
static bool sleep_on_bell(devs_link *link)
{
    devs_bell *bell = link->channels.bell;
    if (!devs_bell_doze(bell))
        return true;
    if (!link->bound)
        return devs_bell_sleep(bell, FEDERATE_WAIT_MILLISECONDS);

    char rings[64];
    zmq_pollitem_t items[] = {{.fd = link->segment.pipe[0], .events = ZMQ_POLLIN},
                              {.socket = link->socket, .events = ZMQ_POLLIN}};
    return zmq_poll(items, 2, CONTROLLER_WAIT_MILLISECONDS) > 0 && !items[1].revents &&
           read(items[0].fd, rings, sizeof rings) > 0;
}

static devs_receipt receive_by_channel(devs_link *link, devs_peer *peer, const Devsbus__Frame **frame)
{
    devs_packet packet;
    while (!devs_channels_receive(&link->channels, &packet))
        if (!sleep_on_bell(link))
            return DEVS_QUIET;

    if (peer) {
        peer->has_channel = true;
        peer->channel = packet.channel;
    }
    *frame = packet.bytes ? unpack(link, packet.bytes, packet.size) : NULL;
    return *frame ? DEVS_RECEIVED : DEVS_GARBLED;
}

devs_receipt devs_link_receive(devs_link *link, devs_peer *peer, const Devsbus__Frame **frame)
{
    if (!link->channels.ends)
        return receive_by_socket(link, 0, peer, frame);

    /* A look at the socket is a system call, and busy channels must not starve it. */
    devs_receipt receipt =
        link->until_socket == 0 ? receive_by_socket(link, ZMQ_DONTWAIT, peer, frame) : DEVS_QUIET;
    if (receipt != DEVS_QUIET)
        return receipt;

    link->until_socket = (link->until_socket + FRAMES_BETWEEN_LOOKS - 1) % FRAMES_BETWEEN_LOOKS;
    receipt = receive_by_channel(link, peer, frame);
    if (receipt != DEVS_QUIET)
        return receipt;

    link->until_socket = 0;
    return receive_by_socket(link, ZMQ_DONTWAIT, peer, frame);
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
    if (*size > DEVS_LARGEST_FRAME)
        return DEVS_FAIL(
            link->arena->error,
            "a frame (%s) of %zu bytes is over the limit of 256 MiB; spread the models over more federates",
            devs_frame_name(&frame), *size);
    if (!DEVS_RESERVE(link->arena, &link->packed, *size))
        return false;

    devsbus__frame__pack(&frame, (uint8_t *)link->packed.items);
    return true;
}

static bool send_frame(devs_link *link, const devs_peer *peer, void *body, bool by_channel)
{
    size_t size = 0;
    bool packed = body && !link->outgoing.exhausted && pack(link, body, &size);
    devs_arena_reset(&link->outgoing);
    if (!packed)
        return false;
    if (by_channel)
        return devs_channels_send(&link->channels, peer ? peer->channel : 0, link->packed.items, size);
    return (!peer || send_part(link, peer->bytes, peer->size, ZMQ_SNDMORE)) &&
           send_part(link, link->packed.items, size, 0);
}

bool devs_link_send(devs_link *link, const devs_peer *peer, void *body)
{
    return send_frame(link, peer, body, peer ? peer->has_channel : link->sends_by_channel);
}

bool devs_link_send_by_socket(devs_link *link, const devs_peer *peer, void *body)
{
    return send_frame(link, peer, body, false);
}
