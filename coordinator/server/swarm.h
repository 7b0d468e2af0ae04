/* The process engine: carries the barrier's waves to robot processes over ZeroMQ, and survives
 * their coming and going. proto/wire.proto gives the protocol. */
#ifndef COORDINATOR_SERVER_SWARM_H
#define COORDINATOR_SERVER_SWARM_H

#include "coordinator/core/barrier.h"
#include "coordinator/record/replay.h"
#include "coordinator/server/gate.h"

typedef struct swarm swarm_t;

typedef struct {
    const Wire__Algorithm *algorithm;
    bool builtin;        /* robots have it already; otherwise they must bring it */
    double timeout;      /* for a wave in which nothing moves, in seconds; 0 is none */
    bool own_robots;     /* this program starts them: wait quietly, and not for ever */
    bool any_copy;       /* robots' copies of a user's algorithm may differ from ours */
    bool open;           /* no time-out applies to robots that have no process */
    bool lose_gone;      /* but with this, the time-out ends only the round: see swarm_list_gone */
    double patience;     /* for the swarm to fill, in seconds; 0 is none */
    uint32_t spares;     /* how many of those who come swarm_gather leaves without a seat */
    bool took_shortcuts; /* the run may have, so robots of an earlier edition come too late */
    /* NULL unless robots describe the algorithm. It may refuse a Hello, or fill in *algorithm. */
    bool (*check_description)(void *context, const Wire__Hello *hello, err_t *err);
    void *context;
} swarm_options;

/* It has no seats yet. */
swarm_t *swarm_new(loop_t *loop, gate_t *gate, const swarm_options *options);
void swarm_destroy(swarm_t **handle);

engine_t *swarm_engine(swarm_t *swarm);

/* Waits until some processes have joined, and then none for `quiet` seconds. `count` is how many of
 * them can run a robot, up to `most`. It is 0, with the cause in `err`, if the patience ran out. */
bool swarm_gather(swarm_t *swarm, double quiet, uint32_t most, uint32_t *count, err_t *err);

/* Raises the limit on open files for this many seats, or fails with the remedy. */
bool swarm_make_room(const swarm_t *swarm, uint64_t seats, err_t *err);
/* Gives each living robot of the world a seat. With the record of a resumed run, which may be NULL,
 * robots go back to the hosts that they had, if those come soon. */
void swarm_seat_world(swarm_t *swarm, const world_t *world, const replay_t *record);
/* Adds seats for new robots, which count against the invitation of that name, if it is not empty.
 * With a ticket, they are kept for the processes that bring it. */
void swarm_add_seats(swarm_t *swarm, uint32_t count, const char *invitation, uint64_t ticket);
/* These three are for such a seat, whose robot has not entered. The first gives it an earlier ID,
 * and the second takes it away; the processes whose IDs shift are told. */
void swarm_advance_seat(swarm_t *swarm, disperse_id robot, disperse_id to);
void swarm_withdraw_seat(swarm_t *swarm, disperse_id robot);
void swarm_enter_seat(swarm_t *swarm, disperse_id robot);
/* How many more robots the invitation may have. */
uint32_t swarm_count_allowed(swarm_t *swarm, const invitee_t *invitee);
/* For a lost robot. Its process, if it has one, becomes a spare. */
void swarm_close_seat(swarm_t *swarm, disperse_id robot);
/* After a wave that failed. If it timed out under `lose_gone`, this lists the living robots that
 * were silent or have no process, unless that is all of them, and readies the others to play the
 * round again. */
void swarm_list_gone(swarm_t *swarm, const world_t *world, robots_t *gone);
/* After a wave that was given up: readies the processes to play its round again. */
void swarm_restart_round(swarm_t *swarm);
/* Waits until every open seat has a process that is ready. It is `resumed` if they all had one
 * under an earlier coordinator; with `lose_gone` it then waits no longer than the time-out. */
bool swarm_fill(swarm_t *swarm, bool resumed, err_t *err);
/* Before the first round: the run takes shortcuts unless a robot has come that knows none. */
void swarm_decide_on_shortcuts(swarm_t *swarm, world_t *world);
/* Fails, with the reason, for a robot that may not join. */
bool swarm_check_hello(const swarm_t *swarm, const Wire__Hello *hello, err_t *err);
bool swarm_is_ready(const swarm_t *swarm, disperse_id robot);
/* The processes that could take a seat, as far as is known without waking any. */
uint32_t swarm_count_spares(const swarm_t *swarm);

typedef struct {
    uint32_t count; /* seats for which there is no process, here or on its way */
    bool started;   /* the swarm has been full before */
} vacancies_t;

/* It wakes every process, to find those that have gone. Seats that are kept for `ticket` count. */
vacancies_t swarm_count_vacancies(swarm_t *swarm, uint64_t ticket);

/* Gives the robots of an earlier coordinator time to come back, so that they can be dismissed. */
void swarm_await_stragglers(swarm_t *swarm);

/* Lets the processes of this host go at the next swarm_hand_over. Fails if it has none. */
bool swarm_drain(swarm_t *swarm, const char *name, err_t *err);
/* Between two rounds: lets those go that are leaving, and gives their seats to spares. */
void swarm_hand_over(swarm_t *swarm);
bool swarm_has_leavers(const swarm_t *swarm);
/* Whether a robot that was handed over has no process that is ready. The next round must wait. */
bool swarm_awaits_successors(const swarm_t *swarm);
/* Sends away, at once, the processes whose invitations have ended. */
void swarm_dismiss_uninvited(swarm_t *swarm);

/* Whether the wave in play has had no answer for a while, or lacks a process. */
bool swarm_is_stalled(const swarm_t *swarm);
/* WAITING or STALLED, with a sentence in `wait`; or RUNNING if the swarm holds nothing up. */
Record__Status__State swarm_describe_wait(const swarm_t *swarm, bool settled, err_t *wait);
Record__Roster *swarm_roster(swarm_t *swarm, arena_t *arena);
/* Its hosts, and the stamps of the latest round. */
timing_t *swarm_timing(swarm_t *swarm);

/* Tells every process to exit with this status. */
void swarm_dismiss(swarm_t *swarm, int exit_status, const char *reason);

/* How often broadcasts went through the control socket because the bus had not brought them. */
uint64_t swarm_bus_replays(const swarm_t *swarm);

#endif
