/* The four algorithms that share this folder, and their bounds. docs/algorithms.md derives them. */
#include "common/alloc.h"
#include "robot/algorithms/bfs/bfs.h"
#include "robot/algorithms/builtin.h"

static const disperse_field fields[] = {
    {"role", "start home probing reporting subsumed spare explorer waiting winner returning "
             "climber settler"},
    {"tree", .role = DISPERSE_GROUP},
    {"level"},
    {"parent", .role = DISPERSE_PARENT_PORT},
    {"parent_id"},
    {"parent_exit"},
    {"command", "none determine recount explore settle settle_last"},
    {"i"},
    {"d"},
    {"start"},
    {"due"},
    {"out"},
    {"back"},
    {"hops"},
    {"duty", "none begin count wait synchronize judge subsume halt collide B2"},
    {"duty_due"},
    {"depth"},
    {"full", "no yes"},
    {"growing"},
    {"phase_end"},
    {"winner"},
    {"border"},
    {0},
};

_Static_assert(COUNT_OF(fields) - 1 == sizeof(bfs_memory) / sizeof(disperse_word),
               "a field for each word of memory");

static const disperse_field port_fields[] = {{"unfinalized"}, {"valid"}, {0}};

static const disperse_message messages[] = {
    [MESSAGE_GROW] = {"Grow", "i d fresh"},
    [MESSAGE_B1] = {"B1", "port unfinalized valid d"},
    [MESSAGE_EXPLORE] = {"Explore", "i d"},
    [MESSAGE_SETTLE] = {"Settle", "i"},
    [MESSAGE_SYNCHRONIZE] = {"Synchronize", "depth i"},
    [MESSAGE_COLLIDE] = {"Collide", "root depth border root' depth' border'"},
    [MESSAGE_SUBSUME] = {"SUBSUME", "winner loser border"},
    [MESSAGE_B2] = {"B2", "port"},
    [MESSAGE_HALT] = {"Halt", ""},
    {0},
};

/* ---- Bounds ---------------------------------------------------------------------------------- */

static uint64_t tree_rooted_rounds(const disperse_size *size) {
    return (size->diameter + 1) * (size->diameter + 1);
}

static uint64_t tree_rounds(const disperse_size *size) {
    return (2 * size->diameter + 5 * size->robots) * (size->diameter + 1);
}

/* The rounds of `levels` levels on a graph. It stops at a figure that no run could reach. */
static uint64_t rounds_of_levels(const disperse_size *size, uint64_t levels) {
    uint64_t each = 4 * size->max_degree * (size->diameter + size->max_degree);
    uint64_t most = UINT64_MAX / 16;
    return each && levels > most / each ? most : levels * each;
}

static uint64_t bfs_rooted_rounds(const disperse_size *size) {
    return rounds_of_levels(size, size->diameter) + 2;
}

static uint64_t bfs_rounds(const disperse_size *size) {
    return rounds_of_levels(size, size->diameter + size->robots) +
           3 * size->robots * (size->diameter + 1);
}

#define MEMORY_FORMULA "2Δ + (2·min(Δ, k) + 6)·bits(kΔ) + 7·bits(R) + 20"

/* R, the bound on rounds, also covers the levels. Only ports to children hold counts above 1. */
static uint64_t memory_bits(const disperse_size *size, uint64_t rounds) {
    uint64_t degree = size->max_degree, k = size->robots;
    return 2 * degree + (2 * MIN(degree, k) + 6) * disperse_bits(k * degree) +
           7 * disperse_bits(rounds) + 20;
}

/* ---- The four -------------------------------------------------------------------------------- */

#define VARIANT(variant, is_global, is_acyclic, rounds_formula, ...)                               \
    static void act_in_##variant(const disperse_view *view, disperse_action *action) {             \
        bfs_act(&(bfs_step){view, action, action->memory, is_global, is_acyclic});                 \
    }                                                                                              \
    static uint64_t variant##_memory_bits(const disperse_size *size) {                             \
        return memory_bits(size, variant##_rounds(size));                                          \
    }                                                                                              \
    const disperse_algorithm variant##_algorithm = {                                               \
        .model = (is_global) ? DISPERSE_GLOBAL : DISPERSE_LOCAL,                                   \
        .rooted_only = !(is_global),                                                               \
        .trees_only = (is_acyclic),                                                                \
        .fields = fields,                                                                          \
        .port_fields = port_fields,                                                                \
        .messages = (is_global) ? messages : NULL,                                                 \
        .rounds = {rounds_formula, variant##_rounds},                                              \
        .memory_bits = {MEMORY_FORMULA, variant##_memory_bits},                                    \
        .speak = (is_global) ? bfs_speak : NULL,                                                   \
        .act = act_in_##variant,                                                                   \
        __VA_ARGS__}

enum { LOCAL = false, GLOBAL = true, ON_GRAPHS = false, ON_TREES = true };

VARIANT(bfs_rooted, LOCAL, ON_GRAPHS, "4DΔ(D+Δ) + 2", .name = "bfs-rooted",
        .summary = "Graph_Disperse_BFS, rooted: one tree grows a level at a time");

VARIANT(bfs, GLOBAL, ON_GRAPHS, "4(D+k)Δ(D+Δ) + 3k(D+1)", .name = "bfs",
        .summary = "Graph_Disperse_BFS: trees grow in step, collide and subsume each other");

VARIANT(tree_rooted, LOCAL, ON_TREES, "(D+1)²", .name = "tree-rooted",
        .summary = "bfs-rooted on a tree, where no port needs probing");

VARIANT(tree, GLOBAL, ON_TREES, "(2D+5k)(D+1)", .name = "tree",
        .summary = "bfs on a tree, where no port needs probing");
