#include "coordinator/graph/read/matrix_layout.h"

#include "common/random.h"
#include "common/text.h"
#include "coordinator/graph/read/header.h"
#include "coordinator/graph/text/words.h"

void matrix_clear(matrix_t *matrix) {
    names_destroy(&matrix->row_labels);
    VEC_FREE(&matrix->columns);
}

bool matrix_cell_value(const char *cell, double *value) {
    *value = 0;
    if (!*cell || strcmp(cell, "0") == 0 || word_to_number(cell, value)) return true;
    *value = word_in(cell, "true");
    return word_in(cell, "true false .") || cell_is_missing_value(cell);
}

static bool value_in(const matrix_t *matrix, const row_t *row, size_t column, double *value,
                     err_t *err) {
    const char *cell = row_field(row, matrix->side + column);
    return matrix_cell_value(cell, value) ||
           FAIL(err, "expected a number, but found \"%.60s\"", cell);
}

static const char *column_label(const matrix_t *matrix, size_t column) {
    return row_field(matrix->top, matrix->corner + column);
}

/* A row may end early only with a delimiter, which stands for a last cell that is empty. */
static bool take_label(void *context, const row_t *row, err_t *err) {
    matrix_t *matrix = context;
    size_t fields = matrix->side + matrix->width;
    bool may_end_empty = matrix->body.delimiter != ' ';
    if (row->count > fields || row->fields.count + may_end_empty < fields)
        return FAIL(err, "expected %zu fields, but the line has %zu", fields, row->count);
    matrix->full_width |= row->count == fields;
    node_t index = matrix->next_row++;
    const char *label = row_field(row, 0);
    return !matrix->side || (*label && names_add(matrix->row_labels, label) == index) ||
           FAIL(err, "the row's label, \"%.100s\", is empty or not its own", label);
}

static bool each_row(matrix_t *matrix, row_taker *take, err_t *err) {
    matrix->next_row = 0;
    return rows_each(matrix->body, take, matrix, err);
}

static bool take_row_labels(matrix_t *matrix, err_t *err) {
    matrix->row_labels = names_new();
    return each_row(matrix, take_label, err) &&
           (matrix->next_row == matrix->height || FAIL(err, "the rows cannot be counted"));
}

/* R makes a column's name an identifier: "New York" becomes New.York, and 7 becomes X7 or V7. */
static bool is_label_of(const char *column, const char *row) {
    word_t ours = word_key(column), theirs = word_key(row);
    return strcmp(ours.text, theirs.text) == 0 ||
           (word_is_integer(theirs.text) && (*column == 'X' || *column == 'V') &&
            strcmp(ours.text + 1, theirs.text) == 0);
}

/* Gives each column its row, which with labels on both may be in another order. Returns whether
 * every label of a column is that of a row, or its own where the rows have none. */
static bool match_columns(matrix_t *matrix) {
    bool *taken = NEW_ARRAY(bool, matrix->width), matched = true;
    for (node_t column = 0; column < matrix->width; column++) {
        node_t node = column;
        const char *label = matrix->top ? column_label(matrix, column) : NULL;
        if (label && !matrix->side) {
            matched &= *label && names_add(matrix->row_labels, label) == column;
        } else if (label && !names_find(matrix->row_labels, label, &node)) {
            matched &= is_label_of(label, names_at(matrix->row_labels, node = column));
        }
        matched &= !taken[node];
        taken[node] = true;
        VEC_PUSH(&matrix->columns, node);
    }
    for (node_t column = 0; !matched && column < matrix->width; column++)
        matrix->columns.items[column] = column;
    free(taken);
    return matched;
}

static bool survey_row(void *context, const row_t *row, err_t *err) {
    matrix_t *matrix = context;
    uint64_t from = matrix->next_row++, bits;
    for (size_t column = 0; column < matrix->width; column++) {
        double value;
        if (!value_in(matrix, row, column, &value, err)) return false;
        if (value == 0) continue;
        uint64_t to = matrix->columns.items[column];
        memcpy(&bits, &value, sizeof bits);
        bits = random_mix(bits);
        matrix->binary &= value == 1;
        matrix->has_negative |= value < 0;
        matrix->zero_diagonal &= from != to;
        matrix->asymmetry += random_mix(bits + (from << 32 | to));
        matrix->asymmetry -= random_mix(bits + (to << 32 | from));
    }
    return true;
}

static bool has_text_label(const matrix_t *matrix) {
    for (node_t node = 0; node < names_count(matrix->row_labels); node++) {
        double value;
        if (!matrix_cell_value(names_at(matrix->row_labels, node), &value)) return true;
    }
    return false;
}

bool matrix_is_adjacency(matrix_t *matrix, bool is_told) {
    err_t ignored;
    if (!take_row_labels(matrix, &ignored) ||
        !(matrix->corner || matrix->full_width || (matrix->top && !matrix->side)))
        return false;
    bool matched = match_columns(matrix), both = matrix->top && matrix->side;
    matrix->binary = matrix->zero_diagonal = true;
    if ((!matched && !both) || !each_row(matrix, survey_row, &ignored)) return false;

    size_t size = matrix->width;
    bool symmetric = matrix->asymmetry == 0, simple = symmetric && matrix->zero_diagonal;
    /* Below a number in the corner, the labels may be the first row and column of values. */
    double corner;
    if (matrix->corner && word_to_number(row_field(matrix->top, 0), &corner))
        return matched && size >= 3 && matrix->binary;
    if (!matched) return simple && size >= 3;
    if (has_text_label(matrix) ? both || is_told : is_told && !matrix->top && !matrix->side)
        return true;
    return (size >= 3 || both) &&
           (simple || matrix->binary || (size > 3 && (symmetric || matrix->zero_diagonal)));
}

static bool take_edges(void *context, const row_t *row, err_t *err) {
    matrix_t *matrix = context;
    node_t from = matrix->next_row++;
    for (size_t column = 0; column < matrix->width; column++) {
        double value;
        if (!value_in(matrix, row, column, &value, err) ||
            (value != 0 && !draft_edge(matrix->draft, from, matrix->columns.items[column], err)))
            return false;
    }
    return true;
}

/* Pivot tables end in a row and a column of sums, which would be a node next to all others. The
 * sum of the sums tells them from a node of that name, which has no loop. */
static bool check_for_sums(const matrix_t *matrix, err_t *err) {
    size_t labels = names_count(matrix->row_labels);
    if (labels == 0 || matrix->binary || matrix->zero_diagonal) return true;
    const char *last = names_at(matrix->row_labels, (node_t)labels - 1);
    return !word_key_in(last, "total totals grandtotal sum all") ||
           FAIL(err, "\"%.60s\" seems to head sums; remove its row and column, or rename the node",
                last);
}

bool matrix_read_adjacency(matrix_t *matrix, err_t *err) {
    draft_t *draft = matrix->draft;
    if (!check_for_sums(matrix, err)) return false;
    if (matrix->has_negative)
        input_note(&draft->input, "negative values are edges too; write 0 where there is none");
    draft->lists_edges_twice = matrix->asymmetry == 0;
    node_t node;
    for (node_t i = 0; i < names_count(matrix->row_labels); i++)
        if (!draft_node(draft, names_at(matrix->row_labels, i), &node, err)) return false;
    return draft_count_nodes(draft, matrix->width, err) && each_row(matrix, take_edges, err);
}

/* Without labels, or where a row and a column share one, the names start with L and R. */
static bool name_both_modes(matrix_t *matrix, err_t *err) {
    bool marked = !matrix->top || !matrix->side, ok = true;
    node_t node;
    for (size_t column = 0; !marked && column < matrix->width; column++)
        marked = names_find(matrix->row_labels, column_label(matrix, column), &node);
    for (size_t i = 0; ok && i < matrix->height + matrix->width; i++) {
        bool is_row = i < matrix->height;
        size_t index = is_row ? i : i - matrix->height;
        const char *mark = !marked ? "" : is_row ? "L" : "R", *label = NULL;
        if (is_row && matrix->side) label = names_at(matrix->row_labels, (node_t)index);
        if (!is_row && matrix->top) label = column_label(matrix, index);
        char *name =
            label ? alloc_printf("%s%s", mark, label) : alloc_printf("%s%zu", mark, index + 1);
        ok = draft_declare(matrix->draft, name, &node, err);
        if (ok && !is_row) VEC_PUSH(&matrix->columns, node);
        free(name);
    }
    input_note(&matrix->draft->input, "the rows and the columns are different nodes%s",
               marked ? ", whose names start with L and R" : "");
    return ok;
}

bool matrix_read_two_mode(matrix_t *matrix, err_t *err) {
    return take_row_labels(matrix, err) && name_both_modes(matrix, err) &&
           each_row(matrix, take_edges, err);
}
