#include "coordinator/server/roster.h"

static void destroy_member(void **item) {
    member_t *member = *item;
    zframe_destroy(&member->route);
    free(member);
    *item = NULL;
}

void roster_init(roster_t *roster) {
    *roster = (roster_t){.by_token = zhashx_new()};
    zhashx_set_destructor(roster->by_token, destroy_member);
    VEC_PUSH(&roster->seats, NULL);
}

void roster_clear(roster_t *roster) {
    zhashx_destroy(&roster->by_token);
    VEC_FREE(&roster->seats);
    VEC_FREE(&roster->spares);
    VEC_FREE(&roster->vacant);
}

static int compare_descending(const void *a, const void *b) {
    return COMPARE(*(const disperse_id *)b, *(const disperse_id *)a);
}

void roster_add_seats(roster_t *roster, uint32_t count) {
    for (uint32_t i = 0; i < count; i++) {
        VEC_PUSH(&roster->seats, NULL);
        VEC_PUSH(&roster->vacant, roster_seat_count(roster));
    }
    /* Newcomers enter in the order of their IDs, and the round may be waiting for an older one. */
    VEC_SORT(&roster->vacant, compare_descending);
}

static void write_hex(char text[2 * TOKEN_BYTES + 1], const uint8_t *token) {
    for (size_t i = 0; i < TOKEN_BYTES; i++) {
        *text++ = "0123456789abcdef"[token[i] >> 4];
        *text++ = "0123456789abcdef"[token[i] & 15];
    }
    *text = '\0';
}

member_t *roster_find(const roster_t *roster, const uint8_t *token) {
    char key[2 * TOKEN_BYTES + 1];
    write_hex(key, token);
    return zhashx_lookup(roster->by_token, key);
}

member_t *roster_add(roster_t *roster, const uint8_t *token) {
    member_t *member = NEW(member_t);
    write_hex(member->token, token);
    zhashx_insert(roster->by_token, member->token, member);
    VEC_PUSH(&roster->spares, member);
    return member;
}

void roster_unseat(roster_t *roster, member_t *member) {
    roster_set_ready(roster, member, false);
    roster->seats.items[member->robot] = NULL;
    VEC_PUSH(&roster->vacant, member->robot);
    member->robot = 0;
    VEC_PUSH(&roster->spares, member);
}

void roster_close_seat(roster_t *roster, disperse_id robot) {
    if (roster->seats.items[robot]) roster_unseat(roster, roster->seats.items[robot]);
    disperse_id *vacant = roster->vacant.items;
    size_t index = --roster->vacant.count;
    while (vacant[index] != robot) index--;
    memmove(vacant + index, vacant + index + 1, (roster->vacant.count - index) * sizeof robot);
    roster->closed_count++;
}

void roster_drop(roster_t *roster, member_t *member) {
    if (member->robot) roster_unseat(roster, member);
    member_t **spares = roster->spares.items;
    size_t index = --roster->spares.count;
    while (spares[index] != member) index--;
    memmove(spares + index, spares + index + 1,
            (roster->spares.count - index) * sizeof(member_t *));
    zhashx_delete(roster->by_token, member->token);
}

static int compare_doubts(const void *a, const void *b) {
    return COMPARE((*(member_t *const *)b)->doubt, (*(member_t *const *)a)->doubt);
}

void roster_rank_spares(roster_t *roster) {
    VEC_SORT(&roster->spares, compare_doubts);
}

void roster_remove_seats(roster_t *roster) {
    FOR_EACH (member, &roster->seats)
        if (*member) roster_unseat(roster, *member);
    roster->seats.count = 1;
    roster->vacant.count = 0;
    roster_rank_spares(roster);
}

bool roster_has_untried(const roster_t *roster) {
    FOR_EACH (member, &roster->spares)
        if ((*member)->doubt < DOUBT_FAILED) return true;
    FOR_EACH (member, &roster->seats)
        if (*member && !(*member)->ready && (*member)->doubt < DOUBT_FAILED) return true;
    return false;
}

member_t *roster_seat_next(roster_t *roster) {
    if (!roster->vacant.count || !roster->spares.count) return NULL;
    member_t *member = roster->spares.items[--roster->spares.count];
    member->robot = roster->vacant.items[--roster->vacant.count];
    return roster->seats.items[member->robot] = member;
}

void roster_set_ready(roster_t *roster, member_t *member, bool ready) {
    roster->ready_count += (uint32_t)ready - (uint32_t)member->ready;
    member->ready = ready;
    if (ready) member->doubt = DOUBT_NONE;
}
