/* Process-style models: straight-line C that waits.
 *
 * Each model has a kernel of its own, which runs one process at a time, on a stack of 256 KiB,
 * until it blocks or ends. Processes due at one time run in the order in which they were scheduled.
 * Only a process may call devs_hold, devs_reserve, devs_release and devs_receive. A process that
 * is still blocked when the run ends is never resumed. */
#ifndef DEVSBUS_PROCESS_H
#define DEVSBUS_PROCESS_H

#include <devsbus/model.h>

/* Each model of the type gets `state_size` zeroed bytes, which its processes share. */
typedef struct devs_process_type {
    const char *name;
    const char *inputs;
    const char *outputs;
    size_t state_size;

    /* Reads parameters, makes facilities and mailboxes, spawns the first processes, and gives each
     * input port to devs_spawn_on_input or devs_post_on_input. */
    void (*start)(devs_model *model, void *state);

    /* Optional. Calls devs_report for each statistic beyond those of the facilities. */
    void (*report)(devs_model *model, const void *state);

    /* Optional. Frees what the model allocated by itself. It runs however the run ends. */
    void (*destroy)(void *state);
} devs_process_type;

/* What a process does. `argument` lasts as long as the process. */
typedef void devs_process_body(devs_model *model, void *state, devs_value argument);

/* Schedules a new process for now, with a copy of `argument`. The caller carries on first. */
DEVS_API void devs_spawn(devs_model *model, devs_process_body *body, devs_value argument);

DEVS_API void devs_hold(devs_model *model, double duration);

/* Servers with one queue, first come, first served. */
typedef struct devs_facility devs_facility;

/* The facility reports `completed`, `utilization`, `throughput`, `mean_queue_length`,
 * `mean_service_time` and `mean_response_time`, each after "name." unless `name` is NULL. */
DEVS_API devs_facility *devs_facility_new(devs_model *model, const char *name, int64_t servers);

/* Blocks until a server is this process's. The process must release it before it ends. */
DEVS_API void devs_reserve(devs_model *model, devs_facility *facility);

/* Hands the server straight to the process that has waited longest, if there is one. */
DEVS_API void devs_release(devs_model *model, devs_facility *facility);

/* Messages and their receivers, each served in order of arrival. */
typedef struct devs_mailbox devs_mailbox;

DEVS_API devs_mailbox *devs_mailbox_new(devs_model *model);

/* Posts a copy of `message`. It never blocks. */
DEVS_API void devs_post(devs_model *model, devs_mailbox *mailbox, devs_value message);

/* Blocks until there is a message, which lasts until this process receives again or ends. */
DEVS_API devs_value devs_receive(devs_model *model, devs_mailbox *mailbox);

/* Each value that reaches the input `port` starts a process, or is posted to a mailbox. */
DEVS_API void devs_spawn_on_input(devs_model *model, int port, devs_process_body *body);
DEVS_API void devs_post_on_input(devs_model *model, int port, devs_mailbox *mailbox);

DEVS_API void devs_register_process_sized(devs_registry *registry, const devs_process_type *type,
                                          size_t size);

/* Copies `type`. Its size goes along, so that the struct can grow under a compiled library. */
static inline void devs_register_process(devs_registry *registry, const devs_process_type *type)
{
    devs_register_process_sized(registry, type, sizeof *type);
}

#endif
