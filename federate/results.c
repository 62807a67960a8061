#include "federate/results.h"

#include <string.h>

/* The margin leaves room for the rest of a Reply. */
enum { PART_BYTES = 1 << 20, LARGEST_WHOLE = DEVS_LARGEST_FRAME - (1 << 20) };

/* At least what it takes in a frame. */
static size_t size_of(const devs_statistic *statistic)
{
    return devs_message_bytes(statistic->value) + strlen(statistic->path) + strlen(statistic->name);
}

static size_t size_of_all(const devs_statistics *statistics)
{
    size_t size = 0;
    for (size_t i = 0; i < statistics->count; i++)
        size += size_of(&statistics->items[i]);
    return size;
}

bool devs_results_need_parts(const devs_uplink *uplink, const devs_results *results)
{
    return uplink->may_send_parts &&
           size_of_all(&results->statistics) + size_of_all(&results->looping) > LARGEST_WHOLE;
}

/* `list` is the one of the part's two lists that is to carry them. */
static bool send_list(devs_uplink *uplink, const devs_statistics *all, devs_results_message *part,
                      devs_statistics *list)
{
    for (size_t first = 0; first < all->count; first += list->count) {
        *list = (devs_statistics){.items = all->items + first};
        for (size_t size = 0; size < PART_BYTES && first + list->count < all->count; list->count++)
            size += size_of(&list->items[list->count]);

        if (!devs_uplink_send(uplink, &(devs_frame){DEVS_FRAME_RESULTS_PART, .results = part}))
            return false;
    }
    list->count = 0;
    return true;
}

bool devs_send_results_parts(devs_uplink *uplink, const devs_results *results)
{
    devs_results_message part = {0};
    return send_list(uplink, &results->statistics, &part, &part.statistics) &&
           send_list(uplink, &results->looping, &part, &part.looping);
}

bool devs_send_results(devs_uplink *uplink, const devs_results *results, const devs_texts *warnings)
{
    devs_results_message last = {.warnings = warnings ? *warnings : (devs_texts){0}};
    if (!devs_results_need_parts(uplink, results))
        last = (devs_results_message){results->statistics, results->looping, last.warnings};
    else if (!devs_send_results_parts(uplink, results))
        return false;
    return devs_uplink_send(uplink, &(devs_frame){DEVS_FRAME_RESULTS, .results = &last});
}
