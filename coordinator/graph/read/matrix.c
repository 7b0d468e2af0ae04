#include "coordinator/graph/read/matrix.h"

#include "common/text.h"
#include "coordinator/graph/read/formats.h"
#include "coordinator/graph/read/header.h"
#include "coordinator/graph/read/matrix_layout.h"
#include "coordinator/graph/text/words.h"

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
        *is_square = matrix.width > !is_told && top_fits && matrix_is_adjacency(&matrix, is_told);
        if (*is_square) {
            note_titles(extent);
            take_commented_labels(&matrix, extent->table);
            ok = matrix_read_adjacency(&matrix, err);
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

static bool read_two_mode(const extent_t *extent, err_t *err) {
    const sample_t *sample = &extent->table->sample;
    const row_t *first = extent->first, *last = &sample->rows.items[sample->rows.count - 1];
    const char *header = extent->draft->request->header;
    double value;
    bool lacks_corner = first->count < extent->fields && first->fields.count < last->fields.count;
    bool has_top = header ? strcmp(header, "yes") == 0
                          : lacks_corner || !*row_field(first, 0) ||
                                !matrix_cell_value(row_field(first, first->count - 1), &value);
    bool has_side = !matrix_cell_value(row_field(last, 0), &value) ||
                    (has_top && (lacks_corner || !*row_field(first, 0)));
    matrix_t matrix = layout_of(extent, has_top, has_side);
    matrix.width = extent->fields - has_side;
    matrix.corner = has_side && !lacks_corner;
    note_titles(extent);
    bool ok = matrix_read_two_mode(&matrix, err);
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
