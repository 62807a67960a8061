/* What every model can do, whether it is atomic (atomic.h), event-oriented (event.h), process-style
 * (process.h) or coupled (coupled.h).
 *
 * No call here needs checking. A call that goes wrong fails the run with the model's path and the
 * time, returns something harmless, and the run ends when the model's function returns. Whatever a
 * model gets from these calls is freed with the model. Times are in the scenario's units.
 *
 * A type lists its ports as text, such as "in, ready: bool". A port is known by its position in
 * that list, from 0, and takes any value unless a kind follows its name: nothing, bool, integer,
 * real, text, bytes, array or record. */
#ifndef DEVSBUS_MODEL_H
#define DEVSBUS_MODEL_H

#include <devsbus/random.h>
#include <devsbus/value.h>

#define DEVS_NEVER ((double)INFINITY)

typedef struct devs_model devs_model;

/* The model types that a run knows. */
typedef struct devs_registry devs_registry;

/* A model library defines this function, and registers its types in it. */
DEVS_API void devs_library(devs_registry *registry);

/* Says that a registered type or converter needs a process of its own, as it does if it keeps its state in
 * global variables. Two such models, or two runs of one, then never share a process: the command gives each
 * its own, and the run is refused where that cannot be done. `reason` is for messages, and may be NULL. */
DEVS_API void devs_require_own_process(devs_registry *registry, const char *type, const char *reason);

/* Gives a model the ports that its parameters call for. It may read parameters, call devs_file_path and
 * devs_fail, and add ports. Models with equal parameters may share one call, unless it asks for
 * devs_path. The ports must depend on nothing else. `model` and all that it gives last only for the call.
 * `found` is from a converter's `describe`, and is NULL for any other type. */
typedef void devs_ports_function(devs_model *model, void *found);

/* Says that a registered type or converter has further ports, after those that it lists. */
DEVS_API void devs_derive_ports(devs_registry *registry, const char *type, devs_ports_function *derive);

/* From a ports function: each adds one port, such as "load_%s: real", and returns its number. */
DEVS_API int devs_add_input(devs_model *model, const char *format, ...) DEVS_PRINTF(2);
DEVS_API int devs_add_output(devs_model *model, const char *format, ...) DEVS_PRINTF(2);

/* The name of a port, or NULL if the model has none of that number. */
DEVS_API const char *devs_input_name(const devs_model *model, int port);
DEVS_API const char *devs_output_name(const devs_model *model, int port);

DEVS_API const char *devs_path(const devs_model *model);
DEVS_API double devs_now(const devs_model *model);

/* The path of the model that sent the input which is being taken. For a component of a coupled type, that is
 * the path of the scenario's model that holds it. It lasts until the model's function returns. It is empty
 * for an input from outside the simulation, and when no input is being taken.
 *
 * A process gets the sender of the input that started it, or of the message that it last received. That lasts
 * until it receives another. */
DEVS_API const char *devs_sender(const devs_model *model);

/* The time since an atomic or event-oriented model's previous transition. */
DEVS_API double devs_elapsed(const devs_model *model);

/* Sends a copy of `value`, from an output function, an event-oriented step or a process. It never blocks. */
DEVS_API void devs_send(devs_model *model, int port, devs_value value);

/* A field of a record. One that is missing, or of another kind, fails the run with its name. An integer
 * serves as a real, and a whole real as an integer. A text, bytes or array lasts as long as the record. */
DEVS_API bool devs_get_bool(devs_model *model, devs_value record, const char *name);
DEVS_API int64_t devs_get_integer(devs_model *model, devs_value record, const char *name);
DEVS_API double devs_get_real(devs_model *model, devs_value record, const char *name);
DEVS_API const char *devs_get_text(devs_model *model, devs_value record, const char *name);
DEVS_API devs_value devs_get_bytes(devs_model *model, devs_value record, const char *name);
DEVS_API devs_value devs_get_array(devs_model *model, devs_value record, const char *name);

/* Adds a named statistic to the report, from the type's `report` function. Under `stop_when` that function is
 * called in mid-run too. */
DEVS_API void devs_report(devs_model *model, const char *name, devs_value value);

/* Ends the run with an error. */
DEVS_API void devs_fail(devs_model *model, const char *format, ...) DEVS_PRINTF(2);

/* Parameters are read while the model starts. One without a fallback is required, and one that the
 * scenario gives but the model never reads is refused as unknown. */
DEVS_API bool devs_parameter_bool(devs_model *model, const char *name);
DEVS_API bool devs_parameter_bool_or(devs_model *model, const char *name, bool fallback);
DEVS_API int64_t devs_parameter_integer(devs_model *model, const char *name);
DEVS_API int64_t devs_parameter_integer_or(devs_model *model, const char *name, int64_t fallback);
DEVS_API double devs_parameter_real(devs_model *model, const char *name);
DEVS_API double devs_parameter_real_or(devs_model *model, const char *name, double fallback);
DEVS_API const char *devs_parameter_text(devs_model *model, const char *name);
DEVS_API const char *devs_parameter_text_or(devs_model *model, const char *name, const char *fallback);

/* A number or a distribution. A duration never gives a negative, and keeps a number to the tick. */
DEVS_API devs_distribution *devs_parameter_distribution(devs_model *model, const char *name);
DEVS_API devs_distribution *devs_parameter_distribution_or(devs_model *model, const char *name,
                                                           double fallback);
DEVS_API devs_distribution *devs_parameter_duration(devs_model *model, const char *name);
DEVS_API devs_distribution *devs_parameter_duration_or(devs_model *model, const char *name, double fallback);

/* The bytes of the file that the parameter `file` names. It is read where the scenario is, so a federate
 * needs no copy. They last as long as the model, are followed by a NUL, and may pass a value's limit. */
DEVS_API devs_value devs_parameter_file(devs_model *model);

/* The absolute path of a file or folder that is named relative to the scenario, or to a folder of models,
 * such as "town/roads.xml". It must exist, and lie within one of those folders. Empty on failure. */
DEVS_API const char *devs_file_path(devs_model *model, const char *name);

/* Refuses a parameter at its line in the scenario. The reason follows the name: "must be even". */
DEVS_API void devs_refuse_parameter(devs_model *model, const char *name, const char *format, ...)
    DEVS_PRINTF(3);

/* A random stream that depends only on the seed, the replication, the model's path and `name`. */
DEVS_API devs_stream *devs_stream_new(devs_model *model, const char *name);

/* A place in a model's state that keeps one value. It starts zeroed, and is never copied. */
typedef struct devs_slot {
    devs_value value;
    void *memory; /* private to the library */
} devs_slot;

/* Copies `value` into `slot`, in place of what it held. */
DEVS_API void devs_store(devs_model *model, devs_slot *slot, devs_value value);

/* Keeps copies of values, first in, first out. */
typedef struct devs_queue devs_queue;

DEVS_API devs_queue *devs_queue_new(devs_model *model);
DEVS_API size_t devs_queue_length(const devs_queue *queue);
DEVS_API void devs_queue_push(devs_queue *queue, devs_value value);

/* The oldest value, valid until the queue next changes. Nothing if the queue is empty. */
DEVS_API devs_value devs_queue_front(const devs_queue *queue);

/* Drops the oldest value, if there is one. */
DEVS_API void devs_queue_pop(devs_queue *queue);

#endif
