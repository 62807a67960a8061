#include "proto/senders.h"

/* Both numbers are part of the protocol. */
enum { ADDED_PLACES = 4096, RANK_STRIDE = 1597 };

static size_t place_of(const devs_input *input)
{
    return ((size_t)input->sender * RANK_STRIDE + input->sender_added) % ADDED_PLACES;
}

static int compare_ids(const void *left, const void *right)
{
    return DEVS_COMPARE(((const devs_told_sender *)left)->id, ((const devs_told_sender *)right)->id);
}

devs_told_sender *devs_senders_find(const devs_senders *senders, const devs_input *input)
{
    devs_told_sender key;
    key.id = devs_id(input->sender, input->sender_added);
    if (!input->sender_added)
        return devs_ordered_find(&senders->fixed, &key, compare_ids);

    devs_told_sender *entry = senders->added ? senders->added[place_of(input)] : NULL;
    return entry && entry->id == key.id ? entry : NULL;
}

devs_told_sender *devs_senders_add(devs_senders *senders, const devs_input *input)
{
    if (input->sender_added && !senders->added &&
        !(senders->added = DEVS_NEW(senders->arena, devs_told_sender *, ADDED_PLACES)))
        return NULL;

    devs_told_sender *entry = input->sender_added ? senders->added[place_of(input)] : NULL;
    if (!entry && !(entry = DEVS_NEW(senders->arena, devs_told_sender, 1)))
        return NULL;

    entry->id = devs_id(input->sender, input->sender_added);
    if (input->sender_added)
        senders->added[place_of(input)] = entry;
    else
        devs_ordered_insert(&senders->fixed, entry, compare_ids);
    return entry;
}
