#include "run/launch/check.h"

#include "bus/coordinator/groups.h"
#include "core/base/text.h"
#include "core/scenario/inferred_ports.h"
#include "run/launch/crash_guard.h"
#include "run/launch/separation.h"

enum { MOST_LINES = 40 };

typedef struct survey {
    const devs_scenario *scenario;
    const devs_interface **interfaces; /* by rank */
    devs_routes routes;
    const devs_structure *structure; /* or NULL */
} survey;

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

static void write_program(devs_buffer *text, const devs_scenario *scenario, size_t federate)
{
    const devs_deployment *deployment = &scenario->deployments.items[federate];
    size_t start = text->count;
    devs_write_format(text, "  %s:", scenario->federates.items[federate].key);
    for (size_t i = 0; i < deployment->command.count; i++)
        devs_write_format(text, " %s", devs_quote_word(text->arena, deployment->command.items[i]));
    if (deployment->command.count == 0)
        devs_write_text(text, devs_is_program(scenario, federate) ? " a program that you start"
                                                                  : " devsbus federate");

    if (deployment->directory)
        devs_write_format(text, ", in %s", deployment->directory);
    if (deployment->host)
        devs_write_format(text, ", on %s", deployment->host);
    devs_write_char(text, '\n');
    if (devs_buffer_text(text) && devs_ok(text->arena->error))
        devs_make_printable(text->items + start);
}

static void write_programs(devs_buffer *text, const devs_scenario *scenario)
{
    bool is_worth_listing = devs_scenario_needs_bus(scenario);
    for (size_t i = 0; i < scenario->federates.count; i++)
        is_worth_listing |= scenario->deployments.items[i].host != NULL;
    if (!is_worth_listing)
        return;

    devs_write_text(text, "\nFederates, and what each runs\n");
    for (size_t i = 0; i < scenario->federates.count && i < MOST_LINES; i++)
        write_program(text, scenario, i);
    write_rest(text, scenario->federates.count);
}

static void write_route(devs_buffer *text, const survey *self, const devs_route *route, const char *prefix)
{
    const devs_component *sender = self->scenario->leaves.items[route->sender];
    const devs_component *receiver = self->scenario->leaves.items[route->receiver];
    devs_write_format(text, "%s%s.%s -> %s.%s", prefix, sender->path,
                      self->interfaces[route->sender]->outputs.items[route->output].name, receiver->path,
                      self->interfaces[route->receiver]->inputs.items[route->input].name);
    if (route->delay)
        devs_write_format(text, " after %s", devs_format_time(route->delay).text);
    if (sender->federate != receiver->federate)
        devs_write_format(text, ", from %s to %s", federate_of(self->scenario, sender),
                          federate_of(self->scenario, receiver));
    devs_write_char(text, '\n');
}

static void write_ties(devs_buffer *text, const survey *self, const devs_groups *groups, uint32_t group)
{
    const devs_components *leaves = &self->scenario->leaves;
    size_t count = 0;
    for (size_t i = 0; i < self->routes.count; i++) {
        const devs_route *route = &self->routes.items[i];
        bool crosses = leaves->items[route->sender]->federate != leaves->items[route->receiver]->federate;
        if (crosses && route->delay == 0 && devs_group_of_leaf(groups, route->sender) == group &&
            count++ < MOST_LINES)
            write_route(text, self, route, "    held together by ");
    }

    /* One executive's ties come in a row. */
    uint32_t named = DEVS_OUTSIDE;
    for (size_t i = 0; self->structure && i < self->structure->ties.count; i++) {
        const devs_route *tie = &self->structure->ties.items[i];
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

static void write_groups(devs_buffer *text, const survey *self)
{
    const devs_entries *federates = &self->scenario->federates;
    devs_groups groups;
    if (federates->count == 0 || !devs_find_groups(&groups, self->scenario, &self->routes, self->structure))
        return;

    devs_write_text(text, "\nGroups: federates of one group take turns, and groups run in parallel\n");
    for (uint32_t group = 0; group < groups.count && group < MOST_LINES; group++) {
        devs_write_format(text, "  group %u:", group + 1);
        for (size_t i = 0; i < federates->count; i++)
            if (groups.of_federate[i] == group)
                devs_write_format(text, " %s", federates->items[i].key);
        devs_write_char(text, '\n');
        write_ties(text, self, &groups, group);
        write_lookaheads(text, &groups, group);
    }
    write_rest(text, groups.count);
}

static void describe(devs_buffer *text, const survey *self)
{
    const devs_scenario *scenario = self->scenario;
    size_t routes = self->routes.count;
    devs_write_format(text, "%s is valid: %zu model%s, %zu route%s, ", scenario->name, scenario->leaves.count,
                      devs_plural(scenario->leaves.count), routes, devs_plural(routes));
    if (scenario->federates.count)
        devs_write_format(text, "%zu federate%s\n", scenario->federates.count,
                          devs_plural(scenario->federates.count));
    else
        devs_write_text(text, "one process\n");

    write_models(text, scenario);
    write_programs(text, scenario);
    if (routes)
        devs_write_text(text, "\nRoutes\n");
    for (size_t i = 0; i < routes && i < MOST_LINES; i++)
        write_route(text, self, &self->routes.items[i], "  ");
    write_rest(text, routes);
    write_groups(text, self);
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
    const devs_scenario *scenario = &job->scenario;
    if (devs_check_commands(scenario))
        check(job);
    if (!devs_ok(job->arena->error))
        return;

    /* The node lacks the routes that can change, and those of the types that only a program knows. */
    survey self = {scenario, devs_local_interfaces(&job->local), .structure = job->local.structure};
    if (!self.interfaces || !devs_infer_ports(scenario, self.interfaces) ||
        !devs_flatten(scenario->top, &scenario->leaves, self.interfaces, NULL, &self.routes) ||
        job->reporter->quiet)
        return;

    devs_buffer text = {.arena = job->arena};
    describe(&text, &self);
    devs_reporter_summarise(job->reporter, &text);
}
