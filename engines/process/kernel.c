#include "engines/process/task.h"

DEVS_COLD static void refuse_holdings(devs_task *task)
{
    devs_buffer text = {.arena = task->kernel->world->arena};
    devs_write_holdings(&text, task);
    devs_misuse(task->kernel->model, "it ended while it held %s", devs_buffer_text(&text));
}

static void run_processes(devs_coroutine *coroutine)
{
    devs_model *model = ((devs_stack *)coroutine)->model;
    const devs_kernel *kernel = model->engine;
    for (;;) {
        devs_task *task = kernel->running;
        task->body(model, model->state, task->argument.value);
        if (DEVS_UNLIKELY(task->holdings))
            refuse_holdings(task);
        devs_task_end(task);
        devs_coroutine_yield(coroutine);
    }
}

DEVS_COLD static void fail_overflow(const devs_kernel *kernel)
{
    devs_fail(
        kernel->model,
        "it overflowed its stack of %zu KiB; keep large arrays in the state, or raise the type's stack_size",
        kernel->stacks.size >> 10);
}

bool devs_kernel_blame_overflow(const devs_world *world, const void *address)
{
    world = devs_world_in_charge(world);
    const devs_kernel *kernel = world->call.actor ? world->call.model->engine : NULL;
    const devs_task *task = kernel ? kernel->running : NULL;
    if (!task || !task->stack || !devs_stack_guards(task->stack, address))
        return false;
    fail_overflow(kernel);
    return true;
}

void devs_kernel_escape(const devs_world *world)
{
    const devs_kernel *kernel = devs_world_in_charge(world)->call.model->engine;
    devs_coroutine_yield(&kernel->running->stack->coroutine);
}

devs_time devs_kernel_next(const devs_kernel *kernel)
{
    const devs_wait_queue *timers = &kernel->timers;
    if (timers->first)
        return timers->first->key.time;
    return timers->heap.count ? timers->heap.items[1].event_key.time : DEVS_TIME_NEVER;
}

/* Handles the timer of a waiting task. Returns whether that ended its wait. */
DEVS_HOT bool handle_timer(devs_task *task)
{
    if (task->wait->on_timer && task->wait->on_timer(task)) {
        task->wait = NULL;
        task->outcome = DEVS_WAIT_DONE;
    } else if (task->deadline == task->kernel->world->clock.now) {
        devs_wait_abandon(task, DEVS_WAIT_TIMED_OUT);
    }
    return !task->wait;
}

DEVS_HOT void resume(devs_kernel *kernel, devs_task *task)
{
    devs_stack *stack = task->stack ? task->stack : devs_stacks_take(&kernel->stacks);
    if (DEVS_UNLIKELY(!stack))
        return;

    task->stack = stack;
    kernel->running = task;
    devs_coroutine_resume(&stack->coroutine);
    kernel->running = NULL;

    /* A frame can be so large that it reaches over the guard. */
    if (DEVS_UNLIKELY((uintptr_t)stack->coroutine.context < (uintptr_t)stack->coroutine.stack))
        fail_overflow(kernel);
}

bool devs_kernel_step(devs_kernel *kernel)
{
    devs_world *world = kernel->world;
    devs_wait_entry *timer = devs_wait_queue_first(&kernel->timers);
    DEVS_ASSERT(timer && !kernel->running);
    devs_task *task = timer->task;
    if (!devs_model_begin_step(world, kernel->model, timer->key.time))
        return false;

    world->call.actor = &task->actor;
    devs_wait_queue_leave(timer);
    if (!task->wait || handle_timer(task))
        resume(kernel, task);
    world->call.actor = NULL;
    kernel->model->sendable = 0;
    return devs_ok(world->error);
}

static void set_input_handler(devs_model *model, int port, devs_input_handler handler, const char *call)
{
    devs_kernel *kernel = devs_kernel_of(model, call);
    size_t count = model->type->interface.inputs.count;
    if ((size_t)port >= count)
        devs_misuse(model, "%s was given port number %d, and there %s %zu input%s", call, port,
                    count == 1 ? "is" : "are", count, devs_plural(count));
    else if (!handler.body && !handler.mailbox)
        devs_misuse(model, "%s was given NULL", call);
    else if (kernel)
        kernel->input_handlers[port] = handler;
}

void devs_spawn_on_input(devs_model *model, int port, const char *name, devs_process_body *body)
{
    set_input_handler(model, port,
                      (devs_input_handler){.name = devs_keep_name(model, name, __func__), .body = body},
                      __func__);
}

void devs_post_on_input(devs_model *model, int port, devs_mailbox *mailbox)
{
    set_input_handler(model, port, (devs_input_handler){.mailbox = mailbox}, __func__);
}

bool devs_kernel_receive(devs_kernel *kernel, uint32_t port, devs_value value)
{
    const devs_input_handler *handler = &kernel->input_handlers[port];
    if (!handler->body)
        return devs_mailbox_post_input(handler->mailbox, kernel->model, value);

    devs_task *task = devs_task_new(kernel, handler->name, handler->body, value);
    return task &&
           devs_keep_sender(kernel->world->arena, &task->actor.sender, devs_world_sender(kernel->world));
}

static bool check_input_handlers(const devs_kernel *kernel)
{
    const devs_model *model = kernel->model;
    const devs_ports *inputs = &model->type->interface.inputs;
    for (size_t i = 0; i < inputs->count; i++)
        if (!kernel->input_handlers[i].body && !kernel->input_handlers[i].mailbox)
            return DEVS_REFUSE(
                model->world->error, model->component->definition->origin,
                "%s: its input \"%s\" leads nowhere; give it to devs_spawn_on_input or devs_post_on_input",
                devs_path(model), inputs->items[i].name);
    return true;
}

devs_kernel *devs_kernel_new(devs_model *model)
{
    devs_kernel *kernel = DEVS_NEW(model->world->arena, devs_kernel, 1);
    devs_input_handler *input_handlers =
        DEVS_NEW(model->world->arena, devs_input_handler, model->type->interface.inputs.count);
    if (!kernel || !input_handlers)
        return NULL;

    *kernel = (devs_kernel){.model = model, .world = model->world, .input_handlers = input_handlers};
    model->engine = kernel;
    model->world->has_processes = true;
    bool started = devs_stacks_init(&kernel->stacks, model, run_processes) &&
                   devs_model_start(model, model->type->process.start) && check_input_handlers(kernel);
    return started ? kernel : NULL;
}

void devs_kernel_close(devs_kernel *kernel)
{
    devs_stacks_close(&kernel->stacks);
}
