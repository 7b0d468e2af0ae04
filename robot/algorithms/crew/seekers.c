/* A rooted DFS in O(k) rounds. It is our reconstruction, after the idea of "Dispersion is (Almost)
 * Optimal under (A)synchrony" (arXiv 2503.16216); the beats, the log and the schedule are ours.
 *
 * More than a third of the robots stay seekers until k nodes are found, so no node needs more than
 * four passes (search.h). The others are guards, and each marks up to three nodes by walking to and
 * fro: its post, and the nodes of the seekers' next two moves.
 *
 *   round mod 4     1      2        3        0
 *   a guard is at   post   place 1  place 2  place 1       so a prober looks in three rounds
 * running
 *
 * Most nodes hold no robot that could keep their parent's port. So the seekers keep a log of their
 * moves, six entries to a robot. In the end they walk the log backwards, leave a seeker on each
 * node that is no post, and send each guard back to its own.
 *
 * The seekers arrive in odd rounds and decide in even ones. Robot 1 leads and holds their state;
 * the others follow it asleep until they must probe, write the log or stay behind. */
#include "search.h"

enum { LEADER = 1, ENTRIES_EACH = 6, BEAT_LENGTH = 2, PASS_ROUNDS = 4 };

enum { SEEKER, GUARD, LEAVING, DONE };
enum { NEW, RETURNED, READY, WAITING, CLOSING };

/* A prober counts its looks in twos, and the lowest bit says whether any has shown a guard. */
enum { NO_TRIP, OUT, FREE_ONCE, TAKEN_ONCE, FREE_TWICE, TAKEN_TWICE, FREE, TAKEN };

/* Entry j of the log is the entry port after move j, times KINDS, plus the kind of the move: back,
 * or to a new node that gets a guard, or to one that stays open. The root is entry 0, a post. */
typedef enum { BACK, POST, OPEN, KINDS = 4 } kind_t;

typedef struct {
    disperse_word stage, moves;
    disperse_word left;   /* how many nodes are still to be found */
    disperse_word cursor; /* where the search resumes, from an arrival to the first pass */
} progress_t;

typedef struct {
    disperse_word length, at; /* the post is place 0 */
    disperse_word out[BEAT_LENGTH], back[BEAT_LENGTH];
} beat_t;

typedef struct {
    disperse_word role, trip;
    disperse_word home;  /* a prober's way back */
    progress_t progress; /* the leader's */
    union {
        disperse_word log[ENTRIES_EACH];
        beat_t beat;
    };
} memory_t;

static const disperse_field fields[] = {
    {"role", "seeker guard leaving done"},
    {"trip", "none out free-once taken-once free-twice taken-twice free taken"},
    {"home"},
    {"stage", "new returned ready waiting closing"},
    {"moves"},
    {"left"},
    {"cursor"},
    {"log1_or_length"},
    {"log2_or_at"},
    {"log3_or_out1"},
    {"log4_or_out2"},
    {"log5_or_back1"},
    {"log6_or_back2"},
    {0},
};

static bool is_seeker(const void *memory, const void *own_memory) {
    (void)own_memory;
    return ((const memory_t *)memory)->role == SEEKER;
}

static bool is_away(const memory_t *seeker) {
    return seeker->trip != NO_TRIP && seeker->trip < FREE;
}

/* The leader's crowd, if it is here and not just visiting as a prober. */
static const disperse_crowd *find_leader(const disperse_view *view) {
    const disperse_crowd *first = view->crowds;
    bool present = first->lowest == LEADER && is_seeker(first->memory, NULL);
    return present && !is_away(first->memory) ? first : NULL;
}

/* ---- The log --------------------------------------------------------------------------------- */

static disperse_id keeper_of(disperse_word entry) {
    return entry ? (disperse_id)((entry - 1) / ENTRIES_EACH + 1) : LEADER;
}

/* The keeper is still a seeker: j moves find j/6 open nodes, and the lowest IDs stop last. */
static disperse_word read_log(const disperse_view *view, disperse_word entry) {
    if (!entry) return POST;
    disperse_id keeper = keeper_of(entry);
    /* Logs mostly differ, and then the keeper's ID is its place among the crowds. */
    const disperse_crowd *crowd = &view->crowds[MIN(keeper, view->crowd_count) - 1];
    if (crowd->lowest != keeper) crowd = disperse_find(view, keeper);
    return crowd ? ((const memory_t *)crowd->memory)->log[(entry - 1) % ENTRIES_EACH] : BACK;
}

/* It is in the latest forward entry that no move back has undone. */
static disperse_word parent_port(const disperse_view *view, disperse_word moves) {
    for (disperse_word undone = 0; moves; moves--) {
        disperse_word entry = read_log(view, moves);
        if (entry % KINDS == BACK) {
            undone++;
        } else if (!undone--) {
            return entry / KINDS;
        }
    }
    return 0;
}

static bool is_on_a_beat(const disperse_view *view, disperse_word moves) {
    for (disperse_word ago = 1; ago <= MIN(moves, BEAT_LENGTH); ago++)
        if (read_log(view, moves - ago) % KINDS == POST) return true;
    return false;
}

/* ---- What the seekers do in a round ---------------------------------------------------------- */

typedef struct {
    progress_t progress; /* as the round leaves it */
    bool logs;           /* the move that has just ended is to be written, as `entry` */
    disperse_word entry;
    disperse_word role_left; /* what the highest seeker becomes on this node; SEEKER if nothing */
    bool probes;             /* a pass of `search` starts */
    search_t search;
    disperse_port port; /* by which all the seekers leave */
} plan_t;

static void plan_arrival(const disperse_view *view, disperse_port entry_port, plan_t *plan) {
    progress_t *progress = &plan->progress;
    kind_t kind = BACK;
    if (progress->stage == NEW) {
        progress->left = (progress->moves ? progress->left : view->robot_count) - 1;
        kind = !progress->left || is_on_a_beat(view, progress->moves) ? OPEN : POST;
    }
    progress->stage = progress->left ? READY : CLOSING;
    progress->cursor = kind == BACK ? entry_port : 0;
    plan->logs = progress->moves > 0;
    plan->entry = (disperse_word)entry_port * KINDS + kind;
    if (kind == POST) plan->role_left = GUARD;
    if (!progress->moves && !progress->left) plan->role_left = DONE; /* There is one robot. */
}

static void plan_search(const disperse_view *view, plan_t *plan) {
    progress_t *progress = &plan->progress;
    search_t search = search_after(view, progress->cursor, 0);
    DISPERSE_FOR_EACH_CROWD (crowd, view) {
        disperse_word trip = ((const memory_t *)crowd->memory)->trip;
        if (trip >= FREE) search_tally(&search, crowd->entry_port, trip == FREE);
    }
    if (progress->stage == WAITING && !search.cursor) return; /* The probers are still out. */

    if (!search.free) search.parent = (disperse_port)parent_port(view, progress->moves);
    progress->cursor = 0;
    if (search_is_over(&search)) {
        plan->port = search_exit(&search);
        progress->stage = search.free ? NEW : RETURNED;
        progress->moves++;
    } else {
        plan->probes = true;
        plan->search = search;
        progress->stage = WAITING;
    }
}

/* A move in every second round cannot slip past a guard, who is at place 1 in all even rounds. */
static void plan_closing(const disperse_view *view, plan_t *plan) {
    if (view->round % 2) return;
    disperse_word entry = read_log(view, plan->progress.moves--);
    if (entry % KINDS == OPEN) plan->role_left = DONE;
    plan->port = (disperse_port)(entry / KINDS);
}

static plan_t make_plan(const disperse_view *view, const disperse_crowd *leader) {
    plan_t plan = {((const memory_t *)leader->memory)->progress};
    if (plan.progress.stage <= RETURNED) {
        plan_arrival(view, leader->entry_port, &plan);
    } else if (plan.progress.stage == CLOSING) {
        plan_closing(view, &plan);
    } else {
        plan_search(view, &plan);
    }
    return plan;
}

/* ---- A seeker's part ------------------------------------------------------------------------- */

static void probe(const disperse_view *view, disperse_action *action) {
    memory_t *me = action->memory;
    if (me->trip == OUT) me->home = view->entry_port;
    me->trip = me->trip == OUT ? FREE_ONCE : me->trip + 2;
    DISPERSE_FOR_EACH_CROWD (crowd, view)
        me->trip |= ((const memory_t *)crowd->memory)->role == GUARD;
    if (is_away(me)) return;
    action->port = (disperse_port)me->home;
    me->home = 0;
}

static disperse_id highest_seeker(const disperse_view *view) {
    disperse_id highest = 0;
    DISPERSE_FOR_EACH_CROWD (crowd, view)
        if (is_seeker(crowd->memory, NULL)) highest = MAX(highest, crowd->highest);
    return highest;
}

static void seek(const disperse_view *view, const disperse_crowd *leader, disperse_action *action) {
    memory_t *me = action->memory;
    plan_t plan = make_plan(view, leader);
    disperse_id stayer = plan.role_left == SEEKER ? 0 : highest_seeker(view);
    if (view->id == stayer) {
        *me = (memory_t){plan.role_left};
        return;
    }

    /* One range over the keeper and the stayer would wake all between, so one wakes the other. */
    disperse_id keeper = plan.logs ? keeper_of(plan.progress.moves) : LEADER;
    disperse_id woken = view->id == keeper ? stayer : keeper;
    action->wake = (disperse_range){woken, woken};
    if (plan.logs && view->id == keeper)
        me->log[(plan.progress.moves - 1) % ENTRIES_EACH] = plan.entry;

    team_t team = {view, is_seeker};
    action->port = plan.probes ? team_own_port(&team, &plan.search) : plan.port;
    me->trip = plan.probes && action->port ? OUT : NO_TRIP;
    if (view->id != LEADER) {
        if (me->trip == NO_TRIP) action->order.follow = LEADER;
        return;
    }
    me->progress = plan.progress;
    if (!plan.probes) return;
    action->wake = team_probers(&team, &plan.search);
    if (me->trip == NO_TRIP)
        action->order = (disperse_order){.sleep = true, .until = view->round + PASS_ROUNDS};
}

/* ---- A guard's part -------------------------------------------------------------------------- */

static void walk_the_beat(const disperse_view *view, const disperse_crowd *leader,
                          disperse_action *action) {
    static const disperse_word places[] = {1, 0, 1, 2}; /* by round mod 4 */
    memory_t *me = action->memory;
    beat_t *beat = &me->beat;
    if (beat->at && !beat->back[beat->at - 1]) beat->back[beat->at - 1] = view->entry_port;

    if (leader && ((const memory_t *)leader->memory)->progress.stage == CLOSING) {
        me->role = LEAVING;
    } else if (leader && beat->length < BEAT_LENGTH) {
        beat->out[beat->length] = make_plan(view, leader).port;
        beat->length += beat->out[beat->length] != 0;
    }

    disperse_word goal = me->role == LEAVING ? 0 : MIN(places[(view->round + 1) % 4], beat->length);
    if (beat->at < goal) {
        action->port = (disperse_port)beat->out[beat->at++];
    } else if (beat->at > goal) {
        action->port = (disperse_port)beat->back[--beat->at];
    } else if (me->role == LEAVING) {
        *me = (memory_t){DONE};
    }
}

/* ---- The round ------------------------------------------------------------------------------- */

static void act(const disperse_view *view, disperse_action *action) {
    const memory_t *me = action->memory;
    const disperse_crowd *leader = find_leader(view);
    if (me->role == GUARD || me->role == LEAVING) {
        walk_the_beat(view, leader, action);
    } else if (is_away(me)) {
        probe(view, action);
    } else if (me->role == SEEKER && leader) {
        seek(view, leader, action);
    }
    action->status = me->role == SEEKER ? DISPERSE_ROAMING
                     : me->role == DONE ? DISPERSE_SETTLED
                                        : DISPERSE_PLACED;
    action->order.sleep |= me->role == DONE;
}

static uint64_t round_bound(const disperse_size *size) {
    return 24 * size->robots;
}

static uint64_t memory_bound(const disperse_size *size) {
    return 3 * disperse_bits(size->robots) + 7 * disperse_bits(size->max_degree) + 21;
}

static const disperse_algorithm seekers = {
    .name = "seekers",
    .summary = "after arXiv 2503.16216: a third of the robots probe, and the rest guard by patrol",
    .model = DISPERSE_LOCAL,
    .rooted_only = true,
    .fields = fields,
    .rounds = {"24k", round_bound},
    .memory_bits = {"3·bits(k) + 7·bits(Δ) + 21", memory_bound},
    .act = act,
};

DISPERSE_EXPORT(seekers);
