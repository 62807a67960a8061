/* Types of every kind whose ports come from their parameters. Each has the input "in", and an input "in_NAME"
 * and an output "out_NAME" for each name. The names are the words of the parameter "names", of the parameter
 * "file", or of the file that the parameter "path" names. The word "own" alone stands for the model's path.
 */
#include <devsbus/atomic.h>
#include <devsbus/converter.h>
#include <devsbus/coupled.h>
#include <devsbus/process.h>
#include <devsbus/structure.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void add_ports(devs_model *model, void *found)
{
    char words[256] = "";
    const char *path = devs_parameter_text_or(model, "path", NULL);
    FILE *file = path ? fopen(devs_file_path(model, path), "r") : NULL;
    if (file) {
        words[fread(words, 1, sizeof words - 1, file)] = '\0';
        fclose(file);
    } else if (!path) {
        snprintf(words, sizeof words, "%s",
                 devs_parameter_json(model, "file") ? devs_parameter_file(model).text
                                                    : devs_parameter_text(model, "names"));
    }
    if (strcmp(words, "own") == 0)
        snprintf(words, sizeof words, "%s", devs_path(model));
    if (devs_parameter_bool_or(model, "tell", false))
        puts("derived");

    char *rest = NULL;
    for (const char *word = strtok_r(words, " \n", &rest); word; word = strtok_r(NULL, " \n", &rest)) {
        devs_add_input(model, "in_%s", word);
        devs_add_output(model, "out_%s: text", word);
    }
}

/* A hub answers an input on the output of the same name, with that input's name. */
typedef struct hub {
    int port;
} hub;

static void answer(devs_model *model, int input)
{
    devs_send(model, input - 1, devs_text(devs_input_name(model, input)));
}

static double advance(const void *state)
{
    return ((const hub *)state)->port ? 0 : DEVS_NEVER;
}

static void output(devs_model *model, const void *state)
{
    answer(model, ((const hub *)state)->port);
}

static void rest(devs_model *model, void *state)
{
    ((hub *)state)->port = 0;
}

static void take(devs_model *model, void *state, int port, devs_value value)
{
    ((hub *)state)->port = port;
}

static void step(devs_model *model, void *state)
{
    output(model, state);
}

static void take_and_schedule(devs_model *model, void *state, int port, devs_value value)
{
    if (port == 0)
        devs_add_input(model, "late");
    take(model, state, port, value);
    devs_schedule(model, 0);
}

static void answer_on_last(devs_model *model, void *state, devs_value value)
{
    answer(model, ((hub *)state)->port);
}

static void start_processes(devs_model *model, void *state)
{
    for (int port = 0; devs_input_name(model, port); port++) {
        devs_spawn_on_input(model, port, "answer", answer_on_last);
        ((hub *)state)->port = port;
    }
}

static void build(devs_model *model, devs_component *self)
{
    devs_pass_parameter(model, "names", devs_add(self, "inner", "atomic_hub"), "names");
    for (int port = 0; devs_output_name(model, port); port++) {
        devs_couple(self, "%s -> inner.%s", devs_input_name(model, port + 1),
                    devs_input_name(model, port + 1));
        devs_couple(self, "inner.%s -> %s", devs_output_name(model, port), devs_output_name(model, port));
    }
}

static const char *describe(void *context, const devs_registry *registry, const char *model,
                            devs_description *description)
{
    *description = (devs_description){.inputs = "in", .found = context};
    return NULL;
}

static void add_foreign_ports(devs_model *model, void *found)
{
    if (strcmp(found, "context") == 0)
        add_ports(model, NULL);
}

static void *open_hub(devs_model *model, void *found)
{
    return calloc(1, sizeof(hub));
}

/* An executive that adds the hub "added", and couples "source" to its port "in_b". */
static void add_hub(devs_model *model, void *state)
{
    devs_component *enclosing = devs_enclosing(model);
    devs_pass_parameter(model, "names", devs_add(enclosing, "added", "event_hub"), "names");
    devs_couple(enclosing, "source.out -> added.in_b");
}

static void report_path(devs_model *model, const void *state)
{
    devs_report(model, "path", ((const devs_slot *)state)->value);
}

static void find_path(devs_model *model, void *state)
{
    devs_store(model, state, devs_text(devs_file_path(model, devs_parameter_text(model, "path"))));
}

void devs_library(devs_registry *registry)
{
    static char context[] = "context";
    devs_register_atomic(registry, &(devs_atomic_type){.name = "atomic_hub",
                                                       .inputs = "in",
                                                       .state_size = sizeof(hub),
                                                       .advance = advance,
                                                       .output = output,
                                                       .internal = rest,
                                                       .external = take});
    devs_register_event(registry, &(devs_event_type){.name = "event_hub",
                                                     .inputs = "in",
                                                     .state_size = sizeof(hub),
                                                     .internal = step,
                                                     .external = take_and_schedule});
    devs_register_process(registry, &(devs_process_type){.name = "process_hub",
                                                         .inputs = "in",
                                                         .state_size = sizeof(hub),
                                                         .start = start_processes});
    devs_register_coupled(registry,
                          &(devs_coupled_type){.name = "coupled_hub", .inputs = "in", .build = build});
    devs_register_converter(registry, &(devs_converter_type){.name = "foreign_hub",
                                                             .context = context,
                                                             .describe = describe,
                                                             .open = open_hub,
                                                             .step = step,
                                                             .input = take_and_schedule,
                                                             .close = free});
    devs_derive_ports(registry, "atomic_hub", add_ports);
    devs_derive_ports(registry, "event_hub", add_ports);
    devs_derive_ports(registry, "process_hub", add_ports);
    devs_derive_ports(registry, "coupled_hub", add_ports);
    devs_derive_ports(registry, "foreign_hub", add_foreign_ports);

    devs_register_event(registry, &(devs_event_type){.name = "hub_adder", .start = add_hub});
    devs_register_event(registry, &(devs_event_type){.name = "finder",
                                                     .state_size = sizeof(devs_slot),
                                                     .start = find_path,
                                                     .report = report_path});
}
