/* What the kernel shares with the things that processes wait for. */
#ifndef DEVS_ENGINES_PROCESS_PROCESS_H
#define DEVS_ENGINES_PROCESS_PROCESS_H

#include "core/agenda.h"
#include "engines/process/kernel.h"

/* A process is always in exactly one place: running, on the agenda, in one line, or spare. */
typedef struct devs_process {
    devs_ticket ticket;
    struct devs_process *next; /* in its line */
    devs_process_body *body;
    struct devs_stack *stack; /* from its first step to its end */
    devs_slot argument;
    devs_slot message;
    devs_time waiting_since;
    struct devs_server *servers; /* that it holds */
} devs_process;

/* Waiting processes, first in, first out. */
typedef struct devs_line {
    devs_process *first;
    devs_process *last;
} devs_line;

/* Where an input port leads: one of the two. */
typedef struct devs_reception {
    devs_process_body *body;
    devs_mailbox *mailbox;
} devs_reception;

struct devs_kernel {
    devs_model *model;
    devs_agenda agenda;
    int64_t scheduled; /* orders processes that are due together */
    devs_process *running;
    size_t process_count;
    devs_process *spare_processes;
    struct devs_stack *spare_stacks;
    struct devs_stack *stacks;
    devs_reception *receptions;
    DEVS_LIST(devs_facility *) facilities;
};

/* The model's kernel, or its running process. Either fails the model, naming `call`, if there is none. */
devs_kernel *devs_kernel_of(devs_model *model, const char *call);
devs_process *devs_running_process(devs_model *model, const char *call);

/* Fails the model unless `owner`, which made a facility or mailbox, is its kernel. */
bool devs_kernel_owns(devs_model *model, const devs_kernel *owner, const char *call);

/* Blocks the running process at the end of `line`. */
void devs_kernel_wait(devs_kernel *kernel, devs_line *line);

/* Schedules the first process of `line` for now, and returns it. NULL if the line is empty. */
devs_process *devs_kernel_wake(devs_kernel *kernel, devs_line *line);

/* If the run has failed, stops the running process for good. A process that loops and counts on a
 * call to block would otherwise never end. */
void devs_kernel_stop_if_failed(devs_model *model);

void devs_facility_report(const devs_facility *facility);

#endif
