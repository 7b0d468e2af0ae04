/* Shared by the parts of the process engine:
 *
 *   swarm.c          the sockets, and what comes in on them
 *   swarm_joining.c  Hello, Welcome, Wait and Bye
 *   swarm_leaving.c  processes that leave, or are drained or revoked
 *   swarm_report.c   the roster of hosts, and what the swarm waits for
 *   swarm_seats.c    keeping a sound process in each seat
 *   swarm_waiting.c  waiting for the swarm to fill
 *   swarm_wave.c     Step, Speech and Action; retries and stalls */
#ifndef COORDINATOR_SERVER_SWARM_PRIVATE_H
#define COORDINATOR_SERVER_SWARM_PRIVATE_H

#include "coordinator/server/roster.h"
#include "coordinator/server/swarm.h"

/* An awaited robot's answer may come in two halves, on two sockets, in either order. */
typedef struct {
    turn_t *turn;
    const disperse_broadcast *speech;
    uint32_t speech_count;
    uint32_t deaths; /* of processes that had been sent this step */
    bool sent;       /* to the process that now has the seat */
    bool by_bus;     /* its broadcasts, to hear or to say, were left to the bus */
    uint32_t retries;
    uint32_t stamp; /* its index among the round's */
} answer_t;

/* Robots that have lost their coordinator try again at least once a second. */
enum { SECONDS_TO_RECONNECT = 2 };

struct swarm {
    engine_t engine; /* first, so that the engine is the swarm */
    swarm_options options;
    shape_t shape;
    loop_t *loop;
    gate_t *gate;
    roster_t roster;
    arena_t incoming, outgoing; /* each holds one message */
    uint64_t progress;          /* counts answers */
    double progress_at;         /* of the latest, or of the wave's start */
    double last_roll_call, last_ready_at;
    bool gathering, filling; /* within the functions of those names */
    bool has_leavers;
    err_t noted_hand_over;
    bool started;                     /* it has been full */
    bool out_of_files, has_unchecked; /* each is logged once */
    bool timed_out;                   /* in the latest wave */
    bool gave_up_on_gone;
    bool has_earlier_edition; /* a robot that would misread shortcuts has said Hello */
    double next_bus_note;

    barrier_t *barrier;        /* NULL between waves */
    VEC(answer_t) answers;     /* by ID */
    arena_t halves;            /* what the answers point to */
    uint32_t in_common_bundle; /* how many of this round's broadcasts went out on topic 0 */
    uint64_t bus_replays;

    timing_t timing;
    double began_at;        /* on clock_seconds: when the run's time was 0; 0 before a wave */
    uint64_t earlier_time;  /* how far an earlier coordinator had come */
    uint64_t waits_counted; /* up to this time */
};

/* swarm.c. If the process has gone, the first drops the member and returns false. The second is as
 * link_send. */
bool swarm_tell(swarm_t *swarm, member_t *member, const Wire__ToRobot *message);
size_t swarm_tell_route(swarm_t *swarm, zframe_t *route, const Wire__ToRobot *message);
void swarm_tell_everyone(swarm_t *swarm, const Wire__ToRobot *message);
/* On that robot's topic, or with 0 on the common one. */
void swarm_publish(swarm_t *swarm, disperse_id robot, uint64_t round, broadcasts_t broadcasts);

#define TO_ROBOT(CASE, field, body)                                                                \
    (&(Wire__ToRobot){PROTOBUF_C_MESSAGE_INIT(&wire__to_robot__descriptor),                        \
                      WIRE__TO_ROBOT__BODY_##CASE,                                                 \
                      {.field = (body)}})

/* swarm_joining.c */
void swarm_on_hello(swarm_t *swarm, zframe_t *route, const uint8_t *token, const Wire__Hello *hello,
                    const invitee_t *sender);
void swarm_welcome(swarm_t *swarm, member_t *member);
void swarm_ask_to_wait(swarm_t *swarm, member_t *member, const char *reason);
void swarm_say_bye(swarm_t *swarm, zframe_t *route, int exit_status, const char *reason,
                   bool for_good);

/* swarm_leaving.c */
void swarm_on_leave(swarm_t *swarm, member_t *member);

/* swarm_report.c. "round 7 has waited 2 s for robot 3 (gone), robot 5 (slow: process 12 on lab2)"
 */
void swarm_describe_stall(const swarm_t *swarm, double silence, err_t *stall);
/* "have 5 of 12, need 7 more" */
void swarm_describe_count(const swarm_t *swarm, err_t *count);
/* Logs which robots of hosts that have left lack a process, if that is news. */
void swarm_note_hand_over(swarm_t *swarm);

/* swarm_seats.c. Adds seats, without filling them, until there is one for each ID up to `count`. */
void swarm_set_seats(swarm_t *swarm, uint32_t count);
void swarm_seat_spares(swarm_t *swarm);
/* Finds the seats of processes that died in their sleep. It wakes every process, so it is rare; a
 * seat that it misses is found when that robot is next due. */
void swarm_call_roll(swarm_t *swarm);
void swarm_call_roll_unless_recent(swarm_t *swarm);
/* Calls the roll if a connection has ended since the last. */
void swarm_find_the_gone(swarm_t *swarm);
loop_handler swarm_tend;
/* "ports 7401 and 7402" */
address_t swarm_bus_ports(const swarm_t *swarm);

/* swarm_wave.c */
bool swarm_ask(engine_t *engine, barrier_t *barrier, err_t *err);
void swarm_on_ready(swarm_t *swarm, member_t *member);
/* Call it before a member loses its seat. */
void swarm_vacate(swarm_t *swarm, const member_t *member, bool died);
/* Charges the time for which the wave in play has waited for one host alone, so far. */
void swarm_count_wait(swarm_t *swarm);
bool swarm_on_action(swarm_t *swarm, disperse_id robot, const Wire__Action *action, err_t *err);
bool swarm_on_speech(swarm_t *swarm, disperse_id robot, const Wire__Speech *speech, err_t *err);

#endif
