/* Shared by the parts of a session:
 *
 *   session.c           the rounds, the record and the result
 *   session_interval.c  what comes between two rounds: the pace, pauses and interventions */
#ifndef COORDINATOR_SERVER_SESSION_PRIVATE_H
#define COORDINATOR_SERVER_SESSION_PRIVATE_H

#include "coordinator/server/session.h"

/* session.c */
bool session_write(session_t *session, bytes_t entry, err_t *err);
/* Hands what was written to the kernel; with `to_disk`, waits for the disk too. */
bool session_flush(session_t *session, bool to_disk, err_t *err);
onset_listener session_on_onset;
/* All that is not a round, once it is due. Waits for events until `deadline` at most. */
bool session_do_chores(session_t *session, double deadline, err_t *err);
/* The default limit counts from the epoch `from`. */
void session_set_round_limit(session_t *session, uint64_t from);
/* The round after which the run is given up. */
uint64_t session_last_round(const session_t *session);
/* Makes a barrier for the world's adversaries as they are now. */
bool session_raise_barrier(session_t *session, err_t *err);

/* session_interval.c. Carries out the losses and injections that are due. */
bool session_intervene(session_t *session, err_t *err);
/* Returns once the next round may be played, or none is left. */
bool session_pass_interval(session_t *session, bool paced, err_t *err);

#endif
