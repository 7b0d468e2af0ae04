#include "tests/simulation/kernel/timeline.h"

#include "common/vec.h"

static micros_t now;
static uint64_t timers_set;
static VEC(timeline_timer *) heap;

#define AT(place) heap.items[(place)-1]

micros_t timeline_now(void) {
    return now;
}

static bool precedes(const timeline_timer *a, const timeline_timer *b) {
    return a->due != b->due ? a->due < b->due : a->order < b->order;
}

static void put(timeline_timer *timer, size_t place) {
    AT(place) = timer;
    timer->place = place;
}

/* Puts the timer into the hole at `place`, which moves up or down as far as it must. */
static void sift(timeline_timer *timer, size_t place) {
    for (; place > 1 && precedes(timer, AT(place / 2)); place /= 2) put(AT(place / 2), place);
    for (size_t child; (child = 2 * place) <= heap.count; place = child) {
        if (child < heap.count && precedes(AT(child + 1), AT(child))) child++;
        if (!precedes(AT(child), timer)) break;
        put(AT(child), place);
    }
    put(timer, place);
}

static void cancel(timeline_timer *timer) {
    if (!timer->place) return;
    timeline_timer *last = heap.items[--heap.count];
    if (last != timer) sift(last, timer->place);
    timer->place = 0;
}

void timeline_set(timeline_timer *timer, micros_t due) {
    cancel(timer);
    if (due == NEVER) return;
    timer->due = MAX(due, now);
    timer->order = timers_set++;
    VEC_PUSH(&heap, timer);
    sift(timer, heap.count);
}

void timeline_after(micros_t delay, void (*fire)(void *context), void *context) {
    timeline_timer *timer = NEW(timeline_timer);
    *timer = (timeline_timer){fire, context};
    timeline_set(timer, now + delay);
}

bool timeline_advance(void) {
    if (!heap.count) return false;
    timeline_timer *timer = AT(1);
    cancel(timer);
    now = timer->due;
    timer->fire(timer->context);
    return true;
}
