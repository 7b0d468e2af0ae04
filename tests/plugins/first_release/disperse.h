/* Disperse: the model that robots live in, and all that an algorithm needs. Nothing to link.
 *
 * A round has four steps:
 *
 *   Look    the robot gets a view of its node, as the last round left it
 *   Speak   in the global model, speak() may broadcast
 *   Hear    the view gains this round's broadcasts
 *   Act     act() rewrites the robot's memory and picks a port, or stays
 *
 * speak() and act() must be pure: no globals, no clock, nothing kept outside the declared memory.
 * Any process may run any step, and may run it twice. To save a round trip, act() is first tried
 * with nothing heard; if another robot turns out to have spoken, that result is thrown away.
 */
#ifndef DISPERSE_H
#define DISPERSE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The layout of the structures below. It is stamped into every algorithm's shared object. */
#define DISPERSE_ABI 1

typedef uint32_t disperse_id;   /* A robot: 1..k. 0 is nobody. */
typedef uint32_t disperse_port; /* A port of a node: 1..degree. 0 is none. */
typedef uint64_t disperse_word; /* A field of memory. It costs the bits that its value needs. */

/* The IDs first..last, both included. */
typedef struct {
    disperse_id first, last;
} disperse_range;

/* ---- Look ---------------------------------------------------------------------------------- */

/* Robots on one node that have the same memory and entry port, so that a view of a million robots
 * stays small. Alike robots may be split over several crowds: draw no conclusion from the split. */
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
} disperse_view;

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
    void *memory;       /* has zeroed room for port rows up to the node's degree */
    uint32_t port_rows; /* how many of them to keep */
    disperse_status status;
    disperse_port port;
    disperse_order order;
    disperse_range wake; /* the robots on this node with these IDs must act in this round too */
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

/* The size of a problem. Bounds get it; robots never do. */
typedef struct {
    uint64_t nodes, edges, max_degree, diameter, robots;
} disperse_size;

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

/* What a shared object exports: DISPERSE_EXPORT(my_algorithm); */
typedef struct {
    uint32_t abi;
    const disperse_algorithm *algorithm;
} disperse_plugin;

#define DISPERSE_EXPORT(algorithm)                                                                 \
    __attribute__((visibility("default")))                                                         \
    const disperse_plugin disperse_exported = {DISPERSE_ABI, &(algorithm)}

/* What a field with this value counts for in `memory_bits`. The robot's ID counts too. */
static inline uint64_t disperse_bits(disperse_word value) {
    return 64 - (uint64_t)__builtin_clzll(value | 1);
}

#endif
