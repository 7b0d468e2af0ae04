#include "tools/conform/rules.h"

#include "common/clock.h"
#include "tools/engine/description.h"

#include <math.h>

enum { ENOUGH_STEPS = 32, MOST_REPLAYS = 4, UNKNOWN_FIELD = 1000 };
static const double SECONDS_BETWEEN_REPEATS = 0.02;

/* ---- Joining ------------------------------------------------------------------------------- */

static bool test_invitation(trial_t *trial) {
    stand_in_t *stand_in = &trial->stand_in;
    if (!stand_in->options.command) stand_in_await(stand_in, CAME_HELLO, (double)INFINITY);
    if (!stand_in->options.with_keys) return trial_pass_over(trial, "there are no keys");
    if (stand_in_await(stand_in, CAME_HELLO, stand_in->options.timeout) || stand_in->heard)
        return true;
    return trial_fail_for_lack(trial, "a message over CURVE, with the invitation's keys");
}

static bool test_hello(trial_t *trial) {
    if (!trial_expect_hello(trial)) return false;
    uint32_t version = trial->hello->version;
    return (version && version <= PROTOCOL_VERSION) ||
           trial_fail(trial, "a version of the protocol that exists", "version %u", version);
}

static bool test_description(trial_t *trial) {
    const Wire__Hello *hello = trial->hello;
    err_t flaw;
    if (!hello->description && (trial->program || !*hello->algorithm)) {
        if (!trial->program) trial->program = program_open("dfs", &trial->trouble);
        return trial->program && trial_set_up(trial) &&
               trial_pass_over(trial, "it has none, and cannot join under --algorithm joined");
    }
    if (!description_check(hello, &flaw))
        return trial_fail(trial, "a sound description, unless --algorithm gives the file", "%s",
                          flaw.text);
    if (trial->program && !description_match(program_algorithm(trial->program), hello, &flaw))
        return trial_fail(trial, "the description of --algorithm", "%s", flaw.text);
    if (!trial->program) program_describe(trial->program = program_joined(), hello->description);
    return trial_set_up(trial);
}

static bool test_version(trial_t *trial) {
    return trial->hello->version < trial_version_needed(trial)
               ? trial_raise_version(trial)
               : trial_pass_over(trial, "the version that it offers will do");
}

static bool test_rejoin(trial_t *trial) {
    trial_pause(trial); /* Its first Hello may come twice. */
    return trial->rejoins = trial_rejoin(trial);
}

static bool test_wait(trial_t *trial) {
    Wire__Wait wait = WIRE__WAIT__INIT;
    Wire__Ping ping = WIRE__PING__INIT;
    stand_in_tell(&trial->stand_in, TO_ROBOT(WAIT, wait, wait));
    stand_in_tell(&trial->stand_in, TO_ROBOT(PING, ping, ping));
    return trial_expect_no(trial, CAME_READY,
                           "a process that stays, with no Ready before a Welcome");
}

static bool test_probe(trial_t *trial) {
    stand_in_t *stand_in = &trial->stand_in;
    trial_offer_seat(trial, trial_welcome(trial, 1));
    stand_in->echo_to = 0;
    double deadline = clock_seconds() + stand_in->options.timeout;
    for (int probes = 0; probes < 2 && !stand_in->came[CAME_READY];) {
        if (stand_in_await(stand_in, CAME_PROBE, SECONDS_BETWEEN_REPEATS)) {
            stand_in->came[CAME_PROBE] = NULL;
            probes++;
        } else if (clock_seconds() >= deadline || !stand_in_is_sound(stand_in)) {
            return trial_fail_for_lack(trial, probes ? "another probe, as the first was lost"
                                                     : "a Speech of round 0, on the bus");
        }
    }
    if (stand_in->came[CAME_READY])
        return trial_fail(trial, "no Ready before a probe is echoed", "a Ready");
    stand_in->echo_to = 1;
    return trial_expect(trial, CAME_READY, "a Ready, once a probe is echoed on its own topic");
}

static bool test_ready(trial_t *trial) {
    return trial_seat(trial, trial_welcome(trial, 1));
}

/* ---- Steps --------------------------------------------------------------------------------- */

static bool take_first_step(trial_t *trial, disperse_id robot) {
    request_t request = *world_look(trial->world, robot, 1);
    turn_t turn;
    return trial_take_sample(trial, &request, &turn);
}

static bool test_step(trial_t *trial) {
    return take_first_step(trial, 1);
}

static bool test_new_welcome(trial_t *trial) {
    return take_first_step(trial, trial->world->robot_count);
}

static bool ask(engine_t *engine, barrier_t *barrier, err_t *err) {
    const wave_t *wave = barrier_wave(barrier);
    for (size_t i = 0; i < wave->count; i++) {
        turn_t turn;
        if (!trial_take_sample((trial_t *)engine, barrier_request(barrier, wave->robots[i]),
                               &turn) ||
            !barrier_answer(barrier, wave->robots[i], &turn, err))
            return false;
    }
    return true;
}

static bool test_model(trial_t *trial) {
    barrier_t *barrier = barrier_new(trial->world, false);
    trial->engine.ask = ask;
    trial->seat = 0; /* It has seen round 1. */
    err_t broken;
    bool sound = true;
    while (sound && !world_is_settled(trial->world) && trial->samples.count < ENOUGH_STEPS)
        sound = barrier_play(barrier, &trial->engine, INT64_MAX, &broken);
    barrier_destroy(&barrier);
    if (sound || trial->finding.kind == FAILED) return sound;
    return trial_fail(trial, "Actions that the model allows", "%s", broken.text);
}

/* The Welcome makes the robot forget that it has answered this Step. */
static bool seat_for(trial_t *trial, const sample_t *sample) {
    return trial_seat(trial, trial_welcome(trial, sample->step.robot));
}

static bool expect_again(trial_t *trial, const Wire__Step *step, const sample_t *sample) {
    turn_t turn;
    return trial_expect_answer(trial, step, sample->answer, &turn);
}

static bool ask_again(trial_t *trial, const sample_t *sample, bool direct) {
    Wire__Step step = sample->step;
    step.direct = direct;
    trial_send_step(trial, step);
    return expect_again(trial, &step, sample);
}

static bool replay(trial_t *trial, const sample_t *sample) {
    return seat_for(trial, sample) && ask_again(trial, sample, sample->step.direct);
}

static bool test_memory(trial_t *trial) {
    size_t stride = trial->samples.count / MOST_REPLAYS + 1;
    for (size_t i = trial->samples.count; i > 0; i -= MIN(i, stride))
        if (!replay(trial, &trial->samples.items[i - 1])) return false;
    return true;
}

static bool test_repeat(trial_t *trial) {
    const sample_t *first = trial->samples.items;
    return seat_for(trial, first) && ask_again(trial, first, false) &&
           ask_again(trial, first, true) && ask_again(trial, first, true);
}

static bool test_unknown_fields(trial_t *trial) {
    const sample_t *first = trial->samples.items;
    uint8_t bytes[] = {2, 'h', 'i'};
    ProtobufCMessageUnknownField unknown = {UNKNOWN_FIELD, PROTOBUF_C_WIRE_TYPE_LENGTH_PREFIXED,
                                            sizeof bytes, bytes};
    Wire__ToRobot other_kind = WIRE__TO_ROBOT__INIT;
    Wire__Welcome welcome = trial_welcome(trial, first->step.robot);
    sample_t longer = *first;
    ProtobufCMessage *messages[] = {&other_kind.base, &welcome.base, &longer.step.base};
    for (size_t i = 0; i < COUNT_OF(messages); i++) {
        messages[i]->n_unknown_fields = 1;
        messages[i]->unknown_fields = &unknown;
    }
    stand_in_tell(&trial->stand_in, &other_kind.base);
    return trial_seat(trial, welcome) && ask_again(trial, &longer, longer.step.direct);
}

/* ---- The bus ------------------------------------------------------------------------------- */

/* Tries the first few samples in which the robot hears, or else those in which it speaks. */
static bool try_on_bus(trial_t *trial, bool hears, size_t most,
                       bool (*test)(trial_t *, const sample_t *, Wire__Step)) {
    size_t tried = 0;
    FOR_EACH (sample, &trial->samples) {
        if (tried == most || !(hears ? sample->step.n_heard : sample->speaks)) continue;
        tried++;
        Wire__Step step = sample->step;
        step.direct = false;
        if (!seat_for(trial, sample) || !test(trial, sample, step)) return false;
    }
    return tried || trial_pass_over(trial, "nothing was broadcast in the rounds that were played");
}

static bool speak(trial_t *trial, const sample_t *sample, Wire__Step step) {
    return ask_again(trial, sample, step.direct) && ask_again(trial, sample, true);
}

static bool test_speech(trial_t *trial) {
    return try_on_bus(trial, false, MOST_REPLAYS, speak);
}

static void publish_bundles(trial_t *trial, const Wire__Step *step, uint64_t round) {
    stand_in_t *stand_in = &trial->stand_in;
    if (step->to_everyone) stand_in_publish(stand_in, 0, round, step->heard, step->to_everyone);
    if (step->to_robot)
        stand_in_publish(stand_in, step->robot, round, step->heard + step->to_everyone,
                         step->to_robot);
}

static bool send_stale_bundles(trial_t *trial, const sample_t *sample, Wire__Step step) {
    (void)sample;
    publish_bundles(trial, &step, step.round - 1);
    trial_pause(trial);
    trial_send_step(trial, step);
    return trial_expect_no(trial, CAME_ACTION,
                           "no Action while only the last round's Bundle is there");
}

static bool test_counts(trial_t *trial) {
    return try_on_bus(trial, true, 1, send_stale_bundles);
}

static bool lose_bundles(trial_t *trial, const sample_t *sample, Wire__Step step) {
    trial_send_step(trial, step);
    return ask_again(trial, sample, true);
}

static bool test_lost_bundle(trial_t *trial) {
    return try_on_bus(trial, true, 1, lose_bundles);
}

/* The bus may double a message; and a probe proves only one of the two subscriptions. */
static bool publish_until_answered(trial_t *trial, const sample_t *sample, const Wire__Step *step) {
    stand_in_t *stand_in = &trial->stand_in;
    double deadline = clock_seconds() + stand_in->options.timeout;
    do {
        if (clock_seconds() >= deadline || !stand_in_is_sound(stand_in))
            return trial_fail_for_lack(trial, "an Action, once the Step and its Bundles have come");
        publish_bundles(trial, step, step->round);
    } while (!stand_in_await(stand_in, CAME_ACTION, SECONDS_BETWEEN_REPEATS));
    return expect_again(trial, step, sample);
}

static bool overtake(trial_t *trial, const sample_t *sample, Wire__Step step) {
    trial_send_step(trial, step);
    trial_pause(trial);
    return publish_until_answered(trial, sample, &step);
}

static bool test_overtaking(trial_t *trial) {
    return try_on_bus(trial, true, 1, overtake);
}

static bool hear_on_own_topic(trial_t *trial, const sample_t *sample, Wire__Step step) {
    step.to_robot += step.to_everyone;
    step.to_everyone = 0;
    publish_bundles(trial, &step, step.round);
    trial_pause(trial);
    trial_send_step(trial, step);
    return publish_until_answered(trial, sample, &step);
}

static bool test_hearing(trial_t *trial) {
    return try_on_bus(trial, true, MOST_REPLAYS, hear_on_own_topic);
}

/* ---- Leaving ------------------------------------------------------------------------------- */

static bool test_reconnect(trial_t *trial) {
    trial->stand_in.came[CAME_HELLO] = NULL;
    return stand_in_restart(&trial->stand_in, &trial->trouble) && trial_expect_hello(trial) &&
           trial_raise_version(trial) && replay(trial, trial->samples.items);
}

static bool expect_exit(trial_t *trial, int status) {
    const stand_in_t *stand_in = &trial->stand_in;
    err_t expected;
    err_set(&expected, "its exit, with status %d", status);
    return trial_expect(trial, CAME_END, expected.text) &&
           (stand_in->exit_status == status || trial_fail_for_lack(trial, expected.text));
}

static bool test_leave(trial_t *trial) {
    stand_in_t *stand_in = &trial->stand_in;
    if (!seat_for(trial, trial->samples.items)) return false;
    stand_in_signal(stand_in, SIGTERM);
    if (!stand_in_await(stand_in, CAME_LEAVE, stand_in->options.timeout) &&
        stand_in->came[CAME_END])
        return trial_pass_over(trial, "it just ends, which the coordinator takes for a crash");
    if (!stand_in->came[CAME_LEAVE]) return trial_fail_for_lack(trial, "a Leave, or its exit");
    if (!ask_again(trial, trial->samples.items, true)) return false;
    trial_say_bye(trial, EXIT_SUCCESS, true);
    return trial_expect(trial, CAME_END, "its exit, after the Bye");
}

static bool test_bye(trial_t *trial) {
    stand_in_t *stand_in = &trial->stand_in;
    if (!seat_for(trial, trial->samples.items)) return false;
    trial_say_bye(trial, EXIT_NOT_DISPERSED, false);
    stand_in->came[CAME_HELLO] = NULL;
    if (!stand_in_restart(stand_in, &trial->trouble)) return false;
    /* It may notice the new connection before it reads the Bye, so one Hello proves nothing. */
    if (stand_in_await(stand_in, CAME_HELLO, stand_in->options.timeout) && trial_rejoin(trial))
        return trial_raise_version(trial);
    trial->finding = (finding_t){PASSED};
    return stand_in->came[CAME_END] ? expect_exit(trial, EXIT_NOT_DISPERSED)
                                    : trial_fail_for_lack(trial, "its exit, or a Hello");
}

static bool test_for_good(trial_t *trial) {
    stand_in_t *stand_in = &trial->stand_in;
    trial_say_bye(trial, EXIT_BAD_INPUT, true);
    if (stand_in->options.command) return expect_exit(trial, EXIT_BAD_INPUT);
    Wire__Ping ping = WIRE__PING__INIT;
    for (double deadline = clock_seconds() + stand_in->options.timeout;
         stand_in_is_sound(stand_in) && clock_seconds() < deadline; trial_pause(trial))
        stand_in_tell(stand_in, TO_ROBOT(PING, ping, ping));
    return stand_in->came[CAME_END] || trial_fail_for_lack(trial, "the end of its connection");
}

const rule_t rules[] = {
    {"invitation", "connects with the address and keys of an invitation", test_invitation,
     NEEDED_LATER},
    {"hello", "says Hello, with a token and a version", test_hello, NEEDED_LATER},
    {"description", "describes its algorithm soundly", test_description, NEEDED_LATER},
    {"version", "says Hello again in the version that a Bye asks for", test_version, NEEDED_LATER},
    {"rejoin", "answers Rejoin with Hello", test_rejoin},
    {"wait", "stays after Wait and Ping, and is not ready", test_wait},
    {"probe", "probes the bus until an echo comes", test_probe, NEEDS_BUS | NEEDED_LATER},
    {"ready", "answers Welcome with Ready", test_ready, NEEDED_LATER},
    {"step", "answers a Step with an Action of its round, wave and robot", test_step, NEEDED_LATER},
    {"new-welcome", "takes another ID, and forgets its last answer", test_new_welcome,
     NEEDED_LATER},
    {"model", "breaks no rule of the model in the first rounds of a small swarm", test_model},
    {"memory", "keeps nothing between steps: an earlier Step gets the same Action", test_memory},
    {"repeat", "answers a Step each time that it comes", test_repeat},
    {"unknown-fields", "skips fields and messages that it does not know", test_unknown_fields},
    {"speech", "says the same on the bus as in a direct Action", test_speech, NEEDS_BUS},
    {"counts", "waits for the Bundle of the Step's own round", test_counts, NEEDS_BUS},
    {"lost-bundle", "answers a direct Step while it waits for a Bundle", test_lost_bundle,
     NEEDS_BUS},
    {"overtaking", "answers a Step that came before its Bundle", test_overtaking, NEEDS_BUS},
    {"hearing", "hears the same on its own topic as in a direct Step", test_hearing, NEEDS_BUS},
    {"reconnect", "says Hello to a coordinator that has restarted", test_reconnect, NEEDED_LATER},
    {"leave", "on SIGTERM says Leave, and answers Steps until Bye", test_leave, NEEDS_COMMAND},
    {"bye", "exits with the status of Bye, or waits for the next run", test_bye, NEEDS_COMMAND},
    {"for-good", "ends after a Bye that is for good", test_for_good},
    {0},
};

static bool applies(const rule_t *rule, trial_t *trial) {
    if (rule->flags & NEEDS_BUS && !trial->scenario.algorithm->global)
        return trial_pass_over(trial, "the local model has no bus");
    if (rule->flags & NEEDS_COMMAND && !trial->stand_in.options.command)
        return trial_pass_over(trial, "it needs the robot's COMMAND");
    return true;
}

void rule_try(const rule_t *rule, trial_t *trial) {
    stand_in_t *stand_in = &trial->stand_in;
    trial->finding = (finding_t){PASSED};
    if (!applies(rule, trial)) return;
    if (trial->world && !stand_in_is_sound(stand_in)) {
        if (!stand_in->options.command) {
            trial_pass_over(trial, "the robot cannot go on");
            return;
        }
        if (!trial_start_again(trial)) return;
    }
    rule->test(trial);
}
