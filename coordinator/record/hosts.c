#include "coordinator/record/hosts.h"

#include "common/text.h"

static void write_name(char name[MOST_NAME_BYTES + 1], const char *given, const char *suffix) {
    char *inert = text_inert(given);
    size_t length = 0, room = MOST_NAME_BYTES - strlen(suffix);
    while (inert[length] && length + text_character_length(inert + length) <= room)
        length += text_character_length(inert + length);
    snprintf(name, MOST_NAME_BYTES + 1, "%.*s%s", (int)length, inert, suffix);
    free(inert);
}

static bool is_taken(const hosts_t *hosts, const char *name) {
    FOR_EACH (host, hosts)
        if (strcmp(host->name, name) == 0) return true;
    return false;
}

uint32_t hosts_number(hosts_t *hosts, const char *name, const char *invitation) {
    host_t host = {0};
    write_name(host.wanted, *name ? name : "(no name)", "");
    write_name(host.invitation, invitation, "");
    unsigned namesakes = 0;
    for (uint32_t number = 0; number < hosts->count; number++) {
        const host_t *known = &hosts->items[number];
        if (strcmp(known->wanted, host.wanted) != 0) continue;
        if (strcmp(known->invitation, host.invitation) == 0) return number;
        namesakes++;
    }
    do {
        char suffix[16] = "";
        if (namesakes++) snprintf(suffix, sizeof suffix, ".%u", namesakes);
        write_name(host.name, host.wanted, suffix);
    } while (is_taken(hosts, host.name));
    if (hosts->count == MOST_HOSTS) host = (host_t){"(others)"};
    if (hosts->count <= MOST_HOSTS) VEC_PUSH(hosts, host);
    return (uint32_t)hosts->count - 1;
}

void hosts_count_answer(hosts_t *hosts, const stamp_t *stamp) {
    host_t *host = &hosts->items[stamp->host];
    uint64_t time = stamp->answered - stamp->sent;
    host->answers++;
    host->answer_time += time;
    host->slowest_answer = MAX(host->slowest_answer, time);
}

void hosts_count_wait(hosts_t *hosts, const stamp_t *wave, size_t count, uint64_t since) {
    const stamp_t *last = wave;
    for (size_t i = 1; i < count; i++)
        if (wave[i].answered > last->answered) last = &wave[i];
    if (!count || last->host == NO_HOST) return;
    uint64_t alone_from = MAX(since, last->sent);
    for (size_t i = 0; i < count; i++)
        if (wave[i].host != last->host) alone_from = MAX(alone_from, wave[i].answered);
    if (last->answered > alone_from) hosts->items[last->host].waited += last->answered - alone_from;
}

static Record__Host *describe(const host_t *host, arena_t *arena) {
    Record__Host *row = codec_new(arena, &record__host__descriptor);
    row->name = arena_string(arena, host->name);
    row->invitation = arena_string(arena, host->invitation);
    row->messages = host->messages;
    row->bytes = host->bytes;
    row->answers = host->answers;
    row->answer_seconds = (double)host->answer_time / (double)MAX(host->answers, 1) / 1e6;
    row->slowest_answer_seconds = (double)host->slowest_answer / 1e6;
    row->waited_seconds = (double)host->waited / 1e6;
    return row;
}

Record__Roster *hosts_roster(const hosts_t *hosts, const uint32_t *host_of, uint32_t robot_count,
                             arena_t *arena) {
    Record__Roster *roster = codec_new(arena, &record__roster__descriptor);
    Record__Host **rows = roster->hosts = ARENA_ARRAY(arena, Record__Host *, hosts->count);
    FOR_EACH (host, hosts) rows[roster->n_hosts++] = describe(host, arena);
    for (disperse_id robot = 1; robot <= robot_count; robot++)
        if (host_of[robot] != NO_HOST) rows[host_of[robot]]->n_robots++;
    for (size_t i = 0; i < hosts->count; i++) {
        rows[i]->robots = ARENA_ARRAY(arena, uint32_t, rows[i]->n_robots);
        rows[i]->present = rows[i]->n_robots > 0;
        rows[i]->n_robots = 0;
    }
    for (disperse_id robot = 1; robot <= robot_count; robot++) {
        Record__Host *row = host_of[robot] == NO_HOST ? NULL : rows[host_of[robot]];
        if (row) row->robots[row->n_robots++] = robot;
    }
    return roster;
}
