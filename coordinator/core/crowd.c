#include "coordinator/core/crowd.h"

#include "common/alloc.h"
#include "common/random.h"

#include <string.h>

uint64_t likeness_hash(const likeness_t *likeness) {
    const uint64_t odd = 0x9e3779b97f4a7c15;
    const disperse_order *order = &likeness->order;
    uint64_t hash = (uint64_t)likeness->node << 32 | likeness->entry_port;
    hash = ((hash * odd + order->until) * odd + order->follow) * odd + order->topic;
    /* No product waits for another, which matters where memories are long. */
    for (uint32_t i = 0; i < likeness->word_count; i++)
        hash = (hash << 23 | hash >> 41) + likeness->memory[i] * odd;
    return random_mix(hash);
}

crowd_t *crowd_new(const likeness_t *likeness) {
    size_t memory_bytes = likeness->word_count * sizeof *likeness->memory;
    crowd_t *crowd = alloc_resize(NULL, 1, sizeof *crowd + memory_bytes);
    *crowd = (crowd_t){.likeness = *likeness, .range_capacity = 1, .ranges = &crowd->only_range};
    crowd->likeness.memory = memcpy(crowd->words, likeness->memory, memory_bytes);
    return crowd;
}

void crowd_destroy(crowd_t **crowd) {
    if (*crowd && (*crowd)->range_capacity > 1) free((*crowd)->ranges);
    free(*crowd);
    *crowd = NULL;
}

void crowd_become(crowd_t *crowd, const likeness_t *likeness) {
    if (likeness->memory != crowd->words)
        memcpy(crowd->words, likeness->memory, likeness->word_count * sizeof *crowd->words);
    crowd->likeness = *likeness;
    crowd->likeness.memory = crowd->words;
    crowd->moved_in = 0;
    crowd->stepping = 0;
}

static uint64_t robot_weight(disperse_id robot) {
    return random_mix(robot) | 1;
}

static void insert_range(crowd_t *crowd, uint32_t index, disperse_range range) {
    if (crowd->range_count == crowd->range_capacity) {
        bool inside = crowd->range_capacity == 1;
        crowd->range_capacity *= 2;
        crowd->ranges =
            alloc_resize(inside ? NULL : crowd->ranges, crowd->range_capacity, sizeof range);
        if (inside) crowd->ranges[0] = crowd->only_range;
    }
    disperse_range *place = crowd->ranges + index;
    memmove(place + 1, place, (crowd->range_count++ - index) * sizeof range);
    *place = range;
}

void crowd_append(crowd_t *crowd, disperse_id robot) {
    if (crowd->range_count && crowd->ranges[crowd->range_count - 1].last == robot - 1) {
        crowd->ranges[crowd->range_count - 1].last = robot;
    } else {
        insert_range(crowd, crowd->range_count, (disperse_range){robot, robot});
    }
    crowd->count++;
    crowd->weight += robot_weight(robot);
}

uint32_t crowd_ranges_below(const crowd_t *crowd, disperse_id robot) {
    uint32_t low = 0, high = crowd->range_count;
    while (low < high) {
        uint32_t middle = (low + high) / 2;
        if (crowd->ranges[middle].last < robot) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

void crowd_absorb(crowd_t *crowd, const crowd_t *other) {
    for (uint32_t i = 0; i < other->range_count; i++) {
        disperse_range range = other->ranges[i];
        uint32_t index = crowd_ranges_below(crowd, range.first);
        disperse_range *above = crowd->ranges + index;
        bool joins_below = index && above[-1].last + 1 == range.first;
        bool joins_above = index < crowd->range_count && range.last + 1 == above->first;
        if (joins_below && joins_above) {
            above[-1].last = above->last;
            memmove(above, above + 1, (--crowd->range_count - index) * sizeof range);
        } else if (joins_below) {
            above[-1].last = range.last;
        } else if (joins_above) {
            above->first = range.first;
        } else {
            insert_range(crowd, index, range);
        }
    }
    crowd->count += other->count;
    crowd->weight += other->weight;
}

void crowd_remove(crowd_t *crowd, disperse_id robot) {
    uint32_t index = crowd_ranges_below(crowd, robot);
    disperse_range *range = crowd->ranges + index;
    if (range->first == range->last) {
        memmove(range, range + 1, (--crowd->range_count - index) * sizeof *range);
    } else if (robot == range->first) {
        range->first++;
    } else if (robot == range->last) {
        range->last--;
    } else {
        disperse_range below = {range->first, robot - 1};
        range->first = robot + 1;
        insert_range(crowd, index, below);
    }
    crowd->count--;
    crowd->weight -= robot_weight(robot);
}
