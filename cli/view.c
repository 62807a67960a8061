#include "cli/view/output.h"
#include "cli/view/run.h"
#include "cli/view/sweep.h"
#include "run/experiment/results/writer.h"

#include <string.h>

static bool protect_inputs(devs_arena *arena, const devs_options *options, const devs_file *output)
{
    static const char *const suffixes[] = {DEVS_REORDER_FILE_SUFFIX, DEVS_FAILURES_SUFFIX};
    devs_protect_input(output, options->operand, "the file to view");
    devs_protect_input(output, options->report, "the report");
    devs_protect_input(output, options->bus_log, "the bus log");
    for (size_t i = 0; i < DEVS_COUNT(suffixes); i++)
        devs_protect_input(output, devs_format(arena, "%s%s", options->operand, suffixes[i]),
                           "a file of the sweep");
    return devs_ok(arena->error);
}

/* An option that would do nothing is a mistake. */
static bool check_options(const devs_options *options, bool is_sweep, bool is_vcd, devs_error *error)
{
    const struct {
        const char *name;
        bool is_given;
        bool needs_sweep;
    } uses[] = {
        {"--report", options->report, false},
        {"--bus-log", options->bus_log, false},
        {"--from", options->from, false},
        {"--until", options->until, false},
        {"--unit", options->unit, false},
        {"VCD", is_vcd, false},
        {"--confidence", options->confidence, true},
    };
    static const char *const kinds[] = {"a trace", "a sweep's results"};
    for (size_t i = 0; i < DEVS_COUNT(uses); i++)
        if (uses[i].is_given && uses[i].needs_sweep != is_sweep)
            return DEVS_REFUSE(error, DEVS_NOWHERE, "%s is for %s, and %s holds %s", uses[i].name,
                               kinds[!is_sweep], options->operand, kinds[is_sweep]);
    return !is_vcd || !options->bus_log ||
           DEVS_REFUSE(error, DEVS_NOWHERE, "VCD has no place for --bus-log; write HTML to see it");
}

static bool convert(devs_buffer *output, const devs_options *options, bool is_vcd)
{
    devs_arena *arena = output->arena;
    devs_csv_source source;
    if (!devs_source_open(&source, arena, options->operand, options->encoding) ||
        !check_options(options, source.is_sweep, is_vcd, arena->error))
        return false;
    if (source.is_sweep)
        return devs_write_sweep_page(output, &source, options);

    devs_viewed_run viewed;
    return devs_read_run(&viewed, &source, options) &&
           (is_vcd ? devs_write_vcd(output, &viewed) : devs_write_run_page(output, &viewed));
}

static void run(devs_arena *arena, const devs_options *options)
{
    static const char *const formats[] = {"html", "vcd", NULL};
    const char *format = devs_choose_format(options, formats, arena->error);
    devs_file *output = format ? devs_claim_output(arena, options, format) : NULL;
    if (output && protect_inputs(arena, options, output))
        convert(&output->buffer, options, strcmp(format, "vcd") == 0);
    devs_complete_output(output);
}

const devs_subcommand devs_view_command = {
    .name = "view",
    .bit = DEVS_VIEW,
    .operand = "TRACE",
    .summary = "Show a trace, or a sweep's results, as a web page or as waveforms",
    .example = "devsbus view trace.csv --report report.json -o run.html",
    .needs_reporter = true,
    .run = run,
};
