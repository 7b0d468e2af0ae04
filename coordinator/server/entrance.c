#include "coordinator/server/entrance.h"

#include "common/text.h"

bool entrance_reserve(entrance_t *entrance, const char *node_name, uint32_t count,
                      const Wire__Hello *hello, disperse_id *first, err_t *err) {
    const Wire__Algorithm *algorithm = entrance->scenario->algorithm;
    const graph_t *graph = entrance->scenario->graph;
    uint32_t robots = entrance->world->robot_count + (uint32_t)entrance->waiting.count;
    node_t node;
    if (!algorithm->takes_newcomers)
        return FAIL(err,
                    "%s cannot take new robots once it runs; `disperse algorithms` says which can",
                    algorithm->name);
    if (!entrance->scenario->open)
        return FAIL(err, "the swarm is closed; start disperse-coordinator with --open");
    if (robots == graph->node_count)
        return FAIL(err, "the graph is full: it has %u robots on %u nodes%s", robots, robots,
                    entrance->world->lost_count ? ", as the lost keep their IDs and so count" : "");
    if (!count || count > graph->node_count - robots)
        return FAIL(err, "the graph has room for %u more robot%s, not %u",
                    graph->node_count - robots, plural(graph->node_count - robots), count);
    if (!graph_find_node(graph, node_name, &node, err) ||
        (hello && !swarm_check_hello(entrance->swarm, hello, err)) ||
        !swarm_make_room(entrance->swarm, (uint64_t)robots + count, err))
        return false;

    *first = robots + 1;
    for (uint32_t i = 0; i < count; i++) VEC_PUSH(&entrance->waiting, node);
    swarm_set_seats(entrance->swarm, robots + count);
    return true;
}

bool entrance_take(entrance_t *entrance, node_t *node) {
    if (!entrance->waiting.count ||
        !swarm_is_ready(entrance->swarm, entrance->world->robot_count + 1))
        return false;
    node_t *waiting = entrance->waiting.items;
    *node = waiting[0];
    memmove(waiting, waiting + 1, --entrance->waiting.count * sizeof *waiting);
    return true;
}
