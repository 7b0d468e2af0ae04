#include "common/keys.h"
#include "common/log.h"
#include "tools/commands/commands.h"

static int run(const cli_args *args) {
    err_t err;
    if (!keys_make(args->operand, &err)) return log_failure(&err, EXIT_BAD_INPUT);
    log_note("made keys in %s; a robot's host needs only coordinator.key and robot.key_secret",
             args->operand);
    return EXIT_SUCCESS;
}

const cli_command keys_command = {
    .name = "disperse keys",
    .operand = "DIR",
    .summary = "make the CURVE keys of a swarm",
    .description =
        "Makes a key pair, ROLE.key and ROLE.key_secret, for each of four roles: "
        "coordinator, robot, observer (may watch) and operator (may watch and inject). It "
        "never overwrites a key.\n"
        "A client needs coordinator.key and its own role's secret. The coordinator needs its "
        "own secret and the other three public keys.",
    .examples = {{"Make keys, for --keys keys", "disperse keys keys"}},
    .run = run,
};
