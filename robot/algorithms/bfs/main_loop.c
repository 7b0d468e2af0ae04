/* The main loop of Graph_Disperse_BFS: the root's commands, and a member's part in them. */
#include "look.h"

/* Algorithm 2, lines 9, 16, 30: the waits, as in the table in bfs.h. */
static uint64_t rounds_of_work(const bfs_step *step) {
    disperse_word i = step->me->i, d = step->me->d;
    switch (step->me->command) {
    case COMMAND_DETERMINE:
        if (step->acyclic) return 1;
        return i == 0 ? 2 * d + 1 : 2 * d * d;
    case COMMAND_RECOUNT:
        return 1;
    case COMMAND_EXPLORE:
        return 2 * i + 2 * d + 1;
    default:
        return i + 1;
    }
}

static bool is_settling(const bfs_memory *member) {
    return member->command == COMMAND_SETTLE || member->command == COMMAND_SETTLE_LAST;
}

/* The member must know the command's i and d already. */
void bfs_obey(bfs_step *step, bfs_command command, uint64_t start) {
    bfs_memory *me = step->me;
    me->command = command;
    me->start = start;
    me->due = start + rounds_of_work(step);
    if (!is_settling(me)) me->due += me->i - me->level; /* The leaves report first. */
    if (command == COMMAND_DETERMINE && bfs_is_leaf(me)) bfs_determine_leaf_demand(step);
}

/* Algorithm 2, lines 10-11. The root has the whole tree's demand: this is the test of
 * PopulateNextLevel's while loop. */
static void give_next_command(bfs_step *step) {
    bfs_demand demand = bfs_total_demand(step->me, step->action->port_rows);
    uint32_t nrobots = bfs_count(step, ROLE_SPARE);
    bfs_command command = demand.valid >= nrobots ? COMMAND_SETTLE_LAST
                          : demand.unfinalized    ? COMMAND_EXPLORE
                                                  : COMMAND_SETTLE;
    step->me->full = !demand.unfinalized && demand.valid <= nrobots;
    bfs_obey(step, command, step->view->round + 1);
}

static void report(bfs_step *step) {
    if (!step->global) bfs_read_children(step);
    if (bfs_is_root(step->me)) {
        give_next_command(step);
    } else if (!step->global) {
        bfs_visit_parent(step);
    } /* In the global model, it has just said B1. */
}

/* Algorithm 2, lines 3-6. With one tree there is nobody to wait for. */
static void end_rooted_level(bfs_step *step) {
    if (step->me->command == COMMAND_SETTLE_LAST) {
        step->action->status = DISPERSE_SETTLED;
        return;
    }
    step->me->i++;
    bfs_obey(step, COMMAND_DETERMINE, step->view->round);
}

static void do_what_is_due(bfs_step *step) {
    bfs_memory *me = step->me;
    me->due = 0;
    if (me->role == ROLE_REPORTING) {
        bfs_return_from_parent(step);
    } else if (me->role == ROLE_SUBSUMED) {
        const disperse_crowd *own = bfs_first(step, ROLE_SUBSUMED);
        if (own) bfs_leave_with(step, own);
    } else if (!is_settling(me)) {
        report(step);
    } else if (!step->global) {
        end_rooted_level(step);
    }
}

/* 0 is never. */
static uint64_t earliest(uint64_t round, uint64_t other) {
    return !round || (other && other < round) ? other : round;
}

static void sleep_until_needed(bfs_step *step) {
    const bfs_memory *me = step->me;
    uint64_t until = earliest(me->due, me->duty_due);
    if (bfs_is_root(me) && me->start > step->view->round) until = earliest(until, me->start);
    step->action->order = (disperse_order){
        .sleep = me->role != ROLE_PROBING,
        .until = until,
        .on_broadcast = step->global,
        .topic = bfs_is_root(me)   ? TOPIC_ROOTS
                 : bfs_is_leaf(me) ? bfs_leaves_topic(me->tree)
                                   : bfs_others_topic(me->tree),
    };
}

static void act_as_member(bfs_step *step) {
    bfs_memory *me = step->me;
    uint64_t round = step->view->round;
    if (step->global) bfs_listen(step);
    if (me->role == ROLE_HOME && bfs_is_leaf(me)) bfs_mark_ports(step);
    if (bfs_is_root(me) && me->start == round) bfs_send_spares(step);
    if (me->due == round) do_what_is_due(step);
    if (me->role == ROLE_PROBING) bfs_probe(step);
    if (bfs_is_member(me)) sleep_until_needed(step);
}

/* Algorithm 2, lines 1-2: in round 1 the lowest ID on each node becomes a root, and names the
 * tree. */
static void start(bfs_step *step) {
    const disperse_view *view = step->view;
    disperse_id root = view->crowds[0].lowest;
    if (view->id != root) {
        bfs_become(step, ROLE_SPARE, root);
        step->action->order.sleep = true;
        return;
    }
    *step->me = (bfs_memory){.role = ROLE_HOME, .tree = root, .d = view->degree, .full = true};
    step->action->status = DISPERSE_PLACED;
    bool has_spares = view->robot_count > 1;
    if (step->global) {
        bfs_begin_phase(step, has_spares);
    } else if (has_spares) {
        bfs_obey(step, COMMAND_DETERMINE, view->round);
    } else {
        step->action->status = DISPERSE_SETTLED;
    }
}

void bfs_act(bfs_step *step) {
    if (step->me->role == ROLE_START) {
        start(step);
    } else if (!bfs_is_member(step->me)) {
        bfs_travel(step);
    }
    /* A robot that has just taken a node goes straight on as a member. */
    if (bfs_is_member(step->me)) act_as_member(step);
}
