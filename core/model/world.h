/* The world: what the models of one node share, such as the clock and the current grant. A leaf that an
 * executive adds during the run has a world of its own, so that all its memory is freed with it. */
#ifndef DEVS_CORE_MODEL_WORLD_H
#define DEVS_CORE_MODEL_WORLD_H

#include "core/base/assert.h"
#include "core/model/registry.h"
#include "core/model/results.h"
#include "core/model/settings.h"

#include <stdatomic.h>

/* What the models' code is being called for, which decides the calls that it may make. */
typedef enum devs_world_state {
    DEVS_WORLD_SIMULATING,
    DEVS_WORLD_STARTING,  /* `startup.model` is reading its parameters */
    DEVS_WORLD_REPORTING, /* models are adding their statistics to `results` */
} devs_world_state;

/* Set by devs_world_set_clock. The one other writer is the generated code of a composed model, which stores
 * `now` through a pointer while it has the grant. */
typedef struct devs_world_clock {
    devs_time now;
    uint64_t steps_now; /* taken at this instant, by every federate of the group: ε1 of the next step */
    _Atomic devs_time published; /* for other threads: no earlier than the time of the last step */
} devs_world_clock;

/* What is left of the grant: up to `steps_left` steps, each before `horizon`. */
typedef struct devs_world_grant {
    devs_event_key horizon;
    uint64_t steps_left;
} devs_world_grant;

/* The path of the leaf that sent an input. NULL or empty for the outside. */
typedef struct devs_sender_path {
    const char *path;
    bool is_temporary; /* it lasts only while the input is delivered, since an added leaf may be removed */
} devs_sender_path;

/* The same, for use after the input has been delivered. */
typedef struct devs_kept_sender {
    const char *path;
    char *copy; /* the memory that it has borrowed, or NULL */
} devs_kept_sender;

/* A process, as the rest of the run sees it. Error messages use its name and number. */
typedef struct devs_actor {
    const char *name;
    uint64_t number;
    devs_kept_sender sender; /* of the input that it took last */
} devs_actor;

/* In place of a time: none was given. */
#define DEVS_UNSCHEDULED INT64_C(-1)

/* The call into model code that is in progress, or was the last. */
typedef struct devs_model_call {
    const devs_model *model; /* whose code it is, and which is blamed for a crash */
    const devs_model
        *stepping;           /* which took the last step, or NULL if an input has come from outside since */
    const devs_actor *actor; /* the process of `model` that is taking the step, or NULL */
    devs_time scheduled;     /* the time that `model` has set for its next step */
    const struct devs_world *inner_world; /* of the added leaf whose code is running, or NULL */
    devs_sender_path sender;              /* while the node delivers an input that is not from `stepping` */
} devs_model_call;

/* One value that a model has sent. */
typedef struct devs_sending {
    const struct devs_wire *wire;
    devs_slot slot;
} devs_sending;

/* The outputs of the current step are those from `storage.items` up to `end`. */
typedef struct devs_outbox {
    DEVS_LIST(devs_sending) storage; /* whose count is unused */
    devs_sending *end;
    devs_sending *limit; /* the end of the storage */
} devs_outbox;

/* The parameters of the model that is starting. Only parameter.c writes it. */
typedef struct devs_startup {
    const devs_model *model;
    devs_texts asked; /* the names that it has asked for */
    devs_index asked_index;
    devs_index given_index;  /* of the parameters that it was given */
    const char *missed;      /* the first that it requires and was not given, or NULL */
    devs_texts absent_names; /* copies of the names that any model asked for and was not given */
} devs_startup;

typedef struct devs_gauge_listing {
    const char *name;
    struct devs_gauge *gauge;
} devs_gauge_listing;

/* The models' gauges. Only core/statistics/gauge.c writes it. */
typedef struct devs_gauge_table {
    DEVS_LIST(struct devs_gauge *) first; /* of each model, by rank, up to the list's capacity */
    DEVS_LIST(devs_gauge_listing) listed; /* all those of one model */
    devs_index index;                     /* of `listed` */
} devs_gauge_table;

/* For an engine that logs its messages. */
typedef struct devs_engine_log {
    struct devs_file *file; /* or NULL */
    const char *top_name;   /* what the log calls the top model */
} devs_engine_log;

/* For dynamic structure. */
typedef struct devs_world_dynamics {
    struct devs_drafts *drafts; /* NULL if there is no executive */
    uint32_t added;             /* the number of the added leaf that owns this world, or 0 */
    devs_time added_at;
} devs_world_dynamics;

typedef struct devs_world {
    devs_arena *arena;
    devs_error *error;
    devs_settings settings;
    devs_engine_log log;

    devs_world_clock clock;
    devs_world_grant grant;
    devs_model_call call;
    devs_outbox outbox;
    uint64_t transitions;
    bool endless; /* the error is an endless instant */

    devs_world_state state;
    devs_startup startup;
    devs_results *results;

    devs_gauge_table gauges;
    devs_world_dynamics dynamic;
    uint32_t next_rank; /* for a part of a composed model, which is in no assembly */
    const devs_registry *registry;
    bool has_processes;
    bool path_was_read;              /* by the ports function that this world was made for */
    struct devs_stack_store *stacks; /* or NULL: keeps the stacks of processes from one run to the next */
} devs_world;

/* Sets the time, and the number of steps that have been taken at that instant. */
static inline void devs_world_set_clock(devs_world *world, devs_time time, uint64_t steps_now)
{
    DEVS_ASSERT(time >= 0);
    world->clock.now = time;
    world->clock.steps_now = steps_now;
}

/* Sets the time without taking a step. */
static inline void devs_world_set_time(devs_world *world, devs_time time)
{
    devs_world_set_clock(world, time, time == world->clock.now ? world->clock.steps_now : 0);
}

static inline void devs_world_publish_time(devs_world *world, devs_time time)
{
    atomic_store_explicit(&world->clock.published, time, memory_order_relaxed);
}

/* Whether the grant covers a step with that key. */
static inline bool devs_world_allows(const devs_world *world, devs_event_key key)
{
    return world->grant.steps_left > 0 && devs_before(key, world->grant.horizon);
}

/* Lowers the grant's horizon to `horizon`, unless it is earlier already. */
static inline void devs_world_shorten_grant(devs_world *world, devs_event_key horizon)
{
    if (devs_before(horizon, world->grant.horizon))
        world->grant.horizon = horizon;
}

/* The first time at which the grant's horizon does not allow the model of that rank a step. */
static inline devs_time devs_world_time_limit(const devs_world *world, uint32_t rank)
{
    return devs_time_add(world->grant.horizon.time, rank < world->grant.horizon.rank);
}

/* Moves the clock to a step or an arrival, and charges it to the grant. */
static inline void devs_world_tick(devs_world *world, devs_time time)
{
    DEVS_ASSERT(world->state == DEVS_WORLD_SIMULATING);
    DEVS_ASSERT(world->grant.steps_left > 0);
    DEVS_ASSERT(time >= world->clock.now && time != DEVS_TIME_NEVER);
    devs_world_set_clock(world, time, time == world->clock.now ? world->clock.steps_now + 1 : 1);
    devs_world_publish_time(world, time);
    world->grant.steps_left--;
}

/* Between these two calls, devs_report adds to `results`. */
static inline void devs_world_begin_report(devs_world *world, devs_results *results)
{
    DEVS_ASSERT(world->state == DEVS_WORLD_SIMULATING && results);
    world->state = DEVS_WORLD_REPORTING;
    world->results = results;
}

static inline void devs_world_end_report(devs_world *world)
{
    DEVS_ASSERT(world->state == DEVS_WORLD_REPORTING);
    world->state = DEVS_WORLD_SIMULATING;
    world->results = NULL;
}

/* The world whose `call` says which model's code was last called. */
static inline const devs_world *devs_world_in_charge(const devs_world *world)
{
    return world->call.inner_world ? world->call.inner_world : world;
}

#endif
