#include "tools/watch/territory.h"

#include <inttypes.h>

static size_t field_with_role(const Wire__Algorithm *algorithm, Wire__Field__Role role) {
    for (size_t i = 0; i < algorithm->n_fields; i++)
        if (algorithm->fields[i]->role == role) return i;
    return SIZE_MAX;
}

static disperse_word word_of(const crowd_t *crowd, size_t field) {
    return field < crowd->likeness.word_count ? crowd->likeness.memory[field] : 0;
}

/* Where the crowd was when it acted in the latest round. */
static node_t origin_of(const world_t *world, const crowd_t *crowd) {
    const likeness_t *now = &crowd->likeness;
    bool moved = now->entry_port && crowd->moved_in == world->totals.rounds &&
                 now->entry_port <= graph_degree(world->graph, now->node); /* A snapshot may lie. */
    return moved ? graph_neighbour(world->graph, now->node, now->entry_port) : now->node;
}

/* A robot that is placed and leaves in one step is on its first errand. */
static node_t home_of(const world_t *world, const crowd_t *crowd, const standing_t *before) {
    const likeness_t *now = &crowd->likeness;
    if (now->status == DISPERSE_ROAMING) return NO_NODE;
    if (now->status == DISPERSE_SETTLED || (before->home_is_guess && now->order.sleep))
        return now->node;
    return before->home == NO_NODE ? origin_of(world, crowd) : before->home;
}

static standing_t standing_in(const territory_t *territory, const world_t *world,
                              const crowd_t *crowd, const standing_t *before) {
    standing_t now = {crowd->likeness.status, word_of(crowd, territory->group_field),
                      home_of(world, crowd, before)};
    disperse_word parent = word_of(crowd, territory->parent_field);
    if (now.home != NO_NODE && parent < world->graph->node_count)
        now.parent = (disperse_port)parent;
    now.home_is_guess =
        before->home_is_guess && now.status == DISPERSE_PLACED && !crowd->likeness.order.sleep;
    return now;
}

void territory_survey(territory_t *territory, const Wire__Algorithm *algorithm,
                      const world_t *world) {
    territory_clear(territory);
    territory->group_field = field_with_role(algorithm, WIRE__FIELD__ROLE__GROUP);
    territory->parent_field = field_with_role(algorithm, WIRE__FIELD__ROLE__PARENT_PORT);
    territory->collided = zhash_new();
    territory_add_robot(territory); /* There is no robot 0. */
    for (disperse_id robot = 1; robot <= world->robot_count; robot++) {
        standing_t unknown = {.home = NO_NODE, .home_is_guess = true};
        const crowd_t *crowd = world->crowd_of.items[robot];
        VEC_PUSH(&territory->of, crowd ? standing_in(territory, world, crowd, &unknown) : unknown);
    }
}

void territory_clear(territory_t *territory) {
    VEC_FREE(&territory->of);
    VEC_FREE(&territory->changed);
    VEC_FREE(&territory->news);
    zhash_destroy(&territory->collided);
}

void territory_begin_round(territory_t *territory) {
    territory->changed.count = territory->news.count = 0;
}

void territory_add_robot(territory_t *territory) {
    VEC_PUSH(&territory->of, (standing_t){.home = NO_NODE});
}

void territory_lose_robot(territory_t *territory, disperse_id robot) {
    territory->of.items[robot] = (standing_t){.home = NO_NODE};
}

static void note_collision(territory_t *territory, const event_t *cause, disperse_word a,
                           disperse_word b) {
    if (!a || !b || a == b) return;
    event_t event = {KIND_COLLISION, cause->round, cause->from, .node = cause->node,
                     .groups = {MIN(a, b), MAX(a, b)}};
    char pair[40];
    snprintf(pair, sizeof pair, "%" PRIx64 " %" PRIx64, event.groups[0], event.groups[1]);
    if (zhash_insert(territory->collided, pair, territory) == 0) VEC_PUSH(&territory->news, event);
}

/* A crowd's robots are alike, so its first speaks for all. */
static const standing_t *standing_of_crowd(const territory_t *territory, const crowd_t *crowd) {
    return &territory->of.items[crowd->ranges[0].first];
}

void territory_see_action(territory_t *territory, const world_t *world, const event_t *action) {
    if (action->action.superseded || !action_changes(action, territory->group_field)) return;
    disperse_word left = territory->of.items[action->from].group;
    disperse_word joined = action->action.turn->memory[territory->group_field];
    const crowd_t *crowd;
    LIST_FOREACH (crowd, &world->crowds_at[action->node], on_node)
        if (standing_of_crowd(territory, crowd)->group == joined)
            note_collision(territory, action, left, joined);
}

static void announce_holder(territory_t *territory, const world_t *world, disperse_id robot,
                            const standing_t *now) {
    event_t event = {now->status == DISPERSE_SETTLED ? KIND_SETTLED : KIND_PLACED,
                     world->totals.rounds, robot, .node = now->home};
    VEC_PUSH(&territory->news, event);
    const crowd_t *crowd;
    LIST_FOREACH (crowd, &world->crowds_at[now->home], on_node) {
        const standing_t *other = standing_of_crowd(territory, crowd);
        if (other->home == now->home && crowd->likeness.status != DISPERSE_ROAMING)
            note_collision(territory, &event, now->group, word_of(crowd, territory->group_field));
    }
}

void territory_end_round(territory_t *territory, const world_t *world) {
    FOR_EACH (crowd, &world->formed) {
        FOR_EACH_ROBOT (robot, *crowd) {
            standing_t before = territory->of.items[robot];
            standing_t now = standing_in(territory, world, *crowd, &before);
            territory->of.items[robot] = now;
            if (now.status != before.status || now.group != before.group ||
                now.home != before.home || now.parent != before.parent)
                VEC_PUSH(&territory->changed, robot);
            if (now.status != before.status && now.home != NO_NODE)
                announce_holder(territory, world, robot, &now);
        }
    }
}
