#include "core/agenda.h"

static bool precedes(const devs_booking *a, const devs_booking *b)
{
    if (a->moment.time != b->moment.time)
        return a->moment.time < b->moment.time;
    if (a->moment.rank != b->moment.rank)
        return a->moment.rank < b->moment.rank;
    return a->ticket->tie < b->ticket->tie;
}

static void put(devs_agenda *agenda, size_t position, devs_booking booking)
{
    agenda->items[position] = booking;
    booking.ticket->position = position;
}

/* Moves the hole at `position` up or down to where `booking` belongs, and fills it. */
static void settle(devs_agenda *agenda, size_t position, devs_booking booking)
{
    const devs_booking *heap = agenda->items;
    for (; position > 1 && precedes(&booking, &heap[position / 2]); position /= 2)
        put(agenda, position, heap[position / 2]);

    for (size_t child = 2 * position; child <= agenda->count; child = 2 * position) {
        child += child < agenda->count && precedes(&heap[child + 1], &heap[child]);
        if (!precedes(&heap[child], &booking))
            break;
        put(agenda, position, heap[child]);
        position = child;
    }
    put(agenda, position, booking);
}

void devs_agenda_set(devs_agenda *agenda, devs_ticket *ticket, devs_moment moment)
{
    size_t position = ticket->position;
    if (moment.time != DEVS_TIME_NEVER) {
        settle(agenda, position ? position : ++agenda->count, (devs_booking){moment, ticket});
    } else if (position) {
        ticket->position = 0;
        devs_booking last = agenda->items[agenda->count--];
        if (position <= agenda->count)
            settle(agenda, position, last);
    }
}
