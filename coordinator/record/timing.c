#include "coordinator/record/timing.h"

/* A century, so that sums of a few times cannot overflow. */
static const uint64_t LATEST_TIME = UINT64_C(1) << 52;

void timing_clear(timing_t *timing) {
    VEC_FREE(&timing->hosts);
    VEC_FREE(&timing->stamps);
    VEC_FREE(&timing->numbered);
    VEC_FREE(&timing->host_of);
    VEC_FREE(&timing->moved);
    *timing = (timing_t){0};
}

void timing_place(timing_t *timing, disperse_id robot, uint32_t host) {
    while (timing->host_of.count <= robot) VEC_PUSH(&timing->host_of, NO_HOST);
    if (timing->host_of.items[robot] != host) VEC_PUSH(&timing->moved, robot);
    timing->host_of.items[robot] = host;
}

Record__Timing *timing_name_hosts(const timing_t *timing, uint32_t first, arena_t *arena) {
    Record__Timing *message = codec_new(arena, &record__timing__descriptor);
    size_t count = message->n_names = timing->hosts.count - first;
    if (!count) return message;
    message->first_named = first;
    message->names = ARENA_ARRAY(arena, char *, count);
    message->invitations = ARENA_ARRAY(arena, char *, count);
    for (size_t i = 0; i < count; i++) {
        host_t *host = &timing->hosts.items[first + i];
        message->names[i] = host->name;
        message->invitations[i] = host->invitation;
        if (*host->invitation) message->n_invitations = count;
    }
    return message;
}

/* Where the turns of the wave that starts at `first` end. */
static size_t end_of_wave(const round_t *round, size_t first) {
    const turn_t *turns = round->turns.items;
    size_t end = first;
    while (end < round->turns.count && turns[end].wave == turns[first].wave) end++;
    return end;
}

Record__Timing *timing_encode(timing_t *timing, const round_t *round, arena_t *arena) {
    size_t count = round->turns.count;
    if (!count) return NULL;
    Record__Timing *message = timing_name_hosts(timing, timing->named, arena);
    timing->named = (uint32_t)timing->hosts.count;
    message->moved = ARENA_ARRAY(arena, uint32_t, 2 * timing->moved.count);
    FOR_EACH (robot, &timing->moved) {
        message->moved[message->n_moved++] = *robot;
        message->moved[message->n_moved++] = timing->host_of.items[*robot];
    }
    timing->moved.count = 0;
    message->asked = ARENA_ARRAY(arena, uint64_t, count);
    message->hosts = ARENA_ARRAY(arena, uint32_t, count);
    message->sent = ARENA_ARRAY(arena, uint64_t, count);
    message->answered = ARENA_ARRAY(arena, uint64_t, count);
    message->n_answered = count;
    const stamp_t *stamps = timing->stamps.items;
    for (size_t first = 0, end; first < count; first = end) {
        end = end_of_wave(round, first);
        uint64_t asked = UINT64_MAX;
        for (size_t i = first; i < end; i++) asked = MIN(asked, stamps[i].sent);
        message->asked[message->n_asked++] = asked;
        for (size_t i = first; i < end; i++) {
            if ((message->hosts[i] = stamps[i].host)) message->n_hosts = count;
            if ((message->sent[i] = stamps[i].sent - asked)) message->n_sent = count;
            message->answered[i] = stamps[i].answered - asked;
        }
    }
    return message;
}

bool timing_decode_names(timing_t *timing, const Record__Timing *message, err_t *err) {
    if (!message || !message->n_names) return true;
    if (message->first_named > timing->numbered.count ||
        message->first_named + message->n_names > MOST_HOSTS + 1)
        return FAIL(err, "its hosts are numbered out of order");
    timing->numbered.count = message->first_named;
    for (size_t i = 0; i < message->n_names; i++) {
        const char *invitation = i < message->n_invitations ? message->invitations[i] : "";
        VEC_PUSH(&timing->numbered, hosts_number(&timing->hosts, message->names[i], invitation));
    }
    return true;
}

static bool read_stamp(const timing_t *timing, const Record__Timing *message, size_t index,
                       uint32_t wave, stamp_t *stamp) {
    uint32_t number = message->n_hosts ? message->hosts[index] : 0;
    uint64_t sent = message->n_sent ? message->sent[index] : 0, answered = message->answered[index];
    if (number >= timing->numbered.count || wave >= message->n_asked) return false;
    uint64_t asked = message->asked[wave];
    *stamp = (stamp_t){timing->numbered.items[number], asked + sent, asked + answered};
    return sent <= answered && MAX(asked, answered) <= LATEST_TIME;
}

static bool read_stamps(timing_t *timing, const Record__Timing *message, const round_t *round) {
    size_t count = round->turns.count;
    if (message->n_answered != count || (message->n_hosts && message->n_hosts != count) ||
        (message->n_sent && message->n_sent != count))
        return false;
    VEC_RESERVE(&timing->stamps, count);
    for (size_t i = 0; i < count; i++)
        if (!read_stamp(timing, message, i, round->turns.items[i].wave, &timing->stamps.items[i]))
            return false;
    timing->stamps.count = count;
    return true;
}

/* A process may be ready for a robot that has not entered. That one shows with its first step. */
static bool read_moves(timing_t *timing, const Record__Timing *message, uint32_t robot_count) {
    for (size_t i = 0; i + 1 < message->n_moved; i += 2) {
        uint32_t robot = message->moved[i], number = message->moved[i + 1];
        if (!robot || number >= timing->numbered.count) return false;
        if (robot <= robot_count) timing_place(timing, robot, timing->numbered.items[number]);
    }
    return true;
}

bool timing_decode(timing_t *timing, const Record__Timing *message, const round_t *round,
                   uint32_t robot_count, err_t *err) {
    timing->stamps.count = timing->moved.count = 0;
    if (!message) return true;
    if (!timing_decode_names(timing, message, err)) return false;
    if (!read_moves(timing, message, robot_count) || !read_stamps(timing, message, round))
        return FAIL(err, "its timing does not fit its steps");
    const stamp_t *stamps = timing->stamps.items;
    for (size_t i = 0; i < round->turns.count; i++) {
        timing_place(timing, round->turns.items[i].robot, stamps[i].host);
        timing->latest = MAX(timing->latest, stamps[i].answered);
        hosts_count_answer(&timing->hosts, &stamps[i]);
    }
    for (size_t first = 0, end; first < round->turns.count; first = end) {
        end = end_of_wave(round, first);
        hosts_count_wait(&timing->hosts, stamps + first, end - first, 0);
    }
    return true;
}
