#include "core/platform/relay.h"

#include "core/platform/clock.h"
#include "core/platform/shared_memory.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* A longer line is passed on as several. */
enum { LONGEST_LINE = 64 << 20 };

/* More than it takes to empty a pipe. A writer that could not be ended must not keep the relay open. */
enum { MOST_LAST_READS = 64 };

bool devs_relay_open(devs_relay *relay)
{
    struct stat status;
    relay->is_pipe =
        fstat(relay->target, &status) == 0 && (S_ISFIFO(status.st_mode) || S_ISSOCK(status.st_mode));

    /* There is room for the label before the line, and for a line feed after it. */
    size_t label_room = strlen(relay->label) + DEVS_LABEL_SLACK;
    char *memory = devs_map_for_forks(label_room + LONGEST_LINE + 1);
    relay->line = memory ? memory + label_room : NULL;
    return memory != NULL;
}

static void keep_tail(devs_tail *tail, const char *bytes, size_t size)
{
    const size_t room = sizeof tail->text - 1;
    size_t held = strlen(tail->text);
    size_t added = size < room ? size : room;
    size_t kept = held < room - added ? held : room - added;
    tail->is_cut |= held + size > room;
    memmove(tail->text, tail->text + held - kept, kept);
    for (const char *byte = bytes + size - added; byte < bytes + size; byte++)
        if (*byte != '\r' || byte + 1 == bytes + size || byte[1] != '\n')
            tail->text[kept++] = (char)(*byte ? *byte : '?');
    tail->text[kept] = '\0';
}

static void write_all(devs_relay *relay, const char *bytes, size_t size)
{
    double since = devs_wall_seconds();
    while (size > 0 && relay->target >= 0) {
        ssize_t written = write(relay->target, bytes, size);
        bool has_failed = written < 0 && errno != EINTR && errno != EAGAIN;
        if (written > 0) {
            bytes += written;
            size -= (size_t)written;
            since = devs_wall_seconds();
        } else if (errno == EAGAIN) {
            poll(&(struct pollfd){.fd = relay->target, .events = POLLOUT}, 1, -1);
        }
        if (has_failed || (size > 0 && !relay->keep_waiting(relay->context, devs_wall_seconds() - since)))
            relay->target = -1;
    }
}

/* A pipe keeps only short writes whole, so the relays that share one take turns. */
static void set_lock(const devs_relay *relay, int target, short type)
{
    double since = devs_wall_seconds();
    while (relay->is_pipe && fcntl(target, F_SETLKW, &(struct flock){.l_type = type}) != 0 &&
           errno == EINTR && relay->keep_waiting(relay->context, devs_wall_seconds() - since))
        continue;
}

/* Writes the first `size` bytes, which end with a line feed, and spoils them. */
static void write_lines(devs_relay *relay, size_t size)
{
    int target = relay->target;
    size_t label_size = strlen(relay->label);
    char batch[PIPE_BUF];
    size_t batched = 0;
    set_lock(relay, target, F_WRLCK);
    for (char *line = relay->line, *end = line + size; line < end;) {
        char *next = (char *)memchr(line, '\n', (size_t)(end - line)) + 1;
        char *labelled = memcpy(line - label_size, relay->label, label_size);
        size_t length = (size_t)(next - labelled);
        if (batched + length > sizeof batch) {
            write_all(relay, batch, batched);
            batched = 0;
        }
        if (length > sizeof batch) {
            write_all(relay, labelled, length);
        } else {
            memcpy(batch + batched, labelled, length);
            batched += length;
        }
        line = next;
    }
    write_all(relay, batch, batched);
    set_lock(relay, target, F_UNLCK);
}

static void end_line(devs_relay *relay)
{
    if (relay->size > 0) {
        relay->line[relay->size] = '\n';
        write_lines(relay, relay->size + 1);
    }
    relay->size = 0;
}

static void close_source(devs_relay *relay)
{
    if (relay->source >= 0)
        close(relay->source);
    relay->source = -1;
    end_line(relay);
}

bool devs_relay_step(devs_relay *relay)
{
    char *fresh = relay->line + relay->size;
    ssize_t size = relay->source < 0 ? 0 : read(relay->source, fresh, LONGEST_LINE - relay->size);
    if (size == 0)
        close_source(relay);
    if (size <= 0)
        return false;

    if (relay->tail)
        keep_tail(relay->tail, fresh, (size_t)size);
    relay->size += (size_t)size;

    const char *last = memrchr(fresh, '\n', (size_t)size);
    if (last) {
        size_t complete = (size_t)(last + 1 - relay->line);
        write_lines(relay, complete);
        relay->size -= complete;
        memmove(relay->line, last + 1, relay->size);
    } else if (relay->size == LONGEST_LINE) {
        end_line(relay);
    }
    return true;
}

void devs_relay_close(devs_relay *relay)
{
    for (int i = 0; i < MOST_LAST_READS && devs_relay_step(relay); i++)
        continue;
    close_source(relay);
}
