/* The life of a process: spawn, hold, join, interrupt and kill. */
#include "engines/process/task.h"

#include <inttypes.h>

DEVS_NOINLINE static devs_task *make_task(devs_kernel *kernel)
{
    devs_arena *arena = kernel->world->arena;
    devs_task *task = DEVS_NEW(arena, devs_task, 1);
    if (!task || !DEVS_APPEND(arena, &kernel->tasks, task) ||
        !devs_heap_reserve(arena, &kernel->timers.heap, kernel->tasks.count))
        return NULL;

    task->kernel = kernel;
    task->timer.task = task->entry.task = task;
    return task;
}

devs_task *devs_task_new(devs_kernel *kernel, const char *name, devs_process_body *body, devs_value argument)
{
    devs_task *task = kernel->spare_tasks ? kernel->spare_tasks : make_task(kernel);
    if (!task || !devs_slot_store(kernel->world->arena, &task->argument, argument))
        return NULL;

    kernel->spare_tasks = task->next_spare;
    task->actor.name = name;
    task->actor.number = ++kernel->spawned;
    task->actor.sender.path = NULL;
    task->body = body;
    task->priority = 0;
    devs_task_schedule(task, kernel->world->clock.now);
    return task;
}

/* Its slots keep their memory until they are next filled. */
void devs_task_end(devs_task *task)
{
    devs_kernel *kernel = task->kernel;
    for (const devs_wait_entry *joiner = NULL; DEVS_UNLIKELY(joiner = devs_wait_queue_first(&task->joiners));)
        devs_wait_grant(joiner->task);
    while (DEVS_UNLIKELY(task->interrupts) && devs_queue_length(task->interrupts) > 0)
        devs_queue_pop(task->interrupts);
    if (task->stack)
        devs_stacks_give(&kernel->stacks, task->stack);

    task->stack = NULL;
    task->actor.number = 0;
    task->cause.value.kind = DEVS_NOTHING;
    task->next_spare = kernel->spare_tasks;
    kernel->spare_tasks = task;
}

devs_process devs_spawn(devs_model *model, const char *name, devs_process_body *body, devs_value argument)
{
    devs_kernel *kernel = devs_kernel_of(model, __func__);
    if (!name || !body)
        devs_misuse(model, "devs_spawn needs a name and a function");
    bool is_valid =
        kernel && name && body && devs_model_check_value(model, argument, "spawned a process with");
    devs_task *task = is_valid ? devs_task_new(kernel, NULL, body, argument) : NULL;
    if (!task)
        return (devs_process){0};

    size_t length = 0;
    for (; name[length] && length + 1 < sizeof task->name; length++)
        task->name[length] = name[length];
    task->name[length] = '\0';
    task->actor.name = task->name;
    task->priority = kernel->running ? kernel->running->priority : 0;
    return (devs_process){task->actor.number, task};
}

static devs_task *caller_of(devs_model *model, const char *call)
{
    return devs_caller(model, model->type->formalism == DEVS_PROCESS ? model->engine : NULL, call);
}

devs_process devs_self(devs_model *model)
{
    devs_task *task = caller_of(model, __func__);
    return (devs_process){task ? task->actor.number : 0, task};
}

/* NULL if the process has ended. */
static devs_task *find(devs_model *model, devs_process process, const char *call)
{
    devs_task *task = process.record;
    if (!task)
        devs_kernel_of(model, call);
    return task && devs_kernel_owns(model, task->kernel, call) && task->actor.number == process.number ? task
                                                                                                       : NULL;
}

bool devs_is_alive(devs_model *model, devs_process process)
{
    const devs_task *task = process.record;
    return task && task->actor.number == process.number;
}

void devs_set_priority(devs_model *model, devs_process process, int priority)
{
    devs_task *task = find(model, process, __func__);
    if (task)
        task->priority = priority;
}

void devs_wait_abandon(devs_task *task, devs_outcome outcome)
{
    devs_wait_queue_leave(&task->entry);
    if (task->wait->withdraw)
        task->wait->withdraw(task);
    devs_wait_queue_leave(&task->timer);
    task->wait = NULL;
    task->outcome = outcome;
}

static bool end_hold(devs_task *task)
{
    return true;
}

static bool describe_hold(const devs_task *task, devs_buffer *text)
{
    devs_write_text(text, "an interrupt");
    return !task->timer.queue;
}

devs_outcome devs_hold(devs_model *model, double duration)
{
    static const devs_wait_kind hold = {.on_timer = end_hold, .describe = describe_hold};
    devs_task *task = caller_of(model, __func__);
    if (!task)
        return DEVS_WAIT_INTERRUPTED;

    devs_time due = devs_task_due(task, duration, "a hold");
    if (!devs_wait_begin(task, NULL, DEVS_NEVER))
        return DEVS_WAIT_INTERRUPTED;
    devs_task_schedule(task, due);
    return devs_wait_block(task, &hold);
}

static bool describe_join(const devs_task *task, devs_buffer *text)
{
    const devs_task *other = task->subject;
    devs_write_format(text, "the end of %s#%" PRIu64, other->actor.name, other->actor.number);
    return true;
}

devs_outcome devs_join_within(devs_model *model, devs_process process, double timeout)
{
    static const devs_wait_kind join = {.describe = describe_join};
    devs_task *task = caller_of(model, "devs_join");
    devs_task *other = task ? find(model, process, "devs_join") : NULL;
    if (task && other == task)
        devs_misuse(model, "it joined itself");
    if (!task || !devs_wait_begin(task, other, timeout))
        return DEVS_WAIT_INTERRUPTED;
    if (!other)
        return DEVS_WAIT_DONE;

    devs_task_queue(task, &other->joiners, devs_task_order(task));
    return devs_wait_block(task, &join);
}

void devs_task_take_interrupt(devs_task *task)
{
    devs_slot_store(task->kernel->world->arena, &task->cause, devs_queue_front(task->interrupts));
    devs_queue_pop(task->interrupts);
}

bool devs_interrupt(devs_model *model, devs_process process, devs_value cause)
{
    devs_task *task = find(model, process, __func__);
    if (!task || !devs_model_check_value(model, cause, "interrupted a process with"))
        return false;

    if (!task->interrupts)
        task->interrupts = devs_queue_new(model);
    devs_queue_push(task->interrupts, cause);
    if (task->wait) {
        devs_wait_abandon(task, DEVS_WAIT_INTERRUPTED);
        devs_task_take_interrupt(task);
        devs_task_schedule(task, model->world->clock.now);
    }
    return true;
}

devs_value devs_interrupt_cause(devs_model *model)
{
    const devs_task *task = caller_of(model, __func__);
    return task && task->cause.value.kind != DEVS_NOTHING ? task->cause.value : devs_nothing();
}

void devs_task_hold(devs_task *task, devs_holding holding)
{
    devs_kernel *kernel = task->kernel;
    devs_holding *record =
        kernel->spare_holdings ? kernel->spare_holdings : DEVS_NEW(kernel->world->arena, devs_holding, 1);
    if (!record)
        return;

    kernel->spare_holdings = record->next;
    holding.next = task->holdings;
    *record = holding;
    task->holdings = record;
}

bool devs_kill(devs_model *model, devs_process process)
{
    devs_task *task = find(model, process, __func__);
    if (!task)
        return false;

    if (task->wait)
        devs_wait_abandon(task, DEVS_WAIT_INTERRUPTED);
    devs_wait_queue_leave(&task->timer);
    if (task->pass_on)
        task->pass_on(task);
    task->pass_on = NULL;
    while (task->holdings) {
        devs_holding holding = devs_task_drop(task, &task->holdings);
        holding.forfeit(&holding);
    }

    devs_stack *stack = task->stack;
    if (stack)
        stack->is_stale = true;
    devs_task_end(task);
    if (stack && task == task->kernel->running)
        devs_coroutine_yield(&stack->coroutine);
    return true;
}
