/* The processor of EF_PEL, in the process style: each job is a process that queues for the CPU.
 * Nothing here knows of DEVS or of the bus. */
#include <devsbus/process.h>

enum { IN };
enum { OUT, READY };

typedef struct processor {
    devs_distribution *service;
    devs_facility *cpu;
} processor;

static void work_on(devs_model *model, void *state, devs_value job)
{
    processor *self = state;
    devs_reserve(model, self->cpu);
    devs_hold(model, devs_draw(self->service));
    devs_release(model, self->cpu);

    devs_send(model, OUT, job);
    devs_send(model, READY, job);
}

static void start(devs_model *model, void *state)
{
    processor *self = state;
    self->service = devs_parameter_duration(model, "service");
    self->cpu = devs_facility_new(model, NULL, DEVS_FCFS, 1);
    devs_spawn_on_input(model, IN, "job", work_on);
}

static const devs_process_type processor_type = {
    .name = "pel_processor",
    .inputs = "in: integer",
    .outputs = "out: integer, ready",
    .state_size = sizeof(processor),
    .start = start,
};

void devs_library(devs_registry *registry)
{
    devs_register_process(registry, &processor_type);
}
