#include "proto/transport/shm/segment.h"

#include "core/platform/calls/descriptor.h"
#include "core/platform/shared_memory.h"
#include "core/platform/system.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* Raise it with any change to the segment's layout. A federate with another layout stays on the primary
 * transport. */
enum { LAYOUT = 1 };

static const char MEMORY_NAME[] = "devsbus";

/* The controller holds every ring from the start, so they shrink as the federation grows. */
enum { ALL_RINGS = 2 << 20, LARGEST_RING = 64 << 10, SMALLEST_RING = 4 << 10 };

static size_t ring_size(size_t channels)
{
    size_t size = LARGEST_RING;
    while (size > SMALLEST_RING && 2 * size * channels > ALL_RINGS)
        size /= 2;
    return size;
}

static size_t channel_offset(size_t channels, size_t channel)
{
    return sizeof(devs_segment_header) +
           channel * (sizeof(devs_wakeup) + 2 * (sizeof(devs_ring) + ring_size(channels)));
}

static size_t total_size(const devs_segment *segment)
{
    return channel_offset(segment->channels, segment->channels);
}

devs_channel_ends devs_segment_channel_ends(const devs_segment *segment, size_t channel)
{
    size_t size = ring_size(segment->channels);
    devs_wakeup *wakeup =
        (devs_wakeup *)((char *)segment->header + channel_offset(segment->channels, channel));
    devs_ring *first = (devs_ring *)(wakeup + 1);
    return (devs_channel_ends){
        wakeup, {.ring = first, .size = size}, {.ring = (devs_ring *)(first->bytes + size), .size = size}};
}

static bool map(devs_segment *segment, bool is_populated)
{
    segment->header = devs_map_descriptor(segment->memory, total_size(segment), is_populated);
    return segment->header != NULL;
}

void devs_segment_close(devs_segment *segment)
{
    if (segment->header)
        devs_unmap(segment->header, total_size(segment));

    const int descriptors[] = {segment->memory, segment->pipe[0], segment->pipe[1]};
    for (size_t i = 0; segment->channels > 0 && i < sizeof descriptors / sizeof(int); i++)
        if (descriptors[i] >= 0)
            close(descriptors[i]);
    *segment = (devs_segment){0};
}

bool devs_segment_create(devs_segment *segment, size_t channels, devs_error *error)
{
    *segment = (devs_segment){.channels = channels, .pipe = {-1, -1}};
    segment->memory = devs_create_shared_memory(MEMORY_NAME, total_size(segment));

    uint64_t token = 0;
    struct stat pipe_status;
    if (segment->memory < 0 || !map(segment, true) || !devs_open_pipe(segment->pipe) ||
        fstat(segment->pipe[0], &pipe_status) != 0 || !devs_read_entropy(&token, sizeof token))
        return DEVS_FAIL(error, "cannot set up shared memory: %s", strerror(errno));

    segment->header->token = token;
    segment->header->layout = LAYOUT;
    segment->header->pipe_inode = pipe_status.st_ino;
    return true;
}

devs_memory_offer devs_segment_offer(const devs_segment *segment, uint32_t channel)
{
    return (devs_memory_offer){.process = (uint32_t)getpid(),
                               .segment = (uint32_t)segment->memory,
                               .pipe = (uint32_t)segment->pipe[1],
                               .token = segment->header->token,
                               .channels = (uint32_t)segment->channels,
                               .channel = channel};
}

/* The pipe is open for reading too, which keeps a write from raising SIGPIPE when the controller has gone. */
bool devs_segment_attach(devs_segment *segment, const devs_memory_offer *offer)
{
    if (offer->channels > DEVS_MOST_FEDERATES || offer->channel >= offer->channels)
        return false;
    *segment =
        (devs_segment){.channels = offer->channels,
                       .memory = devs_open_shared_memory_of(offer->process, offer->segment, MEMORY_NAME),
                       .pipe = {-1, -1}};

    struct stat status;
    if (segment->memory >= 0 && fstat(segment->memory, &status) == 0 &&
        (size_t)status.st_size == total_size(segment) && map(segment, false) &&
        segment->header->token == offer->token && segment->header->layout == LAYOUT)
        segment->pipe[1] = devs_open_pipe_of(offer->process, offer->pipe, segment->header->pipe_inode);

    if (segment->pipe[1] < 0)
        devs_segment_close(segment);
    return segment->header != NULL;
}
