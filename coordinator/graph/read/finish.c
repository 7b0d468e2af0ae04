/* From a draft to a graph. */
#include "common/text.h"
#include "coordinator/graph/memory.h"
#include "coordinator/graph/read/draft.h"
#include "coordinator/graph/text/words.h"

static const char *draft_name(const draft_t *draft, node_t node, name_buffer_t *buffer) {
    if (draft->names) return names_at(draft->names, node);
    snprintf(buffer->digits, sizeof buffer->digits, "%u", node + draft->first_number);
    return buffer->digits;
}

static bool check_declared(const draft_t *draft, err_t *err) {
    for (node_t node = 0; node < draft->mentions.count; node++) {
        const mention_t *mention = &draft->mentions.items[node];
        if (!mention->declared)
            return FAIL(err, "line %zu: an edge leads to node \"%.200s\", which is not declared",
                        mention->line, names_at(draft->names, node));
    }
    return true;
}

/* NULL unless each node has its own. */
static names_t *labels_as_names(const draft_t *draft) {
    if (!draft->labels_are_names || draft->labels.count < draft->node_count) return NULL;
    names_t *names = names_new();
    for (node_t node = 0; names && node < draft->node_count; node++) {
        const char *label = draft->labels.items[node];
        if (!label || names_add(names, label) != node) names_destroy(&names);
    }
    return names;
}

/* Of a node's ID and its label, one becomes its name and the other an alias. */
static aliases_t *choose_names(draft_t *draft) {
    aliases_t *aliases = NULL;
    names_t *labels = labels_as_names(draft);
    for (node_t node = 0; node < draft->labels.count; node++) {
        name_buffer_t buffer;
        const char *alias = labels ? draft_name(draft, node, &buffer) : draft->labels.items[node];
        /* An ID must not stand in for a missing label that is a number too. */
        if (alias && !(labels && word_is_integer(names_at(labels, node))))
            aliases_add(&aliases, alias, node);
    }
    if (labels) {
        names_destroy(&draft->names);
        draft->names = labels;
    }
    return aliases;
}

typedef struct {
    long long value; /* clamped; the name decides between equals */
    node_t node;
} rank_t;

static int compare_ranks(const void *left, const void *right, void *names) {
    const rank_t *a = left, *b = right;
    if (a->value != b->value) return COMPARE(a->value, b->value);
    return word_compare_integers(names_at(names, a->node), names_at(names, b->node));
}

/* The nodes in the order of their names, or NULL unless those are all integers. */
static rank_t *numeric_order(const draft_t *draft) {
    if (!draft->names) return NULL;
    for (node_t node = 0; node < draft->node_count; node++)
        if (!word_is_integer(names_at(draft->names, node))) return NULL;
    rank_t *order = NEW_ARRAY(rank_t, draft->node_count);
    for (node_t node = 0; node < draft->node_count; node++)
        order[node] = (rank_t){strtoll(names_at(draft->names, node), NULL, 10), node};
    qsort_r(order, draft->node_count, sizeof *order, compare_ranks, draft->names);
    return order;
}

static void note_twins(const draft_t *draft, const rank_t *order) {
    for (node_t i = 1; i < draft->node_count; i++) {
        if (order[i - 1].value != order[i].value) continue;
        const char *a = names_at(draft->names, order[i - 1].node);
        const char *b = names_at(draft->names, order[i].node);
        if (strcmp(a + strspn(a, "0"), b + strspn(b, "0")) != 0) continue;
        input_note(&draft->input, "\"%s\" and \"%s\" are taken as two nodes", a, b);
        return;
    }
}

/* Names that count up from 0 or 1 need no table. */
static void sort_names(draft_t *draft, const rank_t *order) {
    bool counting = order[0].value == 0 || order[0].value == 1;
    for (node_t i = 0; counting && i < draft->node_count; i++) {
        const char *name = names_at(draft->names, i);
        counting = order[i].value == order[0].value + i && (*name >= '1' || !name[1]);
    }
    names_t *sorted = counting ? NULL : names_new();
    for (node_t i = 0; sorted && i < draft->node_count; i++)
        names_add(sorted, names_at(draft->names, order[i].node));
    names_destroy(&draft->names);
    draft->names = sorted;
    draft->first_number = order[0].value == 1;
}

/* Returns the new number of each node. */
static node_t *renumber(draft_t *draft) {
    node_t *renumbered = NEW_ARRAY(node_t, draft->node_count);
    rank_t *order = numeric_order(draft);
    for (node_t i = 0; i < draft->node_count; i++) renumbered[order ? order[i].node : i] = i;
    if (!order) return renumbered;

    note_twins(draft, order);
    sort_names(draft, order);
    free(order);

    FOR_EACH (edge, &draft->edges) *edge = (edge_t){renumbered[edge->from], renumbered[edge->to]};
    FOR_EACH (claim, &draft->claims) {
        claim->node = renumbered[claim->node];
        claim->neighbour = renumbered[claim->neighbour];
    }
    return renumbered;
}

/* Leaves the graph without a table where each name is the node's number. */
static void give_names(graph_t *graph, draft_t *draft) {
    name_buffer_t ours, theirs;
    node_t same = 0;
    while (same < graph->node_count &&
           strcmp(draft_name(draft, same, &ours), graph_node_name(graph, same, &theirs)) == 0)
        same++;
    if (same == graph->node_count) return;
    graph->names = draft->names ? draft->names : names_new();
    for (node_t node = names_count(graph->names); node < graph->node_count; node++)
        names_add(graph->names, draft_name(draft, node, &ours));
    draft->names = NULL;
}

static bool apply_claim(graph_t *graph, const port_claim *claim, err_t *err) {
    name_buffer_t buffer;
    uint32_t degree = graph_degree(graph, claim->node);
    if (claim->port >= 1 && claim->port <= degree) {
        node_t *slot = &graph->neighbour[graph->first_arc[claim->node] + claim->port - 1];
        if (*slot == NO_NODE) *slot = claim->neighbour;
        if (*slot == claim->neighbour) return true;
        err_set(err, "node %s gives port %u to two edges",
                graph_node_name(graph, claim->node, &buffer), claim->port);
    } else {
        err_set(err, "node %s cannot have a port %u: its ports are 1 to %u",
                graph_node_name(graph, claim->node, &buffer), claim->port, degree);
    }
    return claim->line ? FAIL_IN(err, "line %u", claim->line) : false;
}

static bool check_all_claimed(const graph_t *graph, err_t *err) {
    name_buffer_t buffer;
    for (node_t node = 0; node < graph->node_count; node++)
        for (uint32_t port = 1; port <= graph_degree(graph, node); port++)
            if (graph_neighbour(graph, node, port) == NO_NODE)
                return FAIL(err, "node %s has %u edge%s, but none is given its port %u",
                            graph_node_name(graph, node, &buffer), graph_degree(graph, node),
                            plural(graph_degree(graph, node)), port);
    return true;
}

static bool apply_claims(graph_t *graph, const draft_t *draft, err_t *err) {
    memset(graph->neighbour, 0xff, 2 * sizeof(node_t) * graph->edge_count);
    FOR_EACH (claim, &draft->claims)
        if (!apply_claim(graph, claim, err)) return false;
    if (!check_all_claimed(graph, err) || !graph_check_simple(graph, err)) return false;
    graph_link(graph);
    return true;
}

static void note_simplifications(const draft_t *draft, size_t merged) {
    if (draft->loop_count)
        input_note(&draft->input, "dropped %zu loop%s", draft->loop_count,
                   plural(draft->loop_count));
    if (merged && !draft->lists_edges_twice)
        input_note(&draft->input, "merged %zu parallel or opposite edge%s", merged, plural(merged));
}

/* For the graph's arrays, and for sorting the names and copying them or the labels. */
static bool claim_memory(const draft_t *draft, err_t *err) {
    enum { BYTES_AN_EDGE = 10, BYTES_A_NODE = 64 };
    uint64_t bytes =
        draft->edges.count * BYTES_AN_EDGE + (uint64_t)draft->node_count * BYTES_A_NODE;
    FOR_EACH (label, &draft->labels) bytes += *label ? 3 * (strlen(*label) + BYTES_A_NODE) : 0;
    return memory_claim(bytes, err);
}

graph_t *draft_finish(draft_t *draft, err_t *err) {
    if (draft->node_count == 0) err_set(err, "the graph has no nodes");
    if (draft->node_count == 0 || !check_declared(draft, err) || !claim_memory(draft, err))
        return NULL;

    aliases_t *aliases = choose_names(draft);
    node_t *renumbered = renumber(draft);
    size_t listed = draft->edges.count;
    graph_t *graph = graph_from_edges(draft->node_count, &draft->edges);
    give_names(graph, draft);
    graph->aliases = aliases_renumbered(aliases, renumbered);
    graph->positions = drawing_positions(&draft->drawing, graph->node_count, renumbered);
    aliases_destroy(&aliases);
    free(renumbered);

    note_simplifications(draft, listed - graph->edge_count);
    stated_check(draft->stated, graph, listed, draft->loop_count, &draft->input);
    if (draft->claims.count && !apply_claims(graph, draft, err)) {
        err_set(err, "%s; --drop-ports ignores the file's ports", err->text);
        graph_destroy(&graph);
    }
    return graph;
}
