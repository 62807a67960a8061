#include "cli/view/output.h"

#include "core/base/suggestion.h"
#include "run/caller/reporter.h"

#include <string.h>
#include <strings.h>
#include <unistd.h>

/* The format that the path's extension stands for, or "" if it has none. */
static const char *extension_of(const char *path)
{
    const char *point = path ? strrchr(path, '.') : NULL;
    if (!point || strchr(point, '/'))
        return "";
    if (strcasecmp(point, ".gv") == 0)
        return "dot";
    return strcasecmp(point, ".htm") == 0 ? "html" : point + 1;
}

const char *devs_choose_format(const devs_options *options, const char *const *formats, devs_error *error)
{
    devs_suggestion suggestion = {.wanted = options->format ? options->format : extension_of(options->out)};
    if (!*suggestion.wanted)
        return formats[0];

    for (const char *const *format = formats; *format; format++) {
        if (strcasecmp(*format, suggestion.wanted) == 0)
            return *format;
        devs_suggestion_offer(&suggestion, *format);
    }
    if (options->format)
        devs_error_set(error, DEVS_INVALID, (devs_origin){.source = "--format"}, "unknown format \"%s\"%s",
                       suggestion.wanted, devs_suggestion_text(&suggestion));
    else
        devs_error_set(error, DEVS_INVALID, (devs_origin){.source = "--out"},
                       "%s does not end in a format that is known; end it in .%s or .%s, or give --format",
                       options->out, formats[0], formats[1]);
    return NULL;
}

devs_file *devs_claim_output(devs_arena *arena, const devs_options *options, const char *format)
{
    if (options->out || strcmp(format, "dot") == 0 || !isatty(STDOUT_FILENO))
        return devs_file_claim(arena, options->out ? options->out : "-");
    devs_error_set(arena->error, DEVS_INVALID, DEVS_NOWHERE, "name the file to write, as in -o view.%s",
                   format);
    return NULL;
}

bool devs_complete_output(devs_file *output)
{
    bool is_valid = output && devs_ok(output->buffer.arena->error) && devs_file_begin(output);
    return devs_file_close(output) && is_valid;
}

void devs_remark(const devs_options *options, const char *text)
{
    devs_reporter_notice(options->reporter, text);
}
