#include "coordinator/graph/read/draft.h"

#include "common/text.h"
#include "coordinator/graph/memory.h"
#include "coordinator/graph/text/words.h"

#include <inttypes.h>

const char *const port_keys[2] = {"sourceport", "targetport"};

void draft_clear(draft_t *draft) {
    names_destroy(&draft->names);
    VEC_FREE(&draft->mentions);
    FOR_EACH (label, &draft->labels) free(*label);
    VEC_FREE(&draft->labels);
    drawing_clear(&draft->drawing);
    VEC_FREE(&draft->edges);
    VEC_FREE(&draft->claims);
}

/* Its arrays grow in leaps, and none by more than the whole draft holds. */
static bool grow(draft_t *draft, uint64_t bytes, err_t *err) {
    if ((draft->bytes += bytes) <= draft->bytes_claimed) return true;
    draft->bytes_claimed = draft->bytes + draft->bytes / 8;
    return memory_claim(draft->bytes, err);
}

bool draft_count_nodes(draft_t *draft, uint64_t count, err_t *err) {
    enum { BYTES_A_NODE = 32 }; /* for its mention, its label and its position */
    uint32_t limit = draft->request->node_limit;
    if (limit && count > limit) return FAIL(err, "too many nodes: the limit is %u", limit);
    if (!graph_check_size(count, 0, err)) return false;
    uint32_t before = draft->node_count;
    draft->node_count = MAX(before, (uint32_t)count);
    return grow(draft, (uint64_t)(draft->node_count - before) * BYTES_A_NODE, err);
}

/* By how much a count in a header may be off. */
static uint64_t leeway(uint64_t count) {
    return 2 + count / 50;
}

bool draft_numbered_node(draft_t *draft, const row_t *row, size_t field, uint64_t declared,
                         node_t *node, err_t *err) {
    uint64_t number;
    if (!row_number(row, field, "a node's number", &number, err)) return false;
    if (number == 0) return FAIL(err, "there is no node 0: this format numbers nodes from 1");
    if (number > declared + leeway(declared))
        return FAIL(err, "there is no node %" PRIu64 ": the header declares %" PRIu64, number,
                    declared);
    *node = (node_t)(number - 1);
    return number <= draft->node_count || draft_count_nodes(draft, number, err);
}

bool draft_numbered_edge(draft_t *draft, const row_t *row, size_t field, uint64_t declared,
                         err_t *err) {
    node_t from, to;
    return draft_numbered_node(draft, row, field, declared, &from, err) &&
           draft_numbered_node(draft, row, field + 1, declared, &to, err) &&
           draft_edge(draft, from, to, err);
}

bool draft_check_count(draft_t *draft, const char *things, uint64_t declared, uint64_t found,
                       err_t *err) {
    if (found == declared) return true;
    err_set(err, "the header declares %" PRIu64 " %s, but the file has %" PRIu64, declared, things,
            found);
    if (found + leeway(declared) < declared)
        return FAIL(err, "%s: it seems cut short; if it is whole, correct the header", err->text);
    input_note(&draft->input, "%s", err->text);
    return true;
}

tally_t tally_stated(const char *text) {
    tally_t tally = {0};
    tally.is_stated = text_to_unsigned(text, &tally.stated);
    return tally;
}

bool draft_check_tally(draft_t *draft, const char *things, tally_t tally, err_t *err) {
    return !tally.is_stated || draft_check_count(draft, things, tally.stated, tally.found, err);
}

bool draft_node(draft_t *draft, const char *name, node_t *node, err_t *err) {
    if (!draft->names) draft->names = names_new();
    *node = names_add(draft->names, name);
    if (*node < draft->node_count) return true;
    draft->bytes += strlen(name);
    return draft_count_nodes(draft, *node + 1, err);
}

bool draft_mention(draft_t *draft, const char *name, size_t line, node_t *node, err_t *err) {
    if (!draft_node(draft, name, node, err)) return false;
    if (*node == draft->mentions.count) VEC_PUSH(&draft->mentions, (mention_t){line});
    return true;
}

bool draft_declare(draft_t *draft, const char *name, node_t *node, err_t *err) {
    if (!draft_mention(draft, name, 0, node, err)) return false;
    mention_t *mention = &draft->mentions.items[*node];
    if (mention->declared) return FAIL(err, "node \"%.200s\" is declared twice", name);
    mention->declared = true;
    return true;
}

void draft_label(draft_t *draft, node_t node, const char *label) {
    if (!*label) return;
    while (draft->labels.count <= node) VEC_PUSH(&draft->labels, NULL);
    if (draft->labels.items[node]) return;
    draft->labels.items[node] = alloc_string(label);
    draft->bytes += strlen(label);
}

void draft_attribute(draft_t *draft, node_t node, const char *key, const char *value) {
    if (word_in(key, "label name")) draft_label(draft, node, value);
    drawing_attribute(&draft->drawing, node, key, value);
}

bool draft_edge(draft_t *draft, node_t from, node_t to, err_t *err) {
    if (from == to) {
        draft->loop_count++;
        return true;
    }
    VEC_PUSH(&draft->edges, (edge_t){from, to});
    if (draft->edges.count > GRAPH_MAX_EDGES) return graph_check_size(0, draft->edges.count, err);
    return grow(draft, sizeof(edge_t) + (draft->claims.count ? 2 * sizeof(port_claim) : 0), err);
}

void draft_port(draft_t *draft, edge_t edge, size_t end, const char *port, size_t line) {
    word_t digits;
    uint64_t number;
    if (draft->request->drop_ports || edge.from == edge.to) return;
    if (!text_to_unsigned(word_to_whole(port, &digits) ? digits.text : port, &number)) return;
    VEC_PUSH(&draft->claims, (port_claim){end ? edge.to : edge.from, end ? edge.from : edge.to,
                                          (uint32_t)MIN(number, UINT32_MAX), (uint32_t)line});
}

void draft_edge_attribute(draft_t *draft, edge_t edge, const char *key, const char *value,
                          size_t line) {
    for (size_t end = 0; end < 2; end++)
        if (strcmp(key, port_keys[end]) == 0) draft_port(draft, edge, end, value, line);
}

void draft_note_other_graphs(const draft_t *draft, size_t graph_count) {
    if (graph_count > 1) input_note(&draft->input, "read the first of %zu graphs", graph_count);
}
