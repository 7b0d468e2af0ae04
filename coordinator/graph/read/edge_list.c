/* Edge lists: SNAP, KONECT, NetworkX, CSV and TSV. */
#include "coordinator/graph/read/edge_list.h"

#include "common/text.h"
#include "coordinator/graph/read/formats.h"
#include "coordinator/graph/read/header.h"
#include "coordinator/graph/read/matrix.h"
#include "coordinator/graph/text/words.h"

#include <ctype.h>

/* Rows of unequal length may be an adjacency list, or names with unquoted delimiters in them. */
static bool check_width(const edge_list_t *list, const row_t *row, err_t *err) {
    const table_t *table = &list->table;
    size_t usual = table->sample.width, last_end = MAX(table->ends[0], table->ends[1]);
    if (row->count <= last_end && table->header)
        return FAIL(err, "column %zu is empty, so the edge lacks an end", last_end + 1);
    if (row->count <= last_end)
        return FAIL(err,
                    "expected two nodes, but the line has %zu field%s; for an adjacency list, "
                    "say --format adjlist",
                    row->count, plural(row->count));
    if (row->count == usual || usual == SAMPLE_COLUMNS || list->draft->request->columns)
        return true;

    bool by_spaces = table->edges.delimiter == ' ';
    if (table->header && row->count <= table->header->fields.count + table->shift &&
        !(by_spaces && last_end > 1))
        return true;
    cell_kind extra = row->count > usual ? cell_kind_of(row_field(row, last_end + 1))
                                         : table->sample.kinds[last_end + 1];
    /* Between spaces, a number may be the end of a name, as in "Hall Room 1". */
    bool ends_name = by_spaces && !list->numbered && extra == CELL_INTEGER;
    bool harmless =
        extra != table->sample.kinds[last_end] && !ends_name && (by_spaces || !table->header);
    return (harmless && last_end == 1) ||
           FAIL(err,
                "this line has %zu fields, but others have %zu; quote names that hold the "
                "delimiter, or say --columns %zu,%zu to ignore the rest, or --format adjlist if "
                "all are neighbours",
                row->count, usual, table->ends[0] + 1, table->ends[1] + 1);
}

/* A spreadsheet shows 123456789012 as 1.23457E+11, and saves it so. */
static bool is_rounded(const char *name) {
    const char *exponent = strstr(name, "E+");
    double number;
    return exponent && exponent - name <= 8 && word_to_number(name, &number) && number >= 1e11;
}

static bool check_number(const char *name, err_t *err) {
    if (cell_is_missing_value(name))
        return FAIL(err, "\"%s\" stands among numbers; if it is a node's name, quote it", name);
    return !is_rounded(name) ||
           FAIL(err, "\"%s\" was rounded by a spreadsheet; save the column as text", name);
}

/* Trimmed, and marked with its side if the sides are numbered separately. */
static const char *name_in(edge_list_t *list, const row_t *row, size_t end) {
    const char *cell = row_field(row, list->table.ends[end]);
    cell += strspn(cell, " \t");
    size_t length = strlen(cell);
    while (length > 0 && isspace((unsigned char)cell[length - 1])) length--;
    list->name.count = 0;
    if (list->table.bipartite) VEC_PUSH(&list->name, "LR"[end]);
    VEC_APPEND(&list->name, cell, length);
    VEC_PUSH(&list->name, '\0');
    return list->name.items;
}

/* R quotes every name, and writes a missing one as NA without quotes. */
static bool is_missing_in_r(const edge_list_t *list, const row_t *row, size_t end) {
    size_t column = list->table.ends[end], other = list->table.ends[!end];
    return strcmp(row_field(row, column), "NA") == 0 && !row_is_quoted(row, column) &&
           row_is_quoted(row, other) && list->table.header && row_is_quoted(list->table.header, 0);
}

static bool check_name(const edge_list_t *list, const row_t *row, size_t end, const char *name,
                       err_t *err) {
    size_t column = list->table.ends[end];
    if (!*name) return FAIL(err, "column %zu is empty, so the edge lacks an end", column + 1);
    if (*name == '#' && cell_is_missing_value(name))
        return FAIL(err, "%s is a spreadsheet's error, not a node", name);
    if (*name == 'N' && is_missing_in_r(list, row, end))
        return FAIL(err, "NA is a missing value; if it is a node's name, quote it");
    if (*name == '{' && cell_is_dictionary(name) && !row_is_quoted(row, column))
        return FAIL(err, "an edge's data stands in place of a node; if it is a name, quote it");
    return !list->may_hold_lists[end] ||
           !(strpbrk(name, ",;|[") || (strchr(name, ' ') && !name[strspn(name, "0123456789 ")])) ||
           FAIL(err,
                "\"%.100s\" seems to list several nodes; give each edge a row, or if it is one "
                "node, say --columns %zu,%zu",
                name, list->table.ends[0] + 1, list->table.ends[1] + 1);
}

static bool take_end(edge_list_t *list, const row_t *row, size_t end, node_t *node, err_t *err) {
    size_t column = list->table.ends[end];
    if (!list->table.bipartite && word_is_integer(row_field(row, column)))
        return draft_node(list->draft, row_field(row, column), node, err);
    const char *name = name_in(list, row, end);
    if (!check_name(list, row, end, name, err)) return false;
    if (!list->numbered || word_is_integer(name)) return draft_node(list->draft, name, node, err);

    word_t digits;
    if (!row_is_quoted(row, column) && !check_number(name, err)) return false;
    if (word_to_whole(name, &digits)) return draft_node(list->draft, digits.text, node, err);
    if (!draft_node(list->draft, name, node, err)) return false;
    if (!list->odd_line) {
        list->odd_line = row->line;
        list->odd_node = *node;
    }
    return true;
}

/* Files that were joined end to end repeat their header. */
static bool repeats_header(const table_t *table, const row_t *row) {
    const row_t *header = table->header;
    return header && row->text.count == header->text.count && !word_is_integer(row_field(row, 0)) &&
           memcmp(row->text.items, header->text.items, row->text.count) == 0;
}

static bool is_total(const edge_list_t *list, const row_t *row) {
    const char *first = row_field(row, 0);
    if (list->rows == 0 || isdigit((unsigned char)*first) ||
        !word_key_in(first, "total totals grandtotal"))
        return false;
    cursor_t rest = list->table.edges;
    rest.at = strchrnul(row->raw, '\n');
    node_t node;
    return !cursor_find_row(&rest) && !names_find(list->draft->names, first, &node) &&
           (list->numbered || cell_kind_of(row_field(row, 1)) != CELL_TEXT);
}

/* In a list of numbers with tabs, a line that was edited by hand may have spaces. */
static const row_t *with_spaces_for_tabs(edge_list_t *list, const row_t *row) {
    if (!list->numbered || list->table.edges.delimiter != '\t' || !strchr(row_field(row, 0), ' '))
        return row;
    cursor_t cursor = cursor_at_row(list->table.edges, row);
    cursor.delimiter = ' ';
    err_t ignored;
    bool fits = row_read(&list->resplit, &cursor, &ignored) &&
                list->resplit.count == list->table.sample.width &&
                word_is_integer(row_field(&list->resplit, 0));
    return fits ? &list->resplit : row;
}

/* In "'s-Hertogenbosch,Cantu',900" the apostrophes only seem to be quotes. */
static const row_t *with_plain_apostrophes(edge_list_t *list, const row_t *row) {
    if (row->count >= list->table.sample.width) return row;
    cursor_t cursor = cursor_at_row(list->table.edges, row);
    cursor.literal = true;
    err_t ignored;
    bool fits = row_read(&list->resplit, &cursor, &ignored) &&
                list->resplit.count == list->table.sample.width &&
                !cell_is_dictionary(row_field(row, row->count - 1));
    return fits ? &list->resplit : row;
}

/* As when the nodes' labels follow the edges. */
static bool begins_another_table(const edge_list_t *list, const row_t *row) {
    size_t ends[2];
    node_t node;
    return list->rows > 0 && row->line > list->last_line + 1 && list->table.header &&
           !names_find(list->draft->names, row_field(row, 0), &node) &&
           (header_names_ends(row, ends) || (word_key_in(row_field(row, 0), "id node") &&
                                             word_key_in(row_field(row, 1), "label name x")));
}

static bool take_row(void *context, const row_t *row, err_t *err) {
    edge_list_t *list = context;
    const table_t *table = &list->table;
    if (row_is_rule(row)) return true;
    if (repeats_header(table, row) || is_total(list, row)) {
        input_note(&list->draft->input, "skipped line %zu, a header or a total", row->line);
        return true;
    }
    if (begins_another_table(list, row))
        return FAIL(err, "another table begins here; give each a file of its own");
    list->last_line = row->line;
    edge_t edge;
    const row_t *resplit = with_spaces_for_tabs(list, row);
    row = resplit != row ? resplit : with_plain_apostrophes(list, row);
    list->most_fields = MAX(list->most_fields, row->count);
    if (!check_width(list, row, err) || !take_end(list, row, 0, &edge.from, err) ||
        !take_end(list, row, 1, &edge.to, err))
        return false;
    list->rows++;
    for (size_t end = 0; table->has_ports && end < 2; end++)
        draft_port(list->draft, edge, end, row_field(row, table->ports[end]), row->line);
    return draft_edge(list->draft, edge.from, edge.to, err);
}

static bool holds_integers(const table_t *table, size_t end) {
    size_t column = table->ends[end];
    return column < SAMPLE_COLUMNS && table->sample.kinds[column] == CELL_INTEGER;
}

static bool read_rows(edge_list_t *list, err_t *err) {
    draft_t *draft = list->draft;
    table_t *table = &list->table;
    if (table->sample.rows.count > 0) {
        bool is_matrix = false;
        if (!draft->request->columns && !matrix_read_if_one(draft, table, &is_matrix, err))
            return false;
        if (is_matrix) return true;
        if (!table_find_edges(table, draft, err)) return false;
    }
    list->numbered = !table->bipartite && holds_integers(table, 0) && holds_integers(table, 1);
    for (size_t end = 0; end < 2 && table->ends_told_by != BY_OPTION; end++)
        list->may_hold_lists[end] =
            word_key_in(table_heading(table, table->ends[end]),
                        "neighbours neighbors adjacent adjacency friends connections targets");
    if (table->bipartite)
        input_note(&draft->input, "the graph is bipartite; its nodes are L1, L2... and R1, R2...");
    if (!rows_each(table->edges, take_row, list, err) || !edge_list_check_columns(list, err) ||
        !edge_list_check_rows(list, err))
        return false;
    edge_list_note_unused_columns(list);
    if (list->odd_line)
        input_note(&draft->input, "line %zu: \"%s\" is a node too, though most are numbers",
                   list->odd_line, names_at(draft->names, list->odd_node));
    return true;
}

bool read_edge_list(draft_t *draft, const char *text, err_t *err) {
    edge_list_t list = {draft};
    bool ok = table_open(&list.table, draft, text, err) && read_rows(&list, err);
    table_clear(&list.table);
    VEC_FREE(&list.name);
    row_clear(&list.resplit);
    return ok;
}
