#include "coordinator/graph/placement.h"

#include "common/random.h"
#include "common/text.h"
#include "coordinator/graph/placement_file.h"

static void put(starts_t *starts, node_t node, uint32_t robots) {
    VEC_RESERVE(starts, starts->count + robots);
    while (robots-- > 0) starts->items[starts->count++] = node;
}

static bool place_on_root(starts_t *starts, const graph_t *graph, const char *name, uint32_t robots,
                          err_t *err) {
    node_t root = 0;
    bool ok = true;
    if (name && !graph_has_node(graph, name, &root)) {
        char *as_in_files = alloc_string(name);
        input_even_lines(as_in_files);
        input_normalise(as_in_files);
        ok = graph_find_node(graph, as_in_files, &root, err);
        free(as_in_files);
    }
    if (ok) put(starts, root, robots);
    return ok;
}

static bool place_at_random(starts_t *starts, const graph_t *graph, uint32_t robots,
                            random_t *random) {
    VEC_RESIZE(starts, robots);
    FOR_EACH (start, starts) *start = (node_t)random_below(random, graph->node_count);
    return true;
}

static bool place_in_clusters(starts_t *starts, const graph_t *graph, const char *count_text,
                              uint32_t robots, random_t *random, err_t *err) {
    uint64_t count;
    if (!text_to_unsigned(count_text, &count) || count == 0 || count > robots)
        return FAIL(err, "the number of clusters must be from 1 to the number of robots, %u",
                    robots);
    bool *taken = NEW_ARRAY(bool, graph->node_count);
    VEC_RESERVE(starts, robots);
    for (uint64_t placed = 0; placed < count;) {
        node_t node = (node_t)random_below(random, graph->node_count);
        if (taken[node]) continue;
        taken[node] = true;
        put(starts, node, (uint32_t)(robots / count) + (placed++ < robots % count));
    }
    free(taken);
    return true;
}

static bool place_by_file(starts_t *starts, const graph_t *graph, const char *path, err_t *err) {
    bytes_t bytes = {0};
    return input_read(path, &bytes, err) &&
           starts_from_file(starts, graph, &(input_t){.name = path}, &bytes, err);
}

static bool fill(starts_t *starts, const graph_t *graph, const char *how, uint32_t robots,
                 uint64_t seed, err_t *err) {
    random_t random = random_seeded(seed, RANDOM_PLACEMENT);
    const char *argument;
    if (strcmp(how, "root") == 0) return place_on_root(starts, graph, NULL, robots, err);
    if (strcmp(how, "random") == 0) return place_at_random(starts, graph, robots, &random);
    if ((argument = text_after(how, "root:")))
        return place_on_root(starts, graph, argument, robots, err);
    if ((argument = text_after(how, "clusters:")))
        return place_in_clusters(starts, graph, argument, robots, &random, err);
    if ((argument = text_after(how, "list:")))
        return starts_from_list(starts, graph, argument, err);
    if ((argument = text_after(how, "file:"))) return place_by_file(starts, graph, argument, err);
    return FAIL(err, "expected root, root:NODE, random, clusters:L, list:A,B,... or file:PATH");
}

bool placement_make(placement_t *placement, const graph_t *graph, const char *place,
                    uint32_t robots, uint64_t seed, err_t *err) {
    *placement = (placement_t){0};
    if (!starts_check_fit(graph, robots, err)) return false;
    starts_t starts = {0};
    bool ok = fill(&starts, graph, place, robots ? robots : graph->node_count, seed, err) &&
              starts_check_fit(graph, starts.count, err);
    if (ok && starts.count == 0) ok = FAIL(err, "it places no robot");
    if (ok && robots && starts.count != robots)
        ok = FAIL(err, "it places %zu robot%s, but --robots asks for %u", starts.count,
                  plural(starts.count), robots);
    if (!ok) {
        VEC_FREE(&starts);
        return FAIL_IN(err, "--place %.200s", place);
    }
    *placement = (placement_t){(uint32_t)starts.count, starts.items};
    return true;
}

void placement_clear(placement_t *placement) {
    free(placement->start);
    *placement = (placement_t){0};
}
