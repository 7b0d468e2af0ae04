#include "coordinator/server/entrance.h"

#include "common/clock.h"
#include "common/log.h"
#include "common/text.h"

static const double SECONDS_TO_ARRIVE = 5, SECONDS_TO_KEEP_A_TURN = 2;

static uint32_t count_seats(const entrance_t *entrance) {
    return entrance->world->robot_count + (uint32_t)entrance->waiting.count;
}

static bool runs_its_own(const entrance_t *entrance) {
    return !entrance->swarm || entrance->start;
}

/* Those of the plan that have no seat yet. */
static uint32_t count_planned(const entrance_t *entrance) {
    return interventions_count_planned(entrance->interventions) - entrance_has_planned(entrance);
}

static bool check_room(const entrance_t *entrance, uint32_t count, uint32_t kept, err_t *err) {
    uint32_t robots = count_seats(entrance), room = entrance->scenario->graph->node_count - robots;
    if (room && room <= kept)
        return FAIL(err, "the room that is left is for the robots of --intervene");
    room -= MIN(room, kept);
    if (!room)
        return FAIL(err, "the graph is full: it has %u robots on %u nodes%s", robots, robots,
                    entrance->world->lost_count ? ", as the lost keep their IDs and so count" : "");
    return (count && count <= room) ||
           FAIL(err, "the graph has room for %u more robot%s, not %u", room, plural(room), count);
}

bool entrance_check_algorithm(const Wire__Algorithm *algorithm, err_t *err) {
    return algorithm->takes_newcomers ||
           FAIL(err, "%s cannot take new robots once it runs; `disperse algorithms` says which can",
                algorithm->name);
}

bool entrance_check(const entrance_t *entrance, uint32_t count, err_t *err) {
    if (!entrance_check_algorithm(entrance->scenario->algorithm, err)) return false;
    if (entrance->scenario->open) return check_room(entrance, count, count_planned(entrance), err);
    return FAIL(err, "the swarm is closed; start %s",
                runs_its_own(entrance)
                    ? "the run with --open"
                    : "disperse-coordinator with --open, or Compose with DISPERSE_OPEN=yes");
}

/* The roll call leaves out spares that have died. */
static uint32_t count_spares(const entrance_t *entrance) {
    swarm_count_vacancies(entrance->swarm, 0);
    return swarm_count_spares(entrance->swarm);
}

/* Rounds wait for spares and for our own processes, but not for those on the way from elsewhere. */
static bool add_seats(entrance_t *entrance, uint32_t count, const char *invitation, uint64_t ticket,
                      err_t *err) {
    uint32_t missing = count - MIN(count, count_spares(entrance));
    if (!swarm_make_room(entrance->swarm, count_seats(entrance) + count, err) ||
        (missing && entrance->start && !entrance->start(entrance->start_context, missing, err)))
        return false;
    swarm_add_seats(entrance->swarm, count, invitation, ticket);
    if (!ticket && (!missing || entrance->start))
        entrance->expected_by = clock_seconds() + SECONDS_TO_ARRIVE;
    return true;
}

static bool reserve(entrance_t *entrance, newcomer_t newcomer, uint32_t count, uint64_t ticket,
                    err_t *err) {
    if (entrance->swarm && !add_seats(entrance, count, newcomer.invitation, ticket, err))
        return false;
    for (uint32_t i = 0; i < count; i++) VEC_PUSH(&entrance->waiting, newcomer);
    return true;
}

/* The newcomer at `index` goes to an earlier `place`, and so gets an earlier ID. */
static void advance(entrance_t *entrance, uint32_t index, uint32_t place) {
    newcomer_t *waiting = entrance->waiting.items, moved = waiting[index];
    memmove(waiting + place + 1, waiting + place, (index - place) * sizeof moved);
    waiting[place] = moved;
    disperse_id next = entrance->world->robot_count + 1;
    log_note("robot %u has no process, so robot %u goes first, and takes that ID", next + place,
             next + index);
    swarm_advance_seat(entrance->swarm, next + index, next + place);
}

/* The run will wait for it, so it must not stand behind room whose process may never come. */
bool entrance_reserve(entrance_t *entrance, node_t node, err_t *err) {
    uint32_t index = (uint32_t)entrance->waiting.count, place = 0;
    if (!check_room(entrance, 1, 0, err) ||
        !reserve(entrance, (newcomer_t){node, RECORD__INJECTION__ORIGIN__PLAN}, 1, 0, err))
        return false;
    if (runs_its_own(entrance)) return true;
    while (place < index &&
           swarm_is_ready(entrance->swarm, entrance->world->robot_count + 1 + place))
        place++;
    if (place < index) advance(entrance, index, place);
    return true;
}

bool entrance_has_planned(const entrance_t *entrance) {
    FOR_EACH (newcomer, &entrance->waiting)
        if (newcomer->origin == RECORD__INJECTION__ORIGIN__PLAN) return true;
    return false;
}

static bool check_limit(const entrance_t *entrance, const invitee_t *sender, uint32_t count,
                        err_t *err) {
    if (!sender->limit) return true;
    if (!entrance->swarm)
        return FAIL(err, "a run in process keeps no count for an invitation that has a --limit");
    uint32_t allowed = swarm_count_allowed(entrance->swarm, sender);
    return count <= allowed ||
           FAIL(err,
                "the invitation of %s is for at most %u robot%s; it has %u, and asks for %u more",
                sender->name, sender->limit, plural(sender->limit), sender->limit - allowed, count);
}

static bool check_processes(const entrance_t *entrance, const Record__Inject *request, err_t *err) {
    if (runs_its_own(entrance)) return true;
    if (request->hello) return swarm_check_hello(entrance->swarm, request->hello, err);
    return !request->at_once || count_spares(entrance) >= request->count ||
           FAIL(err, "too few spare processes wait; start more with disperse-robot, or use "
                     "`disperse inject`");
}

bool entrance_answer(entrance_t *entrance, const Record__Inject *request, const invitee_t *sender,
                     Record__Reply *reply, err_t *err) {
    uint32_t first = count_seats(entrance) + 1;
    uint64_t ticket = request->hello && !runs_its_own(entrance) ? request->hello->ticket : 0;
    newcomer_t newcomer = {.origin = RECORD__INJECTION__ORIGIN__OPERATOR,
                           .invitation = sender->name,
                           .sender = sender};
    if (!entrance_check(entrance, request->count, err) ||
        !check_limit(entrance, sender, request->count, err) ||
        !graph_find_node(entrance->scenario->graph, request->node, &newcomer.node, err) ||
        !check_processes(entrance, request, err) ||
        !reserve(entrance, newcomer, request->count, ticket, err))
        return false;
    reply->body_case = RECORD__REPLY__BODY_FIRST_ROBOT;
    reply->first_robot = first;
    reply->own_robots = runs_its_own(entrance);
    if (reply->own_robots) return true;
    vacancies_t vacancies = swarm_count_vacancies(entrance->swarm, ticket);
    /* The sender starts a process for each, so none that its limit would keep idle. */
    uint64_t most = (uint64_t)request->count + swarm_count_allowed(entrance->swarm, sender);
    reply->vacant = ticket ? (uint32_t)MIN(vacancies.count, most) : vacancies.count;
    reply->started = vacancies.started;
    return true;
}

bool entrance_withdraw(entrance_t *entrance, disperse_id robot, err_t *err) {
    size_t index = robot - entrance->world->robot_count - 1;
    if (entrance->waiting.items[index].origin == RECORD__INJECTION__ORIGIN__PLAN)
        return FAIL(err, "robot %u is one that --intervene injects, and has not entered yet",
                    robot);
    log_note("the room for robot %u is withdrawn", robot);
    VEC_REMOVE(&entrance->waiting, index);
    if (entrance->swarm) swarm_withdraw_seat(entrance->swarm, robot);
    if (!entrance->waiting.count) entrance->expected_by = 0;
    return true;
}

void entrance_withdraw_uninvited(entrance_t *entrance) {
    err_t ignored;
    for (uint32_t index = (uint32_t)entrance->waiting.count; index-- > 0;) {
        const invitee_t *sender = entrance->waiting.items[index].sender;
        if (sender && !invitee_check(sender, &ignored))
            entrance_withdraw(entrance, entrance->world->robot_count + 1 + index, &ignored);
    }
}

/* For a next robot that has no process. Each that overtakes it joins again, under its new ID. */
static void let_others_overtake(entrance_t *entrance) {
    disperse_id next = entrance->world->robot_count + 1;
    if (entrance_has_planned(entrance)) return;
    for (uint32_t index = 1, place = 0; index < entrance->waiting.count; index++) {
        if (!swarm_is_ready(entrance->swarm, next + index)) continue;
        if (entrance->blocked_since == 0) entrance->blocked_since = clock_seconds();
        if (!place && clock_seconds() < entrance->blocked_since + SECONDS_TO_KEEP_A_TURN) return;
        advance(entrance, index, place++);
    }
    entrance->blocked_since = 0;
}

bool entrance_take(entrance_t *entrance, newcomer_t *newcomer) {
    entrance_withdraw_uninvited(entrance);
    if (!entrance->waiting.count) return false;
    disperse_id next = entrance->world->robot_count + 1;
    if (entrance->swarm && !swarm_is_ready(entrance->swarm, next)) {
        if (!entrance->start) let_others_overtake(entrance);
        return false;
    }
    if (entrance->swarm) swarm_enter_seat(entrance->swarm, next);
    *newcomer = entrance->waiting.items[0];
    VEC_REMOVE(&entrance->waiting, 0);
    entrance->blocked_since = 0;
    if (!entrance->waiting.count) entrance->expected_by = 0;
    return true;
}
