#include "proto/transport/zeromq/socket.h"

#include "core/platform/thread.h"
#include "proto/transport/zeromq/address.h"
#include "proto/transport/zeromq/keys.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum {
    RECONNECT_MILLISECONDS = 25,
    CONNECT_MILLISECONDS = 1000,
    BACKLOG = 4096,

    /* Keeps NAT tables fresh, and finds a dead connection on which nothing is being sent. */
    DEALER_IDLE_SECONDS = 5,
    ROUTER_IDLE_SECONDS = 60,

    EVENTS = ZMQ_EVENT_HANDSHAKE_SUCCEEDED | ZMQ_EVENT_DISCONNECTED | ZMQ_EVENT_CLOSED |
             ZMQ_EVENT_HANDSHAKE_FAILED_AUTH | ZMQ_EVENT_HANDSHAKE_FAILED_PROTOCOL |
             ZMQ_EVENT_HANDSHAKE_FAILED_NO_DETAIL,
};

static bool set_option(void *handle, int option, int value)
{
    return zmq_setsockopt(handle, option, &value, sizeof value) == 0;
}

static bool set_key(void *handle, int option, const devs_key *key)
{
    return zmq_setsockopt(handle, option, key->bytes, sizeof key->bytes) == 0;
}

static int milliseconds(double seconds)
{
    return (int)(1000 * seconds + 0.5);
}

static bool prepare_router(void *handle, const devs_keys *keys)
{
    return set_option(handle, ZMQ_ROUTER_MANDATORY, 1) && set_option(handle, ZMQ_BACKLOG, BACKLOG) &&
           set_option(handle, ZMQ_TCP_KEEPALIVE_IDLE, ROUTER_IDLE_SECONDS) &&
           (!keys ||
            (set_option(handle, ZMQ_CURVE_SERVER, 1) && set_key(handle, ZMQ_CURVE_SECRETKEY, &keys->secret)));
}

static bool prepare_dealer(void *handle, const devs_keys *keys)
{
    return set_option(handle, ZMQ_RECONNECT_IVL, RECONNECT_MILLISECONDS) &&
           set_option(handle, ZMQ_CONNECT_TIMEOUT, CONNECT_MILLISECONDS) &&
           set_option(handle, ZMQ_TCP_MAXRT, DEVS_STALL_MILLISECONDS) &&
           set_option(handle, ZMQ_TCP_KEEPALIVE_IDLE, DEALER_IDLE_SECONDS) &&
           set_option(handle, ZMQ_TCP_KEEPALIVE_INTVL, 1) &&
           (!keys || (set_key(handle, ZMQ_CURVE_SERVERKEY, keys->others.items) &&
                      set_key(handle, ZMQ_CURVE_PUBLICKEY, &keys->public) &&
                      set_key(handle, ZMQ_CURVE_SECRETKEY, &keys->secret)));
}

/* A full monitor would block libzmq's own thread, so it has no high-water mark. */
static bool open_monitor(devs_socket *socket, void *context)
{
    char address[64];
    snprintf(address, sizeof address, "inproc://monitor-%p", socket->handle);
    socket->monitor = zmq_socket(context, ZMQ_PAIR);
    return socket->monitor && set_option(socket->monitor, ZMQ_RCVHWM, 0) &&
           zmq_socket_monitor(socket->handle, address, EVENTS) == 0 &&
           zmq_connect(socket->monitor, address) == 0;
}

bool devs_socket_open(devs_socket *socket, void *context, int type, const char *address,
                      const devs_keys *keys)
{
    const int64_t largest = DEVS_LARGEST_FRAME;
    void *handle = zmq_socket(context, type);
    *socket = (devs_socket){.handle = handle,
                            .is_router = type == ZMQ_ROUTER,
                            .is_ipv6 = devs_address_needs_ipv6(address),
                            .learns_key_owners = keys && type == ZMQ_ROUTER};
    return handle && set_option(handle, ZMQ_SNDHWM, 0) && set_option(handle, ZMQ_TCP_KEEPALIVE, 1) &&
           set_option(handle, ZMQ_IPV6, socket->is_ipv6) &&
           zmq_setsockopt(handle, ZMQ_MAXMSGSIZE, &largest, sizeof largest) == 0 &&
           (socket->is_router ? prepare_router : prepare_dealer)(handle, keys) &&
           open_monitor(socket, context);
}

bool devs_socket_follow_name(devs_socket *socket, const char *address)
{
    if (socket->is_ipv6 || !devs_address_needs_ipv6(address))
        return true;

    socket->is_ipv6 = true;
    return zmq_disconnect(socket->handle, address) == 0 && set_option(socket->handle, ZMQ_IPV6, 1) &&
           zmq_connect(socket->handle, address) == 0;
}

bool devs_socket_set_wait(const devs_socket *socket, double seconds)
{
    return set_option(socket->handle, ZMQ_RCVTIMEO, milliseconds(seconds));
}

void devs_socket_close(devs_socket *socket, double linger_seconds)
{
    if (socket->monitor) {
        zmq_socket_monitor(socket->handle, NULL, 0);
        zmq_close(socket->monitor);
    }
    if (socket->handle) {
        set_option(socket->handle, ZMQ_LINGER, milliseconds(linger_seconds));
        zmq_close(socket->handle);
    }
    *socket = (devs_socket){0};
}

typedef struct closing {
    devs_socket socket;
    void *context;
    double linger_seconds;
} closing;

static void close_all(closing *self)
{
    devs_socket_close(&self->socket, self->linger_seconds);
    while (zmq_ctx_term(self->context) != 0 && errno == EINTR)
        continue;
}

static void *close_and_free(void *context)
{
    close_all(context);
    free(context);
    return NULL;
}

void devs_socket_close_with_context(devs_socket *socket, void *context, double linger_seconds)
{
    const time_t grace_seconds = 3;
    closing plan = {*socket, context, linger_seconds};
    closing *copy = malloc(sizeof *copy);
    *socket = (devs_socket){0};
    if (copy)
        *copy = plan;

    if (!copy || !devs_run_with_timeout(close_and_free, copy, (time_t)linger_seconds + grace_seconds)) {
        free(copy);
        close_all(&plan);
    }
}

/* The parts of a message arrive together, so only a signal can interrupt the receipt of a later one. */
static bool receive_next_part(void *handle, zmq_msg_t *part)
{
    while (zmq_msg_recv(part, handle, 0) < 0)
        if (errno != EINTR)
            return false;
    return true;
}

_Static_assert(sizeof(zmq_msg_t) <= sizeof((devs_delivery *)0)->storage, "a delivery holds a message");

static void close_message(devs_delivery *delivery)
{
    zmq_msg_close((zmq_msg_t *)delivery->storage);
}

bool devs_socket_receive(const devs_socket *socket, bool waits, devs_delivery *delivery)
{
    zmq_msg_t *part = (zmq_msg_t *)delivery->storage;
    if (delivery->release != close_message) {
        devs_delivery_release(delivery);
        zmq_msg_init(part);
        delivery->release = close_message;
    }

    if (zmq_msg_recv(part, socket->handle, waits ? 0 : ZMQ_DONTWAIT) < 0)
        return false;
    if (socket->is_router) {
        delivery->from.size = (uint8_t)zmq_msg_size(part);
        memcpy(delivery->from.bytes, zmq_msg_data(part), delivery->from.size);
        if (!receive_next_part(socket->handle, part))
            return false;
    }

    bool has_many_parts = zmq_msg_more(part);
    while (has_many_parts && zmq_msg_more(part) && receive_next_part(socket->handle, part))
        continue;
    delivery->packet = (devs_packet){has_many_parts ? NULL : zmq_msg_data(part), zmq_msg_size(part)};
    delivery->key_owner = socket->learns_key_owners ? zmq_msg_gets(part, "User-Id") : NULL;
    return true;
}

static bool send_part(void *handle, const void *bytes, size_t size, int flags)
{
    while (zmq_send(handle, bytes, size, flags | ZMQ_DONTWAIT) < 0)
        if (errno != EINTR)
            return false;
    return true;
}

bool devs_socket_send(const devs_socket *socket, const devs_connection_id *to, devs_packet packet)
{
    return (!to || send_part(socket->handle, to->bytes, to->size, ZMQ_SNDMORE)) &&
           send_part(socket->handle, packet.bytes, packet.size, 0);
}

devs_readiness devs_socket_await(const devs_socket *socket, bool for_events, int interrupt, double seconds)
{
    zmq_pollitem_t items[] = {{.fd = interrupt, .events = ZMQ_POLLIN},
                              {.socket = socket->handle, .events = ZMQ_POLLIN},
                              {.socket = socket->monitor, .events = ZMQ_POLLIN}};
    if (zmq_poll(items, for_events ? 3 : 2, milliseconds(seconds)) <= 0)
        return (devs_readiness){0};
    return (devs_readiness){.is_ready = items[1].revents || items[2].revents,
                            .is_interrupted = items[0].revents};
}

devs_connection_events devs_socket_take_events(devs_socket *socket)
{
    devs_connection_events events = {0};
    for (uint16_t event = 0; zmq_recv(socket->monitor, &event, sizeof event, ZMQ_DONTWAIT) >= 0;) {
        while (zmq_recv(socket->monitor, NULL, 0, 0) < 0 && errno == EINTR)
            continue;

        bool opened = event == ZMQ_EVENT_HANDSHAKE_SUCCEEDED;
        events.opened |= opened;
        events.is_open = opened;
        events.closed |= event == ZMQ_EVENT_DISCONNECTED || event == ZMQ_EVENT_CLOSED;
        events.denied |= event == ZMQ_EVENT_HANDSHAKE_FAILED_AUTH;
        events.mismatched |= event == ZMQ_EVENT_HANDSHAKE_FAILED_PROTOCOL;
        socket->broken_handshakes += event == ZMQ_EVENT_HANDSHAKE_FAILED_NO_DETAIL;
    }
    return events;
}

/* ZeroMQ greets first, with the byte 0xFF. A STREAM socket shows that as it is, after its own empty
 * message for the connection and with a routing id before each. */
bool devs_speaks_zeromq(void *context, const char *address)
{
    void *handle = zmq_socket(context, ZMQ_STREAM);
    if (!handle)
        return false;

    uint8_t first = 0;
    bool heard = set_option(handle, ZMQ_LINGER, 0) && set_option(handle, ZMQ_RCVTIMEO, 250) &&
                 set_option(handle, ZMQ_IPV6, devs_address_needs_ipv6(address)) &&
                 zmq_connect(handle, address) == 0;
    for (int part = 0; heard && part < 4; part++) {
        first = 0;
        heard = zmq_recv(handle, &first, 1, 0) >= 0;
    }
    zmq_close(handle);
    return heard && first == UINT8_MAX;
}
