#include "core/distribution.h"

#include "core/hint.h"

#include <string.h>

typedef struct devs_family {
    const char *name;
    size_t argument_count;
    const char *form;
    bool (*allows)(const double *arguments);
    double (*draw)(devs_stream *stream, const double *arguments);
} devs_family;

static bool exponential_allows(const double *arguments)
{
    return arguments[0] > 0;
}

static double exponential_draw(devs_stream *stream, const double *arguments)
{
    return devs_exponential(stream, arguments[0]);
}

static bool uniform_allows(const double *arguments)
{
    return arguments[0] >= 0 && arguments[0] <= arguments[1];
}

static double uniform_draw(devs_stream *stream, const double *arguments)
{
    return devs_uniform(stream, arguments[0], arguments[1]);
}

static const devs_family FAMILIES[] = {
    {"exponential", 1, "{exponential: MEAN}, with MEAN above 0", exponential_allows, exponential_draw},
    {"uniform", 2, "{uniform: [LOW, HIGH]}, with 0 <= LOW <= HIGH", uniform_allows, uniform_draw},
};

double devs_draw(devs_distribution *distribution)
{
    if (!distribution)
        return 0;
    if (!distribution->family)
        return distribution->arguments[0];
    return distribution->family->draw(&distribution->stream, distribution->arguments);
}

static bool read_arguments(const devs_item *item, const char *what, devs_distribution *duration,
                           devs_error *error)
{
    const devs_family *family = duration->family;
    bool listed = item->shape == DEVS_SEQUENCE;
    bool counted = (listed ? item->entries.count : 1) == family->argument_count;

    counted &= item->shape != DEVS_MAPPING;
    for (size_t i = 0; counted && i < family->argument_count; i++)
        if (!devs_read_real(listed ? item->entries.items[i].item : item, what, &duration->arguments[i],
                            error))
            return false;

    if (!counted || !family->allows(duration->arguments))
        return DEVS_REFUSE(error, item->origin, "%s must be %s", what, family->form);
    return true;
}

bool devs_read_duration(const devs_item *item, const char *what, devs_distribution *duration,
                        devs_error *error)
{
    if (item->shape == DEVS_SCALAR) {
        if (!devs_read_time(item, what, &duration->exact, error))
            return false;
        duration->arguments[0] = devs_time_to_units(duration->exact);
        return true;
    }
    if (item->shape != DEVS_MAPPING || item->entries.count != 1)
        return DEVS_REFUSE(error, item->origin,
                           "%s must be a number or one distribution, such as {exponential: 0.8}", what);

    const devs_entry *entry = &item->entries.items[0];
    devs_hint hint = {.wanted = entry->key};
    for (size_t i = 0; i < DEVS_COUNT(FAMILIES); i++) {
        if (strcmp(entry->key, FAMILIES[i].name) == 0) {
            duration->family = &FAMILIES[i];
            return read_arguments(entry->item, what, duration, error);
        }
        devs_hint_offer(&hint, FAMILIES[i].name);
    }
    return DEVS_REFUSE(error, entry->origin, "%s has an unknown distribution \"%s\"%s", what, entry->key,
                       devs_hint_text(&hint));
}
