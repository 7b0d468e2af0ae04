/* `disperse invite`: the address and one role's keys, in one line. */
#include "common/invitation.h"
#include "common/log.h"
#include "tools/commands/commands.h"

#include <sys/stat.h>
#include <unistd.h>

static bool gather(invitation_t *invitation, const cli_args *args, err_t *err) {
    const char *address = cli_text(args, "connect", NULL), *folder = cli_text(args, "keys", NULL);
    if (!address || !folder) return FAIL(err, "give both --connect ENDPOINT and --keys DIR");
    role_t role = ROLE_OPERATOR;
    while (role > ROLE_ROBOT && !cli_is(args, "role", role_names[role])) role--;

    keys_t *keys = invitation->keys;
    if (!endpoint_parse(&invitation->endpoint, address, false, err) ||
        !keys_load(&keys[role], folder, role, err))
        return false;
    if (keys[role].role != role) /* An observer must not be sent the operator's key instead. */
        return FAIL(err, "%s has no %s.key_secret", folder, role_names[role]);
    const char *host = invitation->endpoint.place;
    if (strcmp(host, "0.0.0.0") == 0 || strcmp(host, "[::]") == 0)
        return FAIL(err, "%s is for listening; give the name or address that other hosts reach",
                    host);
    return role != ROLE_OPERATOR || keys_load(&keys[ROLE_ROBOT], folder, ROLE_ROBOT, err);
}

/* A shell makes the file of `> invitation` readable by all. */
static void keep_output_private(void) {
    struct stat status;
    if (fstat(STDOUT_FILENO, &status) == 0 && S_ISREG(status.st_mode) && !status.st_size)
        (void)fchmod(STDOUT_FILENO, status.st_mode & S_IRWXU);
}

static int run(const cli_args *args) {
    invitation_t invitation = {0};
    err_t err;
    if (!gather(&invitation, args, &err)) return log_failure(&err, EXIT_BAD_INPUT);
    char *line = invitation_write(&invitation);
    keep_output_private();
    puts(line);
    free(line);
    return EXIT_SUCCESS;
}

static const cli_option options[] = {
    {"connect", "ENDPOINT", "The coordinator's address, as the invited host reaches it."},
    {"keys", "DIR", "The swarm's keys, from `disperse keys`."},
    {"role", "ROLE",
     "robot (the default) may run robots, observer may watch, and operator may do both and inject.",
     "robot observer operator"},
    {0},
};

const cli_command invite_command = {
    .name = "disperse invite",
    .summary = "print the one line that another host needs to join",
    .description =
        "Prints a line that holds a swarm's address and one role's keys. disperse-robot, watch, "
        "view and inject take it from " INVITATION_VARIABLE " or --invite FILE, in place of "
        "--connect and --keys.\n"
        "The line is a secret, and is good for as long as the keys are. The coordinator need not "
        "be running.",
    .options = {options},
    .examples = {{"Invite robots",
                  "disperse invite --connect tcp://lab1:7400 --keys keys > invitation"},
                 {"And on the other host", "disperse-robot --invite invitation --count 20"},
                 {"Let a colleague watch",
                  "disperse invite --connect tcp://lab1:7400 --keys keys --role observer"}},
    .run = run,
};
