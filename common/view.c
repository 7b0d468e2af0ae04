#include "common/view.h"

#include "common/random.h"

#include <string.h>

static size_t memory_bytes(const disperse_crowd *crowd, const shape_t *shape) {
    return shape_words(shape, crowd->port_rows) * sizeof(disperse_word);
}

static uint64_t hash_of(const disperse_crowd *crowd, const shape_t *shape) {
    const disperse_word *memory = crowd->memory;
    uint64_t hash = crowd->entry_port;
    for (size_t i = shape_words(shape, crowd->port_rows); i-- > 0;)
        hash = hash * 0x9e3779b97f4a7c15 + memory[i];
    return random_mix(hash);
}

static bool are_alike(const disperse_crowd *a, const disperse_crowd *b, const shape_t *shape) {
    return a->entry_port == b->entry_port && a->port_rows == b->port_rows &&
           memcmp(a->memory, b->memory, memory_bytes(a, shape)) == 0;
}

/* The lowest ID is in `a`. */
static disperse_crowd unite_two(arena_t *arena, disperse_crowd a, disperse_crowd b) {
    disperse_range *ranges = ARENA_ARRAY(arena, disperse_range, a.range_count + b.range_count);
    const disperse_range *left = a.ranges, *left_end = left + a.range_count;
    const disperse_range *right = b.ranges, *right_end = right + b.range_count;
    disperse_range *last = ranges;
    for (*last = *left++; left != left_end || right != right_end;) {
        bool from_left = right == right_end || (left != left_end && left->first < right->first);
        disperse_range next = from_left ? *left++ : *right++;
        if (next.first == last->last + 1) {
            last->last = next.last;
        } else {
            *++last = next;
        }
    }
    a.highest = last->last;
    a.count += b.count;
    a.range_count = (uint32_t)(last - ranges) + 1;
    a.ranges = ranges;
    return a;
}

/* Crowds that are alike, as a list in the order of the view. */
typedef struct {
    size_t first, last, length;
} kind_t;

/* Unites the next `length` crowds of a list by halves, so that no range is copied often. */
static disperse_crowd unite_list(arena_t *arena, const disperse_crowd *crowds, const size_t *next,
                                 size_t *at, size_t length) {
    if (length == 1) {
        size_t taken = *at;
        *at = next[taken];
        return crowds[taken];
    }
    disperse_crowd lower = unite_list(arena, crowds, next, at, length / 2);
    return unite_two(arena, lower, unite_list(arena, crowds, next, at, length - length / 2));
}

disperse_view view_unite_crowds(arena_t *arena, const disperse_view *view, const shape_t *shape) {
    const disperse_crowd *crowds = view->crowds;
    size_t count = view->crowd_count, slots = 2 * count, kind_count = 0;
    if (count < 2) return *view;
    kind_t *kinds = ARENA_ARRAY(arena, kind_t, count);
    kind_t **table = memset(ARENA_ARRAY(arena, kind_t *, slots), 0, slots * sizeof(kind_t *));
    size_t *next = ARENA_ARRAY(arena, size_t, count);
    for (size_t i = 0; i < count; i++) {
        size_t slot = hash_of(&crowds[i], shape) % slots;
        while (table[slot] && !are_alike(&crowds[table[slot]->first], &crowds[i], shape))
            slot = (slot + 1) % slots;
        if (!table[slot]) *(table[slot] = &kinds[kind_count++]) = (kind_t){i, i};
        kind_t *kind = table[slot];
        next[kind->last] = next[i] = i;
        kind->last = i;
        kind->length++;
    }
    if (kind_count == count) return *view;

    disperse_crowd *united = ARENA_ARRAY(arena, disperse_crowd, kind_count);
    for (size_t i = 0; i < kind_count; i++)
        united[i] = unite_list(arena, crowds, next, &kinds[i].first, kinds[i].length);
    disperse_view plain = *view;
    plain.crowds = united;
    plain.crowd_count = kind_count;
    plain.memory = disperse_find(&plain, view->id)->memory;
    return plain;
}

disperse_view view_copy(arena_t *arena, const disperse_view *view, const shape_t *shape) {
    disperse_view copy = *view;
    disperse_crowd *crowds = arena_copy(arena, view->crowds, view->crowd_count, sizeof *crowds);
    for (disperse_crowd *crowd = crowds; crowd != crowds + view->crowd_count; crowd++) {
        crowd->memory = arena_copy(arena, crowd->memory, memory_bytes(crowd, shape), 1);
        crowd->ranges = arena_copy(arena, crowd->ranges, crowd->range_count, sizeof *crowd->ranges);
    }
    copy.crowds = crowds;
    copy.memory = disperse_find(&copy, view->id)->memory;
    copy.heard = arena_copy(arena, view->heard, view->heard_count, sizeof *view->heard);
    copy.known = arena_copy(arena, view->known, 1, sizeof *view->known);
    if (shape->has_sight)
        copy.neighbours =
            arena_copy(arena, view->neighbours, view->degree, sizeof *view->neighbours);
    return copy;
}

static bool check_crowd(const disperse_crowd *copy, const disperse_crowd *crowd, disperse_id reader,
                        const shape_t *shape, err_t *err) {
    if (copy->lowest != crowd->lowest || copy->highest != crowd->highest ||
        copy->count != crowd->count || copy->entry_port != crowd->entry_port ||
        copy->port_rows != crowd->port_rows || copy->range_count != crowd->range_count ||
        memcmp(copy->ranges, crowd->ranges, crowd->range_count * sizeof *crowd->ranges) != 0)
        return FAIL(err, "it wrote to the crowd of robot %u in its view", crowd->lowest);
    if (memcmp(copy->memory, crowd->memory, memory_bytes(crowd, shape)) == 0) return true;
    bool own = disperse_count_below(crowd, reader + 1) > disperse_count_below(crowd, reader);
    if (own && crowd->count == 1)
        return FAIL(err, "it wrote to its own memory through its view, and not to action->memory");
    return FAIL(err,
                "it wrote to robot %u's memory through its view; a robot changes only its "
                "own, in action->memory",
                crowd->lowest == reader ? crowd->highest : crowd->lowest);
}

bool view_check_copy(const disperse_view *copy, const disperse_view *view, const shape_t *shape,
                     err_t *err) {
    if (copy->round != view->round || copy->id != view->id || copy->degree != view->degree ||
        copy->entry_port != view->entry_port || copy->port_rows != view->port_rows ||
        copy->robot_count != view->robot_count || copy->crowd_count != view->crowd_count ||
        copy->heard_count != view->heard_count ||
        memcmp(copy->known, view->known, sizeof *view->known) != 0 ||
        (shape->has_sight &&
         memcmp(copy->neighbours, view->neighbours, view->degree * sizeof *view->neighbours) != 0))
        return FAIL(err, "it wrote to its view");
    for (size_t i = 0; i < view->crowd_count; i++)
        if (!check_crowd(&copy->crowds[i], &view->crowds[i], view->id, shape, err)) return false;
    return !view->heard_count ||
           memcmp(copy->heard, view->heard, view->heard_count * sizeof *view->heard) == 0 ||
           FAIL(err, "it wrote to a broadcast that it heard");
}
