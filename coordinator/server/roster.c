#include "coordinator/server/roster.h"

#include "common/text.h"

static void destroy_member(void **item) {
    member_t *member = *item;
    zframe_destroy(&member->route);
    free(member);
    *item = NULL;
}

static void destroy_name(void **item) {
    free(*item);
    *item = NULL;
}

void roster_init(roster_t *roster) {
    *roster = (roster_t){.by_token = zhashx_new(), .names = zhashx_new()};
    zhashx_set_destructor(roster->by_token, destroy_member);
    zhashx_set_destructor(roster->names, destroy_name);
    VEC_PUSH(&roster->seats, (seat_t){0});
}

void roster_clear(roster_t *roster) {
    zhashx_destroy(&roster->by_token);
    zhashx_destroy(&roster->names);
    FOR_EACH (quota, &roster->quotas) free(*quota);
    VEC_FREE(&roster->quotas);
    VEC_FREE(&roster->seats);
    VEC_FREE(&roster->spares);
    VEC_FREE(&roster->vacant);
}

const char *roster_keep_name(roster_t *roster, const char *name) {
    if (!zhashx_lookup(roster->names, name)) zhashx_insert(roster->names, name, alloc_string(name));
    return zhashx_lookup(roster->names, name);
}

quota_t *roster_quota(roster_t *roster, const char *invitation) {
    if (!invitation || !*invitation) return NULL;
    quota_t fresh = {roster_keep_name(roster, invitation)};
    FOR_EACH (quota, &roster->quotas)
        if ((*quota)->name == fresh.name) return *quota;
    VEC_PUSH(&roster->quotas, alloc_copy(&fresh, 1, sizeof fresh));
    return roster->quotas.items[roster->quotas.count - 1];
}

static int compare_descending(const void *a, const void *b) {
    return COMPARE(*(const disperse_id *)b, *(const disperse_id *)a);
}

void roster_add_seats(roster_t *roster, uint32_t count) {
    for (uint32_t i = 0; i < count; i++) {
        VEC_PUSH(&roster->seats, (seat_t){0});
        VEC_PUSH(&roster->vacant, roster_seat_count(roster));
    }
    /* Newcomers enter in the order of their IDs, and the round may be waiting for an older one. */
    VEC_SORT(&roster->vacant, compare_descending);
}

void roster_claim_seat(roster_t *roster, disperse_id robot, claim_t claim) {
    if (claim.host_name) claim.host_name = roster_keep_name(roster, claim.host_name);
    roster->seats.items[robot].claim = claim;
    roster->claims_until = MAX(roster->claims_until, claim.until);
}

/* Adds a seat to the quotas that it counts against, or with -1 takes it off them. */
static void count_seat(const seat_t *seat, int change) {
    quota_t *runs_it = seat->member ? seat->member->quota : NULL;
    if (seat->injected_by) seat->injected_by->robots += (uint32_t)change;
    if (runs_it && runs_it != seat->injected_by) runs_it->robots += (uint32_t)change;
}

static void change_seat(seat_t *seat, member_t *member, quota_t *injected_by) {
    count_seat(seat, -1);
    seat->member = member;
    seat->injected_by = injected_by;
    count_seat(seat, +1);
}

void roster_charge_seat(roster_t *roster, disperse_id robot, const char *invitation) {
    seat_t *seat = &roster->seats.items[robot];
    change_seat(seat, seat->member, roster_quota(roster, invitation));
}

member_t *roster_find(const roster_t *roster, const uint8_t *token) {
    char key[2 * TOKEN_BYTES + 1];
    text_write_hex(key, token, TOKEN_BYTES);
    return zhashx_lookup(roster->by_token, key);
}

member_t *roster_add(roster_t *roster, const uint8_t *token, const invitee_t *invitee) {
    member_t *member = NEW(member_t);
    *member = (member_t){.invitee = invitee, .quota = roster_quota(roster, invitee->name)};
    text_write_hex(member->token, token, TOKEN_BYTES);
    zhashx_insert(roster->by_token, member->token, member);
    VEC_PUSH(&roster->spares, member);
    return member;
}

void roster_unseat(roster_t *roster, member_t *member) {
    seat_t *seat = &roster->seats.items[member->robot];
    roster_set_ready(roster, member, false);
    change_seat(seat, NULL, seat->injected_by);
    VEC_PUSH(&roster->vacant, member->robot);
    member->robot = 0;
    VEC_PUSH(&roster->spares, member);
}

void roster_mark_left(roster_t *roster, disperse_id robot, const char *host_name) {
    seat_t *seat = &roster->seats.items[robot];
    roster->left_count += (uint32_t)(host_name != NULL) - (uint32_t)(seat->left_by != NULL);
    seat->left_by = host_name;
}

void roster_close_seat(roster_t *roster, disperse_id robot) {
    if (roster_member(roster, robot)) roster_unseat(roster, roster_member(roster, robot));
    roster_charge_seat(roster, robot, NULL);
    roster_mark_left(roster, robot, NULL);
    size_t index = roster->vacant.count - 1;
    while (roster->vacant.items[index] != robot) index--;
    VEC_REMOVE(&roster->vacant, index);
    roster->closed_count++;
}

void roster_drop(roster_t *roster, member_t *member) {
    if (member->robot) roster_unseat(roster, member);
    size_t index = roster->spares.count - 1;
    while (roster->spares.items[index] != member) index--;
    VEC_REMOVE(&roster->spares, index);
    zhashx_delete(roster->by_token, member->token);
}

static int compare_doubts(const void *a, const void *b) {
    return COMPARE((*(member_t *const *)b)->doubt, (*(member_t *const *)a)->doubt);
}

void roster_rank_spares(roster_t *roster) {
    VEC_SORT(&roster->spares, compare_doubts);
}

void roster_move_seat(roster_t *roster, disperse_id from, disperse_id to) {
    seat_t *seats = roster->seats.items, moved = seats[from];
    for (disperse_id robot = from; robot < to; robot++) seats[robot] = seats[robot + 1];
    for (disperse_id robot = from; robot > to; robot--) seats[robot] = seats[robot - 1];
    seats[to] = moved;

    disperse_id first = MIN(from, to), last = MAX(from, to);
    for (size_t i = roster->vacant.count; i-- > 0;)
        if (first <= roster->vacant.items[i] && roster->vacant.items[i] <= last)
            VEC_REMOVE(&roster->vacant, i);
    for (disperse_id robot = first; robot <= last; robot++) {
        if (seats[robot].member) {
            seats[robot].member->robot = robot;
        } else {
            VEC_PUSH(&roster->vacant, robot);
        }
    }
    VEC_SORT(&roster->vacant, compare_descending);
}

void roster_remove_last_seat(roster_t *roster) {
    roster_close_seat(roster, roster_seat_count(roster));
    roster->closed_count--;
    roster->seats.count--;
}

void roster_remove_seats(roster_t *roster) {
    FOR_EACH (seat, &roster->seats)
        if (seat->member) roster_unseat(roster, seat->member);
    roster->seats.count = 1;
    roster->vacant.count = 0;
    roster_rank_spares(roster);
}

bool member_has_room(const member_t *member) {
    return !member->invitee->limit || member->quota->robots < member->invitee->limit;
}

uint32_t roster_count_takers(const roster_t *roster) {
    uint32_t count = 0;
    FOR_EACH (quota, &roster->quotas) (*quota)->promised = (*quota)->robots;
    FOR_EACH (spare, &roster->spares) {
        uint32_t limit = (*spare)->invitee->limit;
        count += !limit || (*spare)->quota->promised++ < limit;
    }
    return count;
}

bool roster_has_untried(const roster_t *roster) {
    FOR_EACH (spare, &roster->spares)
        if ((*spare)->doubt < DOUBT_FAILED && member_has_room(*spare)) return true;
    FOR_EACH (seat, &roster->seats) {
        const member_t *member = seat->member;
        if (member && !member->ready && member->doubt < DOUBT_FAILED) return true;
    }
    return false;
}

static bool has_claim(const member_t *spare, const claim_t *claim) {
    return claim->ticket ? claim->ticket == spare->ticket : claim->host_name == spare->host_name;
}

/* 1 + the index among the vacant seats of the one for this spare, or 0. */
static size_t choose_seat(const roster_t *roster, const member_t *spare, double now) {
    bool has_room = member_has_room(spare);
    size_t unclaimed = 0;
    for (size_t place = roster->vacant.count; place > 0; place--) {
        const seat_t *seat = &roster->seats.items[roster->vacant.items[place - 1]];
        if (!has_room && seat->injected_by != spare->quota) continue;
        if (now >= roster->claims_until) return place;
        if (now >= seat->claim.until) {
            unclaimed = MAX(unclaimed, place);
        } else if (has_claim(spare, &seat->claim)) {
            return place;
        }
    }
    return unclaimed;
}

static bool are_alike(const member_t *a, const member_t *b) {
    return a->ticket == b->ticket && a->host_name == b->host_name && a->invitee == b->invitee;
}

member_t *roster_seat_next(roster_t *roster, double now) {
    const member_t *passed_over = NULL;
    for (size_t index = roster->spares.count; roster->vacant.count && index-- > 0;) {
        member_t *spare = roster->spares.items[index];
        if (spare->leaving) continue;
        size_t place =
            passed_over && are_alike(spare, passed_over) ? 0 : choose_seat(roster, spare, now);
        passed_over = spare;
        if (!place) continue;
        spare->robot = roster->vacant.items[place - 1];
        VEC_REMOVE(&roster->vacant, place - 1);
        VEC_REMOVE(&roster->spares, index);
        seat_t *seat = &roster->seats.items[spare->robot];
        seat->claim = (claim_t){0};
        change_seat(seat, spare, seat->injected_by);
        return spare;
    }
    return NULL;
}

void roster_set_ready(roster_t *roster, member_t *member, bool ready) {
    roster->ready_count += (uint32_t)ready - (uint32_t)member->ready;
    member->ready = ready;
    if (!ready) return;
    member->doubt = DOUBT_NONE;
    roster_mark_left(roster, member->robot, NULL);
}
