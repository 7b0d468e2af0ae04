/* Disperse: the model that robots live in, and all that an algorithm needs. Nothing to link.
 *
 * A round has four steps:
 *
 *   Look    the robot gets a view of its node, as the last round left it
 *   Speak   in the global model, speak() may broadcast
 *   Hear    the view gains this round's broadcasts
 *   Act     act() rewrites the robot's memory and picks a port, or stays
 *
 * speak() and act() must be pure: no globals, no clock, no chance but disperse_coin(), no write to
 * the view, and nothing kept outside the declared memory. `disperse check` tests all of that.
 * Any process may run any step, and may run it twice. To save a round trip, act() is first tried
 * with nothing heard; if another robot turns out to have spoken, that result is thrown away.
 */
#ifndef DISPERSE_H
#define DISPERSE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* One of these is stamped into every algorithm's shared object, so that a release which cannot give
 * the algorithm what it needs refuses to load it. */
#define DISPERSE_ABI 1
#define DISPERSE_ABI_WITH_TRAITS 2

typedef uint32_t disperse_id;   /* A robot: 1..k. 0 is nobody. */
typedef uint32_t disperse_port; /* A port of a node: 1..degree. 0 is none. */
typedef uint64_t disperse_word; /* A field of memory. It costs the bits that its value needs. */

/* The IDs first..last, both included. */
typedef struct {
    disperse_id first, last;
} disperse_range;

/* The size of a problem. Bounds get all of it; robots get what the algorithm `knows`. */
typedef struct {
    uint64_t nodes, edges, max_degree, diameter, robots;
    /* For bounds alone: the nodes on which robots start, the most robots that the adversary may
     * lose, and 1 under a scheduler. */
    uint64_t starts, lost, scheduled;
} disperse_size;

/* What sight shows behind a port: how many robots are there, and their lowest ID or 0. */
typedef struct {
    uint32_t count;
    disperse_id lowest;
} disperse_neighbour;

/* ---- Look ---------------------------------------------------------------------------------- */

/* Robots on one node that have the same memory and entry port, so that a view of a million robots
 * stays small. The crowds tell nothing but the robots' IDs, memories and entry ports. */
typedef struct {
    disperse_id lowest, highest;
    uint32_t count;
    disperse_port entry_port; /* 0 unless they arrived in the last round */
    const void *memory;
    uint32_t port_rows;
    uint32_t range_count;
    const disperse_range *ranges; /* every ID, ascending */
} disperse_crowd;

enum { DISPERSE_MAX_ARGUMENTS = 8 };

typedef struct {
    disperse_id sender;      /* filled in for you */
    disperse_id to;          /* 0: everyone hears it. Else that robot alone, and it wakes. */
    uint32_t kind;           /* an index into the algorithm's `messages` */
    disperse_word topics[2]; /* which sleepers it wakes, if to everyone: see disperse_order */
    disperse_word arguments[DISPERSE_MAX_ARGUMENTS];
} disperse_broadcast;

typedef struct disperse_coins {
    uint64_t (*toss)(struct disperse_coins *coins, uint64_t sides);
} disperse_coins;

typedef struct {
    uint64_t round; /* from 1 */
    disperse_id id;
    uint32_t degree;
    disperse_port entry_port; /* 0 unless this robot arrived in the last round */
    const void *memory;       /* all zero before the robot's first step */
    uint32_t port_rows;
    uint32_t robot_count; /* on this node, this robot included */
    size_t crowd_count;
    const disperse_crowd *crowds; /* by lowest ID; this robot is in one of them */
    size_t heard_count;
    const disperse_broadcast *heard; /* those to everyone, then those to this robot; by sender */
    const disperse_size *known;      /* exact where the algorithm `knows` it, and elsewhere 0 */
    disperse_coins *coins;           /* for disperse_coin() */
    const disperse_neighbour *neighbours; /* [port - 1]; NULL unless the algorithm `has_sight` */
    const void *findings; /* of the algorithm's `study`; NULL if nothing was said to everyone */
    /* An algorithm that `takes_shortcuts` may have a second way to make the same moves in fewer
     * steps, which relies on orders. With this it must go the plain way: an adversary has set
     * orders aside, perhaps in mid-run, or robots of an earlier release may take part. That is no
     * knowledge of the model's, so no move may depend on it. Other algorithms always find it set.
     */
    bool no_shortcuts;
} disperse_view;

/* A number from 0 to sides - 1, each as likely, for an algorithm that `tosses_coins`. Each call is
 * a new toss. The tosses depend on the run's seed, the robot and the round alone, so a step that is
 * run again gets the same ones. To have one in a later round, keep it in memory. */
static inline uint64_t disperse_coin(const disperse_view *view, uint64_t sides) {
    return view->coins->toss(view->coins, sides);
}

#define DISPERSE_FOR_EACH_CROWD(crowd, view)                                                       \
    for (const disperse_crowd *crowd = (view)->crowds;                                             \
         crowd != (view)->crowds + (view)->crowd_count; crowd++)

/* How many robots of the crowd have an ID below `id`. */
static inline uint32_t disperse_count_below(const disperse_crowd *crowd, disperse_id id) {
    if (id > crowd->highest) return crowd->count;
    uint32_t below = 0;
    for (const disperse_range *range = crowd->ranges; range->first < id; range++) {
        if (id <= range->last) return below + (id - range->first);
        below += range->last - range->first + 1;
    }
    return below;
}

/* The crowd that holds robot `id`, or NULL if that robot is not on this node. */
static inline const disperse_crowd *disperse_find(const disperse_view *view, disperse_id id) {
    DISPERSE_FOR_EACH_CROWD (crowd, view) {
        if (id < crowd->lowest || id > crowd->highest) continue;
        size_t low = 0, high = crowd->range_count - 1;
        while (low < high) {
            size_t middle = (low + high) / 2;
            if (crowd->ranges[middle].last < id) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        if (crowd->ranges[low].first <= id) return crowd;
    }
    return NULL;
}

/* ---- Speak --------------------------------------------------------------------------------- */

typedef struct disperse_voice {
    void (*say)(struct disperse_voice *voice, const disperse_broadcast *broadcast);
} disperse_voice;

static inline void disperse_say(disperse_voice *voice, disperse_broadcast broadcast) {
    voice->say(voice, &broadcast);
}

/* ---- Act ----------------------------------------------------------------------------------- */

typedef enum {
    DISPERSE_ROAMING, /* has no node of its own */
    DISPERSE_PLACED,  /* holds a node for now; may run errands from it, or lose it */
    DISPERSE_SETTLED  /* will never move again. The run ends when every robot says so. */
} disperse_status;

/* A standing order lets the coordinator skip a robot's steps, from the next round on. It is a
 * promise: if stepped, the robot would say nothing, keep its memory and status, and stay or take
 * the port that `follow` takes. So orders change the cost of a run and never its course.
 *
 * A robot is stepped again as soon as one of the conditions below holds, a broadcast is addressed
 * to it, or a robot on its node wakes it. When a broadcast or a robot wakes it, it acts in that
 * very round, but is too late to speak in it. */
typedef struct {
    bool sleep;            /* false, with no `follow`: step in every round */
    bool on_arrival;       /* a robot arrived here by `by_port`, other than along with this one */
    bool on_broadcast;     /* a broadcast to everyone carries `topic`, or either has no topic */
    disperse_id follow;    /* sleep, and go wherever this robot goes; it must end the round here */
    disperse_port by_port; /* 0 is any */
    disperse_word topic;   /* 0 is none */
    uint64_t until;        /* this round has come; 0 is never */
} disperse_order;

/* act() finds `memory`, `port_rows` and `status` as the robot left them, and the rest zero. */
typedef struct {
    void *memory;       /* has zeroed room for rows up to the node's degree, or up to `room` */
    uint32_t port_rows; /* how many of them to keep */
    disperse_status status;
    disperse_port port;
    disperse_order order;
    disperse_range wake; /* the robots on this node with these IDs must act in this round too */

    /* The rest is for an algorithm that `takes_shortcuts`. Like orders, these are promises that
     * only save steps, and that `--wake all` ignores. A topic of 0 promises nothing. */

    /* The order's topic wakes this robot only after its other hearers have acted, and not at all
     * if one of them `spares` that topic. */
    bool unless_spared;
    /* This robot has heard the round's broadcasts, and those who sleep on this topic
     * `unless_spared` would change nothing on hearing them. */
    disperse_word spares;
    /* A robot that is due acts before it hears, and again if there is anything to hear. With this,
     * only a broadcast to everyone with this topic or with none, or one addressed to the robot,
     * could change that first action. */
    disperse_word heeds;
} disperse_action;

#define DISPERSE_EVERYONE ((disperse_range){1, UINT32_MAX})

/* ---- An algorithm -------------------------------------------------------------------------- */

typedef enum { DISPERSE_LOCAL, DISPERSE_GLOBAL } disperse_model;

/* What the viewer makes of a field. */
typedef enum {
    DISPERSE_PLAIN,
    DISPERSE_GROUP,      /* robots with one value share a colour */
    DISPERSE_PARENT_PORT /* the tree edge of the node that the robot holds */
} disperse_role;

typedef struct {
    const char *name;
    const char *labels; /* optional names for the values 0, 1, ..., with spaces between */
    disperse_role role;
} disperse_field;

typedef struct {
    const char *name;
    const char *arguments; /* their names, with spaces between */
} disperse_message;

typedef struct {
    const char *formula;
    uint64_t (*limit)(const disperse_size *size);
} disperse_bound;

/* Memory is a struct of disperse_words, one for each of `fields`, and may end in a flexible array
 * of port rows, each with a word for each of `port_fields`. The three lists end with {0}; any may
 * be NULL. */
typedef struct {
    const char *name;
    const char *summary;
    disperse_model model;
    bool rooted_only;     /* all robots must start on one node */
    bool trees_only;      /* the graph must have no cycle */
    bool takes_newcomers; /* robots may be injected into a running swarm */
    const disperse_field *fields;
    const disperse_field *port_fields;
    const disperse_message *messages;
    disperse_bound rounds, memory_bits;                              /* optional */
    void (*speak)(const disperse_view *view, disperse_voice *voice); /* optional */
    void (*act)(const disperse_view *view, disperse_action *action);
} disperse_algorithm;

enum {
    DISPERSE_KNOWS_ROBOTS = 1 << 0, /* k. It counts injected robots too, and each wakes everyone. */
    DISPERSE_KNOWS_NODES = 1 << 1,
    DISPERSE_KNOWS_EDGES = 1 << 2,
    DISPERSE_KNOWS_MAX_DEGREE = 1 << 3,
    DISPERSE_KNOWS_DIAMETER = 1 << 4
};

/* The adversaries of --lose, --scheduler and --changes; docs/adversaries.md has their rules. Under
 * a scheduler an entry port lasts until its robot's next step, `follow` means "step me", and the
 * view's `round` is a clock that an asynchronous robot must not read. */
enum { DISPERSE_LOSSES = 1 << 0, DISPERSE_SCHEDULER = 1 << 1, DISPERSE_CHANGES = 1 << 2 };

/* What an algorithm needs beyond the plain model. Members are only ever added at the end. */
typedef struct {
    size_t size;    /* filled in for you */
    uint32_t knows; /* DISPERSE_KNOWS_ flags: the members of the view's `known` to fill in */
    bool tosses_coins;
    /* For robots that cannot tell when all is done: the run ends after the first round in which
     * none is DISPERSE_ROAMING. */
    bool ends_at_rest;
    /* How many rows act() needs room for in this step, where rows are a stack or a set and not one
     * for each port. Only the rows that it keeps count as memory. */
    uint32_t (*room)(const disperse_view *view);
    /* The adversaries under which it disperses, in any combination, within its bounds, and with
     * orders that stay true. Under any other, its orders and bounds are set aside. */
    uint32_t survives;
    bool has_sight; /* of the neighbouring nodes. A change there wakes no sleeper. */
    /* Work on the broadcasts to everyone that is the same for all hearers, so that an engine may do
     * it once. It is pure, gets at least one broadcast, and returns NULL or one block from
     * malloc(), which is freed for you. act() reads that as the view's `findings`, and must not
     * change it. Only the built-in algorithms share findings: a plug-in studies in each step. */
    void *(*study)(const disperse_broadcast *heard, size_t count);
    bool takes_shortcuts; /* see the view's `no_shortcuts`, and the end of disperse_action */
} disperse_traits;

/* An algorithm's file ends with one of these:
 *
 *   DISPERSE_EXPORT(my_algorithm);
 *   DISPERSE_EXPORT_WITH(my_algorithm, .tosses_coins = true, .knows = DISPERSE_KNOWS_NODES);
 */
typedef struct {
    uint32_t abi;
    const disperse_algorithm *algorithm;
} disperse_plugin;

#define DISPERSE_EXPORT(algorithm)                                                                 \
    __attribute__((visibility("default")))                                                         \
    const disperse_plugin disperse_exported = {DISPERSE_ABI, &(algorithm)}

#define DISPERSE_EXPORT_WITH(algorithm, ...)                                                       \
    __attribute__((visibility("default"))) const disperse_traits disperse_exported_traits = {      \
        .size = sizeof(disperse_traits), __VA_ARGS__};                                             \
    __attribute__((visibility("default")))                                                         \
    const disperse_plugin disperse_exported = {DISPERSE_ABI_WITH_TRAITS, &(algorithm)}

/* What a field with this value counts for in `memory_bits`. The robot's ID counts too. */
static inline uint64_t disperse_bits(disperse_word value) {
    return 64 - (uint64_t)__builtin_clzll(value | 1);
}

#endif
