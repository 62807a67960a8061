#include "bus/coordinator/sending.h"

#include "bus/coordinator/log.h"
#include "core/base/assert.h"

static bool send(devs_coordinator *coordinator, devs_federate_proxy *proxy, const devs_turn *turn)
{
    if (proxy->clock.state == DEVS_CLOCK_FAILED)
        return true;

    if (!turn->more) {
        proxy->clock.unanswered++;
        if (turn->grant)
            proxy->clock.state = DEVS_CLOCK_GRANTED;
        proxy->group->unanswered++;
        coordinator->unanswered++;
        coordinator->round_trips++;
    }
    if (coordinator->options.log)
        devs_log_turn(&coordinator->options.log->buffer, coordinator->topology, proxy->clock.federate, turn);
    return coordinator->options.send(coordinator->options.context, proxy->clock.federate, turn);
}

bool devs_send_pending(devs_coordinator *coordinator, devs_federate_proxy *proxy, const devs_grant *grant,
                       bool more)
{
    devs_turn turn = devs_federate_proxy_take_turn(proxy, grant, more);
    return send(coordinator, proxy, &turn);
}

static bool send_plain_input(devs_coordinator *coordinator, devs_federate_proxy *proxy,
                             const devs_stamped_input *input)
{
    devs_stamped_input named = *input;
    proxy->clock.stamp = input->stamp;
    return devs_federate_proxy_name_sender(proxy, &named) &&
           send(coordinator, proxy, &(devs_turn){.inputs = &named, .count = 1});
}

static void expect_arrival(devs_coordinator *coordinator, const devs_federate_proxy *proxy, devs_time due)
{
    const devs_group *group = proxy->group;
    devs_update_reservation(proxy);
    if (due < coordinator->lbts.floors[group->number] && !group->failure.message) {
        devs_set_floor(coordinator, group, due);
        devs_lbts_wake(&coordinator->lbts, group->number);
    }
}

bool devs_forward_input(void *context, uint32_t federate, const devs_stamped_input *input)
{
    devs_coordinator *coordinator = context;
    devs_federate_proxy *proxy = &coordinator->proxies[federate];
    if (!devs_federate_proxy_has_horizons(proxy) && !input->delayed)
        return send_plain_input(coordinator, proxy, input);
    if (!devs_federate_proxy_add_input(proxy, input))
        return false;

    if (input->delayed) {
        expect_arrival(coordinator, proxy, input->input.due);
    } else if (proxy->pending != DEVS_PENDING_INPUTS) {
        DEVS_ASSERT(proxy->pending == DEVS_PENDING_NOTHING);
        proxy->pending = DEVS_PENDING_INPUTS;
        proxy->clock.stamp = input->stamp;
        if (!DEVS_APPEND(coordinator->arena, &proxy->group->receivers, proxy))
            return false;
    }
    bool is_full = devs_federate_proxy_has_horizons(proxy) && proxy->batch.bytes >= DEVS_BATCH_BYTES;
    return !is_full || devs_send_pending(coordinator, proxy, NULL, true);
}

static bool grant_to_horizon(devs_coordinator *coordinator, devs_federate_proxy *proxy, devs_stamp stamp,
                             devs_time safe_time)
{
    size_t allowance = coordinator->lbts.allowance;
    proxy->clock.stamp = stamp;
    proxy->clock.horizon = devs_earlier(devs_arbiter_horizon(&proxy->group->arbiter, proxy->place),
                                        devs_start_of_instant(devs_time_least(safe_time, coordinator->end)));
    if (devs_changes_are_pending(&proxy->group->changes))
        proxy->clock.horizon =
            devs_earlier(proxy->clock.horizon, (devs_event_key){proxy->group->changes.event_key.time, 0});

    devs_grant grant = {
        .stamp = stamp,
        .has_horizon = true,
        .horizon = proxy->clock.horizon,
        .steps = devs_federate_proxy_budget(proxy),
        .bytes = allowance < DEVS_BATCH_BYTES ? allowance : DEVS_BATCH_BYTES,
    };
    devs_federate_proxy_sample(proxy, &grant);
    return devs_send_pending(coordinator, proxy, &grant, false);
}

bool devs_grant_next(devs_coordinator *coordinator, const devs_group *group, devs_time safe_time)
{
    devs_stamp stamp;
    devs_federate_proxy *proxy = group->proxies.items[devs_arbiter_next_grant(&group->arbiter, &stamp)];
    if (devs_federate_proxy_has_horizons(proxy))
        return grant_to_horizon(coordinator, proxy, stamp, safe_time);

    if (devs_arbiter_next(&group->arbiter).rank < 0) {
        bool sent =
            send_plain_input(coordinator, proxy,
                             &(devs_stamped_input){.stamp = stamp, .input = *devs_inbox_take(&proxy->held)});
        devs_federate_proxy_purge(proxy);
        return sent;
    }
    devs_grant grant = {.stamp = stamp};
    proxy->clock.stamp = stamp;
    devs_federate_proxy_sample(proxy, &grant);
    return send(coordinator, proxy, &(devs_turn){.grant = &grant});
}

bool devs_send_to_receivers(devs_coordinator *coordinator, devs_group *group)
{
    devs_federate_proxy *last = group->receivers.items[group->receivers.count - 1];
    for (size_t i = 0; i + 1 < group->receivers.count; i++)
        if (!devs_send_pending(coordinator, group->receivers.items[i], NULL, false))
            return false;

    group->receivers.items[0] = last;
    group->receivers.count = group->unanswered > 0;
    devs_set_floor(coordinator, group, last->clock.stamp.time);
    return group->unanswered > 0 || grant_to_horizon(coordinator, last, last->clock.stamp,
                                                     devs_lbts_safe_time(&coordinator->lbts, group->number));
}
