#include "variants.h"

#include <sys/param.h>

const disperse_field bfs_fields[] = {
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

_Static_assert(sizeof bfs_fields / sizeof *bfs_fields - 1 ==
                   sizeof(bfs_memory) / sizeof(disperse_word),
               "a field for each word of memory");

const disperse_field bfs_port_fields[] = {{"unfinalized"}, {"valid"}, {0}};

const disperse_message bfs_messages[] = {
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

/* It stops at a figure that no run could reach. */
uint64_t bfs_rounds_of_levels(const disperse_size *size, uint64_t levels) {
    uint64_t each = 4 * size->max_degree * (size->diameter + size->max_degree);
    uint64_t most = UINT64_MAX / 16;
    return each && levels > most / each ? most : levels * each;
}

/* R, the bound on rounds, also covers the levels. Only ports to children hold counts above 1. */
uint64_t bfs_memory_bits(const disperse_size *size, uint64_t rounds) {
    uint64_t degree = size->max_degree, k = size->robots;
    return 2 * degree + (2 * MIN(degree, k) + 6) * disperse_bits(k * degree) +
           7 * disperse_bits(rounds) + 20;
}
