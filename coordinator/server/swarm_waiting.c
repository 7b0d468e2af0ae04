#include "common/clock.h"
#include "common/log.h"
#include "common/process.h"
#include "common/text.h"
#include "coordinator/server/swarm_private.h"

#include <math.h>

static const double COUNT_NOTE_SECONDS = 0.25;

/* Before the first round nothing is lost by stopping, and no more robots could come in. */
static bool wait_a_moment(swarm_t *swarm, err_t *err) {
    return process_check_files_left(err) &&
           loop_turn(swarm->loop, clock_seconds() + COUNT_NOTE_SECONDS, err);
}

static double end_of_patience(const swarm_t *swarm) {
    return swarm->options.patience > 0 ? clock_seconds() + swarm->options.patience
                                       : (double)INFINITY;
}

static bool give_up(const swarm_t *swarm, const char *count, err_t *err) {
    return FAIL(err, "too few robots came in %g s (--patience): %s", swarm->options.patience,
                count);
}

static uint32_t count_gathered(const swarm_t *swarm) {
    uint32_t come = swarm_count_spares(swarm);
    return come - MIN(come, swarm->options.spares);
}

/* Returns with none if the patience ends first. */
static bool await_quiet(swarm_t *swarm, double quiet, double deadline, err_t *err) {
    size_t seen = 0, noted = 0;
    for (double changed_at = 0; seen || clock_seconds() < deadline;) {
        if (!wait_a_moment(swarm, err)) return false;
        bool is_quiet = clock_seconds() >= changed_at + quiet;
        if (is_quiet) swarm_call_roll(swarm); /* The dead do not count. */
        if (count_gathered(swarm) != seen) {
            seen = count_gathered(swarm);
            changed_at = clock_seconds();
        } else if (seen && is_quiet) {
            break;
        } else if (seen != noted && clock_seconds() >= changed_at + COUNT_NOTE_SECONDS) {
            log_note("%zu robot%s so far", seen, plural(seen));
            noted = seen;
        }
    }
    return true;
}

/* Gives them seats, and waits until each is ready, has gone, or is known to be stuck. */
static bool try_seats(swarm_t *swarm, uint32_t seats, err_t *err) {
    if (!swarm_make_room(swarm, seats, err)) return false;
    swarm_set_seats(swarm, seats);
    swarm_seat_spares(swarm);
    while (swarm->roster.ready_count < seats && roster_has_untried(&swarm->roster))
        if (!wait_a_moment(swarm, err)) return false;
    return true;
}

static bool gather(swarm_t *swarm, double quiet, uint32_t most, uint32_t *count, err_t *err) {
    roster_t *roster = &swarm->roster;
    log_note("waiting for robots; the run starts when none has joined for %g s", quiet);
    double deadline = end_of_patience(swarm) + quiet;
    do {
        if (!await_quiet(swarm, quiet, deadline, err) ||
            !try_seats(swarm, MIN(count_gathered(swarm), most), err))
            return false;
        *count = roster->ready_count;
        if (*count < roster_seat_count(roster)) roster_remove_seats(roster);
        if (*count) return true;
        FOR_EACH (spare, &roster->spares) (*spare)->doubt = DOUBT_NONE; /* Their way may open. */
    } while (clock_seconds() < deadline);
    give_up(swarm, count_gathered(swarm) ? "none got ready" : "none", err);
    return true;
}

bool swarm_gather(swarm_t *swarm, double quiet, uint32_t most, uint32_t *count, err_t *err) {
    swarm->gathering = true;
    bool sound = gather(swarm, quiet, most, count, err);
    swarm->gathering = false;
    return sound;
}

static bool await_own_robots(swarm_t *swarm, err_t *err) {
    const roster_t *roster = &swarm->roster;
    double timeout = swarm->options.timeout, began = clock_seconds();
    for (uint32_t seats; roster->ready_count < (seats = roster_open_count(roster));) {
        if (timeout > 0 && clock_seconds() > MAX(began, swarm->last_ready_at) + MAX(timeout, 30))
            return FAIL(err, "only %u of %u robot processes started", roster->ready_count, seats);
        if (log_progress_due())
            log_progress(roster->ready_count, seats, "started %u of %u robots", roster->ready_count,
                         seats);
        if (!loop_turn(swarm->loop, clock_seconds() + COUNT_NOTE_SECONDS, err)) return false;
    }
    return true;
}

/* Those of an injection that was stopped never come back by themselves. */
static void stop_expecting_returns(swarm_t *swarm) {
    swarm->started = true;
    if (swarm->options.open && swarm->roster.vacant.count)
        log_note("some robots have not come back; disperse-robot or `disperse inject` brings other "
                 "processes for them");
}

static bool await_others_robots(swarm_t *swarm, bool resumed, err_t *err) {
    const roster_t *roster = &swarm->roster;
    uint32_t seats;
    err_t count, noted = {""};
    double back_by = clock_seconds() + SECONDS_TO_RECONNECT;
    for (double noted_at = 0, deadline = end_of_patience(swarm);
         roster->ready_count < (seats = roster_open_count(roster));) {
        double now = clock_seconds();
        swarm_describe_count(swarm, &count);
        if (resumed && swarm->options.lose_gone && roster->ready_count &&
            now >= swarm->last_ready_at + swarm->options.timeout) {
            log_note("going on with %u of %u robots (--lose-gone)", roster->ready_count, seats);
            return true;
        }
        if (now >= deadline) return give_up(swarm, count.text, err);
        if (resumed && !swarm->started && now >= back_by) stop_expecting_returns(swarm);
        if (strcmp(count.text, noted.text) != 0 && now >= noted_at + COUNT_NOTE_SECONDS) {
            log_note("waiting for robots: %s", count.text);
            noted = count;
            noted_at = now;
        }
        if (!wait_a_moment(swarm, err)) return false;
    }
    log_note("all %u robot%s here", seats, seats == 1 ? " is" : "s are");
    return true;
}

bool swarm_fill(swarm_t *swarm, bool resumed, err_t *err) {
    swarm->filling = true;
    swarm->started = swarm->options.own_robots ? await_own_robots(swarm, err)
                                               : await_others_robots(swarm, resumed, err);
    swarm->filling = false;
    return swarm->started;
}

void swarm_await_stragglers(swarm_t *swarm) {
    err_t interruption;
    for (double end = clock_seconds() + SECONDS_TO_RECONNECT; clock_seconds() < end;)
        if (!loop_turn(swarm->loop, end, &interruption)) return;
}
