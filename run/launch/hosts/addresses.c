#include "run/launch/hosts/addresses.h"

#include "core/base/text.h"
#include "core/platform/clock.h"

#include <errno.h>
#include <ifaddrs.h>
#include <net/if.h>
#include <netdb.h>
#include <netinet/in.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char TCP[] = "tcp://";

/* How long an address has to answer before the next is tried as well. */
enum { HEAD_START_MILLISECONDS = 250 };

/* A link-local address means nothing without the name of an interface of the host that uses it. */
static bool is_usable(const struct ifaddrs *interface, int family)
{
    const struct sockaddr *address = interface->ifa_addr;
    if (!address || address->sa_family != family || !(interface->ifa_flags & IFF_UP))
        return false;
    return family == AF_INET || !IN6_IS_ADDR_LINKLOCAL(&((const struct sockaddr_in6 *)address)->sin6_addr);
}

const char *devs_any_address(void)
{
    struct ifaddrs *all = NULL;
    bool has_ipv6 = false;
    if (getifaddrs(&all) == 0) {
        for (const struct ifaddrs *each = all; each; each = each->ifa_next)
            has_ipv6 |= is_usable(each, AF_INET6);
        freeifaddrs(all);
    }
    return has_ipv6 ? "tcp://[::]:*" : "tcp://*:*";
}

/* `port` starts with its colon. */
static void add_address(devs_arena *arena, const struct sockaddr *address, const char *port,
                        devs_texts *addresses)
{
    bool is_ipv6 = address->sa_family == AF_INET6;
    socklen_t size = is_ipv6 ? sizeof(struct sockaddr_in6) : sizeof(struct sockaddr_in);
    char number[NI_MAXHOST];
    if (getnameinfo(address, size, number, sizeof number, NULL, 0, NI_NUMERICHOST) == 0)
        (void)DEVS_APPEND(arena, addresses,
                          devs_format(arena, is_ipv6 ? "%s[%s]%s" : "%s%s%s", TCP, number, port));
}

/* `host` ends at its first space, as the client's address does in SSH_CONNECTION. */
static bool has_host(const char *address, const char *host)
{
    const char *start = address + strlen(TCP);
    start += *start == '[';
    const char *end = strrchr(start, ':');
    size_t length = end ? (size_t)(end - start) - (end[-1] == ']') : 0;
    return length > 0 && strcspn(host, " ") == length && strncmp(start, host, length) == 0;
}

bool devs_list_addresses(devs_arena *arena, const char *bound, devs_texts *addresses)
{
    bool has_ipv6 = has_host(bound, "::");
    if (!has_ipv6 && !has_host(bound, "0.0.0.0"))
        return DEVS_APPEND(arena, addresses, bound);

    struct ifaddrs *all = NULL;
    if (getifaddrs(&all) != 0)
        return DEVS_FAIL(arena->error, "cannot list this host's addresses: %s; name one with --bind",
                         strerror(errno));

    static const struct {
        int family;
        unsigned loopback;
    } order[] = {{AF_INET, 0}, {AF_INET6, 0}, {AF_INET, IFF_LOOPBACK}, {AF_INET6, IFF_LOOPBACK}};
    for (size_t i = 0; i < DEVS_COUNT(order); i++)
        for (const struct ifaddrs *each = all; each; each = each->ifa_next)
            if (is_usable(each, order[i].family) && (each->ifa_flags & IFF_LOOPBACK) == order[i].loopback &&
                (has_ipv6 || order[i].family == AF_INET))
                add_address(arena, each->ifa_addr, strrchr(bound, ':'), addresses);
    freeifaddrs(all);
    return devs_ok(arena->error);
}

/* Returns a socket that is connecting, or -1. */
static int start_connecting(const char *address)
{
    const char *start = address + strlen(TCP);
    const char *colon = strrchr(start, ':');
    int brackets = *start == '[';
    char host[NI_MAXHOST];
    snprintf(host, sizeof host, "%.*s", colon ? (int)(colon - start) - 2 * brackets : 0, start + brackets);

    struct addrinfo *found = NULL;
    const struct addrinfo wanted = {.ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICHOST | AI_NUMERICSERV};
    if (!colon || getaddrinfo(host, colon + 1, &wanted, &found) != 0)
        return -1;

    int probe = socket(found->ai_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (probe >= 0 && connect(probe, found->ai_addr, found->ai_addrlen) != 0 && errno != EINPROGRESS) {
        close(probe);
        probe = -1;
    }
    freeaddrinfo(found);
    return probe;
}

static size_t find_preferred(const devs_texts *addresses)
{
    static const char *const variables[] = {"SLURM_LAUNCH_NODE_IPADDR", "SSH_CONNECTION"};
    for (size_t i = 0; i < DEVS_COUNT(variables); i++) {
        const char *host = getenv(variables[i]);
        for (size_t j = 0; host && j < addresses->count; j++)
            if (has_host(addresses->items[j], host))
                return j;
    }
    return 0;
}

/* Waits a while for an answer. Returns the position of a probe that has connected, or else `count`. Those
 * that have failed are closed. */
static size_t await_answer(struct pollfd *probes, size_t count, size_t *open)
{
    if (*open == 0 || poll(probes, count, HEAD_START_MILLISECONDS) <= 0)
        return count;
    for (size_t i = 0; i < count; i++) {
        if (probes[i].revents == POLLOUT)
            return i;
        if (probes[i].revents) {
            close(probes[i].fd);
            probes[i].fd = -1;
            --*open;
        }
    }
    return count;
}

/* Starts a probe each turn: the preferred address first, and then the others in order. Returns the position
 * of one that has connected, or else their count. */
static size_t probe_all(const devs_texts *addresses, struct pollfd *probes, double seconds)
{
    size_t count = addresses->count;
    size_t preferred = find_preferred(addresses);
    size_t found = count;
    size_t open = 0;
    double deadline = devs_wall_seconds() + seconds;
    for (size_t turn = 0; found == count && (turn < count || (open > 0 && devs_wall_seconds() < deadline));
         turn++) {
        if (turn < count) {
            size_t next = turn == 0 ? preferred : turn - (turn <= preferred);
            probes[next].fd = start_connecting(addresses->items[next]);
            open += probes[next].fd >= 0;
        }
        found = await_answer(probes, count, &open);
    }
    return found;
}

const char *devs_find_reachable(devs_arena *arena, const devs_texts *addresses, double seconds)
{
    struct pollfd *probes = DEVS_NEW(arena, struct pollfd, addresses->count);
    if (!probes)
        return NULL;
    for (size_t i = 0; i < addresses->count; i++)
        probes[i] = (struct pollfd){.fd = -1, .events = POLLOUT};

    size_t found = probe_all(addresses, probes, seconds);
    for (size_t i = 0; i < addresses->count; i++)
        if (probes[i].fd >= 0)
            close(probes[i].fd);
    if (found < addresses->count)
        return addresses->items[found];

    devs_error_set(arena->error, DEVS_FAILED, DEVS_NOWHERE, "this host cannot reach the controller at");
    for (size_t i = 0; i < addresses->count; i++)
        devs_error_append(arena->error, "%s %s", i ? "," : "", addresses->items[i]);
    devs_error_append(arena->error, "; give --bind an address and a port that it can reach");
    return NULL;
}
