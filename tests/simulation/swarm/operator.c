#include "tests/simulation/swarm/operator.h"

#include "tests/simulation/kernel/chance.h"
#include "tests/simulation/kernel/trace.h"
#include "tests/simulation/swarm/access.h"
#include "tests/simulation/swarm/hosts.h"
#include "tests/simulation/swarm/keeper.h"
#include "tools/commands/commands.h"

#define LONGEST_ORDERLY_ACTION (2 * SECOND)

/* A command whose success is a promise. */
typedef struct {
    lab_t *lab;
    unsigned subject;
} promise_t;

static process_t *give(lab_t *lab, const cli_command *command, const char *words) {
    process_t *errand = command_start(&lab->desk, command, "%s %s", words, access_shared(lab));
    VEC_PUSH(&lab->errands, errand);
    return errand;
}

/* These actions wait for no robot, however long the round does. */
static bool steer_and_wait(lab_t *lab, const words_t *action) {
    const process_t *asked = keeper_coordinator(lab);
    process_t *errand = give(lab, &steer_command, action->text);
    REQUIRE(process_join(errand, timeline_now() + LONGEST_ORDERLY_ACTION) || lab->harmed ||
                !asked || asked->ended,
            "`steer%s` is held up", action->text);
    return process_join(errand, NEVER) && errand->exit_status == EXIT_SUCCESS;
}

static void follow_up(lab_t *lab, process_main *main, unsigned subject) {
    process_start(&lab->desk, "operator", main,
                  alloc_copy(&(promise_t){lab, subject}, 1, sizeof(promise_t)));
}

bool operator_pauses(lab_t *lab) {
    static const char *const actions[] = {"pause", "pause", "resume", "step", "step:3"};
    lab->may_be_paused = true;
    return give(lab, &steer_command, CHANCE_AMONG(actions));
}

bool operator_looks(lab_t *lab) {
    static const char *const actions[] = {"status", "pace:0", "pace:20"};
    if (chance_one_in(3)) return give(lab, &hosts_command, "--json");
    return give(lab, &steer_command, CHANCE_AMONG(actions));
}

static int lose(void *context) {
    const promise_t *promise = context;
    lab_t *lab = promise->lab;
    const process_t *asked = keeper_coordinator(lab);
    words_t action = {""}, withdrawal = {""};
    words_add(&action, "lose:%u", promise->subject);
    words_add(&withdrawal, "room for robot %u is withdrawn", promise->subject);
    if (steer_and_wait(lab, &action) && lab->coordinator == asked && !lab->lost_power &&
        !command_logged(asked, withdrawal.text))
        VEC_PUSH(&lab->confirmed, promise->subject);
    return EXIT_SUCCESS;
}

bool operator_loses(lab_t *lab) {
    if (!plan_survives(&lab->plan, DISPERSE_LOSSES)) return false;
    follow_up(lab, lose, chance_between(1, lab->plan.robots + lab->injections));
    return true;
}

static unsigned draw_newcomers(lab_t *lab) {
    unsigned count = chance_between(1, 2);
    lab->injections += count;
    return count;
}

bool operator_reserves(lab_t *lab) {
    if (!lab->plan.open) return false;
    words_t words = {""};
    words_add(&words, "--reserve --count %u", draw_newcomers(lab));
    words_add(&words, "--at %u", CHANCE_INDEX(lab->plan.nodes));
    if (!lab->plan.keys || chance_one_in(3)) return give(lab, &inject_command, words.text);
    machine_t *machine = &CHANCE_AMONG(lab->machines);
    VEC_PUSH(&lab->errands, command_start(machine, &inject_command, "%s%s", words.text,
                                          access_invited(machine).text));
    return true;
}

bool operator_injects(lab_t *lab) {
    if (lab->plan.open) hosts_inject(lab, draw_newcomers(lab));
    return lab->plan.open;
}

static int drain(void *context) {
    const promise_t *promise = context;
    const lab_host *host = hosts_draw(promise->lab);
    words_t action = {""};
    words_add(&action, "drain:%s", host ? host->name : "nobody");
    steer_and_wait(promise->lab, &action);
    return EXIT_SUCCESS;
}

bool operator_drains(lab_t *lab) {
    follow_up(lab, drain, 0);
    return true;
}

static int steer_as_guest(void *context) {
    const promise_t *promise = context;
    machine_t *machine = &promise->lab->machines[promise->subject];
    process_t *guest =
        command_start(machine, &steer_command, "pause %s", access_invited(machine).text);
    process_join(guest, NEVER);
    REQUIRE(guest->exit_status == EXIT_BAD_INPUT, "a guest has steered the run");
    return EXIT_SUCCESS;
}

bool operator_is_a_guest(lab_t *lab) {
    if (lab->plan.keys) follow_up(lab, steer_as_guest, CHANCE_INDEX(ROBOT_MACHINES));
    return lab->plan.keys;
}

static int revoke_invitation(void *context) {
    const promise_t *promise = context;
    lab_t *lab = promise->lab;
    words_t action = {""};
    words_add(&action, "revoke:%s", lab->machines[promise->subject].name);
    lab->invitations[promise->subject].may_be_over = true;
    if (steer_and_wait(lab, &action)) lab->invitations[promise->subject].revoked = true;
    return EXIT_SUCCESS;
}

bool operator_revokes(lab_t *lab) {
    if (lab->plan.keys) follow_up(lab, revoke_invitation, CHANCE_INDEX(ROBOT_MACHINES));
    return lab->plan.keys;
}

void operator_attends(lab_t *lab) {
    bool never_ends = lab->plan.open && !lab->plan.lingers;
    if (!keeper_coordinator(lab) || !(lab->may_be_paused || never_ends)) return;
    json_t *status = command_json(command_await(give(lab, &steer_command, "status --json")));
    const char *state = json_string_value(json_object_get(status, "state"));
    if (json_is_true(json_object_get(status, "paused"))) {
        command_await(give(lab, &steer_command, "resume"));
    } else if (never_ends && state && strcmp(state, "settled") == 0) {
        lab->interrupted = true;
        process_signal(lab->coordinator, SIGTERM);
    }
    json_decref(status);
}

void operator_check(const lab_t *lab) {
    FOR_EACH (errand, &lab->errands) REQUIRE((*errand)->ended, "%s hangs", (*errand)->name);
}
