#include "coordinator/core/agenda.h"

typedef struct {
    uint64_t round;
    crowd_t *crowd;
} alarm_t;

/* The lists of listeners. After these, each bucket of topics has two, by `unless_spared`. */
enum { NO_LIST, ANY_TOPIC, FIRST_BUCKET };

/* The vectors are used from index 1, so that a crowd's place is 0 for none. */
struct agenda {
    VEC(crowd_t *) soon; /* due by `soon_round`, which has come or is the next */
    uint64_t soon_round;
    VEC(alarm_t) heap;
    uint32_t bucket_count; /* topics are mostly robots' IDs, and those never clash */
    crowd_list_t listeners[];
};

static uint32_t list_count(uint32_t bucket_count) {
    return FIRST_BUCKET + 2 * bucket_count;
}

agenda_t *agenda_new(uint32_t robot_count) {
    uint32_t bucket_count = robot_count + 1;
    agenda_t *agenda =
        alloc_zeroed(1, sizeof *agenda + list_count(bucket_count) * sizeof(crowd_list_t));
    agenda->bucket_count = bucket_count;
    VEC_PUSH(&agenda->soon, NULL);
    VEC_PUSH(&agenda->heap, (alarm_t){0});
    return agenda;
}

void agenda_destroy(agenda_t **agenda) {
    if (!*agenda) return;
    VEC_FREE(&(*agenda)->soon);
    VEC_FREE(&(*agenda)->heap);
    free(*agenda);
    *agenda = NULL;
}

static void put(agenda_t *agenda, size_t index, alarm_t alarm) {
    agenda->heap.items[index] = alarm;
    alarm.crowd->alarm = (uint32_t)index;
}

/* Sifts the hole at `index` up or down to where the alarm belongs. */
static void sift(agenda_t *agenda, size_t index, alarm_t alarm) {
    const alarm_t *heap = agenda->heap.items;
    for (; index > 1 && heap[index / 2].round > alarm.round; index /= 2)
        put(agenda, index, heap[index / 2]);
    for (size_t child; (child = 2 * index) < agenda->heap.count; index = child) {
        if (child + 1 < agenda->heap.count && heap[child + 1].round < heap[child].round) child++;
        if (heap[child].round >= alarm.round) break;
        put(agenda, index, heap[child]);
    }
    put(agenda, index, alarm);
}

/* Round 0 is never. */
static void set_alarm(agenda_t *agenda, crowd_t *crowd, uint64_t round) {
    if (round) {
        alarm_t alarm = {round, crowd};
        if (!crowd->alarm) VEC_PUSH(&agenda->heap, alarm);
        sift(agenda, crowd->alarm ? crowd->alarm : agenda->heap.count - 1, alarm);
    } else if (crowd->alarm) {
        alarm_t last = agenda->heap.items[--agenda->heap.count];
        if (last.crowd != crowd) sift(agenda, crowd->alarm, last);
        crowd->alarm = 0;
    }
}

static void set_soon(agenda_t *agenda, crowd_t *crowd, bool soon) {
    if (soon && !crowd->soon) {
        crowd->soon = (uint32_t)agenda->soon.count;
        VEC_PUSH(&agenda->soon, crowd);
    } else if (!soon && crowd->soon) {
        crowd_t *last = agenda->soon.items[--agenda->soon.count];
        agenda->soon.items[crowd->soon] = last;
        last->soon = crowd->soon;
        crowd->soon = 0;
    }
}

static void set_topic_list(agenda_t *agenda, crowd_t *crowd, uint32_t list) {
    if (crowd->topic_list == list) return;
    if (crowd->topic_list) LIST_REMOVE(crowd, on_topic);
    if (list) LIST_INSERT_HEAD(&agenda->listeners[list], crowd, on_topic);
    crowd->topic_list = list;
}

static uint32_t list_of(const agenda_t *agenda, disperse_word topic, bool unless_spared) {
    if (!topic) return ANY_TOPIC;
    disperse_word bucket = topic < agenda->bucket_count ? topic : topic % agenda->bucket_count;
    return FIRST_BUCKET + 2 * (uint32_t)bucket + unless_spared;
}

void agenda_hasten(agenda_t *agenda, crowd_t *crowd, uint64_t round) {
    agenda->soon_round = round;
    set_soon(agenda, crowd, true);
}

void agenda_file(agenda_t *agenda, crowd_t *crowd, uint64_t round) {
    const disperse_order *order = &crowd->likeness.order;
    bool sleeps = order->sleep || order->follow;
    bool soon = !sleeps || (order->until && order->until <= round + 1);
    agenda->soon_round = round + 1;
    set_soon(agenda, crowd, soon);
    set_alarm(agenda, crowd, soon ? 0 : order->until);
    uint32_t list = list_of(agenda, order->topic, crowd->likeness.unless_spared);
    set_topic_list(agenda, crowd, sleeps && order->on_broadcast ? list : NO_LIST);
}

void agenda_remove(agenda_t *agenda, crowd_t *crowd) {
    set_soon(agenda, crowd, false);
    set_alarm(agenda, crowd, 0);
    set_topic_list(agenda, crowd, NO_LIST);
}

uint64_t agenda_next_round(const agenda_t *agenda) {
    if (agenda->soon.count > 1) return agenda->soon_round;
    return agenda->heap.count > 1 ? agenda->heap.items[1].round : 0;
}

bool agenda_is_due(const agenda_t *agenda, const crowd_t *crowd, uint64_t round) {
    return crowd->soon || (crowd->alarm && agenda->heap.items[crowd->alarm].round <= round);
}

static void list_robots(const crowd_t *crowd, robots_t *robots) {
    FOR_EACH_ROBOT (robot, crowd) VEC_PUSH(robots, robot);
}

static void list_due_under(const agenda_t *agenda, size_t index, uint64_t round, robots_t *robots) {
    if (index >= agenda->heap.count || agenda->heap.items[index].round > round) return;
    list_robots(agenda->heap.items[index].crowd, robots);
    list_due_under(agenda, 2 * index, round, robots);
    list_due_under(agenda, 2 * index + 1, round, robots);
}

void agenda_list_due(const agenda_t *agenda, uint64_t round, robots_t *robots) {
    for (size_t i = 1; i < agenda->soon.count; i++) list_robots(agenda->soon.items[i], robots);
    list_due_under(agenda, 1, round, robots);
}

/* Topic 0 takes the whole list. */
static void list_listeners(const crowd_list_t *listeners, disperse_word topic, robots_t *robots) {
    const crowd_t *crowd;
    LIST_FOREACH (crowd, listeners, on_topic)
        if (!topic || crowd->likeness.order.topic == topic) list_robots(crowd, robots);
}

void agenda_list_listeners(agenda_t *agenda, disperse_word topic, bool unless_spared,
                           robots_t *robots) {
    list_listeners(&agenda->listeners[list_of(agenda, topic, unless_spared)], topic, robots);
}

void agenda_list_woken(agenda_t *agenda, const round_t *round, robots_t *robots) {
    if (!round->topics.count) return;
    list_listeners(&agenda->listeners[ANY_TOPIC], 0, robots);
    if (round->topics.items[0]) {
        FOR_EACH (topic, &round->topics) agenda_list_listeners(agenda, *topic, false, robots);
        return;
    }
    for (uint32_t list = FIRST_BUCKET; list < list_count(agenda->bucket_count); list++)
        list_listeners(&agenda->listeners[list], 0, robots);
}
