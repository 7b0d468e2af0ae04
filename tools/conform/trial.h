/* One robot's trial: the exchanges that the rules of rules.c are made of.
 *
 * A robot keeps nothing between steps, so one process can play a whole small swarm, with a Welcome
 * before each change of ID. What it answers then is the measure for the same Steps later on, when
 * they come twice, out of order or by the bus. So the trial needs none of the algorithm's logic. */
#ifndef TOOLS_CONFORM_TRIAL_H
#define TOOLS_CONFORM_TRIAL_H

#include "tools/conform/stand_in.h"
#include "tools/engine/program.h"

typedef enum { PASSED, FAILED, NOT_APPLICABLE } verdict_kind;

typedef struct {
    verdict_kind kind;
    err_t expected, came; /* if it failed */
    const char *reason;   /* if it does not apply */
} finding_t;

typedef struct {
    Wire__Step step;    /* direct, if there is a bus */
    const char *answer; /* as text, with all that the robot said */
    bool speaks;
} sample_t;

typedef struct {
    engine_t engine; /* first, so that the engine is the trial */
    stand_in_t stand_in;
    program_t *program; /* NULL until the options or the Hello give one */
    graph_t *graph;
    scenario_t scenario;
    world_t *world; /* NULL until trial_set_up */
    const Wire__Hello *hello;
    disperse_id seat; /* 0 unless the robot is ready */
    bool rejoins;     /* it is known to answer Rejoin */
    VEC(sample_t) samples;
    finding_t finding; /* on the rule at hand */
    err_t trouble;     /* of our own, which ends the trial */
} trial_t;

#define TO_ROBOT(CASE, field, ...)                                                                 \
    (&(Wire__ToRobot){PROTOBUF_C_MESSAGE_INIT(&wire__to_robot__descriptor),                        \
                      WIRE__TO_ROBOT__BODY_##CASE,                                                 \
                      {.field = &(__VA_ARGS__)}}                                                   \
          .base)

/* Every function that returns false has filled in the finding, or the trouble. */
__attribute__((format(printf, 3, 4))) bool trial_fail(trial_t *trial, const char *expected,
                                                      const char *came, ...);
/* What came instead is a breach, the robot's end, or nothing. */
bool trial_fail_for_lack(trial_t *trial, const char *expected);
bool trial_pass_over(trial_t *trial, const char *reason);

/* Takes the next of these; or fails, saying that this was `expected`. */
const Wire__FromRobot *trial_expect(trial_t *trial, arrival_t arrival, const char *expected);
/* Fails if the robot sends this in reply to anything so far. It may cost the robot its seat. */
bool trial_expect_no(trial_t *trial, arrival_t arrival, const char *expected);
/* Gives what is under way a moment to arrive. */
void trial_pause(trial_t *trial);

bool trial_expect_hello(trial_t *trial);
/* Makes the small swarm, for the program. */
bool trial_set_up(trial_t *trial);
uint32_t trial_version_needed(const trial_t *trial);
/* Does nothing if the robot has offered that version. */
bool trial_raise_version(trial_t *trial);
/* Starts the robot again, and takes it that far. */
bool trial_start_again(trial_t *trial);
bool trial_rejoin(trial_t *trial);
void trial_say_bye(trial_t *trial, uint32_t exit_status, bool for_good);

Wire__Welcome trial_welcome(const trial_t *trial, disperse_id robot);
/* Sends a Welcome, and trial_seat waits until the robot is ready as well. */
void trial_offer_seat(trial_t *trial, Wire__Welcome welcome);
bool trial_seat(trial_t *trial, Wire__Welcome welcome);

void trial_send_step(trial_t *trial, Wire__Step step);
/* Takes the Action and the Speech that answer it. They must be `known`, unless that is NULL. */
bool trial_expect_answer(trial_t *trial, const Wire__Step *step, const char *known, turn_t *turn);
/* Asks a step for the first time, and keeps it as the latest sample. */
bool trial_take_sample(trial_t *trial, const request_t *request, turn_t *turn);

void trial_clear(trial_t *trial);

#endif
