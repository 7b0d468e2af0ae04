#include "coordinator/core/robots.h"

enum { FEW = 12, WORD = 64 };

int compare_ids(const void *a, const void *b) {
    return COMPARE(*(const disperse_id *)a, *(const disperse_id *)b);
}

void sorter_clear(sorter_t *sorter) {
    VEC_FREE(&sorter->bits);
    VEC_FREE(&sorter->summary);
}

static void sort_by_insertion(robots_t *robots) {
    disperse_id *ids = robots->items;
    bool repeats = false;
    for (size_t i = 1; i < robots->count; i++) {
        disperse_id robot = ids[i];
        size_t place = i;
        for (; place && ids[place - 1] > robot; place--) ids[place] = ids[place - 1];
        ids[place] = robot;
        repeats |= place && ids[place - 1] == robot;
    }
    if (!repeats) return;
    size_t kept = 1;
    for (size_t i = 1; i < robots->count; i++)
        if (ids[i] != ids[kept - 1]) ids[kept++] = ids[i];
    robots->count = kept;
}

/* Clears the lowest bit that is set, and returns its place. */
static uint32_t take_lowest(uint64_t *word) {
    uint32_t place = (uint32_t)__builtin_ctzll(*word);
    *word &= *word - 1;
    return place;
}

static void sort_by_bits(robots_t *robots, sorter_t *sorter) {
    disperse_id highest = 0;
    FOR_EACH (robot, robots) highest = MAX(highest, *robot);
    uint32_t last_word = highest / WORD;
    while (sorter->bits.count <= last_word) VEC_PUSH(&sorter->bits, 0);
    while (sorter->summary.count <= last_word / WORD) VEC_PUSH(&sorter->summary, 0);
    uint64_t *bits = sorter->bits.items, *summary = sorter->summary.items;
    FOR_EACH (robot, robots) {
        bits[*robot / WORD] |= 1ULL << *robot % WORD;
        summary[*robot / WORD / WORD] |= 1ULL << *robot / WORD % WORD;
    }
    size_t count = 0;
    for (uint32_t part = 0; part <= last_word / WORD; part++) {
        while (summary[part]) {
            uint32_t word = part * WORD + take_lowest(&summary[part]);
            while (bits[word]) robots->items[count++] = word * WORD + take_lowest(&bits[word]);
        }
    }
    robots->count = count;
}

void robots_sort(robots_t *robots, sorter_t *sorter) {
    if (robots->count > FEW) {
        sort_by_bits(robots, sorter);
    } else if (robots->count > 1) {
        sort_by_insertion(robots);
    }
}

phrase_t robots_phrase(const disperse_id *robots, size_t count) {
    enum { MOST_RANGES = 6 };
    phrase_t phrase = {""};
    char *at = phrase.text, *end = at + sizeof phrase.text;
    size_t next = 0;
    for (int range = 0; next < count && range < MOST_RANGES; range++) {
        disperse_id first = robots[next++], last = first;
        while (next < count && robots[next] == last + 1) last = robots[next++];
        at += snprintf(at, (size_t)(end - at), "%s%u", range ? ", " : "", first);
        if (last != first) at += snprintf(at, (size_t)(end - at), "-%u", last);
    }
    if (next < count) snprintf(at, (size_t)(end - at), ", …");
    return phrase;
}
