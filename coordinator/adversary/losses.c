/* --lose. How long a run takes is not known beforehand, so drawn losses go by its progress: each
 * has a milestone, and may strike once that many nodes are occupied. */
#include "common/text.h"
#include "coordinator/adversary/parts.h"

static bool read_given(losses_t *losses, const char *text, uint32_t highest_id, err_t *err) {
    if (!spells_read(&losses->given, text, spells_read_robot, &highest_id, err)) return false;
    bool *named = NEW_ARRAY(bool, (size_t)highest_id + 1), sound = true;
    FOR_EACH (loss, &losses->given) {
        if (named[loss->subject] || loss->last != loss->first)
            sound = FAIL(err, "robot %u can be lost only once, and for good", loss->subject);
        named[loss->subject] = true;
    }
    free(named);
    return sound;
}

bool losses_read(losses_t *losses, const char *text, uint32_t robots, uint32_t highest_id,
                 uint64_t seed, err_t *err) {
    const char *random_count = text_after(text, "random:"),
               *nasty_count = text_after(text, "nasty:");
    uint64_t most;
    if (strchr(text, '@')) return read_given(losses, text, highest_id, err);
    if (!(random_count || nasty_count) ||
        !text_to_unsigned(random_count ? random_count : nasty_count, &most))
        return FAIL(err, "it takes ROBOT@ROUND,..., random:COUNT or nasty:COUNT");
    losses->form = random_count ? LOSSES_RANDOM : LOSSES_NASTY;
    random_t random = draws_of(seed, RANDOM_LOSSES, 0);
    for (uint64_t i = 0; i < MIN(most, robots); i++)
        VEC_PUSH(&losses->milestones, (uint32_t)random_below(&random, robots));
    VEC_SORT(&losses->milestones, compare_ids);
    return true;
}

static uint32_t count_occupied(const world_t *world) {
    uint32_t occupied = 0;
    for (disperse_id robot = 1; robot <= world->robot_count; robot++) {
        const crowd_t *crowd = world->crowd_of.items[robot];
        occupied += crowd && crowd->ranges[0].first == robot && !LIST_NEXT(crowd, on_node);
    }
    return occupied;
}

static void list_robots_on(const world_t *world, node_t node, robots_t *robots) {
    const crowd_t *crowd;
    LIST_FOREACH (crowd, &world->crowds_at[node], on_node) {
        FOR_EACH_ROBOT (robot, crowd) VEC_PUSH(robots, robot);
    }
    VEC_SORT(robots, compare_ids);
}

static bool is_walker(const world_t *world, disperse_id robot, const void *context) {
    (void)context;
    return world->crowd_of.items[robot]->likeness.status == DISPERSE_ROAMING;
}

/* Or, on a node that has none, the highest ID, which is often about to become the host. */
static disperse_id host_among(const world_t *world, const robots_t *robots) {
    disperse_id host = 0;
    FOR_EACH (robot, robots)
        if (!is_walker(world, host = *robot, NULL)) break;
    return host;
}

/* Where it hurts: near a walker. */
static void strike(const world_t *world, random_t *random, size_t most, robots_t *lost) {
    enum { HOST_HERE, HOST_BEHIND, LOWEST, HALF, BLOWS };
    disperse_id walker = pick_robot(world, random, is_walker, NULL);
    if (!walker && !(walker = pick_robot(world, random, NULL, NULL))) return;
    const crowd_t *crowd = world->crowd_of.items[walker];
    node_t node = crowd->likeness.node;
    disperse_port way_back = world_show(world, crowd, world->totals.rounds).entry_port;
    uint64_t blow = random_below(random, BLOWS);

    robots_t there = {0};
    if (blow == HOST_BEHIND && way_back)
        list_robots_on(world, graph_neighbour(world->graph, node, way_back), &there);
    if (!there.count) list_robots_on(world, node, &there);
    if (blow == HOST_HERE || blow == HOST_BEHIND) {
        VEC_PUSH(lost, host_among(world, &there));
    } else {
        there.count = blow == LOWEST ? 1 : MIN(most, (there.count + 1) / 2);
        FOR_EACH (robot, &there) VEC_PUSH(lost, *robot);
    }
    VEC_FREE(&there);
}

static void plan_drawn(const losses_t *losses, uint64_t seed, const world_t *world,
                       onset_t *onset) {
    size_t next = world->lost_count, count = losses->milestones.count;
    if (next >= count) return;
    random_t random = draws_of(seed, RANDOM_LOSSES, onset->round);
    uint32_t progress = count_occupied(world) + world->lost_count;
    for (; next < count && losses->milestones.items[next] <= progress; next++) {
        if (random_below(&random, 2)) return;
        if (losses->form == LOSSES_NASTY) {
            strike(world, &random, count - next, &onset->lost);
            return;
        }
        disperse_id victim = pick_robot(world, &random, survives_onset, onset);
        if (victim) VEC_PUSH(&onset->lost, victim);
    }
}

void losses_plan(const losses_t *losses, uint64_t seed, const world_t *world, onset_t *onset) {
    FOR_EACH (loss, &losses->given)
        if (loss->first == onset->round && world_has(world, loss->subject))
            VEC_PUSH(&onset->lost, loss->subject);
    plan_drawn(losses, seed, world, onset);
    VEC_SORT(&onset->lost, compare_ids);
}
