/* Sending statistics, of which there may be more than a frame holds. */
#ifndef DEVS_FEDERATE_RESULTS_H
#define DEVS_FEDERATE_RESULTS_H

#include "core/output/report.h"
#include "federate/uplink.h"

/* Whether the results are too large for a frame, and the controller accepts parts. Results that fit are never
 * split, because a replay must divide its frames as the journal has them, whichever release wrote it. */
bool devs_results_need_parts(const devs_uplink *uplink, const devs_results *results);

/* Sends all of them as parts. An empty Results must follow. They must not be in the link's outgoing arena. */
bool devs_send_results_parts(devs_uplink *uplink, const devs_results *results);

/* Answers an End or a Survey, in as many frames as it takes. `warnings` may be NULL. */
bool devs_send_results(devs_uplink *uplink, const devs_results *results, const devs_texts *warnings);

#endif
