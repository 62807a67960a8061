/* The factory's model types, and the records that pass between them:
 *
 *     order       {id, placed}     from the scheduler, by way of warehouse and floor, and back
 *     shipment    {lot, units}     a ship's cargo, or one container of it
 *     emission    {source, kg}     of CO2
 */
#ifndef FACTORY_H
#define FACTORY_H

#include <devsbus/atomic.h>
#include <devsbus/process.h>

extern const devs_atomic_type scheduler_type;
extern const devs_process_type harbour_type;
extern const devs_atomic_type rush_hour_type;
extern const devs_atomic_type highway_type;
extern const devs_process_type warehouse_type;
extern const devs_process_type floor_type;
extern const devs_atomic_type emissions_type;

void emit(devs_model *model, int port, const char *source, double kg);

/* Waits for a server, keeps it for `hours`, and gives it back. Returns `hours`. */
double use(devs_model *model, devs_facility *facility, double hours);

/* An integer parameter that must be at least 1. */
int64_t count_parameter(devs_model *model, const char *name);

/* Nothing, if there is nothing to divide by. */
devs_value mean(double sum, int64_t count);

#endif
