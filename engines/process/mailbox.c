#include "engines/process/process.h"

/* It has messages or waiting receivers, never both: a message goes straight to a receiver that
 * waits, so no process that runs in between can take it. */
struct devs_mailbox {
    devs_kernel *kernel;
    devs_queue *messages;
    devs_line receivers;
};

devs_mailbox *devs_mailbox_new(devs_model *model)
{
    devs_kernel *kernel = devs_kernel_of(model, "devs_mailbox_new");
    devs_mailbox *mailbox = kernel ? DEVS_NEW(model->world->arena, devs_mailbox, 1) : NULL;
    if (mailbox)
        *mailbox = (devs_mailbox){.kernel = kernel, .messages = devs_queue_new(model)};
    return mailbox;
}

void devs_post(devs_model *model, devs_mailbox *mailbox, devs_value message)
{
    if (!devs_kernel_owns(model, mailbox ? mailbox->kernel : NULL, "devs_post") || !mailbox ||
        !devs_model_check_value(model, message, "posted"))
        return;

    devs_process *receiver = devs_kernel_wake(mailbox->kernel, &mailbox->receivers);
    if (receiver)
        devs_slot_store(model->world->arena, &receiver->message, message);
    else
        devs_queue_push(mailbox->messages, message);
}

devs_value devs_receive(devs_model *model, devs_mailbox *mailbox)
{
    bool owned = devs_kernel_owns(model, mailbox ? mailbox->kernel : NULL, "devs_receive");
    devs_process *process = owned ? devs_running_process(model, "devs_receive") : NULL;
    if (!process || !mailbox)
        return devs_nothing();

    if (devs_queue_length(mailbox->messages) == 0) {
        devs_kernel_wait(mailbox->kernel, &mailbox->receivers);
    } else {
        devs_slot_store(model->world->arena, &process->message, devs_queue_front(mailbox->messages));
        devs_queue_pop(mailbox->messages);
    }
    devs_kernel_stop_if_failed(model);
    return process->message.value;
}
