#include "engines/process/coroutine.h"
#include "engines/process/process.h"

#include <errno.h>
#include <string.h>

/* A coroutine that runs one process after another, because a fresh stack costs microseconds. */
typedef struct devs_stack {
    devs_coroutine coroutine;
    devs_kernel *kernel;
    struct devs_stack *next_spare;
    struct devs_stack *next;
} devs_stack;

devs_kernel *devs_kernel_of(devs_model *model, const char *call)
{
    if (model->type->formalism == DEVS_PROCESS)
        return model->engine;
    devs_fail(model, "%s is only for process-style models", call);
    return NULL;
}

devs_process *devs_running_process(devs_model *model, const char *call)
{
    const devs_kernel *kernel = devs_kernel_of(model, call);
    if (kernel && !kernel->running)
        devs_fail(model, "%s was called outside a process", call);
    return kernel ? kernel->running : NULL;
}

bool devs_kernel_owns(devs_model *model, const devs_kernel *owner, const char *call)
{
    if (owner && owner == model->engine)
        return true;
    devs_fail(model, "%s was given something that this model did not make", call);
    devs_kernel_stop_if_failed(model);
    return false;
}

static void schedule(devs_kernel *kernel, devs_process *process, devs_time time)
{
    devs_agenda_set(&kernel->agenda, &process->ticket, (devs_moment){time, kernel->scheduled++});
}

static void block(devs_kernel *kernel)
{
    devs_coroutine_yield(&kernel->running->stack->coroutine);
}

void devs_kernel_stop_if_failed(devs_model *model)
{
    devs_kernel *kernel = model->engine;
    if (!devs_ok(model->world->error) && model->type->formalism == DEVS_PROCESS && kernel->running)
        block(kernel);
}

void devs_kernel_wait(devs_kernel *kernel, devs_line *line)
{
    devs_process *process = kernel->running;
    process->next = NULL;
    process->waiting_since = kernel->model->world->now;
    *(line->first ? &line->last->next : &line->first) = process;
    line->last = process;
    block(kernel);
}

devs_process *devs_kernel_wake(devs_kernel *kernel, devs_line *line)
{
    devs_process *process = line->first;
    if (process) {
        line->first = process->next;
        schedule(kernel, process, kernel->model->world->now);
    }
    return process;
}

void devs_hold(devs_model *model, double duration)
{
    devs_process *process = devs_running_process(model, "devs_hold");
    if (!process)
        return;

    devs_time due = 0;
    if (devs_model_due(model, duration, "a hold", &due))
        schedule(model->engine, process, due);
    block(model->engine);
}

static devs_process *take_process(devs_kernel *kernel)
{
    devs_arena *arena = kernel->model->world->arena;
    devs_process *process = kernel->spare_processes;
    if (process) {
        kernel->spare_processes = process->next;
        return process;
    }
    return devs_agenda_reserve(arena, &kernel->agenda, ++kernel->process_count)
               ? DEVS_NEW(arena, devs_process, 1)
               : NULL;
}

void devs_spawn(devs_model *model, devs_process_body *body, devs_value argument)
{
    devs_kernel *kernel = devs_kernel_of(model, "devs_spawn");
    if (!body)
        devs_fail(model, "devs_spawn was given no function");
    if (!kernel || !body || !devs_model_check_value(model, argument, "spawned a process with"))
        return;

    devs_process *process = take_process(kernel);
    if (process && devs_slot_store(model->world->arena, &process->argument, argument)) {
        process->body = body;
        schedule(kernel, process, model->world->now);
    }
}

static void run_processes(devs_coroutine *coroutine)
{
    devs_stack *stack = (devs_stack *)coroutine;
    devs_kernel *kernel = stack->kernel;
    devs_model *model = kernel->model;
    for (;;) {
        devs_process *process = kernel->running;
        process->body(model, model->state, process->argument.value);
        if (process->servers)
            devs_fail(model, "a process ended without releasing a facility that it had reserved");

        devs_slot_clear(model->world->arena, &process->argument);
        devs_slot_clear(model->world->arena, &process->message);
        process->stack = NULL;
        process->next = kernel->spare_processes;
        kernel->spare_processes = process;
        stack->next_spare = kernel->spare_stacks;
        kernel->spare_stacks = stack;
        devs_coroutine_yield(coroutine);
    }
}

static devs_stack *take_stack(devs_kernel *kernel)
{
    devs_stack *stack = kernel->spare_stacks;
    if (stack) {
        kernel->spare_stacks = stack->next_spare;
        return stack;
    }

    stack = DEVS_NEW(kernel->model->world->arena, devs_stack, 1);
    if (!stack)
        return NULL;
    if (!devs_coroutine_open(&stack->coroutine, run_processes)) {
        devs_fail(kernel->model,
                  "there is no stack for another of its %zu processes (%s); is a queue growing without end? "
                  "If not, raise vm.max_map_count or the memory limit",
                  kernel->process_count, strerror(errno));
        return NULL;
    }

    stack->kernel = kernel;
    stack->next = kernel->stacks;
    kernel->stacks = stack;
    return stack;
}

devs_time devs_kernel_next(const devs_kernel *kernel)
{
    return devs_agenda_next(&kernel->agenda).time;
}

bool devs_kernel_step(devs_kernel *kernel)
{
    devs_world *world = kernel->model->world;
    devs_process *process = devs_agenda_first(&kernel->agenda);
    if (!devs_model_begin_step(world, kernel->model, devs_kernel_next(kernel)))
        return false;

    devs_agenda_set(&kernel->agenda, &process->ticket, devs_dawn(DEVS_TIME_NEVER));
    if (!process->stack)
        process->stack = take_stack(kernel);
    if (process->stack) {
        kernel->running = process;
        devs_coroutine_resume(&process->stack->coroutine);
        kernel->running = NULL;
    }
    kernel->model->sendable = 0;
    return devs_ok(world->error);
}

static void set_reception(devs_model *model, int port, devs_reception reception, const char *call)
{
    devs_kernel *kernel = devs_kernel_of(model, call);
    size_t count = model->type->interface.inputs.count;
    if ((size_t)port >= count)
        devs_fail(model, "%s was given port number %d, and there %s %zu input%s", call, port,
                  count == 1 ? "is" : "are", count, devs_plural(count));
    else if (!reception.body && !reception.mailbox)
        devs_fail(model, "%s was given NULL", call);
    else if (kernel)
        kernel->receptions[port] = reception;
}

void devs_spawn_on_input(devs_model *model, int port, devs_process_body *body)
{
    set_reception(model, port, (devs_reception){.body = body}, "devs_spawn_on_input");
}

void devs_post_on_input(devs_model *model, int port, devs_mailbox *mailbox)
{
    set_reception(model, port, (devs_reception){.mailbox = mailbox}, "devs_post_on_input");
}

bool devs_kernel_receive(devs_kernel *kernel, uint32_t port, devs_value value)
{
    const devs_reception *reception = &kernel->receptions[port];
    if (reception->body)
        devs_spawn(kernel->model, reception->body, value);
    else
        devs_post(kernel->model, reception->mailbox, value);
    return devs_ok(kernel->model->world->error);
}

static bool check_receptions(const devs_kernel *kernel)
{
    const devs_model *model = kernel->model;
    const devs_ports *inputs = &model->type->interface.inputs;
    for (size_t i = 0; i < inputs->count; i++)
        if (!kernel->receptions[i].body && !kernel->receptions[i].mailbox)
            return DEVS_REFUSE(
                model->world->error, model->component->definition->origin,
                "%s: its input \"%s\" leads nowhere; give it to devs_spawn_on_input or devs_post_on_input",
                devs_path(model), inputs->items[i].name);
    return true;
}

devs_kernel *devs_kernel_new(devs_model *model)
{
    const devs_process_type *type = &model->type->process;
    devs_kernel *kernel = DEVS_NEW(model->world->arena, devs_kernel, 1);
    devs_reception *receptions =
        DEVS_NEW(model->world->arena, devs_reception, model->type->interface.inputs.count);
    if (!kernel || !receptions)
        return NULL;

    *kernel = (devs_kernel){.model = model, .receptions = receptions};
    model->engine = kernel;
    return devs_model_start(model, type->start) && check_receptions(kernel) ? kernel : NULL;
}

void devs_kernel_report(const devs_kernel *kernel)
{
    for (size_t i = 0; i < kernel->facilities.count; i++)
        devs_facility_report(kernel->facilities.items[i]);
}

void devs_kernel_close(devs_kernel *kernel)
{
    for (; kernel->stacks; kernel->stacks = kernel->stacks->next)
        devs_coroutine_close(&kernel->stacks->coroutine);
}
