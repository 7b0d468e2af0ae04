/* The machines and people around one coordinator, and all that the checks must remember of them. */
#ifndef TESTS_SIMULATION_SWARM_LAB_H
#define TESTS_SIMULATION_SWARM_LAB_H

#include "coordinator/core/scenario.h"
#include "tests/simulation/network/stream.h"
#include "tests/simulation/swarm/plan.h"
#include "tests/simulation/swarm/releases.h"

enum { CONTROL_PORT = 7400, ROBOT_MACHINES = 3 };

/* Each of the robots' machines has one, in its name, if the swarm has keys. */
typedef struct {
    const char *name;
    unsigned limit;   /* 0 is none */
    bool may_be_over; /* it expires, or an operator has tried to revoke it */
    bool revoked;     /* `steer` has confirmed that */
} lab_invitation;

/* One disperse-robot or `disperse inject` command. */
typedef struct {
    process_t *process;
    const char *name;
    const lab_invitation *invitation; /* never NULL: the shared key has no limit and no end */
    bool injects;
    bool stays;     /* for the next run */
    bool signalled; /* its owner has ended it */
    bool dismissed; /* a Bye has told it to end */
    release_t release;
    unsigned room; /* how many of the robots that it has injected await its processes */
    const process_t *room_made_by;
    micros_t room_kept_until;
} lab_host;

/* One of a host's processes. Each stream is the coordinator's end of a connection. */
typedef struct {
    process_t *process;
    lab_host *host;
    bool seated;    /* as far as it has read */
    bool suspended; /* for good */
    micros_t
        idle_until; /* it has answered, and then owed nothing until this time; NEVER if still */
    const stream_t *first_heard_on;
    const stream_t *greeted_on;   /* where it was last sent a Welcome or a Wait */
    const stream_t *sent_away_on; /* where it was last sent a Bye */
    const stream_t *bye_on;       /* where the last Bye that it read came from */
    const stream_t *drained_by;   /* of a `steer drain` that has yet to be answered */
} lab_robot;

typedef struct {
    process_t *process;
    bool stalls;                      /* it may have been slow to read */
    const stream_t *fetched_on;       /* the coordinator's end, where that last read its Fetch */
    const stream_t *answered_on;      /* likewise, where it was last sent a Batch */
    uint64_t answered;                /* its serial */
    const process_t *last_batch_from; /* of those that it has read */
    const process_t *told_by;         /* the last coordinator whose end it learnt of */
    bool saw_result;                  /* then */
    totals_t totals;
} lab_observer;

typedef struct {
    plan_t plan;
    machine_t server, desk, machines[ROBOT_MACHINES];
    lab_invitation invitations[ROBOT_MACHINES];
    unsigned run; /* from 1 */

    process_t *keeper, *coordinator; /* the latter is the latest, and may have ended */
    unsigned starts;                 /* in this run */
    micros_t server_down_until;
    bool interrupted; /* this coordinator has been sent SIGTERM */
    bool lost_power;  /* under this coordinator */
    micros_t disk_full_until;
    bool has_begun;            /* it has asked for a step, or resumes a run that had */
    uint64_t last_whole_round; /* that this coordinator has gone on from */

    VEC(lab_host *) hosts;
    VEC(lab_robot *) robots;
    VEC(lab_observer *) observers;
    VEC(process_t *) watches;
    VEC(process_t *) errands; /* an operator's commands */
    bool may_be_paused;
    unsigned injections;        /* robots that were asked for, whatever came of it */
    disperse_id highest_robot;  /* that was welcomed */
    VEC(disperse_id) confirmed; /* the losses that `steer` confirmed, and no power cut has undone */

    bool harmed;             /* by a fault that is not orderly */
    unsigned kills;          /* of robot processes or their connections */
    micros_t troubled_until; /* NEVER while faults strike */
} lab_t;

#endif
