/* Whether each row was rightly taken as an edge, or passed over as a title, header or comment. */
#include "common/text.h"
#include "coordinator/graph/read/edge_list.h"
#include "coordinator/graph/read/header.h"
#include "coordinator/graph/text/words.h"

static bool is_node(const edge_list_t *list, const char *name) {
    node_t node;
    return list->draft->names && names_find(list->draft->names, name, &node);
}

typedef enum { A_REMARK, LIKELY_A_REMARK, MAYBE_AN_EDGE } comment_kind;

/* "#a,b" is an edge that was put out of use if "a" is a node, and else may start with a hashtag. */
static comment_kind kind_of_comment(const edge_list_t *list, cursor_t cursor, bool names_look_so) {
    const table_t *table = &list->table;
    bool set_off = strchr("#%! \t\n", cursor.at[1]), by_slashes = *cursor.at == '/';
    if (!memchr(cursor.at, cursor.delimiter, strcspn(cursor.at, "\n")) ||
        (set_off && strchr(" \t", cursor.delimiter) && cursor.at[1] == ' '))
        return A_REMARK;
    row_t row = {0};
    err_t ignored;
    cursor.comments = "";
    bool fits = row_read(&row, &cursor, &ignored) && row.count == table->sample.width;
    const char *first = row_field(&row, 0), *bare = first + strspn(first, "#%/ ");
    bool is_unused = is_node(list, bare) || (list->numbered && word_is_integer(bare)) ||
                     (table->ends[0] && table->ends[1]);
    bool is_edge =
        fits &&
        (is_node(list, first) ||
         (!is_unused && is_node(list, row_field(&row, MAX(table->ends[0], table->ends[1])))));
    row_clear(&row);
    if (is_edge) return MAYBE_AN_EDGE;
    if (set_off || by_slashes) return A_REMARK;
    return names_look_so || list->rows == 0 ? MAYBE_AN_EDGE : LIKELY_A_REMARK;
}

static bool check_comments(const edge_list_t *list, err_t *err) {
    const draft_t *draft = list->draft;
    cursor_t cursor = list->table.edges;
    if (draft->request->comments || !strpbrk(cursor.at, "#%/")) return true;
    bool names_look_so = false;
    for (node_t node = 0; node < draft->node_count; node++)
        names_look_so |= strspn(names_at(draft->names, node), "#%") > 0;
    comment_kind worst = A_REMARK;
    for (; *cursor.at && worst != MAYBE_AN_EDGE; cursor_skip_line(&cursor)) {
        if (!(*cursor.at == '#' || *cursor.at == '%' || *cursor.at == '/') ||
            !cursor_at_comment(&cursor))
            continue;
        comment_kind kind = kind_of_comment(list, cursor, names_look_so);
        if (kind <= worst) continue;
        worst = kind;
        err_set(err,
                "line %zu may be a comment or an edge; --comments none reads it as an edge, and "
                "--comments '#%%/' as a comment",
                cursor.lines_passed + 1);
    }
    if (worst == LIKELY_A_REMARK) input_note(&draft->input, "%s (the default)", err->text);
    return worst != MAYBE_AN_EDGE;
}

/* "4 3" above three edges among four nodes may be their counts. */
static bool check_first_row_for_counts(const edge_list_t *list, const row_t *first, err_t *err) {
    const draft_t *draft = list->draft;
    uint64_t nodes, edges, name, lowest = UINT64_MAX, highest = 0;
    if (first->count != 2 || !text_to_unsigned(row_field(first, 0), &nodes) ||
        !text_to_unsigned(row_field(first, 1), &edges) || edges + 1 != list->rows || edges < 2)
        return true;
    for (size_t arc = nodes == edges ? 0 : 2; arc < 2 * draft->edges.count; arc++) {
        edge_t edge = draft->edges.items[arc / 2];
        if (!text_to_unsigned(names_at(draft->names, arc % 2 ? edge.to : edge.from), &name))
            return true;
        lowest = MIN(lowest, name);
        highest = MAX(highest, name);
    }
    if (highest + (lowest == 0) > nodes || lowest > 1) return true;
    err_set(err,
            "line %zu may be an edge, or count the nodes and edges; --header yes skips it, and "
            "--header no reads it as an edge",
            first->line);
    bool leads_on = strcmp(row_field(first, 1), row_field(first + 1, 0)) == 0;
    if (edges > 2 && !leads_on) return false;
    input_note(&draft->input, "%s (the default)", err->text);
    return true;
}

/* The names in a header would make an edge that touches no other. */
static bool first_edge_is_alone(const edge_list_t *list) {
    const edges_t *edges = &list->draft->edges;
    if (edges->count < 2 || edges->items[0].to != 1) return false;
    for (size_t i = 1; i < edges->count; i++)
        if (MIN(edges->items[i].from, edges->items[i].to) <= 1) return false;
    return true;
}

/* Where it is all numbers, nothing tells pandas' header from the edge 0-1, unless that edge
 * stands alone or has the only whole weight. */
static bool check_first_row_for_headings(const edge_list_t *list, const row_t *first, err_t *err) {
    const table_t *table = &list->table;
    if (table->edges.delimiter == ' ' || !header_numbers_columns(first)) return true;
    bool weights_differ = first->count > 2;
    for (size_t i = table->first_row + 1; i < table->sample.rows.count; i++)
        weights_differ &= !word_is_integer(row_field(&table->sample.rows.items[i], 2));
    err_set(err,
            "line %zu may be an edge, or number the columns as pandas does; --header yes skips it, "
            "and --header no reads it as an edge",
            first->line);
    if (weights_differ || first_edge_is_alone(list)) return false;
    if (table->edges.delimiter == ',')
        input_note(&list->draft->input, "%s (the default)", err->text);
    return true;
}

/* "BRCA1 BRCA2" looks like a header until one of them comes again, perhaps far down. */
static bool check_skipped_row(const edge_list_t *list, const row_t *row, err_t *err) {
    const table_t *table = &list->table;
    bool is_header = row == table->header, is_set_off = row[1].line > row->line + 1;
    const char *advice = "say --header yes or --skip-lines to skip it, or --header no to read it";
    if (row->count == 1 && table->spaces_split_too && !is_set_off)
        return FAIL(
            err, "line %zu may be a title, or spaces may split the fields; --delimiter says which",
            row->line);
    if (row->count == 1 || (is_set_off && !is_header)) return true;
    size_t ends[2], nodes = 0;
    const char *name = NULL;
    for (size_t column = 0; column < row->count; column++) {
        const char *cell = row_field(row, column);
        size_t at = column + (is_header ? table->shift : 0);
        bool is_end =
            row->count + table->shift < table->sample.width || row->count > table->sample.width
                ? column == 0 || column + 1 == row->count
                : at == table->ends[0] || at == table->ends[1];
        if (!is_end || word_is_integer(cell) || !is_node(list, cell)) continue;
        name = cell;
        nodes++;
    }
    if (nodes == 0) return true;
    err_set(err, "line %zu looks like a %s, but \"%.100s\" is a node too; %s", row->line,
            is_header ? "header" : "title", name, advice);
    if (!is_header || !header_names_ends(row, ends)) return false;
    /* Tables have such headers; NetworkX's lists, which have none, are split by spaces. */
    if (nodes == 2 && table->edges.delimiter == ' ') return false;
    input_note(&list->draft->input, "%s", err->text);
    return true;
}

/* A title may give the counts in words. Numbers alone are the count of nodes, and then that of
 * edges; more of them are a list of nodes. */
static bool take_counts_in_titles(const edge_list_t *list, err_t *err) {
    stated_t *stated = &list->draft->stated;
    size_t numbers = 0;
    for (size_t i = 0; i < list->table.first_row; i++) {
        const row_t *row = &list->table.sample.rows.items[i];
        uint64_t number;
        stated_add_line(stated, row->raw);
        bool is_below_header = list->table.header && row > list->table.header;
        if (row->count != 1 || is_below_header || !text_to_unsigned(row_field(row, 0), &number))
            continue;
        if (++numbers > 2)
            return FAIL(err,
                        "line %zu: nodes seem to be listed above the edges; --skip-lines passes "
                        "them, and --format adjlist reads them",
                        row->line);
        *(numbers == 2 || number == list->rows ? &stated->edges : &stated->nodes) = number;
    }
    return true;
}

bool edge_list_check_rows(const edge_list_t *list, err_t *err) {
    const table_t *table = &list->table;
    const graph_request *request = list->draft->request;
    if (!check_comments(list, err)) return false;
    if (list->rows == 0) return FAIL(err, "the file has no edges");
    if (!take_counts_in_titles(list, err)) return false;
    if (request->header || table->first_row >= table->sample.rows.count) return true;
    for (size_t i = table->has_commented_header; !request->columns && i < table->first_row; i++)
        if (!check_skipped_row(list, &table->sample.rows.items[i], err)) return false;
    if (table->header || table->first_row + 1 == table->sample.rows.count) return true;

    const row_t *first = &table->sample.rows.items[table->first_row];
    if (!check_first_row_for_headings(list, first, err)) return false;
    if (!list->numbered && first_edge_is_alone(list))
        input_note(&list->draft->input,
                   "line %zu is an edge that touches no other; if it is a header, say --header yes",
                   first->line);
    return check_first_row_for_counts(list, first, err);
}
