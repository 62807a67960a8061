/* What the kernel shares with the resources that processes wait for. A task is the kernel's record of a
 * process, and is reused once the process ends.
 *
 * A wait has exactly one outcome, because whoever ends it takes the task out of every wait queue and cancels
 * its timer before anything else can run. */
#ifndef DEVS_ENGINES_PROCESS_TASK_H
#define DEVS_ENGINES_PROCESS_TASK_H

#include "core/model/sender.h"
#include "engines/process/kernel.h"
#include "engines/process/stacks.h"
#include "engines/process/wait_queue.h"

typedef struct devs_task devs_task;

/* A kind of wait. */
typedef struct devs_wait_kind {
    /* Optional. Called when the task's timer expires, and returns whether the wait is done. If it is not, and
     * the deadline has not come, this must set the timer again. */
    bool (*on_timer)(devs_task *task);

    /* Optional. Undoes the request of a wait that was abandoned, after the task has left its wait queue. */
    void (*withdraw)(devs_task *task);

    /* Writes what the task waits for. False if it only waits for time to pass. */
    bool (*describe)(const devs_task *task, devs_buffer *text);
} devs_wait_kind;

/* What a task holds: a server, or some units of a storage. */
typedef struct devs_holding {
    struct devs_gauge *resource;
    void (*forfeit)(const struct devs_holding *holding); /* releases it when the process is killed */
    int64_t amount;
    devs_time requested;
    devs_time granted;
    struct devs_holding *next;
} devs_holding;

/* A request for a facility's service. */
typedef struct devs_service_request {
    devs_time duration; /* DEVS_UNSCHEDULED for devs_reserve */
    devs_time remaining;
    devs_time begun;      /* the start of its current turn at a server */
    devs_time due;        /* the end of that turn, or DEVS_UNSCHEDULED while it has no server */
    devs_event_key order; /* in the queue */
} devs_service_request;

struct devs_task {
    devs_wait_entry timer; /* in the kernel's `timers` */
    devs_kernel *kernel;
    devs_actor actor; /* its number is 0 while the task is unused */
    devs_process_body *body;
    devs_stack *stack; /* from its first step to its end */
    int priority;
    devs_holding *holdings; /* the latest first */
    devs_slot argument;

    /* Its wait. `wait` is NULL once that has its outcome. */
    const devs_wait_kind *wait;
    devs_outcome outcome;
    void *subject;
    devs_time waiting_since;
    devs_time deadline;
    devs_wait_entry entry;
    union {
        devs_service_request service;
        int64_t amount; /* of a storage */
        struct {
            devs_wait_entry *entries;
            size_t count;
            size_t which;
        } events;
    };

    devs_task *next_spare;

    /* Set if the task has been given a message or woken by devs_wake_one, and has not run since. If the task
     * is killed, this passes that on to the next task that waits for its `subject`. */
    void (*pass_on)(devs_task *task);
    int64_t posted; /* orders that message among the others */
    devs_slot message;
    devs_queue *interrupts; /* that are pending, or NULL */
    devs_slot cause;
    devs_wait_queue joiners;
    char name[64];
};

/* Where an input port leads: to a body, or a mailbox. */
typedef struct devs_input_handler {
    const char *name;
    devs_process_body *body;
    devs_mailbox *mailbox;
} devs_input_handler;

struct devs_kernel {
    devs_model *model;
    devs_world *world;
    devs_task *running;
    devs_wait_queue timers; /* those due now are in its list, and the rest in its heap */
    int64_t serial;         /* breaks ties in every wait queue */
    uint64_t spawned;
    devs_task *spare_tasks;
    devs_holding *spare_holdings;
    devs_stacks stacks;
    DEVS_LIST(devs_task *) tasks;
    devs_input_handler *input_handlers;
};

/* Checks of a model's calls. A check that fails sets an error that names `call`. In a process it then never
 * returns, because a process that loops and relies on the call to block would never end. */

/* The model's kernel, or NULL. */
devs_kernel *devs_kernel_of(devs_model *model, const char *call);

/* Whether `owner`, which made what the call was given, is the model's kernel. It may be NULL. */
bool devs_kernel_owns(devs_model *model, const devs_kernel *owner, const char *call);

DEVS_COLD void devs_refuse_caller(devs_model *model, const devs_kernel *owner, const char *call);

/* Likewise, and that a process is calling. NULL if not. */
DEVS_HOT devs_task *devs_caller(devs_model *model, const devs_kernel *owner, const char *call)
{
    if (DEVS_UNLIKELY(!owner || owner != model->engine || !owner->running || model->world->error->status)) {
        devs_refuse_caller(model, owner, call);
        return NULL;
    }
    return owner->running;
}

/* Fails the model, unless it has failed already. */
DEVS_COLD void devs_misuse(devs_model *model, const char *format, ...) DEVS_PRINTF(2);

/* A copy of the name that `call` was given, or NULL. */
const char *devs_keep_name(devs_model *model, const char *name, const char *call);

/* Timers and waits. */

DEVS_HOT void devs_task_schedule(devs_task *task, devs_time time)
{
    devs_kernel *kernel = task->kernel;
    devs_wait_queue_leave(&task->timer);
    if (time == kernel->world->clock.now)
        devs_wait_queue_append(&kernel->timers, &task->timer, (devs_event_key){time, kernel->serial++});
    else if (time != DEVS_TIME_NEVER)
        devs_wait_queue_insert(&kernel->timers, &task->timer, (devs_event_key){time, kernel->serial++});
}

/* Sets the timer for `time`, which may be DEVS_TIME_NEVER, or for the task's deadline if that is sooner. */
DEVS_HOT void devs_task_set_timer(devs_task *task, devs_time time)
{
    devs_task_schedule(task, devs_time_least(time, task->deadline));
}

/* The time `units` from now. Messages call the number `what`. */
DEVS_HOT devs_time devs_task_due(devs_task *task, double units, const char *what)
{
    devs_time due = 0;
    if (DEVS_UNLIKELY(!devs_model_due(task->kernel->model, units, what, &due)))
        devs_misuse(task->kernel->model, "%s is wrong", what);
    return due;
}

void devs_task_take_interrupt(devs_task *task);

/* Begins a wait of the running task. False if a pending interrupt has ended it already. */
DEVS_HOT bool devs_wait_begin(devs_task *task, void *subject, double timeout)
{
    task->deadline = devs_task_due(task, timeout, "a timeout");
    task->subject = subject;
    task->waiting_since = task->kernel->world->clock.now;
    if (!DEVS_UNLIKELY(task->interrupts && devs_queue_length(task->interrupts) > 0))
        return true;
    devs_task_take_interrupt(task);
    return false;
}

/* The queue key of a request that the task makes now: by priority, and then by arrival. */
static inline devs_event_key devs_task_order(const devs_task *task)
{
    return (devs_event_key){-(int64_t)task->priority, task->kernel->serial++};
}

static inline void devs_task_queue(devs_task *task, devs_wait_queue *queue, devs_event_key key)
{
    devs_wait_queue_join(task->kernel->world->arena, queue, &task->entry, key);
}

/* Blocks until the wait has its outcome. */
DEVS_HOT devs_outcome devs_wait_block(devs_task *task, const devs_wait_kind *kind)
{
    task->wait = kind;
    if (DEVS_UNLIKELY(task->deadline != DEVS_TIME_NEVER) && !task->timer.queue)
        devs_task_set_timer(task, DEVS_TIME_NEVER);
    devs_coroutine_yield(&task->stack->coroutine);
    return task->outcome;
}

/* Ends another task's wait as done, and schedules it for now. */
static inline void devs_wait_grant(devs_task *task)
{
    devs_wait_queue_leave(&task->entry);
    task->wait = NULL;
    task->outcome = DEVS_WAIT_DONE;
    devs_task_schedule(task, task->kernel->world->clock.now);
}

/* Ends a wait with any other outcome. The task is left unscheduled. */
void devs_wait_abandon(devs_task *task, devs_outcome outcome);

/* Holdings. */

/* Adds a copy of `holding`. */
void devs_task_hold(devs_task *task, devs_holding holding);

/* The link that points to the task's latest holding of the resource. It points to NULL if there is none. */
static inline devs_holding **devs_task_holding(devs_task *task, const struct devs_gauge *resource)
{
    devs_holding **link = &task->holdings;
    while (*link && (*link)->resource != resource)
        link = &(*link)->next;
    return link;
}

/* Removes that holding, and returns it. */
static inline devs_holding devs_task_drop(devs_task *task, devs_holding **link)
{
    devs_holding *spare = *link;
    devs_holding holding = *spare;
    *link = holding.next;
    spare->next = task->kernel->spare_holdings;
    task->kernel->spare_holdings = spare;
    return holding;
}

/* A task's life. */

/* `name` is not copied, and `argument` must be valid. NULL if memory runs out. */
devs_task *devs_task_new(devs_kernel *kernel, const char *name, devs_process_body *body, devs_value argument);

/* Wakes the processes that have joined it, and frees the task and its stack for reuse. */
void devs_task_end(devs_task *task);

/* As devs_post, for the input that is being delivered. */
bool devs_mailbox_post_input(devs_mailbox *mailbox, devs_model *model, devs_value message);

/* Writes "facility teller", and the like. */
void devs_write_resource(devs_buffer *text, const struct devs_gauge *resource);

/* Writes all that the task holds. */
void devs_write_holdings(devs_buffer *text, const devs_task *task);

#endif
