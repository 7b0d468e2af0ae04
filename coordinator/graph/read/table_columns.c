/* Which two columns of an edge list hold an edge's ends. */
#include "common/text.h"
#include "coordinator/graph/read/header.h"
#include "coordinator/graph/read/table.h"
#include "coordinator/graph/text/words.h"

#include <strings.h>

static bool split_option(const char *columns, row_t *names) {
    cursor_t cursor = {.at = columns, .delimiter = ',', .comments = ""};
    err_t ignored;
    return row_read(names, &cursor, &ignored) && names->count == 2;
}

static bool find_by_name(const row_t *header, const char *name, size_t *column) {
    for (*column = 0; header && *column < header->count; ++*column)
        if (strcasecmp(row_field(header, *column), name) == 0) return true;
    return false;
}

bool table_row_has_columns(const row_t *row, const char *columns) {
    row_t names = {0};
    size_t column;
    bool has = columns && split_option(columns, &names) && !word_is_integer(row_field(&names, 0)) &&
               find_by_name(row, row_field(&names, 0), &column) &&
               find_by_name(row, row_field(&names, 1), &column);
    row_clear(&names);
    return has;
}

static bool find_given(const table_t *table, const char *name, size_t *column, err_t *err) {
    uint64_t number;
    if (text_to_unsigned(name, &number)) {
        *column = (size_t)number - 1;
        return number > 0 || FAIL(err, "--columns counts from 1");
    }
    if (!find_by_name(table->header, name, column))
        return FAIL(err, "--columns: no column is called \"%.100s\"", name);
    *column += table->shift;
    return true;
}

static bool use_given(table_t *table, const char *columns, err_t *err) {
    row_t names = {0};
    bool ok = (split_option(columns, &names) || FAIL(err, "--columns takes two, as in 2,3")) &&
              find_given(table, row_field(&names, 0), &table->ends[0], err) &&
              find_given(table, row_field(&names, 1), &table->ends[1], err) &&
              (table->ends[0] != table->ends[1] || FAIL(err, "--columns names one column twice"));
    row_clear(&names);
    return ok;
}

static bool use_header(table_t *table, evidence_t evidence) {
    if (!table->header) return false;
    size_t index = (size_t)(table->header - table->sample.rows.items);
    if (evidence == BY_HEADING ? !header_names_ends(table->header, table->ends)
                               : !header_hints_at_ends(&table->sample, index, table->ends))
        return false;
    table->ends_told_by = evidence;
    const sample_t *sample = &table->sample;
    bool lacks_a_heading = sample->width == table->header->fields.count + 1 && !table->shift;
    if (lacks_a_heading && table->ends[0] == 0 && table->ends[1] == 1 &&
        sample->kinds[0] == CELL_INTEGER && sample->kinds[2] == CELL_INTEGER)
        table->rival = 2;
    table->has_ports = header_find_pair(table->header, port_keys, table->ports);
    for (size_t end = 0; end < 2; end++) {
        table->ends[end] += table->shift;
        table->ports[end] += table->shift;
    }
    return true;
}

/* Nothing but 0 and 1; or the same labels across and down; or square, with a diagonal of 0. */
static bool looks_like_matrix(const table_t *table) {
    const sample_t *sample = &table->sample;
    size_t count = sample->rows.count - table->first_row;
    const row_t *rows = sample->rows.items + table->first_row, *top = sample->rows.items;
    bool square = count == rows->count || sample->rows.count == SAMPLE_ROWS;
    bool binary = true, labelled = top->count > 3 && top->count <= sample->rows.count;
    for (size_t i = 0; i < count; i++) {
        square &= strtod(row_field(&rows[i], i), NULL) == 0 && rows[i].count >= count;
        for (size_t column = 0; binary && column < rows[i].count; column++)
            binary = word_in(row_field(&rows[i], column), "0 1 0.0 1.0");
    }
    for (size_t i = 1; labelled && i < top->count; i++)
        labelled = strcmp(row_field(top, i), row_field(&top[i], 0)) == 0;
    labelled &= top->count == sample->rows.count && cell_kind_of(row_field(top, 0)) != CELL_INTEGER;
    return labelled ||
           (count >= 3 && rows->count >= 3 && sample->kinds[0] != CELL_TEXT && (binary || square));
}

/* Names down the side and nothing but numbers beside them, under an empty corner or a series of
 * headings like E1, E2, E3. */
static bool is_cross_table(const table_t *table) {
    const sample_t *sample = &table->sample;
    bool is_series = text_ends_with(table_heading(table, 1), "1") &&
                     text_ends_with(table_heading(table, 3), "3");
    bool cross =
        table->header && (!*table_heading(table, 0) || is_series) && sample->kinds[0] == CELL_TEXT;
    for (size_t column = 1; column < sample->width; column++)
        cross &= sample->kinds[column] != CELL_TEXT;
    return cross;
}

/* The same under any headings, if they were taken for an edge because they name nodes. */
static bool has_names_round_numbers(const table_t *table) {
    const sample_t *sample = &table->sample;
    const row_t *top = sample->rows.items + table->first_row;
    const row_t *end = sample->rows.items + sample->rows.count;
    if (table->header || top + 1 == end) return false;
    for (const row_t *row = top; row < end; row++)
        for (size_t column = 0; column < sample->width; column++)
            if ((cell_kind_of(row_field(row, column)) == CELL_TEXT) != (row == top || column == 0))
                return false;
    return true;
}

/* As many rows as columns, give or take labels, and more than a list of edges has by custom. */
static bool is_nearly_square(const table_t *table) {
    enum { MOST_CUSTOMARY_COLUMNS = 4 };
    const sample_t *sample = &table->sample;
    size_t rows = sample->rows.count - table->first_row;
    size_t width = sample->rows.items[table->first_row].count;
    bool square = width > MOST_CUSTOMARY_COLUMNS && rows + 1 >= width && rows <= width + 1;
    for (size_t column = 1; column < sample->width; column++)
        square &= sample->kinds[column] != CELL_TEXT;
    return square;
}

bool table_refuse_as_matrix(const table_t *table, err_t *err) {
    return FAIL(
        err,
        "line %zu: this may be a matrix; if it is, say --format matrix, and if it is a list "
        "of edges, name their ends, as in --columns 1,2",
        table->sample.rows.items[table->first_row].line);
}

typedef struct {
    size_t items[SAMPLE_COLUMNS], count;
} columns_t;

static columns_t possible_ends(const table_t *table) {
    columns_t columns = {.count = 0};
    for (size_t column = table->shift; column < table->sample.width; column++) {
        cell_kind kind = table->sample.kinds[column];
        const char *name = table->header ? table_heading(table, column) : "?";
        if ((kind == CELL_INTEGER || kind == CELL_TEXT) && *name && !header_names_attribute(name))
            columns.items[columns.count++] = column;
    }
    return columns;
}

/* The two ends of a connected graph's edges have nodes in common. Returns how many pairs do. */
static size_t find_meeting_columns(table_t *table, const columns_t *columns) {
    enum { COLUMNS_TRIED = 8 };
    size_t pairs = 0;
    for (size_t b = 1; b < MIN(columns->count, COLUMNS_TRIED); b++) {
        for (size_t a = 0; a < b; a++) {
            size_t left = columns->items[a], right = columns->items[b];
            if (!sample_columns_meet(&table->sample, table->first_row, left, right)) continue;
            if (pairs++ > 0) continue;
            table->ends[0] = left;
            table->ends[1] = right;
        }
    }
    return pairs;
}

/* Small numbers meet by chance, as row numbers and weights do. Ends seldom have two columns of
 * names between them, or make many loops. */
static bool meet_by_chance(const table_t *table) {
    const sample_t *sample = &table->sample;
    if (sample->kinds[table->ends[0]] != CELL_INTEGER) return false;
    size_t texts_between = 0, loops = 0, rows = sample->rows.count - table->first_row;
    for (size_t column = table->ends[0]; column < table->ends[1]; column++)
        texts_between += sample->kinds[column] == CELL_TEXT;
    for (const row_t *row = sample->rows.items + table->first_row;
         row < sample->rows.items + sample->rows.count; row++)
        loops += strcmp(row_field(row, table->ends[0]), row_field(row, table->ends[1])) == 0;
    return texts_between >= 2 || (table->ends[0] > 0 && 20 * loops > rows);
}

static bool guess_ends(table_t *table, const columns_t *columns) {
    if (columns->count < 2) return false;
    const cell_kind *kinds = table->sample.kinds;
    size_t a = table->ends[0] = columns->items[0], b = table->ends[1] = columns->items[1];
    if (columns->count == 2) return true;
    bool unnamed = !table->header || word_is_integer(table_heading(table, a));
    bool by_custom = unnamed && kinds[a] == kinds[b], found = true;
    if (!by_custom || kinds[a] != CELL_INTEGER) {
        size_t pairs = find_meeting_columns(table, columns);
        table->ends_are_apart = pairs == 0;
        found = pairs == 0 ? by_custom
                           : (pairs == 1 && !meet_by_chance(table)) ||
                                 (unnamed && table->ends[0] == a && table->ends[1] == b);
    }
    /* Under a heading like "0", the first column is known to hold no row numbers. */
    size_t other = table->ends[1] == b ? columns->items[2] : b;
    if (table->ends[0] == a && kinds[a] == CELL_INTEGER && kinds[other] == CELL_INTEGER &&
        !(table->header && unnamed))
        table->rival = other;
    return found;
}

static bool holds_node_and_weight(const table_t *table) {
    for (size_t column = 0; column < 2; column++)
        if (word_key_in(table_heading(table, column), "weight cost distance length km"))
            return true;
    return (table->sample.kinds[0] == CELL_REAL) != (table->sample.kinds[1] == CELL_REAL);
}

/* Gephi and others export a table of nodes beside that of edges. */
static bool lists_nodes(const table_t *table) {
    const char *first = table_heading(table, 0), *second = table_heading(table, 1);
    const char *third = table_heading(table, 2);
    bool has_points = *first && word_key_in(second, "x lat lon latitude longitude") &&
                      word_key_in(third, "y lat lon lng latitude longitude");
    return table->header && !table->shift &&
           (has_points ||
            (word_key_in(first, "id node nodeid") && word_key_in(second, "label name")) ||
            (!*first && table->sample.width == 2));
}

/* NetworkX writes two names before an edge's data, and quotes neither. */
static bool check_before_dictionary(const table_t *table, err_t *err) {
    for (size_t i = table->first_row; !table->header && i < table->sample.rows.count; i++) {
        const row_t *row = &table->sample.rows.items[i];
        if (row->count > 3 && table->edges.delimiter == ' ' &&
            cell_is_dictionary(row_field(row, row->count - 1)))
            return FAIL(err,
                        "line %zu: more than two words stand before the edge's data; quote names "
                        "that have spaces, or say --columns 1,2 to ignore the rest",
                        row->line);
    }
    return true;
}

bool table_choose_columns(table_t *table, const draft_t *draft, err_t *err) {
    if (draft->request->columns) return use_given(table, draft->request->columns, err);
    if (use_header(table, BY_HEADING)) return true;
    if (table->sample.width > 2 && is_cross_table(table)) return table_refuse_as_matrix(table, err);
    if (use_header(table, BY_HINT)) return true;
    table->ends_told_by = BY_CONTENT;
    table->ends[0] = 0;
    table->ends[1] = 1;
    if (lists_nodes(table))
        return FAIL(err, "this seems to list nodes, not edges; if it does list edges, name their "
                         "ends, as in --columns 1,2");
    if (table->sample.width == 2 && holds_node_and_weight(table))
        return FAIL(
            err,
            "one of the two columns seems to hold weights; if both hold nodes, say --columns 1,2");
    if (table->sample.width <= 2 || table->bipartite) return true;
    if (looks_like_matrix(table) || is_nearly_square(table) || has_names_round_numbers(table))
        return table_refuse_as_matrix(table, err);
    columns_t columns = possible_ends(table);
    return (guess_ends(table, &columns) ||
            FAIL(err,
                 "line %zu: cannot tell which two of the %zu columns hold an edge's ends; name "
                 "them, as in --columns 1,2",
                 table->sample.rows.items[table->first_row].line, table->sample.width)) &&
           check_before_dictionary(table, err);
}
