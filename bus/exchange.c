#include "bus/exchange.h"

#include "bus/log.h"
#include "core/trace.h"

bool devs_exchange_init(devs_exchange *exchange, devs_arena *arena, const devs_federation *federation,
                        devs_outlets outlets)
{
    size_t count = devs_federate_count(federation);
    *exchange = (devs_exchange){
        .federation = federation,
        .arena = arena,
        .outlets = outlets,
        .members = DEVS_NEW(arena, devs_member, count),
        .end = devs_dawn(devs_time_add(federation->scenario->until, 1)),
        .unanswered = count,
    };
    for (uint32_t i = 0; exchange->members && i < count; i++)
        devs_member_init(&exchange->members[i], arena, federation, i);
    return exchange->members && devs_arbiter_init(&exchange->arbiter, arena, count) &&
           devs_dispatcher_init(&exchange->dispatcher, arena, federation);
}

static void reserve(devs_exchange *exchange, const devs_member *member)
{
    devs_arbiter_reserve(&exchange->arbiter, member->federate, devs_member_next(member));
}

static bool send(devs_exchange *exchange, devs_member *member, const devs_turn *turn)
{
    if (member->failed)
        return true;

    if (!turn->more) {
        member->unanswered++;
        member->granted |= turn->grant != NULL;
        exchange->unanswered++;
        exchange->round_trips++;
    }
    if (exchange->outlets.log)
        devs_log_turn(&exchange->outlets.log->buffer, exchange->federation, member->federate, turn);
    return exchange->outlets.send(exchange->outlets.context, member->federate, turn);
}

/* Sends whatever is kept for a member with horizons. */
static bool send_kept(devs_exchange *exchange, devs_member *member, const devs_grant *grant, bool more)
{
    devs_turn turn = {member->inputs.items, member->inputs.count, grant, more};
    member->inputs.count = 0;
    member->bytes = 0;
    if (!more) {
        member->posted = DEVS_TIME_NEVER;
        member->receiving = false;
    }
    return send(exchange, member, &turn);
}

static bool send_plain_input(devs_exchange *exchange, devs_member *member, const devs_stamped_input *input)
{
    member->clock = input->stamp;
    return send(exchange, member, &(devs_turn){.inputs = input, .count = 1});
}

static bool forward(void *context, uint32_t federate, const devs_stamped_input *input)
{
    devs_exchange *exchange = context;
    devs_member *member = &exchange->members[federate];
    if (!member->horizons && !input->delayed)
        return send_plain_input(exchange, member, input);
    if (!devs_member_keep(member, input))
        return false;

    if (input->delayed) {
        reserve(exchange, member);
    } else if (!member->receiving) {
        member->receiving = true;
        member->clock = input->stamp;
        if (!DEVS_APPEND(exchange->arena, &exchange->receivers, member))
            return false;
    }
    return member->bytes < DEVS_BATCH_BYTES || send_kept(exchange, member, NULL, true);
}

static bool write_row(const devs_exchange *exchange, const devs_output *output)
{
    const devs_interface *interface = exchange->federation->interfaces[output->leaf];
    devs_file *trace = exchange->outlets.trace;
    if (!trace || (interface->coupled && !output->component_path))
        return true;

    const char *path =
        output->component_path ? output->component_path : devs_leaf(exchange->federation, output->leaf)->path;
    const char *port =
        output->component_path ? output->component_port : interface->outputs.items[output->port].name;
    devs_write_trace_row(&trace->buffer, output->stamp.time, path, port, output->value);
    return devs_file_drain(trace);
}

bool devs_exchange_output(devs_exchange *exchange, uint32_t federate, const devs_output *output)
{
    if (!devs_member_take_output(&exchange->members[federate], output) || !write_row(exchange, output))
        return false;
    devs_arbiter_observe(&exchange->arbiter, output->stamp);
    if (output->component_path)
        return true;

    /* What is sent only for the trace is left out, so that tracing does not change the log. */
    if (exchange->outlets.log &&
        devs_routes_from(&exchange->dispatcher.routes, output->leaf, output->port).count > 0)
        devs_log_output(&exchange->outlets.log->buffer, exchange->federation, federate, output);
    return devs_dispatcher_route(&exchange->dispatcher, output, forward, exchange);
}

static bool grant_to_horizon(devs_exchange *exchange, devs_member *member, devs_stamp stamp)
{
    member->clock = stamp;
    member->horizon = devs_earlier(devs_arbiter_horizon(&exchange->arbiter, member->federate), exchange->end);
    devs_grant grant = {.stamp = stamp,
                        .has_horizon = true,
                        .horizon = member->horizon,
                        .steps = member->budget,
                        .bytes = DEVS_BATCH_BYTES};
    return send_kept(exchange, member, &grant, false);
}

static bool grant_next(devs_exchange *exchange)
{
    devs_stamp stamp;
    devs_member *member = &exchange->members[devs_arbiter_next_grant(&exchange->arbiter, &stamp)];
    if (member->horizons)
        return grant_to_horizon(exchange, member, stamp);

    if (devs_arbiter_next(&exchange->arbiter).rank < 0)
        return send_plain_input(
            exchange, member,
            &(devs_stamped_input){.stamp = stamp, .input = *devs_inbox_take(&member->held)});
    member->clock = stamp;
    return send(exchange, member, &(devs_turn){.grant = &(devs_grant){.stamp = stamp}});
}

/* A step's inputs go to all its receivers but the last at once. When those have answered, the
 * horizon of the last is known, and it gets inputs and grant together. */
static bool send_to_receivers(devs_exchange *exchange)
{
    devs_member *last = exchange->receivers.items[exchange->receivers.count - 1];
    for (size_t i = 0; i + 1 < exchange->receivers.count; i++)
        if (!send_kept(exchange, exchange->receivers.items[i], NULL, false))
            return false;

    exchange->receivers.items[0] = last;
    exchange->receivers.count = exchange->unanswered > 0;
    return exchange->unanswered > 0 || grant_to_horizon(exchange, last, last->clock);
}

static bool proceed(devs_exchange *exchange)
{
    exchange->finished = exchange->failing && exchange->unanswered == 0;
    if (exchange->failing || exchange->unanswered > 0)
        return true;
    if (!exchange->started) {
        exchange->started = true;
        if (!exchange->outlets.started(exchange->outlets.context))
            return false;
    }
    if (exchange->receivers.count > 0)
        return send_to_receivers(exchange);

    exchange->finished = !devs_before(devs_arbiter_next(&exchange->arbiter), exchange->end);
    return exchange->finished || grant_next(exchange);
}

bool devs_exchange_done(devs_exchange *exchange, uint32_t federate, const devs_done *done)
{
    devs_member *member = &exchange->members[federate];
    if (!devs_member_take_done(member, done))
        return false;

    devs_file *log = exchange->outlets.log;
    if (log)
        devs_log_done(&log->buffer, exchange->federation, federate, done);

    exchange->unanswered--;
    devs_arbiter_observe(&exchange->arbiter, done->stamp);
    reserve(exchange, member);
    return proceed(exchange) && (!log || devs_file_drain(log));
}

void devs_exchange_failure(devs_exchange *exchange, uint32_t federate)
{
    devs_member *member = &exchange->members[federate];
    exchange->unanswered -= member->unanswered;
    exchange->failing = true;
    member->unanswered = 0;
    member->granted = false;
    member->failed = true;
    proceed(exchange);
}

devs_time devs_exchange_now(const devs_exchange *exchange)
{
    return exchange->arbiter.latest.time > 0 ? exchange->arbiter.latest.time : 0;
}

uint64_t devs_exchange_transitions(const devs_exchange *exchange)
{
    uint64_t sum = 0;
    for (size_t i = 0; exchange->members && i < devs_federate_count(exchange->federation); i++)
        sum += exchange->members[i].transitions;
    return sum;
}
