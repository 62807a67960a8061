/* What the library can do with a queue, beyond what a model can. */
#ifndef DEVS_CORE_QUEUE_H
#define DEVS_CORE_QUEUE_H

#include <devsbus/model.h>

/* Makes a copy of a sound value the oldest. */
void devs_queue_push_front(devs_queue *queue, devs_value value);

#endif
