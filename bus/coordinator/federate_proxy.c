#include "bus/coordinator/federate_proxy.h"

#include "core/base/assert.h"

#include <string.h>

/* A grant allows a fixed fraction of the work done so far, which needs no wall clock. Round trips then grow
 * with the logarithm of a run's steps, and a group that follows another is behind by no more than that
 * fraction. */
enum { LEAST_BUDGET = 256, BUDGET_DIVISOR = 8 };

void devs_federate_proxy_init(devs_federate_proxy *proxy, devs_arena *arena, const devs_topology *topology,
                              uint32_t federate)
{
    *proxy = (devs_federate_proxy){.arena = arena, .budget.step_limit = UINT64_MAX, .senders.arena = arena};
    devs_federate_clock_init(&proxy->clock, topology, federate, arena->error);
    if (devs_federate_proxy_has_horizons(proxy))
        proxy->batch = (devs_input_batch){.earliest_delayed = DEVS_TIME_NEVER};
    else
        proxy->held = (devs_inbox){.arena = arena};
}

bool devs_federate_proxy_name_sender(devs_federate_proxy *proxy, devs_stamped_input *input)
{
    input->names_sender = proxy->clock.topology->abilities[proxy->clock.federate].senders;
    if (input->names_sender && input->input.sender_path && !devs_senders_find(&proxy->senders, &input->input))
        return devs_senders_add(&proxy->senders, &input->input) != NULL;

    input->input.sender_path = NULL;
    return true;
}

/* An added sender may be removed before the batch is sent. */
static bool keep_sender_path(devs_input_batch *batch, devs_arena *arena, devs_input *input)
{
    batch->bytes += strlen(input->sender_path);
    if (!input->sender_added)
        return true;

    batch->paths = batch->paths ? batch->paths : devs_arena_new(arena);
    input->sender_path = batch->paths ? devs_copy_text(batch->paths, input->sender_path) : NULL;
    return input->sender_path != NULL;
}

static bool add_to_batch(devs_federate_proxy *proxy, const devs_stamped_input *input)
{
    devs_input_batch *batch = &proxy->batch;
    devs_arena *arena = proxy->arena;

    /* The values of the last turn have been sent by now. */
    size_t position = batch->inputs.count;
    if (position == 0 && batch->paths)
        devs_arena_reset(batch->paths);
    while (batch->values.count > position)
        devs_slot_clear(arena, &batch->values.items[--batch->values.count]);
    if (!DEVS_RESERVE(arena, &batch->values, position + 1) ||
        !devs_slot_store(arena, &batch->values.items[position], input->input.value) ||
        !DEVS_APPEND(arena, &batch->inputs, *input))
        return false;

    batch->values.count++;
    devs_stamped_input *added = &batch->inputs.items[position];
    added->input.value = batch->values.items[position].value;
    batch->bytes += devs_message_bytes(input->input.value);
    if (input->delayed)
        batch->earliest_delayed = devs_time_least(batch->earliest_delayed, input->input.due);
    return devs_federate_proxy_name_sender(proxy, added) &&
           (!added->input.sender_path || keep_sender_path(batch, arena, &added->input));
}

static void empty_batch(devs_input_batch *batch, devs_turn *turn)
{
    turn->inputs = batch->inputs.items;
    turn->count = batch->inputs.count;
    batch->inputs.count = 0;
    batch->bytes = 0;
    if (!turn->more)
        batch->earliest_delayed = DEVS_TIME_NEVER;
}

bool devs_federate_proxy_add_input(devs_federate_proxy *proxy, const devs_stamped_input *input)
{
    if (devs_federate_proxy_has_horizons(proxy))
        return add_to_batch(proxy, input);

    DEVS_ASSERT(input->delayed);
    return devs_inbox_post(&proxy->held, &input->input);
}

bool devs_federate_proxy_begin_change(devs_federate_proxy *proxy, devs_stamp stamp)
{
    DEVS_ASSERT(proxy->pending == DEVS_PENDING_NOTHING);
    proxy->edit_arena = proxy->edit_arena ? proxy->edit_arena : devs_arena_new(proxy->arena);
    if (!proxy->edit_arena)
        return false;

    devs_arena_reset(proxy->edit_arena);
    proxy->pending = DEVS_PENDING_CHANGE;
    proxy->clock.stamp = proxy->change.stamp = stamp;
    proxy->change.edits.count = 0;
    devs_federate_proxy_purge(proxy);
    return true;
}

bool devs_federate_proxy_add_edit(devs_federate_proxy *proxy, devs_edit edit)
{
    DEVS_ASSERT(proxy->pending == DEVS_PENDING_CHANGE);
    return (!edit.path || (edit.path = devs_copy_text(proxy->edit_arena, edit.path))) &&
           DEVS_APPEND(proxy->arena, &proxy->change.edits, edit);
}

static bool is_gone(const void *graph, const devs_input *input)
{
    return !devs_graph_leaf(graph, devs_id(input->receiver, input->receiver_added));
}

void devs_federate_proxy_purge(devs_federate_proxy *proxy)
{
    const devs_structure *structure = proxy->clock.topology->structure;
    if (structure && !devs_federate_proxy_has_horizons(proxy))
        devs_inbox_purge(&proxy->held, is_gone, &structure->graph);
}

devs_turn devs_federate_proxy_take_turn(devs_federate_proxy *proxy, const devs_grant *grant, bool more)
{
    devs_turn turn = {.grant = grant, .more = more};
    if (devs_federate_proxy_has_horizons(proxy))
        empty_batch(&proxy->batch, &turn);
    if (!more) {
        turn.change = proxy->pending == DEVS_PENDING_CHANGE ? &proxy->change : NULL;
        proxy->pending = DEVS_PENDING_NOTHING;
    }
    return turn;
}

uint64_t devs_federate_proxy_budget(const devs_federate_proxy *proxy)
{
    uint64_t fraction = proxy->clock.transitions / BUDGET_DIVISOR;
    uint64_t steps = fraction > LEAST_BUDGET ? fraction : LEAST_BUDGET;
    return steps < proxy->budget.step_limit ? steps : proxy->budget.step_limit;
}

void devs_federate_proxy_sample(devs_federate_proxy *proxy, devs_grant *grant)
{
    devs_grant_budget *budget = &proxy->budget;
    uint64_t transitions = proxy->clock.transitions;
    grant->rows = budget->is_sampled = transitions < budget->sampled_until;
    if (grant->rows && grant->steps > budget->sampled_until - transitions)
        grant->steps = budget->sampled_until - transitions;
}

devs_event_key devs_federate_proxy_next(const devs_federate_proxy *proxy)
{
    const devs_federate_clock *clock = &proxy->clock;
    devs_time arrival = devs_federate_proxy_has_horizons(proxy) ? proxy->batch.earliest_delayed
                                                                : devs_inbox_next(&proxy->held);
    return devs_earlier(clock->next,
                        (devs_event_key){arrival, devs_arrival_rank(clock->topology, clock->federate)});
}
