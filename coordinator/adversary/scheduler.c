/* --scheduler. Every form is fair: no living robot waits for more than a fixed number of rounds. */
#include "common/text.h"
#include "coordinator/adversary/parts.h"

/* Under `coin` and `starve`, a robot is active at least once in this many rounds. */
enum { LONGEST_WAIT = 16 };
/* No epoch ends during a skip, and so the default limit would not end it either. */
enum { LONGEST_SKIP = 100000 };

bool scheduler_read(scheduler_t *scheduler, const char *text, uint32_t highest_id, err_t *err) {
    static const char *const names[] = {[SCHEDULER_COIN] = "coin",
                                        [SCHEDULER_ONE] = "one",
                                        [SCHEDULER_STARVE] = "starve",
                                        [SCHEDULER_NASTY] = "nasty"};
    for (scheduler->form = SCHEDULER_COIN; scheduler->form < SCHEDULER_SKIP; scheduler->form++)
        if (strcmp(text, names[scheduler->form]) == 0) return true;
    const char *list = text_after(text, "skip:");
    if (!list) return FAIL(err, "it takes all, coin, one, starve, nasty or skip:ROBOT@ROUND,...");
    if (!spells_read(&scheduler->skips, list, spells_read_robot, &highest_id, err)) return false;
    FOR_EACH (skip, &scheduler->skips)
        if (skip->last - skip->first >= LONGEST_SKIP)
            return FAIL(err, "a robot may be skipped for at most %d rounds at a time",
                        LONGEST_SKIP);
    return true;
}

static bool is_awaited(const world_t *world, disperse_id robot, const void *onset) {
    return survives_onset(world, robot, onset) && schedule_awaits(&world->schedule, robot);
}

/* Every other round goes to a robot that the epoch waits for, so that it ends within 2k rounds. */
static disperse_id choose_one(const world_t *world, random_t *random, const onset_t *onset) {
    disperse_id awaited = onset->round % 2 ? 0 : pick_robot(world, random, is_awaited, onset);
    return awaited ? awaited : pick_robot(world, random, survives_onset, onset);
}

/* Each robot once an epoch, which makes epochs as poor as they can be. Walkers mostly wait for a
 * host or a higher ID, so those come last. */
static disperse_id choose_nastily(const world_t *world, const onset_t *onset) {
    disperse_id host = 0, any = 0;
    for (disperse_id robot = 1; robot <= world->robot_count; robot++) {
        if (!survives_onset(world, robot, onset)) continue;
        if (!any) any = robot;
        if (!schedule_awaits(&world->schedule, robot)) continue;
        if (world->crowd_of.items[robot]->likeness.status == DISPERSE_ROAMING) return robot;
        if (!host) host = robot;
    }
    return host ? host : any;
}

static bool is_skipped(const scheduler_t *scheduler, disperse_id robot, uint64_t round) {
    FOR_EACH (skip, &scheduler->skips)
        if (skip->subject == robot && spell_covers(skip, round)) return true;
    return false;
}

static void choose_many(const scheduler_t *scheduler, uint64_t seed, const world_t *world,
                        random_t *random, onset_t *onset) {
    random_t once = draws_of(seed, RANDOM_SCHEDULER, 0);
    disperse_id starved =
        scheduler->form == SCHEDULER_STARVE ? pick_robot(world, &once, survives_onset, onset) : 0;
    for (disperse_id robot = 1; robot <= world->robot_count; robot++) {
        if (!survives_onset(world, robot, onset)) continue;
        bool unlucky =
            scheduler->form == SCHEDULER_COIN ? random_below(random, 2) : robot == starved;
        bool overdue = (onset->round + robot) % LONGEST_WAIT == 0;
        if ((!unlucky || overdue) && !is_skipped(scheduler, robot, onset->round))
            VEC_PUSH(&onset->active, robot);
    }
}

void scheduler_plan(const scheduler_t *scheduler, uint64_t seed, const world_t *world,
                    onset_t *onset) {
    if (scheduler->form == SCHEDULER_NONE) return;
    random_t random = draws_of(seed, RANDOM_SCHEDULER, onset->round);
    onset->schedules = true;
    if (scheduler->form != SCHEDULER_ONE && scheduler->form != SCHEDULER_NASTY) {
        choose_many(scheduler, seed, world, &random, onset);
        return;
    }
    disperse_id robot = scheduler->form == SCHEDULER_ONE ? choose_one(world, &random, onset)
                                                         : choose_nastily(world, onset);
    if (robot) VEC_PUSH(&onset->active, robot);
}
