#include "common/clock.h"
#include "common/log.h"
#include "common/text.h"
#include "coordinator/server/swarm_private.h"

enum { MOST_SPARES = 1 << 16 };

static uint32_t version_needed(const swarm_t *swarm) {
    return algorithm_protocol_version(swarm->options.algorithm, swarm->options.builtin);
}

void swarm_welcome(swarm_t *swarm, member_t *member) {
    Wire__Welcome welcome = WIRE__WELCOME__INIT;
    welcome.version = version_needed(swarm);
    welcome.robot = member->robot;
    welcome.algorithm = swarm->options.algorithm->name;
    welcome.edition = MIN(member->edition, BUILTIN_EDITION);
    welcome.bus = swarm->shape.global;
    roster_set_ready(&swarm->roster, member, false);
    member->welcomed_at = clock_seconds();
    swarm_tell(swarm, member, TO_ROBOT(WELCOME, welcome, &welcome));
}

/* Robots of the first release send no hash, and twins in C and Python may share a swarm. */
static bool can_compare(const char *hash, const char *other) {
    return *hash && *other && !text_after(hash, "py:") == !text_after(other, "py:");
}

static void mind_unchecked_copy(swarm_t *swarm, const Wire__Hello *hello) {
    const Wire__Algorithm *algorithm = swarm->options.algorithm;
    if (!*algorithm->hash || swarm->has_unchecked || can_compare(hello->hash, algorithm->hash))
        return;
    swarm->has_unchecked = true;
    log_note("a robot on %.64s is of an earlier release or in another language, so its copy of %s "
             "is taken on trust",
             hello->host, algorithm->name);
}

static bool would_misread_shortcuts(const swarm_t *swarm, const Wire__Hello *hello) {
    return hello->edition < BUILTIN_EDITION && algorithm_has_shortcuts(swarm->options.algorithm);
}

void swarm_decide_on_shortcuts(swarm_t *swarm, world_t *world) {
    if (swarm->has_earlier_edition && world_allows_shortcuts(world)) {
        log_note("a robot is of an earlier release, so %s takes more steps for the same run",
                 swarm->options.algorithm->name);
        world_forgo_shortcuts(world);
    }
    swarm->options.took_shortcuts = world_allows_shortcuts(world);
}

bool swarm_check_hello(const swarm_t *swarm, const Wire__Hello *hello, err_t *err) {
    if (!hello->version || hello->version > PROTOCOL_VERSION)
        return FAIL(err, "the robot speaks protocol version %u, and the coordinator version %d",
                    hello->version, PROTOCOL_VERSION);
    if (swarm->options.check_description &&
        !swarm->options.check_description(swarm->options.context, hello, err))
        return false;
    const char *wanted = swarm->options.algorithm->name;
    if (!*hello->algorithm && !swarm->options.builtin)
        return FAIL(err,
                    "the swarm runs %s, which is not built in; give the robot its file with "
                    "--algorithm",
                    wanted);
    if (*hello->algorithm && strcmp(hello->algorithm, wanted) != 0)
        return FAIL(err, "the swarm runs %s, and the robot %.64s", wanted, hello->algorithm);
    if (*hello->hash && swarm->options.builtin && !swarm->options.any_copy)
        return FAIL(err, "the swarm runs the built-in %s, and the robot a file with that name",
                    wanted);
    if (swarm->options.took_shortcuts && would_misread_shortcuts(swarm, hello))
        return FAIL(err,
                    "the robot is of an earlier release, whose %s can take part in a run only "
                    "if such a robot is there from its start",
                    wanted);
    const char *hash = swarm->options.algorithm->hash;
    if (can_compare(hello->hash, hash) && strcmp(hello->hash, hash) != 0 &&
        !swarm->options.any_copy)
        return FAIL(err,
                    "the robot's copy of %s differs from the coordinator's (hash %.8s, not %.8s); "
                    "give both the same file, or the coordinator --any-copy",
                    wanted, hello->hash, hash);
    return true;
}

static Wire__Bye make_bye(int exit_status, const char *reason) {
    Wire__Bye bye = WIRE__BYE__INIT;
    bye.exit_status = (uint32_t)exit_status;
    bye.reason = text_inert(reason);
    return bye;
}

void swarm_say_bye(swarm_t *swarm, zframe_t *route, int exit_status, const char *reason,
                   bool for_good) {
    Wire__Bye bye = make_bye(exit_status, reason);
    bye.for_good = for_good;
    swarm_tell_route(swarm, route, TO_ROBOT(BYE, bye, &bye));
    free(bye.reason);
}

static const char *name_of_host(const Wire__Hello *hello, const invitee_t *sender) {
    if (*hello->name) return hello->name;
    return *sender->name ? sender->name : hello->host;
}

/* A robot that speaks the version comes back at once, so this is no cause for a complaint. */
static void ask_for_later_version(swarm_t *swarm, zframe_t *route) {
    err_t reason;
    err_set(&reason,
            "the swarm runs %s, which needs protocol version %u; this robot is of an "
            "earlier release of Disperse",
            swarm->options.algorithm->name, version_needed(swarm));
    Wire__Bye bye = make_bye(EXIT_BAD_INPUT, reason.text);
    bye.version = version_needed(swarm);
    swarm_tell_route(swarm, route, TO_ROBOT(BYE, bye, &bye));
    free(bye.reason);
}

void swarm_ask_to_wait(swarm_t *swarm, member_t *member, const char *reason) {
    Wire__Wait wait = WIRE__WAIT__INIT;
    wait.reason = (char *)reason;
    swarm_tell(swarm, member, TO_ROBOT(WAIT, wait, &wait));
}

static void explain_wait(swarm_t *swarm, member_t *spare) {
    const roster_t *roster = &swarm->roster;
    err_t reason = {""};
    if (!member_has_room(spare)) {
        err_set(&reason, "the invitation of %s is for at most %u robot%s, so this one waits",
                spare->invitee->name, spare->invitee->limit, plural(spare->invitee->limit));
    } else if (roster_seat_count(roster) && !roster->vacant.count && !swarm->options.own_robots) {
        err_set(&reason, "the swarm has all its robots, so this one waits as a spare; "
                         "`disperse inject` adds a robot to an open swarm");
    }
    swarm_ask_to_wait(swarm, spare, reason.text);
}

/* NULL if there are too many. */
static member_t *enrol(swarm_t *swarm, const uint8_t *token, const Wire__Hello *hello,
                       const invitee_t *sender) {
    roster_t *roster = &swarm->roster;
    if (!roster->vacant.count) swarm_call_roll_unless_recent(swarm);
    if (roster->spares.count >= MOST_SPARES) return NULL;
    member_t *member = roster_add(roster, token, sender);
    member->host = hosts_number(&swarm->timing.hosts, name_of_host(hello, sender), sender->name);
    member->host_name = roster_keep_name(roster, swarm->timing.hosts.items[member->host].name);
    member->pid = hello->pid;
    member->edition = hello->edition;
    member->ticket = hello->ticket;
    return member;
}

void swarm_on_hello(swarm_t *swarm, zframe_t *route, const uint8_t *token, const Wire__Hello *hello,
                    const invitee_t *sender) {
    err_t reason;
    bool invited = invitee_check(sender, &reason);
    if (!invited || !swarm_check_hello(swarm, hello, &reason)) {
        gate_complain(swarm->gate, "refused a robot on %.64s: %s", name_of_host(hello, sender),
                      reason.text);
        swarm_say_bye(swarm, route, EXIT_BAD_INPUT, reason.text, !invited);
        return;
    }
    swarm->shape = decode_shape(swarm->options.algorithm); /* This Hello may have described it. */
    if (hello->version < version_needed(swarm)) {
        ask_for_later_version(swarm, route);
        return;
    }
    mind_unchecked_copy(swarm, hello);
    swarm->has_earlier_edition |= would_misread_shortcuts(swarm, hello);
    member_t *member = roster_find(&swarm->roster, token);
    if (!member && !(member = enrol(swarm, token, hello, sender))) return;
    zframe_destroy(&member->route);
    member->route = zframe_dup(route);
    if (member->robot) {
        swarm_welcome(swarm, member);
        return;
    }
    swarm_seat_spares(swarm);
    member = roster_find(&swarm->roster, token); /* It may have been found gone. */
    if (member && !member->robot) explain_wait(swarm, member);
}

void swarm_dismiss(swarm_t *swarm, int exit_status, const char *reason) {
    /* That reason names other hosts, of which robots are told nothing. */
    if (swarm->timed_out) reason = "a round has stalled; the coordinator is giving up (--timeout)";
    Wire__Bye bye = make_bye(exit_status, reason);
    swarm_tell_everyone(swarm, TO_ROBOT(BYE, bye, &bye));
    free(bye.reason);
}
