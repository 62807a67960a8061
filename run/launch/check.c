#include "run/launch/check.h"

#include "bus/coordinator/groups.h"
#include "core/base/text.h"
#include "run/launch/crash_guard.h"
#include "run/launch/separation.h"

enum { MOST_LINES = 40 };

static const char *federate_of(const devs_scenario *scenario, const devs_component *leaf)
{
    return scenario->federates.count ? scenario->federates.items[leaf->federate].key : NULL;
}

static void write_rest(devs_buffer *text, size_t count)
{
    if (count > MOST_LINES)
        devs_write_format(text, "  ... and %zu more\n", count - MOST_LINES);
}

static void write_models(devs_buffer *text, const devs_scenario *scenario)
{
    devs_write_text(text, "\nModels, in the order of SELECT\n");
    for (size_t i = 0; i < scenario->leaves.count && i < MOST_LINES; i++) {
        const devs_component *leaf = scenario->leaves.items[i];
        const char *federate = federate_of(scenario, leaf);
        devs_write_format(text, "  %s: %s%s%s\n", leaf->path, leaf->definition->type, federate ? ", on " : "",
                          federate ? federate : "");
    }
    write_rest(text, scenario->leaves.count);
}

static void write_route(devs_buffer *text, const devs_local *local, const devs_route *route,
                        const char *prefix)
{
    const devs_model *sender = local->node.assembly.leaves.items[route->sender];
    const devs_model *receiver = local->node.assembly.leaves.items[route->receiver];
    devs_write_format(text, "%s%s.%s -> %s.%s", prefix, devs_path(sender),
                      sender->type->interface.outputs.items[route->output].name, devs_path(receiver),
                      receiver->type->interface.inputs.items[route->input].name);
    if (route->delay)
        devs_write_format(text, " after %s", devs_format_time(route->delay).text);
    if (sender->component->federate != receiver->component->federate)
        devs_write_format(text, ", from %s to %s", federate_of(local->scenario, sender->component),
                          federate_of(local->scenario, receiver->component));
    devs_write_char(text, '\n');
}

static void write_ties(devs_buffer *text, const devs_local *local, const devs_groups *groups, uint32_t group)
{
    const devs_components *leaves = &local->scenario->leaves;
    size_t count = 0;
    for (size_t i = 0; i < local->routes.count; i++) {
        const devs_route *route = &local->routes.items[i];
        bool crosses = leaves->items[route->sender]->federate != leaves->items[route->receiver]->federate;
        if (crosses && route->delay == 0 && devs_group_of_leaf(groups, route->sender) == group &&
            count++ < MOST_LINES)
            write_route(text, local, route, "    held together by ");
    }

    /* One executive's ties come in a row. */
    uint32_t named = DEVS_OUTSIDE;
    for (size_t i = 0; local->structure && i < local->structure->ties.count; i++) {
        const devs_route *tie = &local->structure->ties.items[i];
        const devs_component *executive = leaves->items[tie->sender];
        if (tie->sender == named || tie->delay > 0 || devs_group_of_leaf(groups, tie->sender) != group ||
            executive->federate == leaves->items[tie->receiver]->federate)
            continue;
        named = tie->sender;
        if (count++ < MOST_LINES)
            devs_write_format(text, "    held together by the executive %s\n", executive->path);
    }
    write_rest(text, count);
}

static void write_lookaheads(devs_buffer *text, const devs_groups *groups, uint32_t group)
{
    size_t count = 0;
    for (uint32_t from = 0; from < groups->count; from++) {
        devs_time lookahead = devs_lookahead(groups, from, group);
        if (from != group && lookahead != DEVS_TIME_NEVER && count++ < MOST_LINES)
            devs_write_format(text, "    lookahead %s from group %u\n", devs_format_time(lookahead).text,
                              from + 1);
    }
    write_rest(text, count);
    if (count == 0 && groups->count > 1)
        devs_write_text(text, "    no other group reaches it\n");
}

static void write_groups(devs_buffer *text, const devs_local *local)
{
    const devs_entries *federates = &local->scenario->federates;
    devs_groups groups;
    if (federates->count == 0 ||
        !devs_find_groups(&groups, local->scenario, &local->routes, local->structure))
        return;

    devs_write_text(text, "\nGroups: federates of one group take turns, and groups run in parallel\n");
    for (uint32_t group = 0; group < groups.count && group < MOST_LINES; group++) {
        devs_write_format(text, "  group %u:", group + 1);
        for (size_t i = 0; i < federates->count; i++)
            if (groups.of_federate[i] == group)
                devs_write_format(text, " %s", federates->items[i].key);
        devs_write_char(text, '\n');
        write_ties(text, local, &groups, group);
        write_lookaheads(text, &groups, group);
    }
    write_rest(text, groups.count);
}

static void describe(devs_buffer *text, const devs_local *local)
{
    const devs_scenario *scenario = local->scenario;
    size_t routes = local->routes.count;
    devs_write_format(text, "%s is valid: %zu model%s, %zu route%s, ", scenario->name, scenario->leaves.count,
                      devs_plural(scenario->leaves.count), routes, devs_plural(routes));
    if (scenario->federates.count)
        devs_write_format(text, "%zu federate%s\n", scenario->federates.count,
                          devs_plural(scenario->federates.count));
    else
        devs_write_text(text, "one process\n");

    write_models(text, scenario);
    if (routes)
        devs_write_text(text, "\nRoutes\n");
    for (size_t i = 0; i < routes && i < MOST_LINES; i++)
        write_route(text, local, &local->routes.items[i], "  ");
    write_rest(text, routes);
    write_groups(text, local);
}

static void start_and_close(void *context)
{
    devs_local *local = context;
    devs_local_start(local);
    devs_node_close(&local->node);
}

static void assemble(void *context)
{
    devs_local_assemble(context);
}

static void run_guarded(devs_local *local, void (*work)(void *context))
{
    devs_run_guarded(&(devs_guarded_work){
        .world = &local->node.world, .error = local->scenario->arena->error, .context = local, .work = work});
}

static void check(devs_job *job)
{
    devs_local *local = &job->local;
    run_guarded(local, start_and_close);
    if (!local->node.assembly.has_refused_second)
        return;

    /* As in a run, the placement is changed only if it too has two such models in one process. */
    bool single = job->scenario.federates.count == 0;
    if (!devs_separate_models(job, single) && single)
        return;
    devs_error_clear(job->arena->error);
    if (devs_check_federates_apart(job))
        run_guarded(local, assemble);
}

void devs_job_check(devs_job *job)
{
    check(job);

    /* The run has kept only those that cannot change. */
    if (devs_ok(job->arena->error) && job->local.structure) {
        job->local.routes.count = 0;
        devs_local_flatten(&job->local, &job->local.routes);
    }

    devs_buffer text = {.arena = job->arena};
    if (devs_ok(job->arena->error) && !job->reporter->quiet) {
        describe(&text, &job->local);
        devs_reporter_summarise(job->reporter, &text);
    }
}
