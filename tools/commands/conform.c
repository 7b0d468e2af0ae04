/* `disperse conform`: tests a robot in any language against the protocol. */
#include "common/invitation.h"
#include "common/log.h"
#include "common/signals.h"
#include "common/text.h"
#include "tools/commands/commands.h"
#include "tools/conform/rules.h"
#include "tools/report.h"

enum { DEFAULT_TIMEOUT_SECONDS = 10, VERDICTS = NOT_APPLICABLE + 1 };
static const char *const verdict_names[VERDICTS] = {"passed", "failed", "not applicable"};

static void print_detail(const char *label, const char *text) {
    printf("%32s%s", "", label);
    text_write_inert(stdout, text);
    putchar('\n');
}

static void print_finding(const rule_t *rule, const finding_t *finding) {
    printf("%-16s%-16s%s\n", verdict_names[finding->kind], rule->name,
           finding->kind == NOT_APPLICABLE ? finding->reason : rule->says);
    if (finding->kind == FAILED) {
        print_detail("expected  ", finding->expected.text);
        print_detail("came      ", finding->came.text);
    }
    fflush(stdout);
}

static json_t *finding_json(const rule_t *rule, const finding_t *finding) {
    bool failed = finding->kind == FAILED;
    return json_pack("{ss ss ss so* so* ss*}", "rule", rule->name, "says", rule->says, "verdict",
                     verdict_names[finding->kind], "expected",
                     failed ? json_of_text(finding->expected.text) : NULL, "came",
                     failed ? json_of_text(finding->came.text) : NULL, "reason", finding->reason);
}

/* The shell's statuses for a command that it cannot find or execute. */
static bool check_that_it_ran(trial_t *trial) {
    const stand_in_t *stand_in = &trial->stand_in;
    bool never_ran = !stand_in->heard && stand_in->came[CAME_END] &&
                     (stand_in->exit_status == 126 || stand_in->exit_status == 127);
    return !never_ran || FAIL(&trial->trouble, "cannot run '%s'", stand_in->options.command);
}

/* Prints each finding as it is made, unless it is to go into `list`. */
static bool try_rules(trial_t *trial, json_t *list, unsigned counts[VERDICTS]) {
    err_t stopped = {0};
    for (const rule_t *rule = rules; rule->name; rule++) {
        if (*stopped.text) {
            trial_pass_over(trial, stopped.text);
        } else {
            rule_try(rule, trial);
        }
        if (signals_caught()) return FAIL(&trial->trouble, "interrupted");
        if (*trial->trouble.text || !check_that_it_ran(trial)) return false;
        const finding_t *finding = &trial->finding;
        if (finding->kind == FAILED && rule->flags & NEEDED_LATER)
            err_set(&stopped, "not reached, as %s failed", rule->name);
        counts[finding->kind]++;
        if (list) {
            json_array_append_new(list, finding_json(rule, finding));
        } else {
            print_finding(rule, finding);
        }
    }
    return true;
}

static bool begin(trial_t *trial, const cli_args *args) {
    err_t *err = &trial->trouble;
    const char *source = cli_text(args, "algorithm", NULL);
    stand_in_options options = {args->operand, cli_text(args, "listen", "tcp://127.0.0.1:0"),
                                cli_text(args, "save-invitation", NULL),
                                .timeout = DEFAULT_TIMEOUT_SECONDS};
    options.with_keys = (options.command || options.invitation_file) && !cli_has(args, "no-keys");
    if (options.invitation_file && !options.with_keys)
        return FAIL(err, "an invitation needs keys; give --save-invitation or --no-keys, not both");
    if (!cli_number(args, "timeout", &options.timeout, err)) return false;
    if (options.timeout == 0) return FAIL(err, "--timeout must be more than 0");
    if (source && strcmp(source, PROGRAM_JOINED) != 0 &&
        !(trial->program = program_open(source, err)))
        return false;
    signals_catch();
    if (!stand_in_open(&trial->stand_in, &options, err)) return false;
    if (options.command) return stand_in_launch(&trial->stand_in, err);
    log_note("listening on %s for one robot", trial->stand_in.address.text);
    return true;
}

static int run(const cli_args *args) {
    trial_t trial = {0};
    unsigned counts[VERDICTS] = {0};
    json_t *list = cli_has(args, "json") ? json_array() : NULL;
    bool complete = begin(&trial, args) && try_rules(&trial, list, counts);
    trial_clear(&trial);
    if (complete && list) {
        json_write_line(stdout, json_pack("{sbsO}", "conforms", !counts[FAILED], "rules", list));
    } else if (complete) {
        printf("\n%u passed, %u failed, %u not applicable\n", counts[PASSED], counts[FAILED],
               counts[NOT_APPLICABLE]);
    }
    json_decref(list);
    if (complete) return counts[FAILED] ? EXIT_FAILURE : EXIT_SUCCESS;
    return log_failure(&trial.trouble, signals_caught() ? EXIT_FAILURE : EXIT_BAD_INPUT);
}

static const cli_option options[] = {
    {"algorithm", "NAME",
     "What the robot runs, if its Hello has no description: a built-in algorithm, or a .so or .py "
     "file. Default dfs."},
    {"no-keys", NULL, "Make no keys and no invitation."},
    {"listen", "ENDPOINT", "An address on this machine. Default tcp://127.0.0.1:0, any free port."},
    {"save-invitation", "FILE",
     "Write the invitation here, for a robot that you start yourself. Without it, such a robot "
     "needs no keys."},
    {"timeout", "SECONDS", "How long to wait for each message. Default 10."},
    {"json", NULL, "Print the findings as one JSON object."},
    {0},
};

const cli_command conform_command = {
    .name = "disperse conform",
    .operand = "[COMMAND]",
    .summary = "test a robot in any language against the protocol",
    .description =
        "Plays the coordinator for one robot process, takes it through joining, steps, a lossy "
        "bus, "
        "a restart and leaving, and says of each rule whether the robot keeps it.\n"
        "The shell runs COMMAND, several times, with an invitation in " INVITATION_VARIABLE
        " and the address in DISPERSE_CONNECT. Without a COMMAND, it waits for a robot to "
        "connect.\n"
        "The exit status is 0 if no rule failed, 1 if one did, and 2 for bad input.",
    .options = {options},
    .examples = {{"A robot that reads the invitation", "disperse conform 'python3 my_robot.py'"},
                 {"One that has no keys yet",
                  "disperse conform --no-keys './my-robot $DISPERSE_CONNECT'"},
                 {"One that you start in a debugger",
                  "disperse conform --listen tcp://127.0.0.1:7400 --timeout 600"}},
    .run = run,
};
