/* Graph_Disperse_BFS and its tree variant (sections 5 and 6 of the paper): what the files share.
 *
 * A tree grows a level at a time. Its root gives a command, the work takes a time that every member
 * can compute, the leaves' demand climbs to the root in i + 1 rounds, and the root gives the next:
 *
 *   command     work                                        rounds
 *   DETERMINE   the leaves find the ports to level i + 1    2d^2; 2d + 1 at the root; 1 on a tree
 *   RECOUNT     none: the level is taken up again           1
 *   EXPLORE     spares pick one port to each new node       2i + 2d + 1
 *   SETTLE      spares take the new nodes; nobody reports   i + 1
 *
 * i is the level of the leaves, and d, the greatest degree seen so far, stands in for the unknown
 * maximum degree. In the global model each level is a phase, which all trees end together and
 * which closes with collision processing. docs/departures.md says where this leaves the paper.
 *
 * An adversary breaks the timetable for good. A robot that then misses whom it should meet, or the
 * port that it should mark, leaves that part of its step undone. */
#ifndef ROBOT_ALGORITHMS_BFS_BFS_H
#define ROBOT_ALGORITHMS_BFS_BFS_H

#include <disperse.h>

/* ---- Memory -------------------------------------------------------------------------------- */

typedef enum {
    ROLE_START,
    /* Members: each holds a node of its tree. */
    ROLE_HOME,
    ROLE_PROBING,   /* away on DetermineLeafDemand */
    ROLE_REPORTING, /* away at its parent's node, in the local model */
    ROLE_SUBSUMED,  /* still at home, until its tree leaves */
    /* Travellers. */
    ROLE_SPARE,     /* waits for a member to send it on */
    ROLE_EXPLORER,  /* on its way to level i + 1, to look */
    ROLE_WAITING,   /* there, with a lower ID beside it */
    ROLE_WINNER,    /* there, with the lowest ID: visits the neighbours */
    ROLE_RETURNING, /* the winner, back at the leaf that sent it */
    ROLE_CLIMBER,   /* on its way to the root */
    ROLE_SETTLER    /* on its way to level i + 1, to stay */
} bfs_role;

typedef enum {
    COMMAND_NONE,
    COMMAND_DETERMINE,
    COMMAND_RECOUNT,
    COMMAND_EXPLORE,
    COMMAND_SETTLE,
    COMMAND_SETTLE_LAST /* and then no spare is left */
} bfs_command;

/* What a member does next for the phase, in the global model. */
typedef enum {
    DUTY_NONE,
    /* Roots, in this order. */
    DUTY_BEGIN,
    DUTY_COUNT,
    DUTY_WAIT,
    DUTY_SYNCHRONIZE,
    DUTY_JUDGE,
    DUTY_SUBSUME,
    DUTY_HALT,
    /* The others. */
    DUTY_COLLIDE,
    DUTY_B2
} bfs_duty;

/* How many edges to level i + 1 lie behind a port. At a leaf, the port is itself that edge. */
typedef struct {
    disperse_word unfinalized, valid;
} bfs_demand;

typedef struct {
    disperse_word role;
    disperse_word tree; /* the root's ID */

    /* A member's place in its tree. `parent_exit` is the parent's port that leads here. */
    disperse_word level, parent, parent_id, parent_exit;

    /* The command that began in round `start`, and the round of this robot's next part in it. */
    disperse_word command, i, d, start, due;

    /* A walk: the port taken from home, the port that leads back, and the distance gone. */
    disperse_word out, back, hops;

    /* The global model. */
    disperse_word duty, duty_due;
    disperse_word depth;     /* of the tree */
    disperse_word full;      /* root: level `depth` has no hole */
    disperse_word growing;   /* root: how many trees have yet to end this phase */
    disperse_word phase_end; /* root: when the last settlers of the others arrive */
    disperse_word winner;    /* the tree that subsumes this one */
    disperse_word border;    /* root: the member whose node the winner shares */

    bfs_demand demand[]; /* by port */
} bfs_memory;

/* ---- Broadcasts ---------------------------------------------------------------------------- */

typedef enum {
    MESSAGE_GROW,
    MESSAGE_B1,
    MESSAGE_EXPLORE,
    MESSAGE_SETTLE,
    MESSAGE_SYNCHRONIZE,
    MESSAGE_COLLIDE,
    MESSAGE_SUBSUME,
    MESSAGE_B2,
    MESSAGE_HALT
} bfs_message;

/* A sleeping member listens to one topic: that of all roots, or one of its tree's two. */
enum { TOPIC_ROOTS = 1 };

static inline disperse_word bfs_leaves_topic(disperse_word tree) {
    return 2 * tree;
}

static inline disperse_word bfs_others_topic(disperse_word tree) {
    return 2 * tree + 1;
}

/* ---- A step -------------------------------------------------------------------------------- */

/* One robot in one round. It writes `me`, and sees the others as the last round left them. */
typedef struct {
    const disperse_view *view;
    disperse_action *action;
    bfs_memory *me;
    bool global;  /* may broadcast */
    bool acyclic; /* the tree variant */
    bfs_demand no_row;
} bfs_step;

static inline bool bfs_is_member(const bfs_memory *robot) {
    return robot->role >= ROLE_HOME && robot->role <= ROLE_SUBSUMED;
}

/* These two are about members. */
static inline bool bfs_is_root(const bfs_memory *member) {
    return member->level == 0;
}

static inline bool bfs_is_leaf(const bfs_memory *member) {
    return member->level == member->i;
}

/* The robot's own row for a port, or one that is thrown away if it has none. */
static inline bfs_demand *bfs_row(bfs_step *step, disperse_word port) {
    return port && port <= step->action->port_rows ? &step->me->demand[port - 1] : &step->no_row;
}

static inline void bfs_move(bfs_step *step, disperse_word port) {
    step->action->port = (disperse_port)port;
}

/* Adds to those that the robot wakes; waking too many does no harm. */
static inline void bfs_wake(bfs_step *step, disperse_range ids) {
    disperse_range *wake = &step->action->wake;
    if (ids.first && (!wake->first || ids.first < wake->first)) wake->first = ids.first;
    if (ids.last > wake->last) wake->last = ids.last;
}

/* Forgets all but the tree, so that travellers look alike and share a crowd. */
static inline void bfs_become(bfs_step *step, bfs_role role, disperse_word tree) {
    *step->me = (bfs_memory){.role = role, .tree = tree};
    step->action->port_rows = 0;
    step->action->status = DISPERSE_ROAMING;
}

/* main_loop.c: a member's step, and the root's commands. */
void bfs_act(bfs_step *step);
void bfs_obey(bfs_step *step, bfs_command command, uint64_t start);

/* determine_leaf_demand.c */
void bfs_determine_leaf_demand(bfs_step *step);
void bfs_probe(bfs_step *step);

/* report.c: demand climbs to the root, by errands or by B1. */
bfs_demand bfs_total_demand(const bfs_memory *member, uint32_t port_rows);
void bfs_read_children(bfs_step *step);
void bfs_visit_parent(bfs_step *step);
void bfs_return_from_parent(bfs_step *step);
void bfs_say_b1(const disperse_view *view, disperse_voice *voice);
void bfs_hear_b1(bfs_step *step);

/* populate_next_level.c: what travellers do, and what members do for them. */
void bfs_travel(bfs_step *step);
void bfs_send_spares(bfs_step *step);
void bfs_mark_ports(bfs_step *step);

/* route.c: travellers on the edges of their tree. */
disperse_port bfs_descend(bfs_step *step, const disperse_crowd *host, bool exploring);
void bfs_climb(bfs_step *step);

/* phase.c: trees keep in step, in the global model. */
void bfs_speak(const disperse_view *view, disperse_voice *voice);
void *bfs_study(const disperse_broadcast *heard, size_t count);
void bfs_listen(bfs_step *step);
void bfs_begin_phase(bfs_step *step, bool has_spares);

/* collision.c: Collide, SUBSUME, B2 and the move to the winner's root. */
void bfs_say_collide(const disperse_view *view, disperse_voice *voice);
void bfs_judge_collisions(bfs_step *step);
void bfs_hear_subsume(bfs_step *step, disperse_word winner, disperse_word border);
void bfs_hear_b2(bfs_step *step, disperse_word port);
void bfs_leave_with(bfs_step *step, const disperse_crowd *crowd); /* that of a subsumed member */

static inline void bfs_set_duty(bfs_memory *member, bfs_duty duty, uint64_t round) {
    member->duty = duty;
    member->duty_due = round;
}

#endif
