#include "engines/process/task.h"

/* A message whose receiver was killed before it saw it. */
typedef struct returned {
    int64_t posted;
    devs_slot message;
    devs_kept_sender sender;
} returned;

/* The sender of a queued message that came as an input. */
typedef struct queued_sender {
    uint64_t position; /* of the message, among all that were ever queued */
    devs_kept_sender sender;
    struct queued_sender *next;
} queued_sender;

/* It has messages or waiting receivers, never both. */
struct devs_mailbox {
    devs_kernel *kernel;
    const char *name;
    devs_queue *messages;
    DEVS_LIST(returned) returns; /* received before `messages`; the oldest is last */
    devs_wait_queue receivers;
    uint64_t taken; /* from `messages` */
    queued_sender *first_sender;
    queued_sender *last_sender;
};

devs_mailbox *devs_mailbox_new(devs_model *model, const char *name)
{
    devs_kernel *kernel = devs_kernel_of(model, __func__);
    const char *kept = devs_keep_name(model, name, __func__);
    devs_mailbox *mailbox = kernel && kept ? DEVS_NEW(model->world->arena, devs_mailbox, 1) : NULL;
    if (mailbox)
        *mailbox = (devs_mailbox){.kernel = kernel, .name = kept, .messages = devs_queue_new(model)};
    return mailbox;
}

size_t devs_mailbox_length(const devs_mailbox *mailbox)
{
    return mailbox ? devs_queue_length(mailbox->messages) + mailbox->returns.count : 0;
}

static void take_back(devs_task *task);

static void move_sender(devs_task *task, devs_kept_sender sender)
{
    if (task->actor.sender.copy)
        devs_give_back(task->kernel->world->arena, task->actor.sender.copy);
    task->actor.sender = sender;
}

/* If there is a receiver, it becomes the owner of `sender`. */
static bool hand_over(devs_mailbox *mailbox, devs_value message, int64_t posted, devs_kept_sender sender)
{
    const devs_wait_entry *receiver = devs_wait_queue_first(&mailbox->receivers);
    if (!receiver)
        return false;

    devs_slot_store(mailbox->kernel->world->arena, &receiver->task->message, message);
    move_sender(receiver->task, sender);
    receiver->task->pass_on = take_back;
    receiver->task->posted = posted;
    devs_wait_grant(receiver->task);
    return true;
}

void devs_post(devs_model *model, devs_mailbox *mailbox, devs_value message)
{
    if (devs_kernel_owns(model, mailbox ? mailbox->kernel : NULL, __func__) && mailbox &&
        devs_model_check_value(model, message, "posted") &&
        !hand_over(mailbox, message, mailbox->kernel->serial++, (devs_kept_sender){0}))
        devs_queue_push(mailbox->messages, message);
}

bool devs_mailbox_post_input(devs_mailbox *mailbox, devs_model *model, devs_value message)
{
    devs_arena *arena = model->world->arena;
    devs_kept_sender sender = {0};
    if (!devs_kernel_owns(model, mailbox->kernel, "devs_post") ||
        !devs_keep_sender(arena, &sender, devs_world_sender(model->world)))
        return false;
    if (hand_over(mailbox, message, mailbox->kernel->serial++, sender))
        return devs_ok(arena->error);

    queued_sender *queued = devs_borrow(arena, sizeof *queued);
    if (!queued)
        return false;

    *queued = (queued_sender){mailbox->taken + devs_queue_length(mailbox->messages), sender, NULL};
    *(mailbox->first_sender ? &mailbox->last_sender->next : &mailbox->first_sender) = queued;
    mailbox->last_sender = queued;
    devs_queue_push(mailbox->messages, message);
    return devs_ok(arena->error);
}

/* The sender of the message that is being taken from the queue. */
static devs_kept_sender take_sender(devs_mailbox *mailbox)
{
    queued_sender *first = mailbox->first_sender;
    uint64_t position = mailbox->taken++;
    if (!first || first->position != position)
        return (devs_kept_sender){0};

    devs_kept_sender sender = first->sender;
    mailbox->first_sender = first->next;
    devs_give_back(mailbox->kernel->world->arena, first);
    return sender;
}

static int compare_returns(const void *left, const void *right)
{
    return DEVS_COMPARE(((const returned *)right)->posted, ((const returned *)left)->posted);
}

static void take_back(devs_task *task)
{
    devs_mailbox *mailbox = task->subject;
    devs_kept_sender sender = task->actor.sender;
    task->actor.sender = (devs_kept_sender){0};
    if (hand_over(mailbox, task->message.value, task->posted, sender) ||
        !DEVS_APPEND(mailbox->kernel->world->arena, &mailbox->returns,
                     ((returned){task->posted, task->message, sender})))
        return;
    task->message = (devs_slot){0};
    DEVS_SORT(&mailbox->returns, compare_returns);
}

static bool describe(const devs_task *task, devs_buffer *text)
{
    const devs_mailbox *mailbox = task->subject;
    devs_write_format(text, "a message in mailbox %s", mailbox->name);
    return true;
}

static devs_outcome receive(devs_task *task, devs_mailbox *mailbox)
{
    static const devs_wait_kind kind = {.describe = describe};
    if (mailbox->returns.count > 0) {
        devs_slot_clear(mailbox->kernel->world->arena, &task->message);
        const returned *oldest = &mailbox->returns.items[--mailbox->returns.count];
        task->message = oldest->message;
        move_sender(task, oldest->sender);
        return DEVS_WAIT_DONE;
    }
    if (devs_queue_length(mailbox->messages) > 0) {
        devs_slot_store(mailbox->kernel->world->arena, &task->message, devs_queue_front(mailbox->messages));
        devs_queue_pop(mailbox->messages);
        move_sender(task, take_sender(mailbox));
        return DEVS_WAIT_DONE;
    }

    devs_task_queue(task, &mailbox->receivers, devs_task_order(task));
    devs_outcome outcome = devs_wait_block(task, &kind);
    task->pass_on = NULL;
    return outcome;
}

devs_outcome devs_receive_within(devs_model *model, devs_mailbox *mailbox, devs_value *message,
                                 double timeout)
{
    devs_task *task = devs_caller(model, mailbox ? mailbox->kernel : NULL, "devs_receive");
    devs_outcome outcome =
        task && devs_wait_begin(task, mailbox, timeout) ? receive(task, mailbox) : DEVS_WAIT_INTERRUPTED;
    if (message)
        *message = task && outcome == DEVS_WAIT_DONE ? task->message.value : devs_nothing();
    return outcome;
}
