/* DIMACS: "p edge NODES EDGES", and then lines "e U V" or "a U V LENGTH". PACE files leave out
 * the letter. */
#include "coordinator/graph/read/formats.h"
#include "coordinator/graph/text/words.h"

#include <ctype.h>

typedef struct {
    draft_t *draft;
    bool has_problem;
    uint64_t declared_nodes, declared_edges, edge_lines;
} dimacs_t;

static bool take_problem(dimacs_t *file, const row_t *row, err_t *err) {
    if (file->has_problem) return FAIL(err, "a second \"p\" line");
    if (word_in(row_field(row, 1), "cnf wcnf sat")) return FAIL(err, "a formula is not a graph");
    file->has_problem = true;
    return row_number(row, 2, "the number of nodes", &file->declared_nodes, err) &&
           row_number(row, 3, "the number of edges", &file->declared_edges, err) &&
           graph_check_size(file->declared_nodes, file->declared_edges, err) &&
           draft_count_nodes(file->draft, file->declared_nodes, err);
}

static bool take_row(void *context, const row_t *row, err_t *err) {
    dimacs_t *file = context;
    const char *kind = row_field(row, 0);
    size_t first = isdigit((unsigned char)*kind) ? 0 : 1;
    if (word_in(kind, "p")) return take_problem(file, row, err);
    if (!file->has_problem && !word_is_integer(row_field(row, 1))) return true; /* a title */
    if (word_in(kind, "n v d x f s t")) return true; /* weights, coordinates and parameters */
    if (first == 1 && !word_in(kind, "e a"))
        return FAIL(err, "a line cannot start with \"%.60s\"", kind);
    if (!file->has_problem) return FAIL(err, "an edge comes before the \"p\" line");
    file->edge_lines++;
    return draft_numbered_edge(file->draft, row, first, file->declared_nodes, err);
}

bool read_dimacs(draft_t *draft, const char *text, err_t *err) {
    dimacs_t file = {draft};
    draft->first_number = 1;
    if (!rows_each(cursor_on_words(text, "cC#%"), take_row, &file, err)) return false;
    if (!file.has_problem) return FAIL(err, "there is no line \"p edge NODES EDGES\"");
    /* Some files count each edge once in each direction, or list it so. */
    bool twice = file.declared_edges == 2 * file.edge_lines;
    if (twice && file.edge_lines)
        input_note(&draft->input, "the header declares twice as many edges as the file has");
    return draft_check_count(draft, "nodes", file.declared_nodes, draft->node_count, err) &&
           (twice || draft_check_count(draft, "edges", file.declared_edges, file.edge_lines, err));
}
