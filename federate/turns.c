#include "federate/turns.h"

#include "core/base/utf8.h"
#include "core/model/sender.h"
#include "federate/node/dynamic_routes.h"
#include "federate/results.h"

static bool fault(const devs_turns *turns, const char *what)
{
    return DEVS_FAIL(turns->node->world.error, "protocol error: the controller sent %s", what);
}

/* Takes the executives' unsent requests, or returns NULL if there are none. */
static const devs_requests_message *take_requests(devs_turns *turns, devs_requests_message *message)
{
    devs_dynamic_routes *dynamic_routes = turns->node->dynamic_routes;
    const devs_model *stepping = turns->node->world.call.stepping;
    if (!dynamic_routes || !dynamic_routes->drafts.unsent.root)
        return NULL;

    *message =
        (devs_requests_message){.rank = stepping ? (int32_t)stepping->leaf : -1, .types = &turns->types};
    return devs_drafts_take(&dynamic_routes->drafts, &turns->uplink->link.outgoing, &message->requests)
               ? message
               : NULL;
}

/* Sends what has been gathered, and `done` if it is not NULL. */
static bool reply(devs_turns *turns, const devs_done *done)
{
    devs_requests_message requests;
    devs_results_message removed;
    devs_frame frame = {DEVS_FRAME_REPLY,
                        .reply = {.outputs = turns->outputs.items,
                                  .count = turns->outputs.count,
                                  .done = done,
                                  .requests = done ? take_requests(turns, &requests) : NULL}};
    if (turns->removed.statistics.count > 0) {
        removed = (devs_results_message){.statistics = turns->removed.statistics};
        frame.reply.removed = &removed;
        turns->removed = (devs_results){.arena = turns->removed.arena};
    }

    turns->outputs.count = 0;
    turns->reply_bytes = 0;
    return devs_uplink_send(turns->uplink, &frame);
}

/* Twice the batch, so that a grant that merely uses up its budget still takes one frame. */
static bool is_full(const devs_turns *turns)
{
    return turns->reply_bytes >= (size_t)2 * DEVS_BATCH_BYTES;
}

static bool reply_done(devs_turns *turns)
{
    return reply(turns, &(devs_done){devs_stamp_hop(turns->clock), devs_node_next(turns->node),
                                     turns->node->world.transitions});
}

static devs_stamp last_step(const devs_world *world)
{
    return (devs_stamp){.time = world->clock.now, .step = world->clock.steps_now - 1};
}

static bool add_output(devs_turns *turns, devs_output output)
{
    devs_arena *outgoing = &turns->uplink->link.outgoing;
    size_t bytes = devs_message_bytes(output.value);
    output.stamp = devs_stamp_hop(last_step(&turns->node->world));
    if (!devs_value_copy(outgoing, output.value, &output.value) ||
        !DEVS_APPEND(turns->node->world.arena, &turns->outputs, output))
        return false;

    turns->reply_bytes += bytes;
    turns->bytes_left -= bytes < turns->bytes_left ? bytes : turns->bytes_left;
    if (turns->bytes_left == 0)
        devs_node_stop(turns->node);
    return (turns->start.horizons && !is_full(turns)) || reply(turns, NULL);
}

/* What has been gathered goes first, to keep the order. */
static bool send_removed_in_parts(devs_turns *turns, const devs_results *results)
{
    devs_results_message rest = {0};
    devs_frame last = {DEVS_FRAME_REPLY, .reply = {.removed = &rest}};
    return reply(turns, NULL) && devs_send_results_parts(turns->uplink, results) &&
           devs_uplink_send(turns->uplink, &last);
}

static bool send_removed(void *context, const devs_results *results)
{
    devs_turns *turns = context;
    if (devs_results_need_parts(turns->uplink, results))
        return send_removed_in_parts(turns, results);

    for (size_t i = 0; i < results->statistics.count; i++) {
        const devs_statistic *statistic = &results->statistics.items[i];
        turns->reply_bytes += devs_message_bytes(statistic->value);
        if (!devs_results_add(&turns->removed, statistic->leaf, statistic->path, statistic->name,
                              statistic->value))
            return false;
    }
    return !is_full(turns) || reply(turns, NULL);
}

static bool send_row(void *context, const devs_model *model, uint32_t port, devs_value value)
{
    devs_output output = {
        .leaf = model->leaf, .port = port, .value = value, .added = model->world->dynamic.added};
    if (model->parent || model->is_part) {
        output.component_path = devs_path(model);
        output.component_port = model->type->interface.outputs.items[port].name;
    }
    return add_output(context, output);
}

/* A leaf's own trace row is routed too, so it is not sent twice. */
static bool send_export(void *context, const devs_model *leaf, uint32_t port, devs_value value)
{
    devs_turns *turns = context;
    bool sent_as_row = turns->node->listener.row && !leaf->type->interface.coupled;
    return sent_as_row || add_output(turns, (devs_output){.leaf = leaf->leaf,
                                                          .port = port,
                                                          .value = value,
                                                          .added = leaf->world->dynamic.added});
}

static bool has_input(const devs_turns *turns, devs_leaf_id id, uint32_t port)
{
    const devs_model *leaf = devs_node_leaf(turns->node, id);
    return leaf && port < leaf->type->interface.inputs.count;
}

bool devs_turns_start(devs_turns *turns, devs_node *node, devs_uplink *uplink, devs_converters converters,
                      const devs_frame *start)
{
    *turns = (devs_turns){.node = node,
                          .uplink = uplink,
                          .clock = DEVS_STAMP_START,
                          .types.arena = node->world.arena,
                          .senders.arena = node->world.arena,
                          .removed.arena = &uplink->link.outgoing};
    if (!devs_frame_start(start, node->world.arena, &turns->start))
        return false;

    const devs_routes *routes = &turns->start.routes;
    for (size_t i = 0; i < routes->count; i++)
        if (!has_input(turns, devs_id(routes->items[i].receiver, 0), routes->items[i].input))
            return fault(turns, "a route to a port that is not here");

    const devs_ranks *volatiles = &turns->start.volatiles;
    for (size_t i = 0; i < volatiles->count; i++)
        if (!devs_dynamic_routes_open(node) ||
            !devs_dynamic_routes_make_volatile(node->dynamic_routes, volatiles->items[i]))
            return false;

    node->arrival_rank = turns->start.arrival_rank;
    devs_listener listener = {turns->start.trace ? send_row : NULL, send_export, turns, send_removed};
    return devs_node_start(node, converters, routes, &turns->start.exports, listener) &&
           (!node->dynamic_routes || devs_dynamic_routes_edit(node->dynamic_routes, turns->start.edits.items,
                                                              turns->start.edits.count)) &&
           reply_done(turns);
}

/* Moves the clock to a stamp, at whose instant `steps` steps have been taken. */
static bool set_clock(devs_turns *turns, devs_stamp stamp, uint64_t steps)
{
    if (stamp.time < 0 || devs_stamp_before(stamp, turns->clock))
        return fault(turns, "a stamp in this federate's past");
    if (stamp.time > devs_node_next(turns->node).time || stamp.time == DEVS_TIME_NEVER)
        return fault(turns, "a stamp beyond this federate's next step");

    turns->clock = stamp;
    devs_world_set_clock(&turns->node->world, stamp.time, steps);
    return true;
}

/* Replaces the path that came with the input, if any did, by the one in the table. */
static bool name_sender(devs_turns *turns, devs_input *input)
{
    const char *path = input->sender_path;
    if (!turns->start.senders || input->sender == DEVS_OUTSIDE) {
        input->sender_path = input->sender == DEVS_OUTSIDE ? NULL : DEVS_UNKNOWN_SENDER;
        return true;
    }

    devs_told_sender *told = devs_senders_find(&turns->senders, input);
    if (!told && !(path && devs_is_utf8(path)))
        return fault(turns, "an input from a sender that it has not named");
    if (!told && !((told = devs_senders_add(&turns->senders, input)) &&
                   devs_copy_sender(turns->senders.arena, &told->sender, path)))
        return false;

    input->sender_path = told->sender.path;
    return true;
}

static bool take_input(devs_turns *turns, const devs_stamped_input *stamped)
{
    const char *wrong = devs_value_fault(stamped->input.value);
    if (wrong)
        return fault(turns, wrong);
    if (!has_input(turns, devs_id(stamped->input.receiver, stamped->input.receiver_added),
                   stamped->input.port))
        return fault(turns, "an input for a port that is not here");

    devs_input input = stamped->input;
    if (!name_sender(turns, &input))
        return false;
    if (!stamped->delayed)
        return set_clock(turns, stamped->stamp, stamped->stamp.step + 1) &&
               devs_node_input(turns->node, &input);
    return input.due > turns->clock.time
               ? devs_node_post(turns->node, &input)
               : fault(turns, "a delayed input that is due in this federate's past");
}

/* A change that was requested as the models started is made before time 0, and does not move the clock. */
static bool take_change(devs_turns *turns, const devs_change *change)
{
    const char *wrong = devs_edits_fault(&change->edits);
    if (wrong || !turns->node->dynamic_routes)
        return fault(turns, wrong ? wrong : "a change to a federate that has no volatile model");

    bool is_first = change->stamp.time < 0 && turns->clock.time < 0;
    return (is_first || set_clock(turns, change->stamp, change->stamp.step + 1)) &&
           devs_dynamic_routes_edit(turns->node->dynamic_routes, change->edits.items, change->edits.count);
}

static bool take_grant(devs_turns *turns, devs_grant grant)
{
    bool is_piggybacked = grant.stamp.hops > 0;
    if (!set_clock(turns, grant.stamp, grant.stamp.step + is_piggybacked))
        return false;

    devs_node_set_row_listener(turns->node, turns->start.trace || grant.rows ? send_row : NULL);
    turns->bytes_left = grant.has_horizon ? grant.bytes : UINT64_MAX;
    if (!devs_node_run(turns->node,
                       grant.has_horizon ? grant.horizon : devs_start_of_instant(grant.stamp.time + 1),
                       grant.has_horizon ? grant.steps : 1))
        return false;

    devs_stamp stepped = last_step(&turns->node->world);
    if (devs_stamp_before(turns->clock, stepped))
        turns->clock = stepped;
    return true;
}

bool devs_turns_take(devs_turns *turns, const devs_turn *turn)
{
    for (size_t i = 0; i < turn->count; i++)
        if (!take_input(turns, &turn->inputs[i]))
            return false;

    if (turn->change && !take_change(turns, turn->change))
        return false;
    if (turn->grant && !take_grant(turns, *turn->grant))
        return false;
    return turn->more || reply_done(turns);
}
