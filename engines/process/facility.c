#include "engines/process/process.h"

/* One process's hold on a facility. */
typedef struct devs_server {
    devs_facility *facility;
    devs_time requested;
    devs_time granted;
    struct devs_server *next; /* held by the same process, or spare */
} devs_server;

/* Sums are of ticks, in doubles, since they can pass what an int64 holds. */
struct devs_facility {
    devs_kernel *kernel;
    const char *name;
    int64_t servers;
    devs_server *spare;
    devs_line line;

    int64_t busy;
    int64_t present; /* waiting or in service */
    devs_time changed;
    double busy_area;
    double present_area;

    int64_t completed;
    double service_sum;
    double response_sum;
};

devs_facility *devs_facility_new(devs_model *model, const char *name, int64_t servers)
{
    devs_arena *arena = model->world->arena;
    devs_kernel *kernel = devs_kernel_of(model, "devs_facility_new");
    if (servers < 1)
        devs_fail(model, "a facility needs at least one server");
    devs_facility *facility = kernel && servers >= 1 ? DEVS_NEW(arena, devs_facility, 1) : NULL;
    if (!facility)
        return NULL;

    *facility = (devs_facility){
        .kernel = kernel, .name = name ? devs_copy_text(arena, name) : NULL, .servers = servers};
    return DEVS_APPEND(arena, &kernel->facilities, facility) ? facility : NULL;
}

static devs_time now_of(const devs_facility *facility)
{
    return facility->kernel->model->world->now;
}

static void accumulate(devs_facility *facility)
{
    double interval = (double)(now_of(facility) - facility->changed);
    facility->busy_area += (double)facility->busy * interval;
    facility->present_area += (double)facility->present * interval;
    facility->changed = now_of(facility);
}

static void serve(devs_facility *facility, devs_process *process, devs_time requested)
{
    devs_server *server =
        facility->spare ? facility->spare : DEVS_NEW(facility->kernel->model->world->arena, devs_server, 1);
    if (!server)
        return;

    facility->spare = server->next;
    facility->busy++;
    *server = (devs_server){facility, requested, now_of(facility), process->servers};
    process->servers = server;
}

static devs_process *user_of(devs_model *model, const devs_facility *facility, const char *call)
{
    return devs_kernel_owns(model, facility ? facility->kernel : NULL, call)
               ? devs_running_process(model, call)
               : NULL;
}

void devs_reserve(devs_model *model, devs_facility *facility)
{
    devs_process *process = user_of(model, facility, "devs_reserve");
    if (!process || !facility)
        return;

    accumulate(facility);
    facility->present++;
    if (facility->busy < facility->servers)
        serve(facility, process, now_of(facility));
    else
        devs_kernel_wait(facility->kernel, &facility->line);
    devs_kernel_stop_if_failed(model);
}

void devs_release(devs_model *model, devs_facility *facility)
{
    devs_process *process = user_of(model, facility, "devs_release");
    if (!process || !facility)
        return;

    devs_server **link = &process->servers;
    while (*link && (*link)->facility != facility)
        link = &(*link)->next;
    devs_server *server = *link;
    if (!server) {
        devs_fail(model, "a process released %s, which it does not hold",
                  facility->name ? facility->name : "a facility");
        devs_kernel_stop_if_failed(model);
        return;
    }

    accumulate(facility);
    facility->busy--;
    facility->present--;
    facility->completed++;
    facility->service_sum += (double)(now_of(facility) - server->granted);
    facility->response_sum += (double)(now_of(facility) - server->requested);
    *link = server->next;
    server->next = facility->spare;
    facility->spare = server;

    devs_process *successor = devs_kernel_wake(facility->kernel, &facility->line);
    if (successor)
        serve(facility, successor, successor->waiting_since);
}

static void report(const devs_facility *facility, const char *statistic, devs_value value)
{
    devs_model *model = facility->kernel->model;
    const char *name =
        facility->name ? devs_format(model->world->arena, "%s.%s", facility->name, statistic) : statistic;
    if (name)
        devs_report(model, name, value);
}

static devs_value ratio(double sum, double count)
{
    return count > 0 ? devs_real(sum / count) : devs_nothing();
}

void devs_facility_report(const devs_facility *facility)
{
    devs_facility closed = *facility;
    accumulate(&closed);

    double ticks = (double)now_of(facility);
    double completed_ticks = (double)facility->completed * (double)DEVS_TICKS_PER_UNIT;
    report(facility, "completed", devs_integer(facility->completed));
    report(facility, "utilization", ratio(closed.busy_area, ticks * (double)facility->servers));
    report(facility, "throughput", ratio(completed_ticks, ticks));
    report(facility, "mean_queue_length", ratio(closed.present_area, ticks));
    report(facility, "mean_service_time", ratio(facility->service_sum, completed_ticks));
    report(facility, "mean_response_time", ratio(facility->response_sum, completed_ticks));
}
