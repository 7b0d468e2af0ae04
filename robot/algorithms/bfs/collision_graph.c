/* The graph is scratch space: nothing of it is kept past the round. */
#include "collision_graph.h"

#include <stdlib.h>
#include <sys/param.h>

/* A tree's member on a shared node, which goes by the ID of its host. */
typedef struct {
    disperse_word tree, depth, member, node;
} claim_t;

static void *scratch(size_t count, size_t size) {
    void *block = calloc(count, size);
    if (!block) abort();
    return block;
}

static int compare(disperse_word a, disperse_word b) {
    return (a > b) - (a < b);
}

static int by_precedence(const void *left, const void *right) {
    const claim_t *a = left, *b = right;
    if (a->depth != b->depth) return compare(b->depth, a->depth);
    return a->tree != b->tree ? compare(a->tree, b->tree) : compare(a->member, b->member);
}

/* `taken` holds, by node, the claim of the winner there. Each claim from `first` to `end` is of one
 * tree. Returns the one that the earliest winner defeats, or NULL if the tree wins. */
static const claim_t *contest(const claim_t *first, const claim_t *end, const claim_t **taken) {
    const claim_t *lost = NULL;
    for (const claim_t *claim = first; claim != end; claim++)
        if (taken[claim->node] && (!lost || taken[claim->node] < taken[lost->node])) lost = claim;
    for (const claim_t *claim = first; claim != end && !lost; claim++) taken[claim->node] = claim;
    return lost;
}

static void judge(const claim_t *claims, size_t count, disperse_word highest_node,
                  bfs_verdict *verdicts) {
    const claim_t **taken = scratch(highest_node + 1, sizeof(const claim_t *));
    const claim_t *first = claims, *last = claims + count;
    while (first != last) {
        const claim_t *end = first;
        while (end != last && end->tree == first->tree) end++;
        const claim_t *lost = contest(first, end, taken);
        if (lost) verdicts[lost->tree] = (bfs_verdict){taken[lost->node]->tree, lost->member};
        first = end;
    }
    free(taken);
}

/* Algorithm 3, line 1. */
bfs_findings *bfs_judge(const disperse_broadcast *collides, size_t count) {
    if (!count) return scratch(1, sizeof(bfs_findings));
    claim_t *claims = scratch(2 * count, sizeof *claims);
    disperse_word highest_node = 0, highest_tree = 0, greatest_depth = 0;
    for (size_t at = 0; at < count; at++) {
        const disperse_word *said = collides[at].arguments;
        claim_t guest = {said[0], said[1], said[2], said[5]};
        claim_t host = {said[3], said[4], said[5], said[5]};
        claims[2 * at] = guest;
        claims[2 * at + 1] = host;
        highest_node = MAX(highest_node, host.node);
        highest_tree = MAX(highest_tree, MAX(guest.tree, host.tree));
        greatest_depth = MAX(greatest_depth, MAX(guest.depth, host.depth));
    }
    bfs_findings *findings =
        scratch(1, sizeof *findings + (highest_tree + 1) * sizeof(bfs_verdict));
    findings->judged = count;
    findings->greatest_depth = greatest_depth;
    findings->verdict_count = highest_tree + 1;
    qsort(claims, 2 * count, sizeof *claims, by_precedence);
    judge(claims, 2 * count, highest_node, findings->verdicts);
    free(claims);
    return findings;
}
