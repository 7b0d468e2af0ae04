/* Robots that the operator has asked to add to a running swarm, and that have not entered yet. */
#ifndef COORDINATOR_SERVER_ENTRANCE_H
#define COORDINATOR_SERVER_ENTRANCE_H

#include "coordinator/core/scenario.h"
#include "coordinator/server/interventions.h"
#include "coordinator/server/swarm.h"
#include "proto/record.pb-c.h"

typedef bool robot_starter(void *context, uint32_t count, err_t *err);

typedef struct {
    const scenario_t *scenario;
    const world_t *world; /* NULL until the run has started */
    swarm_t *swarm;       /* NULL on the in-process engine */
    robot_starter *start; /* NULL where the processes come from elsewhere */
    void *start_context;
    const interventions_t *interventions; /* whose plan has first call on the room */

    VEC(newcomer_t) waiting; /* for the next IDs */
    double expected_by;      /* on clock_seconds: until then, their processes are on the way */
    double blocked_since; /* likewise: when the next was first seen to hold up a later one; or 0 */
} entrance_t;

/* Fails, with the reason, if an operator cannot add this many robots now. */
bool entrance_check(const entrance_t *entrance, uint32_t count, err_t *err);
/* Makes room for an operator's or a guest's robots and fills in the reply, or says why not. */
bool entrance_answer(entrance_t *entrance, const Record__Inject *request, const invitee_t *sender,
                     Record__Reply *reply, err_t *err);
/* Makes room for the next robot of the plan, even in a swarm that is closed to operators. */
bool entrance_reserve(entrance_t *entrance, node_t node, err_t *err);
/* Whether that robot has yet to enter. */
bool entrance_has_planned(const entrance_t *entrance);

/* Gives up the room for a robot that has not entered; later ones move up. Fails for a planned one.
 */
bool entrance_withdraw(entrance_t *entrance, disperse_id robot, err_t *err);
/* The same for all whose invitations have ended. */
void entrance_withdraw_uninvited(entrance_t *entrance);

/* Whether the next robot has a process, and where it enters. The caller must then inject it. Room
 * that stays without a process is overtaken by room that has one, and so gets a later ID. */
bool entrance_take(entrance_t *entrance, newcomer_t *newcomer);

/* Fails, with the reason, for an algorithm whose robots must all be there from the start. */
bool entrance_check_algorithm(const Wire__Algorithm *algorithm, err_t *err);

#endif
