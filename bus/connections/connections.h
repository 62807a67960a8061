/* The controller's reliable connection to each federate.
 *
 * Underneath, connections drop and return, processes die and are replayed, and a resumed controller reads its
 * past from the journal. None of that shows here: each federate joins once, and each frame passes once, in
 * order. What cannot be recovered from becomes the run's error. */
#ifndef DEVS_BUS_CONNECTIONS_CONNECTIONS_H
#define DEVS_BUS_CONNECTIONS_CONNECTIONS_H

#include "bus/connections/options.h"
#include "bus/coordinator/topology.h"
#include "proto/frame.h"

typedef struct devs_connections devs_connections;

/* Opens the journal and binds the address. Both arguments must last. NULL on failure. */
devs_connections *devs_connections_open(const devs_topology *topology,
                                        const devs_controller_options *options);

const char *devs_connections_address(const devs_connections *connections);

/* What has been received. It lasts until the next receive. */
typedef struct devs_incoming {
    const devs_frame *frame; /* NULL if nothing needs handling. A federate's first is a Join */
    uint32_t federate;
    devs_command command; /* of kind 0, unless it was replayed from the journal */
    double wall;          /* wall time */
} devs_incoming;

/* Waits for a short while. */
void devs_connections_receive(devs_connections *connections, devs_incoming *incoming);

/* Does not wait, and is false if no message was there. */
bool devs_connections_poll(devs_connections *connections, devs_incoming *incoming);

/* Whether frames and commands still come from the journal. */
bool devs_connections_is_replaying(const devs_connections *connections);

/* Whether the controller's replay is over, and every federate that is still needed has a process that is not
 * being replayed. */
bool devs_connections_has_caught_up(const devs_connections *connections);

/* Writes a command to the journal, if there is one. Call it before the command is applied. */
bool devs_connections_record_command(devs_connections *connections, const devs_command *command);

/* The arena of the last frame received. The next receive empties it. */
devs_arena *devs_connections_frame_arena(devs_connections *connections);

/* Sends the frame, now or when the federate is back. */
bool devs_connections_send(devs_connections *connections, uint32_t federate, const devs_frame *frame);

/* Detects lost federates. Call it about every `devs_connections_wait` seconds, with the run's time. */
void devs_connections_check_liveness(devs_connections *connections, devs_time now);
double devs_connections_wait(const devs_connections *connections);

/* For a federate that owes no answer. If it sends no heartbeats, its silence until now is not counted against
 * it. */
void devs_connections_reset_silence(devs_connections *connections, uint32_t federate);

/* Nothing more is needed from the federate, and its loss no longer matters. */
void devs_connections_release(devs_connections *connections, uint32_t federate);

/* Its process is known to have ended. `how` follows its name in a message. */
void devs_connections_process_exited(devs_connections *connections, uint32_t federate, const char *how);

/* As devs_controller_awaits and devs_controller_has_given_up_on. */
bool devs_connections_awaits(const devs_connections *connections, uint32_t federate);
bool devs_connections_has_given_up_on(const devs_connections *connections, uint32_t federate);

/* The seconds for which the controller has been listening. */
double devs_connections_now(const devs_connections *connections);

/* Updates the listening clock, as each receive does, and returns the wall time. */
double devs_connections_read_clock(devs_connections *connections);

/* A time that the federate has reached, even if it is in the middle of a grant. */
devs_time devs_connections_time_of(const devs_connections *connections, uint32_t federate);

/* The seconds for which devs_connections_time_of has not changed, less one heartbeat interval. */
double devs_connections_stalled_seconds(const devs_connections *connections, uint32_t federate);

/* For a run that has failed: lets the federate end its grant once it has reached `end`. A replay could not
 * repeat that early ending, so release a federate that answers at or after `end`. */
void devs_connections_announce_end(devs_connections *connections, uint32_t federate, devs_time end);

/* The fraction of the federate's replay that is done. It is 1 exactly when there is no replay. */
double devs_connections_replayed(const devs_connections *connections, uint32_t federate);

/* Writes the names of the federates that have yet to join or come back, and returns how many they are. */
size_t devs_connections_list_absent(const devs_connections *connections, devs_buffer *names);

/* Writes the journal's buffered entries to its file. */
bool devs_connections_sync(devs_connections *connections);

/* Dismisses every federate with the run's outcome, and closes. A new journal is removed unless
 * `keep_journal`. `connections` may be NULL. */
void devs_connections_close(devs_connections *connections, bool keep_journal);

#endif
