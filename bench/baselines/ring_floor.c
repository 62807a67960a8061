/* A token that goes round a ring of processes over bare ZeroMQ, with no simulation work.
 *
 *   ring_floor hub|direct PROCESSES HOPS
 *
 * Through a hub, each hop is a round trip to one ROUTER, which is the shape of the bus. Directly,
 * each process pushes to the next, and a hop is one message. Prints the hops that the token counted
 * and the seconds that they took, after a lap to warm up.
 */
#include <signal.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>
#include <zmq.h>

enum { MOST_PROCESSES = 1024 };

typedef struct token {
    int64_t hops;
    char padding[40];
} token;

/* In memory that the children share. A slot is empty until its socket is bound. */
static struct {
    _Atomic bool bound;
    char text[64];
} * addresses;

static double seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static void require(bool ok, const char *what)
{
    if (!ok) {
        perror(what);
        exit(1);
    }
}

static void *bind_as(void *context, int type, long slot)
{
    void *socket = zmq_socket(context, type);
    size_t size = sizeof addresses[slot].text;
    require(zmq_bind(socket, "tcp://127.0.0.1:*") == 0 &&
                zmq_getsockopt(socket, ZMQ_LAST_ENDPOINT, addresses[slot].text, &size) == 0,
            "zmq_bind");
    addresses[slot].bound = true;
    return socket;
}

static void *connect_to(void *context, int type, long slot, int32_t name)
{
    void *socket = zmq_socket(context, type);
    while (!addresses[slot].bound)
        usleep(10000);
    zmq_setsockopt(socket, ZMQ_ROUTING_ID, &name, sizeof name);
    require(zmq_connect(socket, addresses[slot].text) == 0, "zmq_connect");
    return socket;
}

/* Routing ids may not begin with a zero byte. */
static int32_t name_of(long member)
{
    return (int32_t)(member << 8 | 0x01000001);
}

static void serve_as_member(bool hub, long member, long count)
{
    void *context = zmq_ctx_new();
    void *in = hub ? connect_to(context, ZMQ_DEALER, 0, name_of(member)) : bind_as(context, ZMQ_PULL, member);
    void *out = hub ? in : connect_to(context, ZMQ_PUSH, (member + 1) % count, name_of(member));
    token passing = {0};
    if (hub)
        zmq_send(out, &passing, sizeof passing, 0);

    while (zmq_recv(in, &passing, sizeof passing, 0) >= 0) {
        passing.hops++;
        zmq_send(out, &passing, sizeof passing, 0);
    }
    _exit(1);
}

static void lap_through_hub(void *router, long count, token *passing)
{
    for (long member = 0; member < count; member++) {
        int32_t name = name_of(member);
        zmq_send(router, &name, sizeof name, ZMQ_SNDMORE);
        zmq_send(router, passing, sizeof *passing, 0);
        zmq_recv(router, &name, sizeof name, 0);
        zmq_recv(router, passing, sizeof *passing, 0);
    }
}

/* This process is the hub, or else member 0. */
static void drive(bool hub, long count, long hops)
{
    void *context = zmq_ctx_new();
    void *in = bind_as(context, hub ? ZMQ_ROUTER : ZMQ_PULL, 0);
    void *out = hub ? in : connect_to(context, ZMQ_PUSH, 1, name_of(0));
    for (long i = 0; hub && i < 2 * count; i++)
        zmq_recv(in, NULL, 0, 0);

    double start = 0;
    token passing = {.hops = -count};
    while (passing.hops < hops) {
        if (passing.hops == 0)
            start = seconds();
        if (hub) {
            lap_through_hub(in, count, &passing);
        } else {
            passing.hops++;
            zmq_send(out, &passing, sizeof passing, 0);
            zmq_recv(in, &passing, sizeof passing, 0);
        }
    }
    printf("%ld %f\n", (long)passing.hops, seconds() - start);
}

int main(int argc, char **argv)
{
    long count = argc == 4 ? strtol(argv[2], NULL, 10) : 0;
    if (count < 2 || count > MOST_PROCESSES) {
        fputs("usage: ring_floor hub|direct PROCESSES HOPS\n", stderr);
        return 2;
    }

    bool hub = strcmp(argv[1], "hub") == 0;
    addresses = mmap(NULL, MOST_PROCESSES * sizeof *addresses, PROT_READ | PROT_WRITE,
                     MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    require(addresses != MAP_FAILED, "mmap");

    static pid_t members[MOST_PROCESSES];
    for (long member = !hub; member < count; member++) {
        members[member] = fork();
        require(members[member] >= 0, "fork");
        if (members[member] == 0) {
            prctl(PR_SET_PDEATHSIG, SIGKILL);
            serve_as_member(hub, member, count);
        }
    }

    drive(hub, count, strtol(argv[3], NULL, 10));
    for (long member = !hub; member < count; member++)
        kill(members[member], SIGKILL);
    while (wait(NULL) > 0)
        continue;
    return 0;
}
