/* `disperse invite`: the address and one role's keys, in one line. */
#include "common/invitation.h"
#include "common/invitee.h"
#include "common/log.h"
#include "common/text.h"
#include "tools/commands/commands.h"

#include <math.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

static const double LONGEST_SECONDS = 100 * 365 * 86400.0;

static bool read_expiry(const char *text, int64_t *expires, err_t *err) {
    static const char units[] = "smhd";
    static const double seconds_in[] = {1, 60, 3600, 86400};
    if (!text) return true;
    char *end;
    double seconds = strtod(text, &end);
    const char *unit = *end && !end[1] ? strchr(units, *end) : NULL;
    seconds *= unit ? seconds_in[unit - units] : 0;
    if (!(seconds > 0 && seconds <= LONGEST_SECONDS))
        return FAIL(err, "--expires takes a time from now, such as 90s, 45m, 2h or 7d; not '%s'",
                    text);
    *expires = time(NULL) + (int64_t)ceil(seconds);
    return true;
}

/* "guest, at most 3 robots, until 2027-01-11 12:00:00 UTC" */
static err_t describe_terms(const invitee_t *invitee) {
    err_t terms;
    err_set(&terms, "%s", role_names[invitee->role]);
    if (invitee->limit)
        err_set(&terms, "%s, at most %u robot%s", terms.text, invitee->limit,
                plural(invitee->limit));
    struct tm utc;
    char date[64];
    if (invitee->expires && gmtime_r(&(time_t){invitee->expires}, &utc) &&
        strftime(date, sizeof date, "%Y-%m-%d %H:%M:%S UTC", &utc))
        err_set(&terms, "%s, until %s", terms.text, date);
    return terms;
}

static bool share_keys(invitation_t *invitation, const cli_args *args, const char *folder,
                       err_t *err) {
    role_t role = invitation->role;
    if (role == ROLE_GUEST || cli_has(args, "limit") || cli_has(args, "expires"))
        return FAIL(err, "--role guest, --limit and --expires are for one person: add --name NAME");
    keys_t keys;
    if (!keys_load(&keys, folder, role, err)) return false;
    if (keys.role != role) /* An observer must not be sent the operator's key instead. */
        return FAIL(err, "%s has no %s.key_secret", folder, role_names[role]);
    memcpy(invitation->secret, keys.secret_key, KEY_BYTES);
    if (role == ROLE_OPERATOR && !keys_load(&keys, folder, ROLE_ROBOT, err)) return false;
    memcpy(invitation->robots_secret, keys.secret_key, KEY_BYTES);
    return true;
}

static bool make_own_key(invitation_t *invitation, const cli_args *args, const char *folder,
                         err_t *err) {
    const char *name = cli_text(args, "name", "");
    invitee_t invitee = {.role = invitation->role};
    uint64_t limit = 0;
    if (!name_check(name, err)) return FAIL_IN(err, "--name");
    if (!cli_unsigned(args, "limit", 1, UINT32_MAX, &limit, err) ||
        !read_expiry(cli_text(args, "expires", NULL), &invitee.expires, err))
        return false;
    if (limit && invitee.role == ROLE_OBSERVER)
        return FAIL(err, "--limit counts robots, and an observer runs none");
    invitee.limit = (uint32_t)limit;
    snprintf(invitee.name, sizeof invitee.name, "%s", name);

    secret_draw(invitation->secret, KEY_BYTES);
    memcpy(invitation->robots_secret, invitation->secret, KEY_BYTES);
    keys_t keys = keys_of_client(invitee.role, invitation->coordinator, invitation->secret);
    invitee.key = key_to_text(keys.public_key[invitee.role]);
    if (!invitee_save(&invitee, folder, err)) return false;
    log_note("invited %s (%s); the coordinator finds that in the keys' folder invited/", name,
             describe_terms(&invitee).text);
    return true;
}

static bool gather(invitation_t *invitation, const cli_args *args, err_t *err) {
    const char *address = cli_text(args, "connect", NULL), *folder = cli_text(args, "keys", NULL);
    if (!address || !folder) return FAIL(err, "give both --connect ENDPOINT and --keys DIR");
    role_find(cli_text(args, "role", "robot"), &invitation->role);
    if (!endpoint_parse(&invitation->endpoint, address, false, err)) return false;
    const char *host = invitation->endpoint.place;
    if (strcmp(host, "0.0.0.0") == 0 || strcmp(host, "[::]") == 0)
        return FAIL(err, "%s is for listening; give the name or address that other hosts reach",
                    host);
    return keys_load_coordinators(invitation->coordinator, folder, err) &&
           (cli_has(args, "name") ? make_own_key : share_keys)(invitation, args, folder, err);
}

/* A shell makes the file of `> invitation` readable by all. */
static void keep_output_private(void) {
    struct stat status;
    if (fstat(STDOUT_FILENO, &status) == 0 && S_ISREG(status.st_mode) && !status.st_size)
        (void)fchmod(STDOUT_FILENO, status.st_mode & S_IRWXU);
}

static bool invite(const cli_args *args, err_t *err) {
    invitation_t invitation = {0};
    if (!gather(&invitation, args, err)) return false;
    char *line = invitation_write(&invitation);
    keep_output_private();
    puts(line);
    free(line);
    return true;
}

static bool list(const char *folder, err_t *err) {
    invitees_t invitees = {0};
    if (!invitees_list(&invitees, folder, err)) return false;
    FOR_EACH (invitee, &invitees) {
        err_t ended;
        const char *state = invitee->revoked ? "revoked" : "expired";
        printf("%-8s %s (%s)\n", invitee_check(invitee, &ended) ? "valid" : state, invitee->name,
               describe_terms(invitee).text);
    }
    if (!invitees.count) log_note("%s lists no invitation; --name makes one", folder);
    VEC_FREE(&invitees);
    return true;
}

static bool manage(const cli_args *args, err_t *err) {
    const char *folder = cli_text(args, "keys", NULL), *name = cli_text(args, "revoke", NULL);
    uint8_t key[KEY_BYTES];
    if (!folder) return FAIL(err, "--keys is missing: give the coordinator's folder of keys");
    if (cli_has(args, "name")) return FAIL(err, "--name makes an invitation; give it on its own");
    if (!keys_load_coordinators(key, folder, err) || (name && !invitees_revoke(folder, name, err)))
        return false;
    if (name) log_note("the invitation of %s is revoked", name);
    return !cli_has(args, "list") || list(folder, err);
}

static int run(const cli_args *args) {
    err_t err;
    bool manages = cli_has(args, "list") || cli_has(args, "revoke");
    return (manages ? manage : invite)(args, &err) ? EXIT_SUCCESS
                                                   : log_failure(&err, EXIT_BAD_INPUT);
}

static const cli_option options[] = {
    {"connect", "ENDPOINT", "The coordinator's address, as the invited host reaches it."},
    {"keys", "DIR", "The swarm's keys, from `disperse keys`."},
    {"role", "ROLE",
     "robot (the default) may run robots, and observer may watch. guest may do both and inject; "
     "operator may steer as well.",
     "robot observer guest operator"},
    {"name", "NAME", "Make a key for this invitation alone, so that it can be revoked."},
    {"limit", "N", "With --name: at most this many robots, run or injected."},
    {"expires", "TIME", "With --name: it ends after this long, such as 45m, 2h or 7d."},
    {"list", NULL, "List the invitations that have a name, instead."},
    {"revoke", "NAME", "End this one for good, instead, whether or not a coordinator runs."},
    {0},
};

const cli_command invite_command = {
    .name = "disperse invite",
    .summary = "print the one line that another host needs to join",
    .description =
        "Prints a line that holds a swarm's address and one role's keys. disperse-robot, watch, "
        "view, hosts, inject and steer take it from " INVITATION_VARIABLE " or --invite FILE, in "
        "place of --connect and --keys. The line is a secret.\n"
        "Without --name it holds the role's shared key, and is good for as long as the keys are. "
        "With --name its terms go into DIR/invited, so DIR must be the coordinator's own folder. "
        "The coordinator need not be running, or be restarted.",
    .options = {options},
    .examples =
        {{"Invite robots", "disperse invite --connect tcp://lab1:7400 --keys keys > invitation"},
         {"And on the other host", "disperse-robot --invite invitation --count 20"},
         {"Let a student inject five robots during a lecture",
          "disperse invite --connect tcp://lab1:7400 --keys keys --name seat12 --role guest "
          "--limit 5 --expires 2h"},
         {"Let a colleague watch",
          "disperse invite --connect tcp://lab1:7400 --keys keys --role observer"}},
    .run = run,
};
