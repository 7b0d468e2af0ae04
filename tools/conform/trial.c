#include "tools/conform/trial.h"

#include "coordinator/graph/load.h"
#include "tools/conform/message_text.h"

#include <inttypes.h>

/* A tree, on which two groups soon meet. */
static const char GRAPH[] = "path:5", CLUSTERS[] = "list:0,0,1,1,1";
static const double PAUSE_SECONDS = 0.05;

bool trial_fail(trial_t *trial, const char *expected, const char *came, ...) {
    finding_t *finding = &trial->finding;
    finding->kind = FAILED;
    err_set(&finding->expected, "%s", expected);
    va_list arguments;
    va_start(arguments, came);
    vsnprintf(finding->came.text, sizeof finding->came.text, came, arguments);
    va_end(arguments);
    trial->seat = 0;
    return false;
}

bool trial_pass_over(trial_t *trial, const char *reason) {
    trial->finding = (finding_t){NOT_APPLICABLE, .reason = reason};
    return false;
}

bool trial_fail_for_lack(trial_t *trial, const char *expected) {
    const stand_in_t *stand_in = &trial->stand_in;
    if (*stand_in->breach.text) return trial_fail(trial, expected, "%s", stand_in->breach.text);
    if (!stand_in->came[CAME_END])
        return trial_fail(trial, expected, "none in %g s (--timeout)", stand_in->options.timeout);
    return stand_in->options.command
               ? trial_fail(trial, expected, "its exit, with status %d", stand_in->exit_status)
               : trial_fail(trial, expected, "the end of its connection");
}

const Wire__FromRobot *trial_expect(trial_t *trial, arrival_t arrival, const char *expected) {
    stand_in_t *stand_in = &trial->stand_in;
    if (!stand_in_await(stand_in, arrival, stand_in->options.timeout)) {
        trial_fail_for_lack(trial, expected);
        return NULL;
    }
    const Wire__FromRobot *message = stand_in->came[arrival];
    if (arrival != CAME_END) stand_in->came[arrival] = NULL;
    return message;
}

void trial_pause(trial_t *trial) {
    stand_in_await(&trial->stand_in, CAME_END, PAUSE_SECONDS);
}

/* A robot takes its messages in order, so its Hello shows that it has dealt with all before the
 * Rejoin, however slow it is. */
bool trial_expect_no(trial_t *trial, arrival_t arrival, const char *expected) {
    const stand_in_t *stand_in = &trial->stand_in;
    trial_pause(trial);
    if (!stand_in_is_sound(stand_in)) return trial_fail_for_lack(trial, expected);
    if (trial->rejoins && !trial_rejoin(trial)) return false;
    const Wire__FromRobot *message = stand_in->came[arrival];
    if (!message) return true;
    const ProtobufCMessage *body = &message->hello->base; /* or any other member of the union */
    return trial_fail(trial, expected, "%s", message_text(&trial->stand_in.arena, body));
}

bool trial_expect_hello(trial_t *trial) {
    const Wire__FromRobot *message = trial_expect(trial, CAME_HELLO, "a Hello");
    trial->seat = 0;
    if (message) trial->hello = message->hello;
    return message != NULL;
}

bool trial_set_up(trial_t *trial) {
    scenario_t *scenario = &trial->scenario;
    err_t *err = &trial->trouble;
    const char *place = program_algorithm(trial->program)->rooted_only ? "root" : CLUSTERS;
    if (!(scenario->graph = trial->graph = graph_load(&(graph_request){GRAPH}, err)) ||
        !placement_make(&scenario->placement, trial->graph, place, 0, scenario->seed, err) ||
        !program_prepare(trial->program, scenario, err))
        return false;
    trial->world = scenario_world(scenario);
    return true;
}

uint32_t trial_version_needed(const trial_t *trial) {
    return algorithm_protocol_version(trial->scenario.algorithm,
                                      program_is_builtin(trial->program));
}

bool trial_raise_version(trial_t *trial) {
    Wire__Bye bye = WIRE__BYE__INIT;
    bye.exit_status = EXIT_BAD_INPUT;
    bye.version = trial_version_needed(trial);
    bye.reason = "the swarm needs a later version of the protocol";
    if (trial->hello->version >= bye.version) return true;
    trial_pause(trial);
    trial->stand_in.came[CAME_HELLO] = NULL;
    stand_in_tell(&trial->stand_in, TO_ROBOT(BYE, bye, bye));
    return trial_expect_hello(trial) &&
           (trial->hello->version == bye.version ||
            trial_fail(trial, "a Hello in the version that the Bye gave", "version %u, not %u",
                       trial->hello->version, bye.version));
}

bool trial_start_again(trial_t *trial) {
    return stand_in_launch(&trial->stand_in, &trial->trouble) && trial_expect_hello(trial) &&
           trial_raise_version(trial);
}

bool trial_rejoin(trial_t *trial) {
    Wire__Rejoin rejoin = WIRE__REJOIN__INIT;
    trial->stand_in.came[CAME_HELLO] = NULL;
    stand_in_tell(&trial->stand_in, TO_ROBOT(REJOIN, rejoin, rejoin));
    return trial_expect_hello(trial);
}

void trial_say_bye(trial_t *trial, uint32_t exit_status, bool for_good) {
    Wire__Bye bye = WIRE__BYE__INIT;
    bye.exit_status = exit_status;
    bye.for_good = for_good;
    if (exit_status) bye.reason = "the test of Bye";
    stand_in_tell(&trial->stand_in, TO_ROBOT(BYE, bye, bye));
}

Wire__Welcome trial_welcome(const trial_t *trial, disperse_id robot) {
    Wire__Welcome welcome = WIRE__WELCOME__INIT;
    welcome.version = trial_version_needed(trial);
    welcome.robot = robot;
    welcome.algorithm = trial->scenario.algorithm->name;
    welcome.bus = trial->scenario.algorithm->global;
    welcome.edition = MIN(trial->hello->edition, BUILTIN_EDITION);
    return welcome;
}

void trial_offer_seat(trial_t *trial, Wire__Welcome welcome) {
    stand_in_t *stand_in = &trial->stand_in;
    stand_in->came[CAME_READY] = stand_in->came[CAME_PROBE] = NULL;
    stand_in->echo_to = welcome.robot;
    stand_in_tell(stand_in, TO_ROBOT(WELCOME, welcome, welcome));
}

bool trial_seat(trial_t *trial, Wire__Welcome welcome) {
    trial_offer_seat(trial, welcome);
    if (!trial_expect(trial, CAME_READY,
                      welcome.bus ? "a Ready, once a probe is echoed on the topic of its new ID"
                                  : "a Ready"))
        return false;
    trial->seat = welcome.robot;
    return true;
}

void trial_send_step(trial_t *trial, Wire__Step step) {
    trial->stand_in.came[CAME_ACTION] = trial->stand_in.came[CAME_SPEECH] = NULL;
    if (!step.direct) step.n_heard = 0;
    stand_in_tell(&trial->stand_in, TO_ROBOT(STEP, step, step));
}

static bool add_speech(trial_t *trial, const Wire__Step *step, Wire__Action *action) {
    arena_t *arena = &trial->stand_in.arena;
    if (action->n_said == action->spoke) return true;
    if (step->direct || !trial->scenario.algorithm->global)
        return trial_fail(trial, "as many broadcasts in `said` as `spoke` counts", "%s",
                          message_text(arena, &action->base));
    const Wire__FromRobot *message = trial_expect(trial, CAME_SPEECH, "a Speech on the bus");
    if (!message) return false;
    action->said = message->speech->broadcasts;
    action->n_said = message->speech->n_broadcasts;
    return (message->speech->round == step->round && action->n_said == action->spoke) ||
           trial_fail(trial,
                      "a Speech of the Step's round, with the broadcasts that `spoke` counts",
                      "%s in round %" PRIu64 ", where `spoke` is %u",
                      message_text(arena, &message->speech->base), step->round, action->spoke);
}

/* It goes through a turn, so that encodings with the same meaning have the same text. */
static const char *answer_text(trial_t *trial, const Wire__Step *step, const turn_t *turn) {
    arena_t *arena = &trial->stand_in.arena;
    return message_text(arena, &encode_action(arena, turn, step->round, true)->base);
}

bool trial_expect_answer(trial_t *trial, const Wire__Step *step, const char *known, turn_t *turn) {
    arena_t *arena = &trial->stand_in.arena;
    err_t wanted, flaw;
    err_set(&wanted, "an Action of round %" PRIu64 ", wave %u and robot %u", step->round,
            step->wave, step->robot);
    const Wire__FromRobot *message = trial_expect(trial, CAME_ACTION, wanted.text);
    if (!message) return false;
    Wire__Action action = *message->action;
    if (action.round != step->round || action.wave != step->wave || action.robot != step->robot)
        return trial_fail(trial, wanted.text, "%s", message_text(arena, &action.base));
    if (!add_speech(trial, step, &action)) return false;
    if (!decode_action(arena, &action, turn, &flaw))
        return trial_fail(trial, wanted.text, "a fault: %s", flaw.text);
    const char *answer = answer_text(trial, step, turn);
    err_set(&wanted, "what it first answered to this Step: %s", known ? known : "");
    return !known || strcmp(answer, known) == 0 || trial_fail(trial, wanted.text, "%s", answer);
}

bool trial_take_sample(trial_t *trial, const request_t *request, turn_t *turn) {
    arena_t *arena = &trial->stand_in.arena;
    const shape_t *shape = &trial->world->shape;
    bytes_t packed = codec_pack(arena, &encode_step(arena, request, shape, shape->global)->base);
    const Wire__Step *step = codec_unpack(arena, &wire__step__descriptor, packed);
    if (trial->seat != step->robot && !trial_seat(trial, trial_welcome(trial, step->robot)))
        return false;
    trial_send_step(trial, *step);
    if (!trial_expect_answer(trial, step, NULL, turn)) return false;
    VEC_PUSH(&trial->samples, (sample_t){*step, answer_text(trial, step, turn), turn->said_count});
    return true;
}

void trial_clear(trial_t *trial) {
    stand_in_close(&trial->stand_in);
    VEC_FREE(&trial->samples);
    world_destroy(&trial->world);
    placement_clear(&trial->scenario.placement);
    graph_destroy(&trial->graph);
    program_destroy(&trial->program);
}
