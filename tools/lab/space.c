#include "tools/lab/space.h"

#include "coordinator/graph/generate.h"
#include "coordinator/graph/measure.h"

/* An edit may not apply, as when it would cut the graph in two. This many are drawn at most. */
enum { MOST_DRAWS = 64 };

typedef struct {
    const space_t *space;
    random_t *random;
    candidate_t *candidate;
} editor_t;

static uint32_t below(const editor_t *editor, size_t bound) {
    return (uint32_t)random_below(editor->random, bound);
}

static node_t any_node(const editor_t *editor) {
    return below(editor, editor->candidate->node_count);
}

/* ---- Drawing a case ------------------------------------------------------------------------ */

static char *draw_generator(const editor_t *editor) {
    enum { PATH, STAR, TREE, LOLLIPOP, CLIQUE, SPARSE, DENSE, KINDS };
    uint32_t n = editor->candidate->node_count, spare_pairs = (n - 1) * (n - 2) / 2;
    uint32_t clique = 1 + below(editor, n);
    switch (n < 3 ? PATH : below(editor, editor->space->trees_only ? TREE + 1 : KINDS)) {
    case PATH:
        return alloc_printf("path:%u", n);
    case STAR:
        return alloc_printf("star:%u", n);
    case TREE:
        return alloc_printf("tree:%u", n);
    case LOLLIPOP:
        return alloc_printf("lollipop:%u,%u", clique, n - clique);
    case CLIQUE:
        return alloc_printf("complete:%u", n);
    case SPARSE:
        return alloc_printf("gnm:%u,%u", n, n + below(editor, MIN(n, spare_pairs)));
    default:
        return alloc_printf("gnm:%u,%u", n, n + below(editor, spare_pairs));
    }
}

static void draw_graph(const editor_t *editor) {
    graph_t *graph;
    if (editor->space->varies & VARY_EDGES) {
        char *source = draw_generator(editor);
        err_t err;
        if (!(graph = graph_generate(source, random_next(editor->random), &err)))
            abort(); /* The generator's arguments are our own. */
        free(source);
    } else {
        graph = candidate_graph(editor->candidate);
    }
    if (below(editor, 2)) graph_shuffle_ports(graph, random_next(editor->random));
    candidate_set_graph(editor->candidate, graph);
    graph_destroy(&graph);
}

/* Each robot starts a group of its own, by a chance that is drawn too, or joins an earlier one.
 * Groups take the nodes upwards, downwards or in any order. */
static void draw_start(const editor_t *editor) {
    const space_t *space = editor->space;
    uint32_t n = editor->candidate->node_count, robots = space->most_robots;
    if (below(editor, 2)) robots -= below(editor, robots - space->fewest_robots + 1);
    uint32_t loners = space->rooted_only ? 0 : below(editor, robots + 1);
    uint32_t first = any_node(editor), stride = below(editor, 2) ? 1 : n - 1;
    node_t *sites = NEW_ARRAY(node_t, n), *next_site = sites;
    for (uint64_t i = 0; i < n; i++) sites[i] = (node_t)((first + i * stride) % n);
    if (below(editor, 2)) random_shuffle(editor->random, sites, n);

    VEC_RESIZE(&editor->candidate->start, robots);
    node_t *start = editor->candidate->start.items;
    for (uint32_t i = 0; i < robots; i++)
        start[i] = !i || below(editor, robots) < loners ? *next_site++ : start[below(editor, i)];
    free(sites);
}

static bool draw_seed(const editor_t *editor) {
    editor->candidate->seed = below(editor, INT32_MAX);
    return true;
}

void space_draw(const space_t *space, random_t *random, candidate_t *candidate) {
    editor_t editor = {space, random, candidate};
    candidate_copy(candidate, &space->given);
    if (space->varies & VARY_PORTS) draw_graph(&editor);
    if (space->varies & VARY_START) draw_start(&editor);
    if (space->varies & VARY_SEED) draw_seed(&editor);
}

/* ---- Edits of the graph. An edit that returns false has changed nothing. -------------------- */

static edge_t *find_arc(const candidate_t *candidate, node_t from, node_t to) {
    FOR_EACH (arc, &candidate->arcs)
        if (arc->from == from && arc->to == to) return arc;
    return NULL;
}

static edge_t *any_arc(const editor_t *editor) {
    const edges_t *arcs = &editor->candidate->arcs;
    return arcs->count ? &arcs->items[below(editor, arcs->count)] : NULL;
}

static node_t any_neighbour(const editor_t *editor, node_t node) {
    node_t drawn = node;
    size_t seen = 0;
    FOR_EACH (arc, &editor->candidate->arcs)
        if (arc->from == node && below(editor, ++seen) == 0) drawn = arc->to;
    return drawn;
}

static void remove_arc(candidate_t *candidate, edge_t *arc) {
    const edge_t *last = &candidate->arcs.items[--candidate->arcs.count];
    memmove(arc, arc + 1, (size_t)(last - arc) * sizeof *arc);
}

/* Gives the arc any of its node's ports, and moves the later ones up. */
static void insert_arc(const editor_t *editor, edge_t added) {
    edges_t *arcs = &editor->candidate->arcs;
    size_t at = arcs->count, places = 1;
    for (size_t i = 0; i < arcs->count; i++)
        if (arcs->items[i].from == added.from && below(editor, ++places) == 0) at = i;
    VEC_PUSH(arcs, added);
    memmove(&arcs->items[at + 1], &arcs->items[at], (arcs->count - 1 - at) * sizeof added);
    arcs->items[at] = added;
}

static bool can_join(const candidate_t *candidate, node_t from, node_t to) {
    return from != to && !find_arc(candidate, from, to);
}

static void join(const editor_t *editor, node_t one, node_t other) {
    insert_arc(editor, (edge_t){one, other});
    insert_arc(editor, (edge_t){other, one});
}

static bool is_connected(const candidate_t *candidate) {
    graph_t *graph = candidate_graph(candidate);
    bool connected = graph_component_count(graph) == 1;
    graph_destroy(&graph);
    return connected;
}

static bool add_edge(const editor_t *editor) {
    node_t from = any_node(editor), to = any_node(editor);
    if (editor->space->trees_only || !can_join(editor->candidate, from, to)) return false;
    join(editor, from, to);
    return true;
}

/* Keeps the arc's port, and leads it to another node; or drops it, if that is its own node. */
static bool redirect(const editor_t *editor, edge_t old, node_t to) {
    candidate_t edited = {0};
    candidate_copy(&edited, editor->candidate);
    remove_arc(&edited, find_arc(&edited, old.to, old.from));
    edge_t *arc = find_arc(&edited, old.from, old.to);
    if (to == old.from) {
        remove_arc(&edited, arc);
    } else {
        arc->to = to;
        insert_arc(&(editor_t){editor->space, editor->random, &edited}, (edge_t){to, old.from});
    }
    bool connected = is_connected(&edited);
    if (connected) candidate_copy(editor->candidate, &edited);
    candidate_clear(&edited);
    return connected;
}

static bool remove_edge(const editor_t *editor) {
    const edge_t *arc = any_arc(editor);
    return arc && redirect(editor, *arc, arc->from);
}

static bool move_edge(const editor_t *editor) {
    const edge_t *arc = any_arc(editor);
    node_t to = any_node(editor);
    return arc && can_join(editor->candidate, arc->from, to) && redirect(editor, *arc, to);
}

/* Leaves `node` with no edge. Its neighbour `heir` takes over those that it lacks. */
static void detach(const editor_t *editor, node_t node, node_t heir) {
    candidate_t *candidate = editor->candidate;
    for (node_t other = 0; other < candidate->node_count; other++) {
        edge_t *inward = find_arc(candidate, other, node);
        if (!inward) continue;
        if (can_join(candidate, other, heir)) {
            inward->to = heir;
            find_arc(candidate, node, other)->from = heir;
        } else {
            remove_arc(candidate, inward);
            remove_arc(candidate, find_arc(candidate, node, other));
        }
    }
}

/* Takes a node out, and puts it into an edge or makes it a twin of another. So a path or a clique
 * grows by one, which single edges could do only by way of many poor cases. */
static bool move_node(const editor_t *editor) {
    candidate_t *candidate = editor->candidate;
    if (candidate->node_count < 3) return false;
    node_t node = any_node(editor);
    detach(editor, node, any_neighbour(editor, node));
    node_t end = (node + 1 + below(editor, candidate->node_count - 1)) % candidate->node_count;
    edge_t site = {end, any_neighbour(editor, end)};
    if (editor->space->trees_only || below(editor, 2)) {
        find_arc(candidate, site.from, site.to)->to = node;
        find_arc(candidate, site.to, site.from)->to = node;
        insert_arc(editor, (edge_t){node, site.from});
        insert_arc(editor, (edge_t){node, site.to});
    } else {
        for (node_t other = 0; other < candidate->node_count; other++)
            if (find_arc(candidate, site.from, other)) join(editor, node, other);
        join(editor, node, site.from);
    }
    return true;
}

/* The robots stay where they were, so two nodes swap theirs even if the start is given. */
static bool swap_nodes(const editor_t *editor) {
    node_t one = any_node(editor), other = any_node(editor);
    FOR_EACH (arc, &editor->candidate->arcs) {
        if (arc->from == one || arc->from == other) arc->from ^= one ^ other;
        if (arc->to == one || arc->to == other) arc->to ^= one ^ other;
    }
    return one != other;
}

static bool move_port(const editor_t *editor) {
    edge_t *arc = any_arc(editor);
    if (!arc || any_neighbour(editor, arc->from) == arc->to) return false; /* as on every leaf */
    edge_t moved = *arc;
    remove_arc(editor->candidate, arc);
    insert_arc(editor, moved);
    return true;
}

/* ---- Edits of the start -------------------------------------------------------------------- */

static node_t *any_robot(const editor_t *editor) {
    return &editor->candidate->start.items[below(editor, editor->candidate->start.count)];
}

static bool move_group(const editor_t *editor) {
    node_t from = *any_robot(editor), to = any_node(editor);
    FOR_EACH (start, &editor->candidate->start)
        if (*start == from) *start = to;
    return from != to;
}

static bool move_robot(const editor_t *editor) {
    node_t *robot = any_robot(editor);
    node_t to = below(editor, 2) ? any_node(editor) : *any_robot(editor);
    if (editor->space->rooted_only || *robot == to) return false;
    *robot = to;
    return true;
}

static bool swap_robots(const editor_t *editor) {
    node_t *one = any_robot(editor), *other = any_robot(editor), kept = *one;
    *one = *other;
    *other = kept;
    return *one != *other;
}

static bool add_robot(const editor_t *editor) {
    if (editor->candidate->start.count == editor->space->most_robots) return false;
    node_t start = *any_robot(editor);
    VEC_PUSH(&editor->candidate->start, start);
    return true;
}

static bool remove_robot(const editor_t *editor) {
    size_t *count = &editor->candidate->start.count;
    if (*count == editor->space->fewest_robots) return false;
    node_t *robot = any_robot(editor), *last = &editor->candidate->start.items[--*count];
    memmove(robot, robot + 1, (size_t)(last - robot) * sizeof *robot);
    return true;
}

/* ---- Stepping ------------------------------------------------------------------------------ */

typedef struct {
    aspect_t aspect;
    uint32_t weight;
    bool (*apply)(const editor_t *editor);
} edit_t;

static const edit_t edits[] = {
    {VARY_EDGES, 6, add_edge},   {VARY_EDGES, 4, remove_edge},  {VARY_EDGES, 5, move_edge},
    {VARY_EDGES, 1, swap_nodes}, {VARY_EDGES, 5, move_node},    {VARY_PORTS, 8, move_port},
    {VARY_START, 1, move_group}, {VARY_START, 4, move_robot},   {VARY_START, 4, swap_robots},
    {VARY_START, 1, add_robot},  {VARY_START, 1, remove_robot}, {VARY_SEED, 1, draw_seed},
};

/* NULL if nothing varies. */
static const edit_t *draw_edit(const editor_t *editor) {
    const edit_t *drawn = NULL;
    uint32_t total = 0;
    for (const edit_t *edit = edits; edit != edits + COUNT_OF(edits); edit++)
        if (edit->aspect & editor->space->varies &&
            below(editor, total += edit->weight) < edit->weight)
            drawn = edit;
    return drawn;
}

void space_step(const space_t *space, random_t *random, candidate_t *candidate) {
    editor_t editor = {space, random, candidate};
    for (int draws = 0; draws < MOST_DRAWS; draws++) {
        const edit_t *edit = draw_edit(&editor);
        if (!edit || (edit->apply(&editor) && below(&editor, 3))) return;
    }
}
