/* The readable account of a finished run, on standard output. */
#ifndef DEVS_CLI_SUMMARY_H
#define DEVS_CLI_SUMMARY_H

#include "core/scenario/scenario.h"

void devs_print_summary(const devs_scenario *scenario, const devs_results *results, bool over_bus);

#endif
