/* `disperse steer`: an operator's requests, from the command line. */
#include "common/text.h"
#include "coordinator/server/steering.h"
#include "tools/commands/commands.h"
#include "tools/lab/shell.h"
#include "tools/report.h"
#include "tools/run/remote.h"

#include <inttypes.h>

#define ACTIONS                                                                                    \
    "pause, resume, step, step:ROUNDS, pace:MS, lose:ROBOT, drain:HOST, revoke:INVITATION or "     \
    "status"

static const cli_option options[] = {{"json", NULL, "Print the state as one JSON object."}, {0}};

static bool number_after(const char *action, const char *prefix, uint64_t *number) {
    const char *digits = text_after(action, prefix);
    return digits && text_to_unsigned(digits, number) && *number <= UINT32_MAX;
}

static bool read_action(Record__Steer *steer, const char *action, err_t *err) {
    uint64_t number = 1;
    if (strcmp(action, "status") == 0) return true;
    steer->wait = true;
    if (strcmp(action, "pause") == 0 || strcmp(action, "resume") == 0) {
        steer->action_case = RECORD__STEER__ACTION_PAUSED;
        steer->paused = *action == 'p';
    } else if (strcmp(action, "step") == 0 || number_after(action, "step:", &number)) {
        steer->action_case = RECORD__STEER__ACTION_STEP;
        steer->step = number;
    } else if (number_after(action, "pace:", &number)) {
        steer->action_case = RECORD__STEER__ACTION_ROUND_DELAY;
        steer->round_delay = (double)number / 1000;
    } else if (number_after(action, "lose:", &number)) {
        steer->action_case = RECORD__STEER__ACTION_LOSE;
        steer->lose = (uint32_t)number;
    } else if (text_after(action, "drain:")) {
        steer->action_case = RECORD__STEER__ACTION_DRAIN;
        steer->drain = (char *)text_after(action, "drain:");
    } else if (text_after(action, "revoke:")) {
        steer->action_case = RECORD__STEER__ACTION_REVOKE;
        steer->revoke = (char *)text_after(action, "revoke:");
    } else {
        return FAIL(err, "the action is " ACTIONS "; not '%s'", action);
    }
    return true;
}

/* A coordinator of an earlier release gives only the two flags. */
static const char *name_state(const Record__Status *status) {
    if (status->state && (unsigned)status->state < STEERING_STATES)
        return steering_state_names[status->state];
    return status->paused ? "paused" : (status->settled ? "settled" : "running");
}

static void print_json(const Record__Status *status) {
    json_t *interventions = json_array();
    for (size_t i = 0; i < status->n_interventions; i++)
        json_array_append_new(interventions, json_of_text(status->interventions[i]));
    json_write_line(
        stdout, json_pack("{sI sb sb so* so ss so}", "round", (json_int_t)status->round, "paused",
                          status->paused, "settled", status->settled, "round_delay",
                          json_real(status->round_delay * 1000), "interventions", interventions,
                          "state", name_state(status), "waiting_for",
                          *status->waiting_for ? json_of_text(status->waiting_for) : json_null()));
}

static void print_text(const Record__Status *status) {
    const char *state = name_state(status);
    bool also_paused = status->paused && strcmp(state, "paused") != 0;
    printf("%s%s%s after round %" PRIu64 ", with %g ms between rounds\n",
           status->settled && !strcmp(state, "paused") ? "settled and " : "", state,
           also_paused ? " and paused" : "", status->round, status->round_delay * 1000);
    if (*status->waiting_for) {
        text_write_inert(stdout, status->waiting_for);
        putchar('\n');
    }
    if (!status->n_interventions) return;
    fputs("to repeat the run, add", stdout);
    for (size_t i = 0; i < status->n_interventions; i++)
        shell_write_option(stdout, "intervene", status->interventions[i]);
    putchar('\n');
}

static int run(const cli_args *args) {
    Record__Steer steer = RECORD__STEER__INIT;
    remote_t remote = {0};
    const Record__Status *status = NULL;
    err_t err;
    if (read_action(&steer, args->operand, &err) &&
        client_prepare(&remote.client, args, ROLE_OPERATOR, &err))
        status = remote_steer(&remote, &steer, &err);
    if (status) (cli_has(args, "json") ? print_json : print_text)(status);
    int exit_status = status ? EXIT_SUCCESS : remote_log_failure(&remote, &err);
    remote_close(&remote);
    return exit_status;
}

const cli_command steer_command = {
    .name = "disperse steer",
    .operand = "ACTION",
    .summary = "pause, step or pace a swarm, lose a robot, or send a host away",
    .description =
        "The action is " ACTIONS ". It returns once the coordinator has carried it out, between "
        "two rounds, and prints the run's state, with the options that repeat its losses and "
        "injections. It needs the operator's key.\n"
        "drain hands a host's robots to spares, and its processes exit with 0. revoke ends an "
        "invitation for good, at once. With no spare, the run waits for one.\n"
        "The exit status is 2 if the coordinator refuses, or the run ends first.",
    .options = {client_options, options},
    .examples = {{"Pause a swarm", "disperse steer pause --connect tcp://lab1:7400 --keys keys"},
                 {"Play ten more rounds", "disperse steer step:10 --invite invitation"},
                 {"Lose robot 5 for good", "disperse steer lose:5 --invite invitation"},
                 {"Let the host lab2 go", "disperse steer drain:lab2 --invite invitation"}},
    .run = run,
};
