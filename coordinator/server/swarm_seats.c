#include "common/clock.h"
#include "common/log.h"
#include "common/process.h"
#include "common/text.h"
#include "coordinator/server/swarm_private.h"

static const double ROLL_CALL_SECONDS = 1;
/* A process that is not ready after this long, while no other has become so, is suspended or cannot
 * reach the bus. A host that is merely busy keeps getting some of its robots ready. */
static const double SECONDS_TO_GET_READY = 5;
/* After this long, spares may take the seats of an injection whose processes have not come. */
static const double SECONDS_TO_BRING_PROCESSES = 20;
/* ZeroMQ tells of a disconnection a moment before its ROUTER refuses the route. */
static const double SECONDS_TO_FORGET_A_ROUTE = 0.2;

bool swarm_make_room(const swarm_t *swarm, uint64_t seats, err_t *err) {
    return process_make_room_for_connections(seats * (swarm->shape.global ? 3 : 1), err);
}

void swarm_seat_spares(swarm_t *swarm) {
    roster_t *roster = &swarm->roster;
    for (member_t *member;
         roster->vacant.count && (member = roster_seat_next(roster, clock_seconds()));)
        swarm_welcome(swarm, member);
}

void swarm_set_seats(swarm_t *swarm, uint32_t count) {
    roster_t *roster = &swarm->roster;
    roster_add_seats(roster, count - MIN(count, roster_seat_count(roster)));
    while (swarm->answers.count < roster->seats.count) VEC_PUSH(&swarm->answers, (answer_t){0});
}

void swarm_seat_world(swarm_t *swarm, const world_t *world, const replay_t *record) {
    if (record) roster_remove_seats(&swarm->roster); /* Those of swarm_gather went to anyone. */
    swarm_set_seats(swarm, world->robot_count);
    double patience = swarm->options.patience; /* Other hosts must have some of it left. */
    double back_by = clock_seconds() + (patience > 0 ? MIN(SECONDS_TO_RECONNECT, patience / 2)
                                                     : SECONDS_TO_RECONNECT);
    for (disperse_id robot = 1; robot <= world->robot_count; robot++) {
        const char *host =
            record && !swarm->options.own_robots ? replay_host_of(record, robot) : NULL;
        if (host) roster_claim_seat(&swarm->roster, robot, (claim_t){0, host, back_by});
        const newcomer_t *newcomer = record ? replay_newcomer(record, robot) : NULL;
        if (newcomer) roster_charge_seat(&swarm->roster, robot, newcomer->invitation);
        if (!world_has(world, robot)) swarm_close_seat(swarm, robot);
    }
    if (record) swarm->earlier_time = record->timing.latest;
    swarm_seat_spares(swarm);
}

void swarm_add_seats(swarm_t *swarm, uint32_t count, const char *invitation, uint64_t ticket) {
    uint32_t first = roster_seat_count(&swarm->roster) + 1;
    claim_t claim = {ticket, .until = clock_seconds() + SECONDS_TO_BRING_PROCESSES};
    swarm_set_seats(swarm, first + count - 1);
    for (disperse_id robot = first; robot < first + count; robot++) {
        swarm->roster.seats.items[robot].is_room = true;
        roster_charge_seat(&swarm->roster, robot, invitation);
        if (ticket) roster_claim_seat(&swarm->roster, robot, claim);
    }
    swarm_seat_spares(swarm);
}

static void welcome_again(swarm_t *swarm, disperse_id first, disperse_id last) {
    for (disperse_id robot = first; robot <= last; robot++)
        if (roster_member(&swarm->roster, robot))
            swarm_welcome(swarm, roster_member(&swarm->roster, robot));
}

void swarm_advance_seat(swarm_t *swarm, disperse_id robot, disperse_id to) {
    roster_move_seat(&swarm->roster, robot, to);
    welcome_again(swarm, to, robot);
}

void swarm_withdraw_seat(swarm_t *swarm, disperse_id robot) {
    roster_t *roster = &swarm->roster;
    member_t *member = roster_member(roster, robot);
    roster_move_seat(roster, robot, roster_seat_count(roster));
    roster_remove_last_seat(roster);
    if (member)
        swarm_ask_to_wait(swarm, member,
                          "the room for this robot is withdrawn, so it waits as a spare");
    welcome_again(swarm, robot, roster_seat_count(roster));
}

void swarm_enter_seat(swarm_t *swarm, disperse_id robot) {
    swarm->roster.seats.items[robot].is_room = false;
}

uint32_t swarm_count_allowed(swarm_t *swarm, const invitee_t *invitee) {
    if (!invitee->limit) return UINT32_MAX;
    return invitee->limit -
           MIN(invitee->limit, roster_quota(&swarm->roster, invitee->name)->robots);
}

void swarm_close_seat(swarm_t *swarm, disperse_id robot) {
    if (robot > roster_seat_count(&swarm->roster)) return; /* A run that was over has none. */
    member_t *member = roster_member(&swarm->roster, robot);
    roster_close_seat(&swarm->roster, robot);
    if (member) swarm_ask_to_wait(swarm, member, "");
}

/* A robot answers a step that it has seen from its cache, and a Welcome empties that. Until its
 * Ready has come, what it sends is of the round that was given up. */
void swarm_restart_round(swarm_t *swarm) {
    welcome_again(swarm, 1, roster_seat_count(&swarm->roster));
}

void swarm_list_gone(swarm_t *swarm, const world_t *world, robots_t *gone) {
    if (!swarm->gave_up_on_gone) return;
    swarm->gave_up_on_gone = false;
    swarm_restart_round(swarm);
    for (disperse_id robot = 1; robot <= world->robot_count; robot++)
        if (world_has(world, robot) && !roster_member(&swarm->roster, robot)) VEC_PUSH(gone, robot);
    /* If none is left, the fault is more likely on our side, and the run can still be resumed. */
    if (gone->count == world->robot_count - world->lost_count) gone->count = 0;
    swarm->timed_out = !gone->count; /* The loss may end the run, with no further wave. */
}

bool swarm_is_ready(const swarm_t *swarm, disperse_id robot) {
    const member_t *member = roster_member(&swarm->roster, robot);
    return member && member->ready;
}

uint32_t swarm_count_spares(const swarm_t *swarm) {
    return roster_count_takers(&swarm->roster);
}

void swarm_call_roll(swarm_t *swarm) {
    swarm->last_roll_call = clock_seconds();
    Wire__Ping ping = WIRE__PING__INIT;
    swarm_tell_everyone(swarm, TO_ROBOT(PING, ping, &ping));
}

void swarm_call_roll_unless_recent(swarm_t *swarm) {
    if (clock_seconds() >= swarm->last_roll_call + ROLL_CALL_SECONDS) swarm_call_roll(swarm);
}

void swarm_find_the_gone(swarm_t *swarm) {
    double ended_at = gate_last_disconnection(swarm->gate);
    if (ended_at > 0 && swarm->last_roll_call < ended_at + SECONDS_TO_FORGET_A_ROUTE)
        swarm_call_roll(swarm);
}

vacancies_t swarm_count_vacancies(swarm_t *swarm, uint64_t ticket) {
    swarm_call_roll(swarm);
    swarm_seat_spares(swarm);
    vacancies_t vacancies = {.started = swarm->started};
    double now = clock_seconds();
    FOR_EACH (robot, &swarm->roster.vacant) {
        const claim_t *claim = &swarm->roster.seats.items[*robot].claim;
        vacancies.count += !claim->ticket || claim->ticket == ticket || now >= claim->until;
    }
    return vacancies;
}

address_t swarm_bus_ports(const swarm_t *swarm) {
    const endpoint_t *endpoint = gate_endpoint(swarm->gate);
    address_t ports = {"its sockets .publish and .listen"};
    if (endpoint->tcp)
        snprintf(ports.text, sizeof ports.text, "ports %u and %u", endpoint->port + CHANNEL_PUBLISH,
                 endpoint->port + CHANNEL_LISTEN);
    return ports;
}

static bool is_stuck(const member_t *member, double now) {
    return member && !member->ready && now >= member->welcomed_at + SECONDS_TO_GET_READY;
}

static err_t why_stuck(const swarm_t *swarm) {
    err_t cause = {"may be suspended"};
    if (swarm->shape.global)
        err_set(&cause, "cannot reach the bus (%s), or %s", swarm_bus_ports(swarm).text,
                cause.text);
    return cause;
}

/* Once for each host, and not again for a process that fails again. */
static void name_stuck_hosts(const swarm_t *swarm, double now) {
    zhashx_t *named = zhashx_new();
    FOR_EACH (seat, &swarm->roster.seats) {
        member_t *member = seat->member;
        if (!is_stuck(member, now) || member->doubt >= DOUBT_FAILED ||
            zhashx_insert(named, member->host_name, member) != 0)
            continue;
        gate_complain(swarm->gate,
                      "robots on %s %s, process %u among them; they do not "
                      "count, and others may take their seats",
                      member->host_name, why_stuck(swarm).text, member->pid);
    }
    FOR_EACH (spare, &swarm->roster.spares)
        if (!(*spare)->doubt && zhashx_lookup(named, (*spare)->host_name))
            (*spare)->doubt = DOUBT_HOST;
    zhashx_destroy(&named);
}

/* Without a spare a process keeps its seat, and goes on probing until its way is open. */
static void replace_the_stuck(swarm_t *swarm, double now) {
    roster_t *roster = &swarm->roster;
    Wire__Ping ping = WIRE__PING__INIT;
    FOR_EACH (seat, &roster->seats) /* The dead are dropped, and not blamed. */
        if (is_stuck(seat->member, now))
            swarm_tell(swarm, seat->member, TO_ROBOT(PING, ping, &ping));
    name_stuck_hosts(swarm, now);
    uint32_t spares = roster_count_takers(roster);
    err_t reason;
    err_set(&reason, "this robot %s, so it waits as a spare", why_stuck(swarm).text);
    FOR_EACH (seat, &roster->seats) {
        member_t *member = seat->member;
        if (!is_stuck(member, now)) continue;
        member->doubt = MAX(member->doubt + 1, DOUBT_FAILED);
        if (!spares) continue;
        spares--;
        roster_unseat(roster, member);
        swarm_ask_to_wait(swarm, member, reason.text);
    }
    roster_rank_spares(roster);
}

bool swarm_tend(void *context, err_t *err) {
    (void)err;
    swarm_t *swarm = context;
    const roster_t *roster = &swarm->roster;
    err_t shortage;
    if (swarm->started && !swarm->out_of_files && !process_check_files_left(&shortage)) {
        swarm->out_of_files = true;
        log_note("%s", shortage.text);
    }
    double now = clock_seconds();
    bool some_join = roster->ready_count + roster->vacant.count < roster_open_count(roster);
    if (some_join && roster->spares.count && now >= swarm->last_ready_at + ROLL_CALL_SECONDS)
        swarm_call_roll_unless_recent(swarm); /* They may have died while joining. */
    if (some_join && !swarm->options.own_robots &&
        now >= swarm->last_ready_at + SECONDS_TO_GET_READY)
        replace_the_stuck(swarm, now);
    if (swarm_is_stalled(swarm)) swarm_hand_over(swarm); /* The round's end may be far off. */
    swarm_dismiss_uninvited(swarm);
    swarm_seat_spares(swarm);
    swarm_note_hand_over(swarm);
    return true;
}
