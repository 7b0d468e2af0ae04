#include "coordinator/graph/read/matrix.h"

#include "common/random.h"
#include "common/text.h"
#include "coordinator/graph/read/formats.h"
#include "coordinator/graph/read/header.h"
#include "coordinator/graph/text/words.h"

/* One way to read the table. */
typedef struct {
    draft_t *draft;
    const row_t *top; /* NULL if the columns have no labels */
    size_t corner;    /* fields of `top` before its first label */
    size_t side;      /* 1 if each row starts with its label */
    cursor_t body;
    size_t height, width;

    names_t *row_labels;
    VEC(node_t) columns; /* the node of each */
    node_t next_row;
    bool binary, zero_diagonal, full_width, has_negative;
    uint64_t asymmetry; /* a sum in which each value cancels its mirror image */
} matrix_t;

static void matrix_clear(matrix_t *matrix) {
    names_destroy(&matrix->row_labels);
    VEC_FREE(&matrix->columns);
}

static bool cell_value(const char *cell, double *value) {
    *value = 0;
    if (!*cell || strcmp(cell, "0") == 0 || word_to_number(cell, value)) return true;
    *value = word_in(cell, "true");
    return word_in(cell, "true false .") || cell_is_missing_value(cell);
}

static bool value_in(const matrix_t *matrix, const row_t *row, size_t column, double *value,
                     err_t *err) {
    const char *cell = row_field(row, matrix->side + column);
    return cell_value(cell, value) || FAIL(err, "expected a number, but found \"%.60s\"", cell);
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
        if (!cell_value(names_at(matrix->row_labels, node), &value)) return true;
    }
    return false;
}

/* Whether the values or the labels are such as no list of edges has by chance. `is_told`: the user
 * has said that it is a matrix, and only its labels are in question. */
static bool is_adjacency(matrix_t *matrix, bool is_told) {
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

static bool read_adjacency(matrix_t *matrix, err_t *err) {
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

/* The table below its titles. */
typedef struct {
    draft_t *draft;
    const table_t *table;
    size_t titles;         /* in the sample */
    const row_t *first;    /* in the sample */
    cursor_t whole, below; /* at the first row, and after it */
    size_t rows, fields;
} extent_t;

/* A spreadsheet pads a title to the table's width, and then only the empty corner below tells. */
static bool is_title(const row_t *row, size_t fields) {
    return !word_is_integer(row_field(row, 0)) &&
           (row->fields.count + 1 < fields || (row->count == 1 && !*row_field(row + 1, 0)));
}

/* Stops counting once there are more than `surplus` more rows than fields. */
static extent_t extent_of(draft_t *draft, const table_t *table, size_t surplus) {
    const sample_t *sample = &table->sample;
    extent_t extent = {draft, table, .first = sample->rows.items, .whole = table->edges};
    FOR_EACH (row, &sample->rows) extent.fields = MAX(extent.fields, row->count);
    for (; extent.titles + 1 < sample->rows.count && is_title(extent.first, extent.fields);
         extent.first++)
        extent.titles++;
    extent.below = extent.whole = cursor_at_row(table->edges, extent.first);
    row_t row = {0};
    for (cursor_t cursor = extent.whole;
         (extent.rows <= extent.fields || extent.rows - extent.fields <= surplus) &&
         row_next(&row, &cursor);)
        if (extent.rows++ == 0) extent.below = cursor;
    row_clear(&row);
    return extent;
}

static matrix_t layout_of(const extent_t *extent, bool has_top, bool has_side) {
    return (matrix_t){extent->draft, has_top ? extent->first : NULL, .side = has_side,
                      .body = has_top ? extent->below : extent->whole,
                      .height = extent->rows - has_top};
}

static void note_titles(const extent_t *extent) {
    for (size_t i = 0; i < extent->titles; i++)
        row_note_skipped(&extent->table->sample.rows.items[i], &extent->draft->input, "title", "");
}

static bool has_a_label_each(const void *context, const sample_t *sample) {
    const matrix_t *matrix = context;
    names_t *labels = names_new();
    for (size_t i = 0; i < sample->rows.items->count; i++)
        names_add(labels, row_field(sample->rows.items, i));
    bool fits = sample->rows.items->count == matrix->width && names_count(labels) == matrix->width;
    names_destroy(&labels);
    return fits;
}

/* NumPy's savetxt puts a header in a comment. With spaces, it could be any remark. */
static void take_commented_labels(matrix_t *matrix, const table_t *table) {
    sample_t comment = {0};
    if (names_count(matrix->row_labels) == 0 && table->edges.delimiter != ' ' &&
        sample_adopt_comment(&comment, table->edges, has_a_label_each, matrix) &&
        memchr(comment.rows.items->raw, table->edges.delimiter,
               strcspn(comment.rows.items->raw, "\n")))
        for (size_t i = 0; i < matrix->width; i++)
            names_add(matrix->row_labels, row_field(comment.rows.items, i));
    sample_clear(&comment);
}

static bool read_if_square(const extent_t *extent, bool is_told, bool *is_square, err_t *err) {
    const char *header = extent->draft->request->header;
    size_t ends[2];
    bool ok = true;
    *is_square = false;
    for (int layout = 3; layout >= 0 && !*is_square; layout--) {
        bool has_top = layout & 2, has_side = layout & 1;
        if (header && has_top != (strcmp(header, "yes") == 0)) continue;
        matrix_t matrix = layout_of(extent, has_top, has_side);
        matrix.width = matrix.height;
        matrix.corner = has_top && has_side && extent->first->count == matrix.width + 1;
        bool top_fits = !has_top || (extent->first->count == matrix.corner + matrix.width &&
                                     (has_side || !header_names_ends(extent->first, ends)));
        *is_square = matrix.width > !is_told && top_fits && is_adjacency(&matrix, is_told);
        if (*is_square) {
            note_titles(extent);
            take_commented_labels(&matrix, extent->table);
            ok = read_adjacency(&matrix, err);
        }
        matrix_clear(&matrix);
    }
    return ok;
}

/* A label may start with a comment's mark. So below the comments that a space sets off, each line
 * is first tried as a row. */
static bool read_if_square_with_marks(draft_t *draft, const table_t *table, bool is_told,
                                      bool *is_square, err_t *err) {
    table_t marked = {table->edges};
    *is_square = false;
    if (draft->request->comments || !strpbrk(table->edges.at, "#%/")) return true;
    while (cursor_find_comment(&marked.edges) && strchr("#%/ \n", marked.edges.at[1]))
        cursor_skip_line(&marked.edges);
    marked.edges.comments = "";
    marked.sample = sample_take(marked.edges);
    bool ok = true;
    if (marked.sample.rows.count > 0) {
        extent_t extent = extent_of(draft, &marked, 1);
        if (extent.titles == 0 &&
            marked.sample.rows.count > MIN(table->sample.rows.count, SAMPLE_ROWS - 1))
            ok = read_if_square(&extent, is_told, is_square, err);
    }
    table_clear(&marked);
    return ok;
}

bool matrix_read_if_one(draft_t *draft, const table_t *table, bool *is_matrix, err_t *err) {
    extent_t extent = extent_of(draft, table, 1);
    *is_matrix = false;
    if (extent.rows > extent.fields + 1) return true;
    if (!read_if_square_with_marks(draft, table, false, is_matrix, err) ||
        (!*is_matrix && !read_if_square(&extent, false, is_matrix, err)))
        return false;
    if (*is_matrix)
        input_note(&draft->input,
                   "read as an adjacency matrix; --columns 1,2 reads a list of edges");
    return true;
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

static bool read_two_mode(const extent_t *extent, err_t *err) {
    const sample_t *sample = &extent->table->sample;
    const row_t *first = extent->first, *last = &sample->rows.items[sample->rows.count - 1];
    const char *header = extent->draft->request->header;
    double value;
    bool lacks_corner = first->count < extent->fields && first->fields.count < last->fields.count;
    bool has_top = header ? strcmp(header, "yes") == 0
                          : lacks_corner || !*row_field(first, 0) ||
                                !cell_value(row_field(first, first->count - 1), &value);
    bool has_side = !cell_value(row_field(last, 0), &value) ||
                    (has_top && (lacks_corner || !*row_field(first, 0)));
    matrix_t matrix = layout_of(extent, has_top, has_side);
    matrix.width = extent->fields - has_side;
    matrix.corner = has_side && !lacks_corner;
    note_titles(extent);
    bool ok = take_row_labels(&matrix, err) && name_both_modes(&matrix, err) &&
              each_row(&matrix, take_edges, err);
    matrix_clear(&matrix);
    return ok;
}

bool read_matrix_table(draft_t *draft, const char *text, err_t *err) {
    table_t table;
    bool ok = table_open(&table, draft, text, err) &&
              (table.sample.rows.count > 0 || FAIL(err, "the file has no rows"));
    if (ok) {
        extent_t extent = extent_of(draft, &table, SIZE_MAX);
        bool is_square;
        ok = read_if_square_with_marks(draft, &table, true, &is_square, err) &&
             (is_square || read_if_square(&extent, true, &is_square, err)) &&
             (is_square || read_two_mode(&extent, err));
    }
    table_clear(&table);
    return ok;
}
