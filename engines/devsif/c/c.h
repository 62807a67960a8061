/* Writing a program as C. Text from the source reaches the C only through devsif_c_name and devsif_c_string,
 * so it cannot inject code.
 *
 * Each model type has one struct and one set of functions, however many components are of it. Only routing is
 * written for each component. In those functions `self` is the state, `now` is the tick, and `part` is the
 * model that an error names. */
#ifndef DEVS_ENGINES_DEVSIF_C_C_H
#define DEVS_ENGINES_DEVSIF_C_C_H

#include "engines/devsif/writer.h"

/* code.c */

/* An identifier: the letter and number, which make it unique, and then the name's plain characters. */
const char *devsif_c_name(devsif_writer *writer, char letter, size_t number, const char *name);
const char *devsif_c_string(devsif_writer *writer, const char *text);

const char *devsif_c_model(devsif_writer *writer, const devsif_model *model);
const char *devsif_c_field(devsif_writer *writer, const devsif_variable *variable);
const char *devsif_c_declaration(devsif_writer *writer, const devsif_type *type, const char *name);

/* A pointer to a part, which may be DEVSIF_SELF. */
const char *devsif_c_part(devsif_writer *writer, size_t part);

/* A literal that lists the ports as model.h says. */
const char *devsif_c_ports(devsif_writer *writer, const devsif_ports *ports);

/* Opens the definition of MODEL_type, a struct of that `kind`, with the model's name and ports. */
void devsif_c_open_type(devsif_writer *writer, const char *kind);

/* Boxing converts a C value to a devs_value. Unboxing converts the devs_value called `value`, which has come
 * to a port of `model`, to a C argument. */
const char *devsif_c_boxed(devsif_writer *writer, const devsif_type *type, const char *value);
const char *devsif_c_unboxed(devsif_writer *writer, const devsif_port *port, const char *model);

/* For a distribution, the result is its `form` (see devsif_law). */
const char *devsif_c_expression(devsif_writer *writer, const devsif_expression *expression);
void devsif_c_block(devsif_writer *writer, const devsif_block *block);
extern const devsif_dialect devsif_c_dialect;

/* Writes the call that gives a distribution variable its stream and its form. */
void devsif_c_set_law(devsif_writer *writer, const devsif_variable *variable, const char *form);

/* atomic.c: the struct, and MODEL_start, _step, _inputN and _report. */

void devsif_c_atomic(devsif_writer *writer);
void devsif_c_parameter_fields(devsif_writer *writer);
void devsif_c_read_parameters(devsif_writer *writer);

/* Each send of the output function has a flag for its rule, and a value, in MODEL_sent. */
const char *devsif_c_sent(devsif_writer *writer, const devsif_rule *rule, size_t rule_number, size_t send);

/* standalone.c: an atomic model as a type that an engine runs or, if it has parts, one that schedules them
 * itself. */

void devsif_c_event_type(devsif_writer *writer);
void devsif_c_parted_type(devsif_writer *writer);

/* coupled.c */

void devsif_c_coupled(devsif_writer *writer, bool composes);
const char *devsif_c_component(devsif_writer *writer, const devsif_model *model, size_t place);

/* composed.c */

void devsif_c_composed_type(devsif_writer *writer, const devsif_composition *composition);

/* The table of a type whose functions are MODEL_begin, _run, _take and _conclude. */
void devsif_c_composed_table(devsif_writer *writer, const char *state);

#endif
