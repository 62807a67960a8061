#include "proto/transport/zeromq/address.h"

#include "core/platform/launch.h"

#include <netdb.h>
#include <netinet/in.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

static const char TCP[] = "tcp://";
static const char IPC[] = "ipc://";

const char *devs_address_file(const char *address)
{
    return strncmp(address, IPC, strlen(IPC)) == 0 ? address + strlen(IPC) : NULL;
}

static const char *refuse(devs_arena *arena, const char *address, const char *reason)
{
    devs_error_set(arena->error, DEVS_INVALID, DEVS_NOWHERE, "cannot use the address \"%s\": %s", address,
                   reason);
    return NULL;
}

static bool is_listening(const struct sockaddr_un *name)
{
    int probe = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    if (probe < 0)
        return false;
    bool connected = connect(probe, (const struct sockaddr *)name, sizeof *name) == 0;
    close(probe);
    return connected;
}

/* zmq_bind would replace whatever is at the path. */
static const char *check_ipc(devs_arena *arena, const char *address, bool to_bind)
{
    const char *file = devs_address_file(address);
    struct sockaddr_un name = {.sun_family = AF_UNIX};
    if (*file == '\0' || strlen(file) >= sizeof name.sun_path)
        return refuse(arena, address, "the path of a socket has from 1 to 107 bytes");
    memcpy(name.sun_path, file, strlen(file) + 1);

    struct stat status;
    if (!to_bind || lstat(file, &status) != 0)
        return address;
    if (!S_ISSOCK(status.st_mode))
        return refuse(arena, address, "a file that is not a socket is there");
    return is_listening(&name) ? refuse(arena, address, "another program is listening there") : address;
}

/* Asked for IPv4 alone, glibc would make 127.0.0.1 of a name that has only ::1. */
static bool look_up(const char *host, int family, char number[NI_MAXHOST])
{
    struct addrinfo *all = NULL;
    if (*host == '*' || *host == '[' ||
        getaddrinfo(host, NULL, &(struct addrinfo){.ai_family = AF_UNSPEC}, &all) != 0)
        return false;

    const struct addrinfo *found = all;
    while (found && found->ai_family != family)
        found = found->ai_next;
    bool is_found = found && getnameinfo(found->ai_addr, found->ai_addrlen, number, NI_MAXHOST, NULL, 0,
                                         NI_NUMERICHOST) == 0;
    freeaddrinfo(all);
    return is_found;
}

/* zmq_bind knows numbers and the names of interfaces, but not of hosts. */
static const char *resolve(devs_arena *arena, const char *host, const char *port)
{
    char number[NI_MAXHOST];
    if (look_up(host, AF_INET, number))
        return devs_format(arena, "%s%s:%s", TCP, number, port);
    if (look_up(host, AF_INET6, number))
        return devs_format(arena, "%s[%s]:%s", TCP, number, port);
    return devs_format(arena, "%s%s:%s", TCP, host, port);
}

bool devs_address_needs_ipv6(const char *address)
{
    const char *start = strncmp(address, TCP, strlen(TCP)) == 0 ? address + strlen(TCP) : "";
    const char *colon = strrchr(start, ':');
    if (!colon)
        return false;

    char host[NI_MAXHOST];
    char number[NI_MAXHOST];
    snprintf(host, sizeof host, "%.*s", (int)(colon - start), start);
    return strchr(host, '[') || (!look_up(host, AF_INET, number) && look_up(host, AF_INET6, number));
}

/* libzmq would take the port modulo 65536. */
static const char *check_tcp(devs_arena *arena, const char *address, bool to_bind)
{
    const char *start = address + strlen(TCP);
    const char *colon = strrchr(start, ':');
    if (!colon || colon == start || strchr(colon, ']'))
        return refuse(arena, address, "write tcp://HOST:PORT");

    const char *port = colon + 1;
    unsigned long number = port[strspn(port, "0123456789")] == '\0' ? strtoul(port, NULL, 10) : 0;
    if ((number < 1 || number > UINT16_MAX) && !(to_bind && strcmp(port, "*") == 0))
        return refuse(arena, address, "the port must be from 1 to 65535");

    const char *host = devs_copy_span(arena, start, (size_t)(colon - start));
    if (!host)
        return NULL;
    if (strchr(host, ':') && *host != '[')
        return refuse(arena, address, "put an IPv6 address in brackets, as in tcp://[::1]:5600");
    if (!to_bind && *host == '*')
        return refuse(arena, address, "name the controller's host in place of *");
    return to_bind ? resolve(arena, host, port) : address;
}

const char *devs_check_address(devs_arena *arena, const char *address, bool to_bind)
{
    if (devs_address_file(address))
        return check_ipc(arena, address, to_bind);
    if (strncmp(address, TCP, strlen(TCP)) == 0)
        return check_tcp(arena, address, to_bind);
    return refuse(arena, address, "write tcp://HOST:PORT or ipc://FILE");
}

const char *devs_address_from_here(devs_arena *arena, const char *bound)
{
    const char *file = devs_address_file(bound);
    if (file && *file != '/' && *file != '@') {
        file = devs_absolute_path(arena, file);
        return file ? devs_format(arena, "ipc://%s", file) : NULL;
    }

    const char *port = strrchr(bound, ':');
    if (strncmp(bound, "tcp://0.0.0.0:", strlen("tcp://0.0.0.0:")) == 0)
        return devs_format(arena, "tcp://127.0.0.1%s", port);
    return strncmp(bound, "tcp://[::]:", strlen("tcp://[::]:")) == 0
               ? devs_format(arena, "tcp://[::1]%s", port)
               : bound;
}

bool devs_loopback_address_is_free(const char *address)
{
    struct sockaddr_in wanted = {.sin_family = AF_INET,
                                 .sin_port = htons((uint16_t)strtoul(strrchr(address, ':') + 1, NULL, 10)),
                                 .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
    int probe = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
    if (probe < 0)
        return false;

    setsockopt(probe, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int));
    bool is_free = bind(probe, (const struct sockaddr *)&wanted, sizeof wanted) == 0;
    close(probe);
    return is_free;
}

bool devs_address_is_local(const char *address)
{
    static const char *const hosts[] = {"localhost:", "lo:", "[::1]:"};
    if (devs_address_file(address))
        return true;

    const char *host = address + strlen(TCP);
    for (size_t i = 0; i < DEVS_COUNT(hosts); i++)
        if (strncmp(host, hosts[i], strlen(hosts[i])) == 0)
            return true;
    return strncmp(host, "127.", 4) == 0 && host[strspn(host, "0123456789.")] == ':';
}
