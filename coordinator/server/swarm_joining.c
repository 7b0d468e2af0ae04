#include "common/clock.h"
#include "common/log.h"
#include "common/text.h"
#include "coordinator/server/swarm_private.h"

enum { MOST_SPARES = 1 << 16 };
static const double ROLL_CALL_SECONDS = 1, COUNT_NOTE_SECONDS = 0.25;

static uint32_t version_needed(const swarm_t *swarm) {
    return algorithm_protocol_version(swarm->options.algorithm, swarm->options.builtin);
}

static void welcome(swarm_t *swarm, member_t *member) {
    Wire__Welcome welcome = WIRE__WELCOME__INIT;
    welcome.version = version_needed(swarm);
    welcome.robot = member->robot;
    welcome.algorithm = swarm->options.algorithm->name;
    welcome.bus = swarm->shape.global;
    roster_set_ready(&swarm->roster, member, false);
    swarm_tell(swarm, member, TO_ROBOT(WELCOME, welcome, &welcome));
}

void swarm_seat_spares(swarm_t *swarm) {
    for (member_t *member; (member = roster_seat_next(&swarm->roster));) welcome(swarm, member);
}

void swarm_add_seats(swarm_t *swarm, uint32_t count) {
    roster_add_seats(&swarm->roster, count);
    while (swarm->answers.count < swarm->roster.seats.count)
        VEC_PUSH(&swarm->answers, (answer_t){0});
    swarm_seat_spares(swarm);
}

/* Backwards, as a member that has gone is dropped on the way. */
static void tell_everyone(swarm_t *swarm, const Wire__ToRobot *message) {
    const roster_t *roster = &swarm->roster;
    for (size_t i = roster->spares.count; i-- > 0;)
        swarm_tell(swarm, roster->spares.items[i], message);
    FOR_EACH (member, &roster->seats)
        if (*member) swarm_tell(swarm, *member, message);
}

/* Finds the seats of processes that died in their sleep. It wakes every process, so it is rare; a
 * seat that it misses is found when that robot is next due. */
static void call_roll(swarm_t *swarm) {
    swarm->last_roll_call = clock_seconds();
    Wire__Ping ping = WIRE__PING__INIT;
    tell_everyone(swarm, TO_ROBOT(PING, ping, &ping));
}

static void call_roll_unless_recent(swarm_t *swarm) {
    if (clock_seconds() >= swarm->last_roll_call + ROLL_CALL_SECONDS) call_roll(swarm);
}

static bool check_hello(const swarm_t *swarm, const Wire__Hello *hello, err_t *err) {
    const char *wanted = swarm->options.algorithm->name;
    if (!hello->version || hello->version > PROTOCOL_VERSION)
        return FAIL(err, "the robot speaks protocol version %u, and the coordinator version %d",
                    hello->version, PROTOCOL_VERSION);
    if (!*hello->algorithm && !swarm->options.builtin)
        return FAIL(err,
                    "the swarm runs %s, which is not built in; give the robot its file with "
                    "--algorithm",
                    wanted);
    if (*hello->algorithm && strcmp(hello->algorithm, wanted) != 0)
        return FAIL(err, "the swarm runs %s, and the robot %.64s", wanted, hello->algorithm);
    return true;
}

static Wire__Bye make_bye(int exit_status, const char *reason) {
    Wire__Bye bye = WIRE__BYE__INIT;
    bye.exit_status = (uint32_t)exit_status;
    bye.reason = text_inert(reason);
    return bye;
}

static void refuse(swarm_t *swarm, zframe_t *route, const Wire__Hello *hello, const err_t *reason) {
    gate_complain(swarm->gate, "refused a robot on %.64s: %s", hello->host, reason->text);
    Wire__Bye bye = make_bye(EXIT_BAD_INPUT, reason->text);
    swarm_tell_route(swarm, route, TO_ROBOT(BYE, bye, &bye));
    free(bye.reason);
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

static void ask_to_wait(swarm_t *swarm, member_t *member) {
    Wire__Wait wait = WIRE__WAIT__INIT;
    wait.reason = roster_seat_count(&swarm->roster) && !swarm->options.own_robots
                      ? "the swarm has all its robots, so this one waits as a spare; "
                        "`disperse inject` adds a robot to an open swarm"
                      : "";
    swarm_tell(swarm, member, TO_ROBOT(WAIT, wait, &wait));
}

void swarm_on_hello(swarm_t *swarm, zframe_t *route, const uint8_t *token,
                    const Wire__Hello *hello) {
    roster_t *roster = &swarm->roster;
    err_t reason;
    if (!check_hello(swarm, hello, &reason)) {
        refuse(swarm, route, hello, &reason);
        return;
    }
    if (hello->version < version_needed(swarm)) {
        ask_for_later_version(swarm, route);
        return;
    }
    member_t *member = roster_find(roster, token);
    if (!member) {
        if (!roster->vacant.count) call_roll_unless_recent(swarm);
        if (roster->spares.count >= MOST_SPARES) return;
        member = roster_add(roster, token);
    }
    zframe_destroy(&member->route);
    member->route = zframe_dup(route);
    snprintf(member->whereabouts, sizeof member->whereabouts, "process %u on %.64s", hello->pid,
             hello->host);
    if (member->robot) {
        welcome(swarm, member);
    } else if (roster->vacant.count) {
        swarm_seat_spares(swarm);
    } else {
        ask_to_wait(swarm, member);
    }
}

bool swarm_gather(swarm_t *swarm, double quiet, uint32_t *count, err_t *err) {
    log_note("waiting for robots; the run starts when none has joined for %g s", quiet);
    size_t seen = 0, noted = 0;
    for (double changed_at = 0;;) {
        if (!loop_turn(swarm->loop, clock_seconds() + COUNT_NOTE_SECONDS, err)) return false;
        bool is_quiet = clock_seconds() >= changed_at + quiet;
        if (is_quiet) call_roll(swarm); /* The dead do not count. */
        if (swarm->roster.spares.count != seen) {
            seen = swarm->roster.spares.count;
            changed_at = clock_seconds();
        } else if (seen && is_quiet) {
            *count = (uint32_t)seen;
            return true;
        } else if (seen != noted && clock_seconds() >= changed_at + COUNT_NOTE_SECONDS) {
            log_note("%zu robot%s so far", seen, plural(seen));
            noted = seen;
        }
    }
}

static void note_count(const swarm_t *swarm) {
    const roster_t *roster = &swarm->roster;
    uint32_t seats = roster_seat_count(roster);
    log_note("waiting for robots: have %u of %u, need %u more", roster->ready_count, seats,
             seats - roster->ready_count);
}

bool swarm_fill(swarm_t *swarm, err_t *err) {
    const roster_t *roster = &swarm->roster;
    const swarm_options *options = &swarm->options;
    uint32_t seats = roster_seat_count(roster), noted = UINT32_MAX;
    uint64_t progress = swarm->progress;
    for (double noted_at = 0, moved_at = clock_seconds(); roster->ready_count < seats;) {
        double now = clock_seconds();
        if (swarm->progress != progress) {
            progress = swarm->progress;
            moved_at = now;
        }
        if (options->own_robots) {
            if (options->timeout > 0 && now > moved_at + MAX(options->timeout, 30))
                return FAIL(err, "only %u of %u robot processes started", roster->ready_count,
                            seats);
            if (log_progress_due())
                log_progress(roster->ready_count, seats, "started %u of %u robots",
                             roster->ready_count, seats);
        } else if (roster->ready_count != noted && now >= noted_at + COUNT_NOTE_SECONDS) {
            note_count(swarm);
            noted = roster->ready_count;
            noted_at = now;
        }
        if (roster->spares.count && now > moved_at + ROLL_CALL_SECONDS) {
            call_roll_unless_recent(swarm);
            swarm_seat_spares(swarm);
        }
        if (!loop_turn(swarm->loop, now + COUNT_NOTE_SECONDS, err)) return false;
    }
    if (!options->own_robots) log_note("all %u robot%s here", seats, seats == 1 ? " is" : "s are");
    return true;
}

bool swarm_is_ready(const swarm_t *swarm, disperse_id robot) {
    const member_t *member = swarm->roster.seats.items[robot];
    return member && member->ready;
}

void swarm_dismiss(swarm_t *swarm, int exit_status, const char *reason) {
    Wire__Bye bye = make_bye(exit_status, reason);
    tell_everyone(swarm, TO_ROBOT(BYE, bye, &bye));
    free(bye.reason);
}
