/* Formats that we do not read, which have no signature and would pass for lists of edges. */
#include "coordinator/graph/read/formats.h"
#include "coordinator/graph/text/words.h"

static bool has_name(const names_t *names, const row_t *row, size_t field) {
    node_t node;
    return names_find(names, row_field(row, field), &node);
}

/* A line for each node, a line with only "#", and then edges between those nodes. */
bool looks_like_tgf(const graph_request *request, const char *text) {
    (void)request;
    if (!strstr(text, "\n#\n") && !strstr(text, "\n# \n")) return false;
    names_t *nodes = names_new();
    row_t row = {0};
    err_t ignored;
    bool fits = true, in_edges = false;
    size_t edges = 0;
    for (cursor_t cursor = cursor_on_words(text, ""); fits && cursor_find_row(&cursor);) {
        row_read(&row, &cursor, &ignored); /* a label may have stray quotes */
        if (in_edges) {
            fits = has_name(nodes, &row, 0) && has_name(nodes, &row, 1);
            edges++;
        } else if (*row_field(&row, 0) == '#') {
            fits = in_edges = row.count == 1;
        } else {
            fits = !has_name(nodes, &row, 0);
            names_add(nodes, row_field(&row, 0));
        }
    }
    names_destroy(&nodes);
    row_clear(&row);
    return fits && edges > 0;
}

/* "# NODE", and below it a line for each neighbour, perhaps with a weight. Unlike comments in a
 * list of edges, some of those nodes are neighbours too; or else no line has a second field by any
 * delimiter. */
bool looks_like_lgl(const graph_request *request, const char *text) {
    (void)request;
    if (strncmp(text, "# ", 2) != 0) return false;
    names_t *heads = names_new(), *neighbours = names_new();
    row_t row = {0};
    bool fits = true, after_head = false, shared = false, weighted = false;
    for (cursor_t cursor = cursor_on_words(text, ""); fits && row_next(&row, &cursor);) {
        bool is_head = strcmp(row_field(&row, 0), "#") == 0;
        double weight;
        if (is_head) {
            fits = row.count == 2 && !after_head && !has_name(heads, &row, 1);
        } else {
            fits =
                row.count == 1 || (row.count == 2 && word_to_number(row_field(&row, 1), &weight));
            weighted |= row.count == 2;
        }
        shared |= has_name(is_head ? neighbours : heads, &row, is_head);
        names_add(is_head ? heads : neighbours, row_field(&row, is_head));
        after_head = is_head;
        /* One that has no second head by now has none that tells it from a list of edges. */
        fits &= row.line < 1000 || names_count(heads) > 1;
    }
    fits &= !after_head && (shared ? names_count(heads) > 1 : !weighted && !strpbrk(text, ",;|"));
    names_destroy(&heads);
    names_destroy(&neighbours);
    row_clear(&row);
    return fits;
}
