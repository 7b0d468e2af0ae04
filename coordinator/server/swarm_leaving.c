#include "common/log.h"
#include "common/text.h"
#include "coordinator/server/swarm_private.h"

typedef VEC(member_t *) members_t;

/* A list that holds while members are dropped from the roster. */
static members_t list_members(const roster_t *roster) {
    members_t members = {0};
    FOR_EACH (seat, &roster->seats)
        if (seat->member) VEC_PUSH(&members, seat->member);
    VEC_APPEND(&members, roster->spares.items, roster->spares.count);
    return members;
}

/* Under --lose-gone the run does not wait for a process, however the last one went. */
static void let_go(swarm_t *swarm, member_t *member, int exit_status, const char *reason) {
    swarm_say_bye(swarm, member->route, exit_status, reason, true);
    bool in_play = member->robot && !swarm->roster.seats.items[member->robot].is_room;
    if (in_play && swarm->started && !swarm->options.lose_gone)
        roster_mark_left(&swarm->roster, member->robot, member->host_name);
    swarm_vacate(swarm, member, false);
    roster_drop(&swarm->roster, member);
}

void swarm_on_leave(swarm_t *swarm, member_t *member) {
    if (member->robot) {
        member->leaving = swarm->has_leavers = true;
        if (!swarm->barrier) swarm_hand_over(swarm);
    } else {
        let_go(swarm, member, EXIT_SUCCESS, "");
    }
}

bool swarm_drain(swarm_t *swarm, const char *name, err_t *err) {
    if (swarm->options.own_robots)
        return FAIL(err, "`disperse run` starts its own robots; hosts join a disperse-coordinator");
    suggestion_t suggestion = {.typed = name};
    bool known = false;
    FOR_EACH (host, &swarm->timing.hosts) {
        known |= strcmp(host->name, name) == 0;
        suggestion_offer(&suggestion, host->name);
    }
    if (!known && suggestion.best)
        return FAIL(err, "no host is named '%.80s'; did you mean %s?", name, suggestion.best);
    if (!known) return FAIL(err, "no host is named '%.80s'; `disperse hosts` lists them", name);

    members_t members = list_members(&swarm->roster);
    bool present = false;
    FOR_EACH (member, &members)
        if (strcmp((*member)->host_name, name) == 0)
            present = (*member)->leaving = (*member)->drained = swarm->has_leavers = true;
    VEC_FREE(&members);
    if (!present) return FAIL(err, "%s has gone already", name);
    log_note("draining %s, for an operator", name);
    if (!swarm->barrier) swarm_hand_over(swarm);
    return true;
}

void swarm_hand_over(swarm_t *swarm) {
    if (!swarm->has_leavers) return;
    swarm->has_leavers = false;
    members_t members = list_members(&swarm->roster);
    FOR_EACH (member, &members)
        if ((*member)->leaving)
            let_go(swarm, *member, EXIT_SUCCESS,
                   (*member)->drained ? "an operator has drained this host" : "");
    VEC_FREE(&members);
    swarm_seat_spares(swarm);
}

bool swarm_has_leavers(const swarm_t *swarm) {
    return swarm->has_leavers;
}

bool swarm_awaits_successors(const swarm_t *swarm) {
    return swarm->roster.left_count > 0;
}

void swarm_dismiss_uninvited(swarm_t *swarm) {
    if (!swarm->roster.quotas.count) return;
    members_t members = list_members(&swarm->roster);
    const invitee_t *noted = NULL;
    FOR_EACH (member, &members) {
        err_t reason;
        if (invitee_check((*member)->invitee, &reason)) continue;
        if (noted != (*member)->invitee)
            log_note("%s, so its processes on %s are sent away", reason.text, (*member)->host_name);
        noted = (*member)->invitee;
        let_go(swarm, *member, EXIT_BAD_INPUT, reason.text);
    }
    VEC_FREE(&members);
    swarm_seat_spares(swarm);
}
