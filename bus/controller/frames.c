#include "bus/controller/state.h"
#include "core/control/budget.h"
#include "core/scenario/path.h"

static bool fault(const devs_controller *self, const devs_roster_entry *entry, const char *what)
{
    return devs_protocol_error(&self->roster.topology, entry->federate, what, self->error);
}

bool devs_controller_ask(devs_controller *self, devs_roster_entry *entry, devs_join_state state,
                         const devs_frame *frame)
{
    entry->asked_at = devs_connections_now(self->connections);
    devs_roster_set_state(&self->roster, entry, state);
    return devs_connections_send(self->connections, entry->federate, frame);
}

static bool take_join(devs_controller *self, devs_roster_entry *entry, const devs_join_message *join)
{
    devs_abilities *abilities = &self->roster.topology.abilities[entry->federate];
    *abilities = join->abilities;
    abilities->horizons &= !self->options.plain;
    if (entry->watched.count > 0 && !abilities->surveys)
        return DEVS_REFUSE(self->error, self->scenario->precision.statistics.items->origin,
                           "stop_when names a model of federate %s, which cannot report in mid-run",
                           devs_roster_entry_name(self, entry));

    devs_assignment assignment = {entry->leaves, self->scenario->libraries, self->scenario->settings};
    return devs_controller_ask(self, entry, DEVS_ASSIGNED,
                               &(devs_frame){DEVS_FRAME_ASSIGNMENT, .assignment = &assignment});
}

static bool take_outputs(devs_controller *self, const devs_roster_entry *entry, const devs_output *outputs,
                         size_t count)
{
    for (size_t i = 0; i < count; i++) {
        const char *wrong = devs_value_fault(outputs[i].value);
        if (wrong)
            return fault(self, entry, wrong);
        if (!devs_coordinator_output(&self->coordinator, entry->federate, &outputs[i]))
            return false;
    }
    return true;
}

/* An executive reports for the models that it added, which may be gone from the structure. */
static bool are_own(const devs_controller *self, const devs_roster_entry *entry,
                    const devs_statistics *statistics)
{
    const devs_topology *topology = &self->roster.topology;
    for (size_t i = 0; i < statistics->count; i++) {
        const devs_statistic *statistic = &statistics->items[i];
        if (!devs_federate_has(topology, entry->federate, statistic->leaf))
            return false;
        const devs_component *leaf = devs_leaf(topology, statistic->leaf);
        if (!(leaf->is_executive ? devs_is_path(statistic->path)
                                 : devs_path_holds(leaf->path, statistic->path)))
            return false;
    }
    return true;
}

static bool copy_results(devs_controller *self, const devs_roster_entry *entry,
                         const devs_results_message *message, devs_results *results)
{
    if (!are_own(self, entry, &message->statistics) || !are_own(self, entry, &message->looping))
        return fault(self, entry, "a statistic whose model and path are not those of one of its models");

    for (size_t i = 0; i < message->statistics.count; i++) {
        const devs_statistic *each = &message->statistics.items[i];
        const char *wrong = devs_value_fault(each->value);
        if (wrong)
            return fault(self, entry, wrong);
        if (!devs_is_utf8(each->name) || devs_results_just_added(results, each->path, each->name))
            return fault(self, entry, "a statistic whose name is repeated or is not UTF-8");
        devs_results_add(results, each->leaf, each->path, each->name, each->value);
    }
    for (size_t i = 0; i < message->looping.count; i++)
        devs_results_add_looping(results, message->looping.items[i].leaf, message->looping.items[i].path);
    return true;
}

/* Parts are stored separately, since one model's statistics must stay contiguous while other federates send
 * theirs. */
static bool take_part(devs_controller *self, devs_roster_entry *entry, const devs_results_message *message)
{
    if (!message)
        return fault(self, entry, "a part without results");
    if (!entry->parts.arena && !(entry->parts.arena = devs_arena_new(self->arena)))
        return false;
    return copy_results(self, entry, message, &entry->parts);
}

/* Adds the message's results, after those of any parts that came before it. */
static bool add_results(devs_controller *self, devs_roster_entry *entry, const devs_results_message *message,
                        devs_results *results)
{
    devs_results *parts = &entry->parts;
    if (parts->statistics.count + parts->looping.count == 0)
        return copy_results(self, entry, message, results);
    if (!copy_results(self, entry, message, parts))
        return false;

    for (size_t i = 0; i < parts->statistics.count; i++) {
        const devs_statistic *each = &parts->statistics.items[i];
        if (devs_results_just_added(results, each->path, each->name))
            return fault(self, entry, "a statistic whose name is repeated");
        if (!devs_results_add(results, each->leaf, each->path, each->name, each->value))
            return false;
    }
    for (size_t i = 0; i < parts->looping.count; i++)
        if (!devs_results_add_looping(results, parts->looping.items[i].leaf, parts->looping.items[i].path))
            return false;

    devs_arena_reset(parts->arena);
    *parts = (devs_results){.arena = parts->arena};
    return true;
}

static bool take_removed(devs_controller *self, devs_roster_entry *entry, const devs_results_message *message)
{
    devs_results removed = {.arena = devs_connections_frame_arena(self->connections)};
    return add_results(self, entry, message, &removed) &&
           devs_archive_add(&self->archive, &removed.statistics);
}

static bool take_requests(devs_controller *self, devs_roster_entry *entry, const devs_frame *frame)
{
    devs_requests requests = {0};
    const char *wrong =
        devs_frame_requests(frame, devs_connections_frame_arena(self->connections), &entry->types, &requests);
    return wrong ? fault(self, entry, wrong)
                 : devs_coordinator_requests(&self->coordinator, entry->federate, frame->reply.done->stamp,
                                             frame->reply.requests->rank, &requests);
}

/* An interval can be cut short only between grants, so a run with a run control limits each grant to about 50
 * ms of the models' computing. Answers from the journal say nothing about that time. */
static void limit_grants(devs_controller *self, devs_roster_entry *entry, const devs_done *done)
{
    const double aim_over_usual = 5;
    devs_federate_proxy *proxy = &self->coordinator.proxies[entry->federate];
    if (!self->options.run_control || devs_connections_is_replaying(self->connections))
        return;

    double seconds = devs_connections_now(self->connections) - entry->asked_at;
    entry->latency = fmin(entry->latency, seconds);
    if (proxy->clock.state == DEVS_CLOCK_GRANTED && self->options.run_control->interval_limit > 0)
        proxy->budget.step_limit =
            devs_adapt_budget(devs_federate_proxy_budget(proxy), done->transitions - proxy->clock.transitions,
                              (seconds - entry->latency) / aim_over_usual);
}

static bool take_reply(devs_controller *self, devs_roster_entry *entry, const devs_frame *frame)
{
    const devs_reply *reply = &frame->reply;
    if (!take_outputs(self, entry, reply->outputs, reply->count) ||
        (reply->removed && !take_removed(self, entry, reply->removed)))
        return false;
    if (!reply->done)
        return !reply->requests || fault(self, entry, "requests without a done");

    const devs_done *done = reply->done;
    devs_federate_proxy *proxy = &self->coordinator.proxies[entry->federate];
    if (proxy->clock.unanswered == 1 && self->coordinator.started)
        entry->busy_seconds += devs_connections_now(self->connections) - entry->busy_since;
    limit_grants(self, entry, done);
    if (self->coordinator.earliest && done->stamp.time > self->coordinator.earliest->event_key.time)
        devs_connections_release(self->connections, entry->federate);
    return (!reply->requests || take_requests(self, entry, frame)) &&
           devs_coordinator_done(&self->coordinator, entry->federate, done);
}

static void show_warnings(devs_controller *self, const devs_roster_entry *entry, const devs_texts *warnings)
{
    for (size_t i = 0; i < warnings->count; i++) {
        char *text = devs_copy_text(devs_connections_frame_arena(self->connections), warnings->items[i]);
        if (!text)
            return;
        devs_make_printable(text);
        devs_warn(self->error, DEVS_NOWHERE, "federate %s: %s", devs_roster_entry_name(self, entry), text);
    }
}

static bool take_results(devs_controller *self, devs_roster_entry *entry, const devs_results_message *results)
{
    bool is_last = entry->state == DEVS_ENDING;
    devs_roster_set_state(&self->roster, entry, is_last ? DEVS_ENDED : DEVS_RUNNING);
    if (is_last) {
        show_warnings(self, entry, &results->warnings);
        devs_connections_release(self->connections, entry->federate);
    }
    return add_results(self, entry, results, is_last ? self->results : self->findings);
}

static bool take_failure(devs_controller *self, const devs_roster_entry *entry,
                         const devs_failure_message *failure)
{
    devs_status status = failure->status;
    if (status == DEVS_INVALID && !self->coordinator.started)
        return DEVS_REFUSE(self->error, DEVS_NOWHERE, "%s (on federate %s)", failure->message,
                           devs_roster_entry_name(self, entry));

    if (status != DEVS_FAILED || !self->coordinator.started || entry->state != DEVS_RUNNING)
        return DEVS_FAIL(self->error, "federate %s: %s", devs_roster_entry_name(self, entry),
                         failure->message);

    devs_connections_release(self->connections, entry->federate);
    return take_outputs(self, entry, failure->outputs, failure->count) &&
           devs_coordinator_failure(&self->coordinator, (devs_failure){entry->federate, failure->event_key,
                                                                       failure->message, failure->endless});
}

static bool take_frame(devs_controller *self, devs_roster_entry *entry, const devs_frame *frame)
{
    bool owes_results = entry->state == DEVS_ENDING || entry->state == DEVS_SURVEYED;
    if (frame->kind == DEVS_FRAME_RESULTS_PART && (owes_results || entry->state == DEVS_RUNNING))
        return take_part(self, entry, frame->results);

    /* After a failure, other groups may still be answering grants that no longer matter. */
    if (self->coordinator.failure && frame->kind != DEVS_FRAME_RESULTS)
        return true;
    if (frame->kind == DEVS_FRAME_REPLY && entry->state == DEVS_RUNNING)
        return take_reply(self, entry, frame);
    if (frame->kind == DEVS_FRAME_JOIN && entry->state == DEVS_ABSENT)
        return take_join(self, entry, &frame->join);
    if (frame->kind == DEVS_FRAME_PORTS && entry->state == DEVS_ASSIGNED)
        return devs_roster_take_ports(&self->roster, entry, frame);
    if (frame->kind == DEVS_FRAME_RESULTS && owes_results)
        return take_results(self, entry, frame->results);
    if (frame->kind == DEVS_FRAME_FAILURE)
        return take_failure(self, entry, &frame->failure);
    return DEVS_FAIL(self->error, "protocol error: federate %s sent a frame (%s) out of turn",
                     devs_roster_entry_name(self, entry), devs_frame_name(frame));
}

bool devs_controller_send_turn(void *context, uint32_t federate, const devs_turn *turn)
{
    devs_controller *self = context;
    devs_roster_entry *entry = &self->roster.entries[federate];
    entry->asked_at = devs_connections_now(self->connections);
    if (!turn->more && self->coordinator.proxies[federate].clock.unanswered == 1)
        entry->busy_since = entry->asked_at;
    return devs_connections_send(self->connections, federate, &(devs_frame){DEVS_FRAME_TURN, .turn = *turn});
}

void devs_controller_handle(devs_controller *self, const devs_incoming *incoming)
{
    self->now = incoming->wall;
    if (self->replayed_command.kind)
        devs_error_set(self->error, DEVS_FAILED, DEVS_NOWHERE, DEVS_UNFIT_COMMAND);
    self->replayed_command = incoming->command;

    /* A signal to the whole process group is an interruption, and not a federate's failure. */
    if (incoming->frame && incoming->frame->kind == DEVS_FRAME_FAILURE)
        devs_controller_report_progress(self);
    if (incoming->frame)
        take_frame(self, &self->roster.entries[incoming->federate], incoming->frame);
}

bool devs_controller_receive(devs_controller *self)
{
    devs_incoming incoming;
    devs_connections_receive(self->connections, &incoming);
    devs_controller_handle(self, &incoming);
    if (self->now >= self->next_progress)
        devs_controller_report_progress(self);
    return devs_ok(self->error);
}
