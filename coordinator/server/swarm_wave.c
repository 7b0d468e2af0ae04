#include "common/clock.h"
#include "common/log.h"
#include "common/text.h"
#include "coordinator/server/swarm_private.h"

#include <inttypes.h>

enum { DEATHS_OF_A_CRASH_LOOP = 5 };
/* A broadcast takes this long to reach one more process on a busy host. */
static const double DELIVERY = 0.0002;
/* In seconds in which nothing came. */
static const double FIRST_RETRY = 0.05, SLOWEST_RETRY = 1, STALL = 1, FIRST_NOTE = 2,
                    NOTE_INTERVAL = 10;

static bool awaits(const swarm_t *swarm, disperse_id robot) {
    return swarm->barrier && barrier_awaits(swarm->barrier, robot);
}

/* In microseconds since the run began. */
static uint64_t run_time(const swarm_t *swarm) {
    return (uint64_t)((clock_seconds() - swarm->began_at) * 1e6) + swarm->earlier_time;
}

static stamp_t *stamp_of(const swarm_t *swarm, disperse_id robot) {
    return &swarm->timing.stamps.items[swarm->answers.items[robot].stamp];
}

void swarm_count_wait(swarm_t *swarm) {
    if (!swarm->barrier) return;
    const wave_t *wave = barrier_wave(swarm->barrier);
    uint64_t now = run_time(swarm);
    for (size_t i = 0; wave->unanswered && i < wave->count; i++)
        if (awaits(swarm, wave->robots[i])) stamp_of(swarm, wave->robots[i])->answered = now;
    hosts_count_wait(&swarm->timing.hosts, stamp_of(swarm, wave->robots[0]), wave->count,
                     swarm->waits_counted);
    swarm->waits_counted = now;
}

/* A bundle on the common topic wakes every process, so it is used only when most robots hear. */
static void publish_common_bundle(swarm_t *swarm) {
    const round_t *round = barrier_round(swarm->barrier);
    broadcasts_t to_everyone = round_broadcasts_to(round, 0);
    bool most_hear = 2 * barrier_wave(swarm->barrier)->count > roster_seat_count(&swarm->roster);
    swarm->in_common_bundle = most_hear ? (uint32_t)to_everyone.count : 0;
    if (swarm->in_common_bundle) swarm_publish(swarm, 0, round->number, to_everyone);
}

static void send_step(swarm_t *swarm, disperse_id robot, bool direct) {
    member_t *member = roster_member(&swarm->roster, robot);
    if (!member) return;
    if (!member->ready) { /* It may have died while joining. */
        Wire__Ping ping = WIRE__PING__INIT;
        swarm_tell(swarm, member, TO_ROBOT(PING, ping, &ping));
        return;
    }
    request_t request = *barrier_request(swarm->barrier, robot);
    uint32_t common = direct || !request.wave ? 0 : swarm->in_common_bundle;
    uint32_t own = direct ? 0 : (uint32_t)request.view.heard_count - common;
    if (own)
        swarm_publish(swarm, robot, request.view.round,
                      (broadcasts_t){request.view.heard + common, own});
    Wire__Step *step = encode_step(&swarm->outgoing, &request, &swarm->shape, direct);
    step->to_everyone = common;
    step->to_robot = own;
    if (!swarm_tell(swarm, member, TO_ROBOT(STEP, step, step))) return;
    answer_t *answer = &swarm->answers.items[robot];
    stamp_t *stamp = stamp_of(swarm, robot);
    if (!answer->sent && direct) stamp->sent = run_time(swarm);
    stamp->host = member->host;
    answer->sent = true;
    answer->by_bus |= common || own;
    swarm->bus_replays += direct && request.view.heard_count;
}

void swarm_on_ready(swarm_t *swarm, member_t *member) {
    if (member->ready) return;
    roster_set_ready(&swarm->roster, member, true);
    swarm->last_ready_at = clock_seconds();
    timing_place(&swarm->timing, member->robot, member->host);
    /* It was not on the bus when this round's broadcasts went by. */
    if (awaits(swarm, member->robot)) send_step(swarm, member->robot, true);
}

void swarm_vacate(swarm_t *swarm, const member_t *member, bool died) {
    if (!awaits(swarm, member->robot)) return;
    answer_t *answer = &swarm->answers.items[member->robot];
    if (answer->sent && !died) swarm_count_wait(swarm);
    stamp_of(swarm, member->robot)->host = NO_HOST;
    *answer = (answer_t){.deaths = answer->deaths + (died && answer->sent), .stamp = answer->stamp};
}

/* A robot that answers as soon as the bus is bypassed was not slow: it was waiting for the bus. */
static void mind_the_bus(swarm_t *swarm, disperse_id robot) {
    const answer_t *answer = &swarm->answers.items[robot];
    const member_t *member = roster_member(&swarm->roster, robot);
    if (!answer->by_bus || answer->retries != 1 || answer->speech || swarm->options.own_robots ||
        clock_seconds() < swarm->next_bus_note)
        return;
    swarm->next_bus_note = clock_seconds() + NOTE_INTERVAL;
    log_note("round %" PRIu64 ": the bus (%s) was late or dead for robot %u (process %u on %s), so "
             "its broadcasts went round it; that slows the run, and does not change it",
             barrier_wave(swarm->barrier)->round, swarm_bus_ports(swarm).text, robot, member->pid,
             member->host_name);
}

static bool accept_turn(swarm_t *swarm, disperse_id robot, const turn_t *turn, err_t *err) {
    mind_the_bus(swarm, robot);
    swarm->progress++;
    stamp_t *stamp = stamp_of(swarm, robot);
    stamp->host = roster_member(&swarm->roster, robot)->host;
    stamp->answered = run_time(swarm);
    hosts_count_answer(&swarm->timing.hosts, stamp);
    return barrier_answer(swarm->barrier, robot, turn, err);
}

static bool join_halves(swarm_t *swarm, disperse_id robot, err_t *err) {
    const answer_t *answer = &swarm->answers.items[robot];
    if (!answer->turn || !answer->speech || answer->speech_count != answer->turn->said_count)
        return true;
    answer->turn->said = answer->speech;
    return accept_turn(swarm, robot, answer->turn, err);
}

bool swarm_on_action(swarm_t *swarm, disperse_id robot, const Wire__Action *action, err_t *err) {
    if (!awaits(swarm, robot)) return true;
    const wave_t *wave = barrier_wave(swarm->barrier);
    if (action->round != wave->round || action->wave != wave->number || action->robot != robot)
        return true;
    turn_t turn;
    if (!decode_action(&swarm->incoming, action, &turn, err)) return blame(err, wave->round, robot);
    if (turn.said) {
        swarm->bus_replays += turn.said_count > 0;
        return accept_turn(swarm, robot, &turn, err);
    }
    answer_t *answer = &swarm->answers.items[robot];
    if (answer->turn) return true;
    answer->by_bus = true;
    if (turn.memory)
        turn.memory = arena_copy(&swarm->halves, turn.memory, turn.word_count, sizeof *turn.memory);
    answer->turn = arena_copy(&swarm->halves, &turn, 1, sizeof turn);
    return join_halves(swarm, robot, err);
}

bool swarm_on_speech(swarm_t *swarm, disperse_id robot, const Wire__Speech *speech, err_t *err) {
    if (!awaits(swarm, robot)) return true;
    const wave_t *wave = barrier_wave(swarm->barrier);
    answer_t *answer = &swarm->answers.items[robot];
    if (speech->round != wave->round || wave->number != 0 || answer->speech ||
        speech->n_broadcasts > MAX_BROADCASTS_PER_TURN)
        return true;
    answer->speech_count = (uint32_t)speech->n_broadcasts;
    answer->speech =
        decode_broadcasts(&swarm->halves, speech->broadcasts, speech->n_broadcasts, err);
    return answer->speech ? join_halves(swarm, robot, err) : blame(err, wave->round, robot);
}

bool swarm_is_stalled(const swarm_t *swarm) {
    if (!swarm->barrier) return false;
    const wave_t *wave = barrier_wave(swarm->barrier);
    for (size_t i = 0; swarm->roster.vacant.count && i < wave->count; i++)
        if (awaits(swarm, wave->robots[i]) && !roster_member(&swarm->roster, wave->robots[i]))
            return true;
    return wave->unanswered && clock_seconds() >= swarm->progress_at + STALL;
}

static bool retry(swarm_t *swarm, err_t *err) {
    const wave_t *wave = barrier_wave(swarm->barrier);
    for (size_t i = 0; i < wave->count; i++) {
        disperse_id robot = wave->robots[i];
        if (!awaits(swarm, robot)) continue;
        swarm->answers.items[robot].retries++;
        send_step(swarm, robot, true);
        if (swarm->answers.items[robot].deaths < DEATHS_OF_A_CRASH_LOOP) continue;
        err_set(err, "the algorithm crashed: %d processes in a row died in this step",
                DEATHS_OF_A_CRASH_LOOP);
        return blame(err, wave->round, robot);
    }
    swarm_seat_spares(swarm);
    return true;
}

/* An open swarm's robots come and go with those who inject them, so it waits for any that went.
 * Any swarm waits for one that was handed over. */
static bool waits_for_ever(const swarm_t *swarm) {
    const wave_t *wave = barrier_wave(swarm->barrier);
    for (size_t i = 0; i < wave->count; i++) {
        disperse_id robot = wave->robots[i];
        bool may_be_absent = swarm->options.open || swarm->roster.seats.items[robot].left_by;
        if (awaits(swarm, robot) && (swarm_is_ready(swarm, robot) || !may_be_absent)) return false;
    }
    return !swarm->options.lose_gone;
}

/* A host that is cut off is silent long before its connections are known to be dead. */
static void give_up_on_the_silent(swarm_t *swarm) {
    const wave_t *wave = barrier_wave(swarm->barrier);
    for (size_t i = 0; i < wave->count; i++) {
        member_t *member = roster_member(&swarm->roster, wave->robots[i]);
        if (!member || !awaits(swarm, wave->robots[i])) continue;
        member->doubt = DOUBT_FAILED;
        roster_unseat(&swarm->roster, member);
    }
    roster_rank_spares(&swarm->roster);
    swarm->gave_up_on_gone = true;
}

/* Waits for one more answer. Silence is summed from the waits and not read off the clock, so that a
 * coordinator that was itself suspended does not blame the robots. */
static bool await_progress(swarm_t *swarm, err_t *err) {
    uint64_t progress = swarm->progress;
    double silence = 0, overdue = 0, wait = FIRST_RETRY, next_note = FIRST_NOTE,
           timeout = swarm->options.timeout;
    wait += DELIVERY * roster_seat_count(&swarm->roster);
    swarm->progress_at = clock_seconds();
    for (double retry_at = swarm->progress_at + wait; loop_turn(swarm->loop, retry_at, err);) {
        if (swarm->progress != progress) return true;
        if (clock_seconds() < retry_at) continue;
        if (!retry(swarm, err)) return false;
        double waited = wait;
        silence += waited;
        wait = MIN(2 * wait, SLOWEST_RETRY);
        retry_at = clock_seconds() + wait;

        err_t stall;
        swarm_describe_stall(swarm, silence, &stall);
        bool patient = waits_for_ever(swarm);
        overdue = patient ? 0 : overdue + waited;
        if (timeout > 0 && overdue >= timeout) {
            swarm->timed_out = true;
            if (swarm->options.lose_gone) give_up_on_the_silent(swarm);
            return FAIL(err, "%s; giving up (--timeout)", stall.text);
        }
        if (silence < next_note) continue;
        log_note("%s%s", stall.text,
                 patient && swarm->options.open
                     ? "; an open swarm waits until disperse-robot or `disperse inject` brings "
                       "another process"
                     : "");
        next_note += NOTE_INTERVAL;
    }
    return false;
}

static void open_stamps(swarm_t *swarm, const wave_t *wave) {
    stamps_t *stamps = &swarm->timing.stamps;
    bool is_first = swarm->began_at == 0;
    if (is_first) swarm->began_at = clock_seconds();
    if (wave->number == 0) stamps->count = 0;
    stamp_t asked = {NO_HOST, is_first ? swarm->earlier_time : run_time(swarm)};
    for (size_t i = 0; i < wave->count; i++) {
        swarm->answers.items[wave->robots[i]] = (answer_t){.stamp = (uint32_t)stamps->count};
        VEC_PUSH(stamps, asked);
    }
}

bool swarm_ask(engine_t *engine, barrier_t *barrier, err_t *err) {
    swarm_t *swarm = (swarm_t *)engine;
    const wave_t *wave = barrier_wave(barrier);
    swarm->barrier = barrier;
    swarm->timed_out = false;
    arena_reset(&swarm->halves);
    open_stamps(swarm, wave);
    if (wave->number == 1 || (wave->number && !swarm->in_common_bundle))
        publish_common_bundle(swarm);
    for (size_t i = 0; i < wave->count; i++) send_step(swarm, wave->robots[i], false);
    swarm_seat_spares(swarm);
    bool sound = true;
    while (sound && wave->unanswered) sound = await_progress(swarm, err);
    swarm_count_wait(swarm);
    swarm->barrier = NULL;
    return sound;
}
