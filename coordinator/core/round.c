#include "coordinator/core/round.h"

#include <inttypes.h>

enum { SMALL_ROOM = 1 << 12 };

/* A few rounds step every robot. Their room is given back once as many turns have been played
 * without it, so taking it again costs little for each turn. */
static void trim_turns(round_t *round) {
    size_t used = round->turns.count, room = round->turns.capacity;
    round->turns_since_full = used < room / 4 ? round->turns_since_full + used : 0;
    if (room > SMALL_ROOM && round->turns_since_full > room) VEC_FREE(&round->turns);
}

void round_reset(round_t *round, uint64_t number) {
    trim_turns(round);
    round->number = number;
    round->turns.count = round->broadcasts.count = round->topics.count = 0;
    arena_reset(&round->arena);
}

void round_clear(round_t *round) {
    VEC_FREE(&round->turns);
    VEC_FREE(&round->broadcasts);
    VEC_FREE(&round->topics);
    arena_clear(&round->arena);
}

/* One sender's broadcasts lie in one array, so their addresses give the order said. */
static int compare_broadcasts(const void *left, const void *right) {
    const disperse_broadcast *a = *(const disperse_broadcast *const *)left;
    const disperse_broadcast *b = *(const disperse_broadcast *const *)right;
    if (a->to != b->to) return COMPARE(a->to, b->to);
    return a->sender != b->sender ? COMPARE(a->sender, b->sender) : COMPARE(a, b);
}

static int compare_words(const void *a, const void *b) {
    return COMPARE(*(const disperse_word *)a, *(const disperse_word *)b);
}

static void gather_topics(round_t *round) {
    FOR_EACH (broadcast, &round->broadcasts) {
        if (broadcast->to) break;
        const disperse_word *topics = broadcast->topics;
        if (topics[0] || !topics[1]) VEC_PUSH(&round->topics, topics[0]);
        if (topics[1]) VEC_PUSH(&round->topics, topics[1]);
    }
    VEC_SORT(&round->topics, compare_words);
    size_t kept = 0;
    FOR_EACH (topic, &round->topics)
        if (!kept || *topic != round->topics.items[kept - 1]) round->topics.items[kept++] = *topic;
    round->topics.count = kept;
}

void round_gather_broadcasts(round_t *round) {
    VEC(const disperse_broadcast *) said = {0};
    FOR_EACH (turn, &round->turns)
        for (uint32_t i = 0; i < turn->said_count; i++) VEC_PUSH(&said, &turn->said[i]);
    size_t in_order = 1; /* Those to everyone come in order already. */
    while (in_order < said.count &&
           compare_broadcasts(&said.items[in_order - 1], &said.items[in_order]) < 0)
        in_order++;
    if (in_order < said.count) VEC_SORT(&said, compare_broadcasts);
    FOR_EACH (broadcast, &said) VEC_PUSH(&round->broadcasts, **broadcast);
    VEC_FREE(&said);
    gather_topics(round);
}

const disperse_word *round_find_topic(const round_t *round, disperse_word topic) {
    if (!round->topics.count) return NULL;
    return bsearch(&topic, round->topics.items, round->topics.count, sizeof topic, compare_words);
}

bool round_has_topic(const round_t *round, disperse_word topic) {
    return round->topics.count &&
           (!topic || !round->topics.items[0] || round_find_topic(round, topic));
}

static size_t count_addressed_below(const round_t *round, disperse_id to) {
    size_t low = 0, high = round->broadcasts.count;
    if (!high || round->broadcasts.items[0].to >= to) return 0;
    if (round->broadcasts.items[high - 1].to < to) return high;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (round->broadcasts.items[middle].to < to) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

broadcasts_t round_broadcasts_to(const round_t *round, disperse_id to) {
    const disperse_broadcast *all = round->broadcasts.items;
    if (!all) return (broadcasts_t){0};
    size_t first = count_addressed_below(round, to);
    size_t end = to ? first : count_addressed_below(round, 1);
    while (end < round->broadcasts.count && all[end].to == to) end++;
    return end > first ? (broadcasts_t){all + first, end - first} : (broadcasts_t){0};
}

broadcasts_t round_heard_by(const round_t *round, disperse_id robot, arena_t *scratch) {
    broadcasts_t common = round_broadcasts_to(round, 0), own = round_broadcasts_to(round, robot);
    if (!own.count) return common;
    if (!common.count) return own;
    disperse_broadcast *both = ARENA_ARRAY(scratch, disperse_broadcast, common.count + own.count);
    memcpy(both, common.items, common.count * sizeof *both);
    memcpy(both + common.count, own.items, own.count * sizeof *both);
    return (broadcasts_t){both, common.count + own.count};
}

bool broadcast_check(const disperse_broadcast *broadcast, const shape_t *shape,
                     uint32_t robot_count, err_t *err) {
    if (!shape->global) return FAIL(err, "it broadcast in the local model");
    if (broadcast->kind >= shape->messages)
        return FAIL(err, "it broadcast a message of kind %u, and the algorithm declares %u kinds",
                    broadcast->kind, shape->messages);
    if (broadcast->to > robot_count)
        return FAIL(err, "it broadcast to robot %u, and there are %u", broadcast->to, robot_count);
    return true;
}

bool blame(err_t *err, uint64_t round, disperse_id robot) {
    return FAIL_IN(err, "round %" PRIu64 ": robot %u", round, robot);
}
