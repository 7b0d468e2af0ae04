#include "common/clock.h"
#include "common/log.h"
#include "common/text.h"
#include "coordinator/server/swarm_private.h"

#include <inttypes.h>

enum { ROBOTS_NAMED = 5 };

void swarm_describe_stall(const swarm_t *swarm, double silence, err_t *stall) {
    const wave_t *wave = barrier_wave(swarm->barrier);
    err_set(stall, "round %" PRIu64 " has waited %.0f s for", wave->round, silence);
    size_t named = 0;
    for (size_t i = 0; i < wave->count && named < ROBOTS_NAMED; i++) {
        disperse_id robot = wave->robots[i];
        if (!barrier_awaits(swarm->barrier, robot)) continue;
        const seat_t *seat = &swarm->roster.seats.items[robot];
        err_t state = {"gone"};
        if (seat->left_by) err_set(&state, "%s has left", seat->left_by);
        if (seat->member)
            err_set(&state, "%s: process %u on %s", seat->member->ready ? "slow" : "joining",
                    seat->member->pid, seat->member->host_name);
        err_set(stall, "%s%s robot %u (%s)", stall->text, named++ ? "," : "", robot, state.text);
    }
    if (named < wave->unanswered)
        err_set(stall, "%s and %zu more", stall->text, wave->unanswered - named);
}

void swarm_describe_count(const swarm_t *swarm, err_t *count) {
    uint32_t have = swarm->roster.ready_count, seats = roster_open_count(&swarm->roster);
    err_set(count, "have %u of %u, need %u more", have, seats, seats - have);
}

/* False if each of those seats has a process that is joining. */
static bool describe_hand_over(const swarm_t *swarm, err_t *wait) {
    robots_t robots = {0};
    const char *host = NULL;
    bool several = false;
    for (disperse_id robot = 1; robot <= roster_seat_count(&swarm->roster); robot++) {
        const seat_t *seat = &swarm->roster.seats.items[robot];
        if (!seat->left_by || seat->member) continue;
        VEC_PUSH(&robots, robot);
        several |= host && host != seat->left_by;
        host = seat->left_by;
    }
    size_t count = robots.count;
    if (count) {
        err_set(wait,
                "waiting for a process for robot%s %s, as %s%s left and no spare is free: start "
                "`disperse-robot --count %zu`, or lose %s with `disperse steer`",
                plural(count), robots_phrase(robots.items, count).text, host,
                several ? " and others have" : " has", count, count == 1 ? "it" : "them");
    } else {
        err_set(wait, "waiting for spares to get ready for the robots of a host that has left");
    }
    VEC_FREE(&robots);
    return count > 0;
}

void swarm_note_hand_over(swarm_t *swarm) {
    err_t wait = {""};
    if (!swarm->roster.left_count || !describe_hand_over(swarm, &wait)) wait = (err_t){""};
    if (*wait.text && strcmp(wait.text, swarm->noted_hand_over.text) != 0)
        log_note("%s", wait.text);
    swarm->noted_hand_over = wait;
}

Record__Status__State swarm_describe_wait(const swarm_t *swarm, bool settled, err_t *wait) {
    const roster_t *roster = &swarm->roster;
    if (swarm->gathering) {
        err_set(wait, "waiting for robots: %u so far",
                roster_count_takers(roster) + roster_seat_count(roster) -
                    (uint32_t)roster->vacant.count);
    } else if (swarm->filling) {
        swarm_describe_count(swarm, wait);
        err_wrap(wait, "waiting for robots");
    } else if (roster->left_count && !settled) {
        describe_hand_over(swarm, wait);
    } else if (swarm_is_stalled(swarm)) {
        swarm_describe_stall(swarm, clock_seconds() - swarm->progress_at, wait);
        return RECORD__STATUS__STATE__STALLED;
    } else {
        return RECORD__STATUS__STATE__RUNNING;
    }
    return RECORD__STATUS__STATE__WAITING;
}

Record__Roster *swarm_roster(swarm_t *swarm, arena_t *arena) {
    const roster_t *roster = &swarm->roster;
    swarm_find_the_gone(swarm);
    swarm_count_wait(swarm);
    uint32_t seats = roster_seat_count(roster), *host_of = ARENA_ARRAY(arena, uint32_t, seats + 1);
    for (disperse_id robot = 1; robot <= seats; robot++)
        host_of[robot] =
            roster_member(roster, robot) ? roster_member(roster, robot)->host : NO_HOST;
    Record__Roster *report = hosts_roster(&swarm->timing.hosts, host_of, seats, arena);
    FOR_EACH (seat, &roster->seats)
        if (seat->member) report->hosts[seat->member->host]->leaving |= seat->member->leaving;
    FOR_EACH (spare, &roster->spares) {
        report->hosts[(*spare)->host]->spares++;
        report->hosts[(*spare)->host]->present = true;
    }
    return report;
}
