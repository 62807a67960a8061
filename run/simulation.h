/* What the Python package needs of a simulation, beyond the public API. */
#ifndef DEVS_RUN_SIMULATION_H
#define DEVS_RUN_SIMULATION_H

#include <devsbus/simulation.h>

/* As devs_simulation_report, but its values keep their kinds: see devs_write_python_json. */
const char *devs_simulation_python_report(devs_simulation *simulation);

/* As devs_simulation_load of `file`, but the scenario's text is read from `text_file`. */
devs_status devs_simulation_load_as(devs_simulation *simulation, const char *text_file, const char *file);

#endif
