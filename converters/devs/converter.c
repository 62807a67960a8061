/* DEVS models already think in the bus's four messages, so this converter only passes them on. */
#include "converters/converters.h"
#include "engines/eventlist/eventlist.h"

static void *open_engine(const devs_network *network)
{
    return devs_eventlist_new(network);
}

static devs_moment next(const void *engine)
{
    return devs_eventlist_next(engine);
}

static bool grant(void *engine)
{
    return devs_eventlist_run(engine);
}

static bool input(void *engine, devs_model *model, uint32_t port, devs_value value)
{
    return devs_eventlist_input(engine, model, port, value);
}

static void report(void *engine, devs_model *model)
{
    if (model->type->atomic.report)
        model->type->atomic.report(model, model->state);
}

static void close_model(devs_model *model)
{
    if (model->type->atomic.destroy)
        model->type->atomic.destroy(model->state);
}

const devs_converter devs_atomic_converter = {
    .formalism = DEVS_ATOMIC,
    .open = open_engine,
    .next = next,
    .grant = grant,
    .input = input,
    .report = report,
    .close = close_model,
};
