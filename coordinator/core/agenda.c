#include "coordinator/core/agenda.h"

typedef struct {
    uint64_t round;
    crowd_t *crowd;
} alarm_t;

struct agenda {
    VEC(alarm_t) heap; /* from index 1, so that crowd->alarm is 0 for none */
    crowd_list_t any_topic;
    size_t bucket_count;
    crowd_list_t buckets[]; /* by topic; topics are mostly robots' IDs, and those never clash */
};

int compare_ids(const void *a, const void *b) {
    return COMPARE(*(const disperse_id *)a, *(const disperse_id *)b);
}

agenda_t *agenda_new(uint32_t robot_count) {
    size_t bucket_count = (size_t)robot_count + 1;
    agenda_t *agenda = alloc_zeroed(1, sizeof *agenda + bucket_count * sizeof(crowd_list_t));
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
    alarm.crowd->alarm = index;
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

void agenda_hasten(agenda_t *agenda, crowd_t *crowd, uint64_t round) {
    alarm_t alarm = {round, crowd};
    if (!crowd->alarm) {
        VEC_PUSH(&agenda->heap, alarm);
        sift(agenda, agenda->heap.count - 1, alarm);
    } else if (round < agenda->heap.items[crowd->alarm].round) {
        sift(agenda, crowd->alarm, alarm);
    }
}

void agenda_add(agenda_t *agenda, crowd_t *crowd, uint64_t round) {
    const disperse_order *order = &crowd->likeness.order;
    if (!order->sleep && !order->follow) {
        agenda_hasten(agenda, crowd, round + 1);
        return;
    }
    if (order->until) agenda_hasten(agenda, crowd, MAX(order->until, round + 1));
    if (!order->on_broadcast) return;
    crowd_list_t *listeners =
        order->topic ? &agenda->buckets[order->topic % agenda->bucket_count] : &agenda->any_topic;
    LIST_INSERT_HEAD(listeners, crowd, on_topic);
}

void agenda_remove(agenda_t *agenda, crowd_t *crowd) {
    if (crowd->on_topic.le_prev) LIST_REMOVE(crowd, on_topic);
    if (!crowd->alarm) return;
    alarm_t last = agenda->heap.items[--agenda->heap.count];
    if (last.crowd != crowd) sift(agenda, crowd->alarm, last);
}

uint64_t agenda_next_round(const agenda_t *agenda) {
    return agenda->heap.count > 1 ? agenda->heap.items[1].round : 0;
}

bool agenda_is_due(const agenda_t *agenda, const crowd_t *crowd, uint64_t round) {
    return crowd->alarm && agenda->heap.items[crowd->alarm].round <= round;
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
    list_due_under(agenda, 1, round, robots);
}

/* Topic 0 takes the whole list. */
static void list_listeners(const crowd_list_t *listeners, disperse_word topic, robots_t *robots) {
    const crowd_t *crowd;
    LIST_FOREACH (crowd, listeners, on_topic)
        if (!topic || crowd->likeness.order.topic == topic) list_robots(crowd, robots);
}

static int compare_words(const void *a, const void *b) {
    return COMPARE(*(const disperse_word *)a, *(const disperse_word *)b);
}

void agenda_list_woken(const agenda_t *agenda, const disperse_broadcast *to_everyone, size_t count,
                       robots_t *robots) {
    if (!count) return;
    list_listeners(&agenda->any_topic, 0, robots);

    VEC(disperse_word) topics = {0};
    bool wakes_all = false;
    for (size_t i = 0; i < count; i++) {
        VEC_APPEND(&topics, to_everyone[i].topics, COUNT_OF(to_everyone[i].topics));
        wakes_all |= !to_everyone[i].topics[0] && !to_everyone[i].topics[1];
    }
    if (wakes_all) {
        for (size_t i = 0; i < agenda->bucket_count; i++)
            list_listeners(&agenda->buckets[i], 0, robots);
    } else {
        VEC_SORT(&topics, compare_words);
        disperse_word previous = 0;
        FOR_EACH (topic, &topics) {
            if (*topic != previous)
                list_listeners(&agenda->buckets[*topic % agenda->bucket_count], *topic, robots);
            previous = *topic;
        }
    }
    VEC_FREE(&topics);
}
