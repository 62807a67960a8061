#include "cli/graph/dot.h"
#include "cli/graph/graphviz.h"
#include "cli/view/output.h"
#include "core/model/library.h"
#include "core/scenario/routes.h"
#include "run/launch/crash_guard.h"
#include "run/launch/registry.h"

#include <string.h>
#include <unistd.h>

typedef struct survey {
    const devs_options *options;
    devs_scenario scenario;
    devs_registry registry;
    const devs_interface **interfaces; /* by rank; NULL where the type is not known here */
} survey;

/* A type that a program, a missing library or the Python package may have is taken on trust. */
static void find_interfaces(void *context)
{
    survey *self = context;
    devs_arena *arena = self->scenario.arena;
    const devs_components *leaves = &self->scenario.leaves;
    self->interfaces = DEVS_NEW(arena, const devs_interface *, leaves->count);
    if (!self->interfaces || !devs_registry_load(&self->registry, &self->scenario.libraries, true))
        return;

    bool has_told = false;
    const devs_definition *last = NULL;
    const devs_type *type = NULL;
    for (size_t i = 0; i < leaves->count && devs_ok(arena->error); i++) {
        const devs_definition *leaf = leaves->items[i]->definition;
        devs_error fault = {0};
        type = type && leaf == last ? type : devs_registry_resolve(&self->registry, leaves->items[i], &fault);
        last = leaf;
        self->interfaces[i] = type ? &type->interface : NULL;
        if (type || devs_has_command(&self->scenario, leaves->items[i]->federate))
            continue;

        if (self->registry.missing.count == 0 && !devs_is_python_type(leaf->type))
            *arena->error = fault;
        else if (!has_told)
            devs_remark(self->options,
                        devs_format(arena,
                                    "%s\nSuch models are drawn with just the ports that couplings name.",
                                    fault.message));
        has_told = true;
    }
}

/* What a library prints as it is loaded must not land in the graph. */
static const devs_box *fold(survey *self)
{
    devs_scenario *scenario = &self->scenario;
    devs_error *error = scenario->arena->error;
    devs_world world = {.arena = scenario->arena, .error = error};
    devs_routes routes = {0};
    dup2(STDERR_FILENO, STDOUT_FILENO);
    devs_run_guarded(
        &(devs_guarded_work){.world = &world, .error = error, .context = self, .work = find_interfaces});
    return devs_ok(error) && devs_flatten(scenario->top, &scenario->leaves, self->interfaces, NULL, &routes)
               ? devs_fold_scenario(scenario, self->interfaces)
               : NULL;
}

static void draw(survey *self, const char *format, uint64_t depth, devs_buffer *picture)
{
    const devs_box *top = fold(self);
    if (!top)
        return;
    if (strcmp(format, "dot") == 0) {
        devs_write_dot(picture, &self->scenario, top, depth);
        return;
    }

    devs_buffer dot = {.arena = picture->arena};
    size_t boxes = devs_write_dot(&dot, &self->scenario, top, depth);
    if (boxes > DEVS_MANY_BOXES)
        devs_remark(self->options,
                    devs_format(dot.arena,
                                "Graphviz may take long over %zu boxes; --depth closes coupled models",
                                boxes));
    if (devs_ok(dot.arena->error))
        devs_run_graphviz(&dot, format, picture);
}

static bool read_depth(const char *text, uint64_t *depth, devs_error *error)
{
    const char *fault = text ? devs_parse_unsigned(text, depth) : NULL;
    if (!fault && *depth == 0)
        fault = "is not above 0";
    return !fault || DEVS_REFUSE(error, (devs_origin){.source = "--depth"}, "\"%s\" %s", text, fault);
}

static void run(devs_arena *arena, const devs_options *options)
{
    static const char *const formats[] = {"dot", "svg", "png", "pdf", NULL};
    const char *format = devs_choose_format(options, formats, arena->error);
    uint64_t depth = UINT64_MAX;
    survey self = {.options = options};
    if (!format || !read_depth(options->depth, &depth, arena->error) ||
        !devs_scenario_init(&self.scenario, arena) ||
        !devs_scenario_load(&self.scenario, options->operand, &options->changes) ||
        !devs_scenario_plan(&self.scenario) ||
        !devs_open_registry(&self.registry, arena, &options->folders, options->operand))
        return;

    devs_file *output = devs_claim_output(arena, options, format);
    if (output && devs_protect_scenario(output, options->operand, &self.scenario, &self.registry))
        draw(&self, format, depth, &output->buffer);
    devs_complete_output(output);
    devs_registry_close(&self.registry);
}

const devs_subcommand devs_graph_command = {
    .name = "graph",
    .bit = DEVS_GRAPH,
    .operand = "SCENARIO",
    .summary = "Draw a scenario's models, ports and couplings, with Graphviz",
    .example = "devsbus graph ef_pel.yaml -o ef_pel.svg",
    .needs_reporter = true,
    .run = run,
};
