#include "core/model/inbox.h"

#include "core/model/sender.h"

typedef struct devs_inbox_entry {
    devs_heap_node heap_node;
    devs_input input;
    devs_slot slot;
    devs_kept_sender sender;
    struct devs_inbox_entry *next_spare;
} devs_inbox_entry;

bool devs_inbox_post(devs_inbox *inbox, const devs_input *input)
{
    devs_inbox_entry *message = inbox->spare ? inbox->spare : DEVS_NEW(inbox->arena, devs_inbox_entry, 1);
    if (!message || !devs_slot_store(inbox->arena, &message->slot, input->value) ||
        !devs_keep_sender(inbox->arena, &message->sender, devs_input_sender(input)) ||
        !devs_heap_reserve(inbox->arena, &inbox->heap, inbox->heap.count + 1))
        return false;

    inbox->spare = message->next_spare;
    message->input = *input;
    message->input.value = message->slot.value;
    message->input.sender_path = message->sender.path;
    message->heap_node.tie = inbox->posted++;

    /* The lower 32 bits hold the `added` number. The rank is offset so that the highest still fits. */
    int64_t sender = ((int64_t)input->sender + INT32_MIN) * (INT64_C(1) << 32) + input->sender_added;
    devs_heap_set(&inbox->heap, &message->heap_node, (devs_event_key){input->due, sender});
    return true;
}

const devs_input *devs_inbox_take(devs_inbox *inbox)
{
    devs_inbox_entry *message = devs_heap_first(&inbox->heap);
    devs_heap_set(&inbox->heap, &message->heap_node, devs_start_of_instant(DEVS_TIME_NEVER));
    /* The input taken before is still the first spare entry, unless that has been reused. */
    if (inbox->spare)
        devs_slot_clear(inbox->arena, &inbox->spare->slot);
    message->next_spare = inbox->spare;
    inbox->spare = message;
    return &message->input;
}

void devs_inbox_purge(devs_inbox *inbox, bool (*is_gone)(const void *context, const devs_input *input),
                      const void *context)
{
    while (inbox->heap.count > 0 &&
           is_gone(context, &((const devs_inbox_entry *)devs_heap_first(&inbox->heap))->input))
        devs_inbox_take(inbox);
}
