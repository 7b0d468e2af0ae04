#include "tools/lab/script.h"

#include <inttypes.h>

script_t script_draw(uint32_t kinds, random_t *random) {
    static const char *const forms[PARTS][7] = {
        {"random:1", "random:2", "random:6", "nasty:1", "nasty:2", "nasty:6"},
        {"coin", "one", "starve", "nasty"},
        {"cut", "rewire", "nasty"}};
    uint64_t chosen = 0;
    while (!chosen) chosen = random_next(random) & kinds;
    script_t script = {0};
    for (part_t part = 0; part < PARTS; part++)
        while (chosen >> part & 1 && !script.texts[part])
            script.texts[part] = forms[part][random_below(random, COUNT_OF(forms[part]))];
    return script;
}

script_t script_copy(const script_t *script) {
    script_t copy = {{script->texts[0], script->texts[1], script->texts[2]}};
    VEC_APPEND(&copy.mishaps, script->mishaps.items, script->mishaps.count);
    return copy;
}

static char *spell(const script_t *script, part_t part) {
    static const char *const prefixes[PARTS] = {"", "skip:", "cut:"};
    if (script->texts[part]) return alloc_string(script->texts[part]);
    char *text;
    size_t size;
    FILE *out = alloc_stream(&text, &size);
    FOR_EACH (mishap, &script->mishaps) {
        if (mishap->part != part) continue;
        fprintf(out, "%s%u", ftell(out) ? "," : prefixes[part], mishap->subject);
        if (part == PART_CHANGES) fprintf(out, "-%u", mishap->other);
        fprintf(out, "@%" PRIu64, mishap->round);
    }
    fclose(out);
    return text;
}

adversary_spec script_spec(const script_t *script) {
    return (adversary_spec){spell(script, PART_LOSSES), spell(script, PART_SCHEDULER),
                            spell(script, PART_CHANGES)};
}

void script_free_spec(adversary_spec *spec) {
    free((char *)spec->lose);
    free((char *)spec->scheduler);
    free((char *)spec->changes);
    *spec = (adversary_spec){0};
}

static bool lists(const robots_t *robots, disperse_id robot) {
    return robots->count &&
           bsearch(&robot, robots->items, robots->count, sizeof robot, compare_ids);
}

/* A graph that was cut has the given one's ports, in order, but for those that are gone. */
static bool note_cuts(script_t *script, const graph_t *given, const graph_t *graph,
                      uint64_t round) {
    for (node_t node = 0; node < given->node_count; node++) {
        disperse_port kept = 0;
        for (disperse_port port = 1; port <= graph_degree(given, node); port++) {
            node_t far = graph_neighbour(given, node, port);
            if (kept < graph_degree(graph, node) && graph_neighbour(graph, node, kept + 1) == far) {
                kept++;
            } else if (node < far) {
                VEC_PUSH(&script->mishaps, (mishap_t){PART_CHANGES, node, far, round});
            }
        }
        if (kept < graph_degree(graph, node)) return false;
    }
    return true;
}

bool script_note(script_t *script, part_t part, const world_t *world, const onset_t *onset) {
    if (part == PART_CHANGES)
        return note_cuts(script, world->given_graph, onset->graph ? onset->graph : world->graph,
                         onset->round);
    for (disperse_id robot = 1; robot <= world->robot_count; robot++) {
        bool lost = lists(&onset->lost, robot);
        bool idle = world_has(world, robot) && !lost && !lists(&onset->active, robot);
        if (part == PART_LOSSES ? lost : idle && onset->schedules)
            VEC_PUSH(&script->mishaps, (mishap_t){part, robot, 0, onset->round});
    }
    return true;
}

void script_drop_mishap(script_t *script, size_t index) {
    mishap_t *mishaps = script->mishaps.items;
    memmove(mishaps + index, mishaps + index + 1,
            (--script->mishaps.count - index) * sizeof *mishaps);
}

void script_drop_robot(script_t *script, disperse_id robot) {
    for (size_t i = script->mishaps.count; i-- > 0;) {
        mishap_t *mishap = &script->mishaps.items[i];
        if (mishap->part == PART_CHANGES || mishap->subject < robot) continue;
        if (mishap->subject-- == robot) script_drop_mishap(script, i);
    }
}
