#include "coordinator/core/agenda.h"

typedef struct {
    uint64_t round;
    crowd_t *crowd;
} alarm_t;

typedef struct {
    crowd_list_t listeners[2]; /* by `unless_spared` */
} bucket_t;

struct agenda {
    crowd_list_t soon; /* due by `soon_round`, which has come or is the next */
    uint64_t soon_round;
    VEC(alarm_t) heap; /* from index 1, so that crowd->alarm is 0 for none */
    crowd_list_t any_topic;
    size_t bucket_count;
    bucket_t buckets[]; /* by topic; topics are mostly robots' IDs, and those never clash */
};

agenda_t *agenda_new(uint32_t robot_count) {
    size_t bucket_count = (size_t)robot_count + 1;
    agenda_t *agenda = alloc_zeroed(1, sizeof *agenda + bucket_count * sizeof(bucket_t));
    agenda->bucket_count = bucket_count;
    VEC_PUSH(&agenda->heap, (alarm_t){0});
    return agenda;
}

void agenda_destroy(agenda_t **agenda) {
    if (*agenda) VEC_FREE(&(*agenda)->heap);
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
    if (soon && !crowd->soon) LIST_INSERT_HEAD(&agenda->soon, crowd, on_soon);
    if (!soon && crowd->soon) LIST_REMOVE(crowd, on_soon);
    crowd->soon = soon;
}

static void set_listeners(crowd_t *crowd, crowd_list_t *listeners) {
    if (crowd->listeners == listeners) return;
    if (crowd->listeners) LIST_REMOVE(crowd, on_topic);
    if (listeners) LIST_INSERT_HEAD(listeners, crowd, on_topic);
    crowd->listeners = listeners;
}

static crowd_list_t *listeners_of(agenda_t *agenda, disperse_word topic, bool unless_spared) {
    if (!topic) return &agenda->any_topic;
    return &agenda->buckets[topic < agenda->bucket_count ? topic : topic % agenda->bucket_count]
                .listeners[unless_spared];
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
    set_listeners(crowd, sleeps && order->on_broadcast
                             ? listeners_of(agenda, order->topic, crowd->likeness.unless_spared)
                             : NULL);
}

void agenda_remove(agenda_t *agenda, crowd_t *crowd) {
    set_soon(agenda, crowd, false);
    set_alarm(agenda, crowd, 0);
    set_listeners(crowd, NULL);
}

uint64_t agenda_next_round(const agenda_t *agenda) {
    if (!LIST_EMPTY(&agenda->soon)) return agenda->soon_round;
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
    const crowd_t *crowd;
    LIST_FOREACH (crowd, &agenda->soon, on_soon) list_robots(crowd, robots);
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
    list_listeners(listeners_of(agenda, topic, unless_spared), topic, robots);
}

void agenda_list_woken(agenda_t *agenda, const round_t *round, robots_t *robots) {
    if (!round->topics.count) return;
    list_listeners(&agenda->any_topic, 0, robots);
    if (round->topics.items[0]) {
        FOR_EACH (topic, &round->topics) agenda_list_listeners(agenda, *topic, false, robots);
        return;
    }
    for (size_t i = 0; i < agenda->bucket_count; i++) {
        list_listeners(&agenda->buckets[i].listeners[false], 0, robots);
        list_listeners(&agenda->buckets[i].listeners[true], 0, robots);
    }
}
