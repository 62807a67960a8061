#include "factory.h"

void emit(devs_model *model, int port, const char *source, double kg)
{
    devs_send(model, port, DEVS_FIELDS({"source", devs_text(source)}, {"kg", devs_real(kg)}));
}

double use(devs_model *model, devs_facility *facility, double hours)
{
    devs_use(model, facility, hours);
    return hours;
}

int64_t count_parameter(devs_model *model, const char *name)
{
    int64_t count = devs_parameter_integer(model, name);
    if (count < 1)
        devs_refuse_parameter(model, name, "must be at least 1");
    return count;
}

devs_value mean(double sum, int64_t count)
{
    return count > 0 ? devs_real(sum / (double)count) : devs_nothing();
}

void devs_library(devs_registry *registry)
{
    devs_register_atomic(registry, &scheduler_type);
    devs_register_process(registry, &harbour_type);
    devs_register_atomic(registry, &rush_hour_type);
    devs_register_atomic(registry, &highway_type);
    devs_register_process(registry, &warehouse_type);
    devs_register_process(registry, &floor_type);
    devs_register_atomic(registry, &emissions_type);
}
