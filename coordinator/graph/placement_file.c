/* A placement file has a node a line, or all of them on one line, or is a table of nodes with
 * robot numbers or counts. */
#include "coordinator/graph/placement_file.h"

#include "common/text.h"
#include "coordinator/graph/names.h"
#include "coordinator/graph/placement_columns.h"
#include "coordinator/graph/text/sample.h"
#include "coordinator/graph/text/words.h"

#include <inttypes.h>

typedef struct {
    const graph_t *graph;
    const input_t *input;
    starts_t *starts;
    size_t first_line; /* after any title and header */
    placement_columns columns;
    size_t most_fields;
    VEC(uint64_t) robots; /* the number on each row */
} reader_t;

bool starts_check_fit(const graph_t *graph, uint64_t robots, err_t *err) {
    return robots <= graph->node_count ||
           FAIL(err, "more robots than nodes: %" PRIu64 " robots cannot disperse on %u node%s",
                robots, graph->node_count, plural(graph->node_count));
}

/* A spreadsheet may have saved 12 as 12.0. */
static const char *spelled_as_in(const graph_t *graph, const char *name, word_t *digits) {
    node_t node;
    bool respell = !graph_has_node(graph, name, &node) && !strchr(name, ',');
    return respell && word_to_whole(name, digits) ? digits->text : name;
}

static bool is_node(const graph_t *graph, const char *name) {
    word_t digits;
    node_t node;
    return graph_has_node(graph, spelled_as_in(graph, name, &digits), &node);
}

static bool add_robots(starts_t *starts, const graph_t *graph, const char *name, uint64_t count,
                       err_t *err) {
    word_t digits;
    node_t node;
    if (!*name) return FAIL(err, "a node's name is missing");
    if (!graph_find_node(graph, spelled_as_in(graph, name, &digits), &node, err)) return false;
    if (count > 1 && !starts_check_fit(graph, MIN(count, UINT32_MAX) + starts->count, err))
        return false;
    while (count-- > 0) VEC_PUSH(starts, node);
    return true;
}

static bool take_all_fields(void *context, const row_t *row, err_t *err) {
    reader_t *reader = context;
    for (size_t field = 0; row->line >= reader->first_line && field < row->count; field++)
        if (!add_robots(reader->starts, reader->graph, row_field(row, field), 1, err)) return false;
    return true;
}

bool starts_from_list(starts_t *starts, const graph_t *graph, const char *list, err_t *err) {
    reader_t reader = {graph, .starts = starts};
    char *text = alloc_string(list);
    input_even_lines(text);
    input_normalise(text);
    cursor_t cursor = {.at = text, .delimiter = ',', .comments = ""};
    row_t row = {0};
    bool ok = true;
    while (ok && *cursor.at)
        ok = row_read(&row, &cursor, err) && take_all_fields(&reader, &row, err);
    row_clear(&row);
    free(text);
    return ok;
}

static bool take_table_row(void *context, const row_t *row, err_t *err) {
    reader_t *reader = context;
    uint64_t count = 1, robot;
    if (row->line < reader->first_line || row_is_rule(row)) return true;
    if (row->count > reader->most_fields)
        return FAIL(err, "the line has %zu fields, not %zu; quote a name that holds the delimiter",
                    row->count, reader->most_fields);
    if (reader->columns.count != NO_COLUMN) {
        if (!placement_whole_field(row, reader->columns.count, "a count of robots", &count, err))
            return false;
    } else if (reader->columns.robot != NO_COLUMN) {
        if (!placement_whole_field(row, reader->columns.robot, "a robot's number", &robot, err))
            return false;
        VEC_PUSH(&reader->robots, robot);
    }
    return add_robots(reader->starts, reader->graph, row_field(row, reader->columns.node), count,
                      err);
}

/* The file may count robots from 0 or from 1, in any order. */
static bool sort_by_robot(reader_t *reader, err_t *err) {
    size_t count = reader->robots.count;
    uint64_t first = 1;
    FOR_EACH (robot, &reader->robots) first = MIN(first, *robot);
    node_t *sorted = memset(NEW_ARRAY(node_t, count), 0xff, count * sizeof(node_t));
    bool ok = true;
    for (size_t i = 0; ok && i < count; i++) {
        uint64_t robot = reader->robots.items[i];
        if (robot - first >= count)
            ok = FAIL(err, "there is a robot %" PRIu64 ", but only %zu robots", robot, count);
        else if (sorted[robot - first] != NO_NODE)
            ok = FAIL(err, "robot %" PRIu64 " is placed twice", robot);
        else
            sorted[robot - first] = reader->starts->items[i];
    }
    if (ok && count) memcpy(reader->starts->items, sorted, count * sizeof *sorted);
    free(sorted);
    return ok;
}

static size_t count_nodes_in(const graph_t *graph, const row_t *row) {
    size_t count = 0;
    for (size_t field = 0; field < row->count; field++)
        count += is_node(graph, row_field(row, field));
    return count;
}

static bool yields_a_node(const graph_t *graph, cursor_t cursor) {
    sample_t sample = sample_take(cursor);
    size_t nodes = 0;
    FOR_EACH (row, &sample.rows) nodes += count_nodes_in(graph, row);
    sample_clear(&sample);
    return nodes > 0;
}

/* Whole lines are tried first, since a name may hold any delimiter. */
static cursor_t choose_cursor(const graph_t *graph, const char *text) {
    cursor_t cursor = {.at = text, .comments = "#%"};
    for (node_t node = 0; graph->names && node < graph->node_count; node++)
        if (strchr("#%", *names_at(graph->names, node))) cursor.comments = "";
    const char delimiters[] = {'\n', guess_delimiter(&cursor, placement_heads_nodes).delimiter, ',',
                               ';'};
    for (size_t i = 0; i < COUNT_OF(delimiters); i++) {
        cursor.delimiter = delimiters[i];
        if (yields_a_node(graph, cursor)) return cursor;
    }
    cursor.delimiter = delimiters[delimiters[1] == ' ' ? 0 : 1];
    return cursor;
}

/* Above one row, a remark like "start nodes" may have as many words as the row has nodes. */
static bool is_commented_header(const void *context, const sample_t *sample) {
    const reader_t *reader = context;
    const row_t *row = sample->rows.items;
    return sample->rows.count > 1 && row->count > 1 && row->count == sample->width &&
           placement_node_column(row) != NO_COLUMN && count_nodes_in(reader->graph, row + 1) > 0 &&
           (sample->rows.count > 2 || (row->count == 2 && placement_heads_robots(row) &&
                                       !word_key_in(row_field(row, 1), "nodes starts start")));
}

/* Its index in the sample, or SIZE_MAX. */
static size_t find_header(const reader_t *reader, const sample_t *sample) {
    for (size_t i = 0; i < MIN(sample->rows.count, MOST_TITLE_ROWS); i++) {
        const row_t *row = &sample->rows.items[i];
        size_t nodes = count_nodes_in(reader->graph, row);
        if (row->count == 1 && nodes == 1) break;
        bool is_title = row->count != sample->width && !placement_heads_nodes(row);
        if (placement_node_column(row) != NO_COLUMN && nodes < row->count && !is_title) return i;
    }
    return SIZE_MAX;
}

/* R and pandas write a vector beside its index, which has no heading. */
static bool heads_a_vector(const row_t *row) {
    return row->count == 2 && !*row_field(row, 0);
}

/* A first line that is no node may be a typing mistake, so it takes more to make it a title: a
 * blank line below it, or words above numbers. Returns the rows to skip. */
static size_t find_title(reader_t *reader, const sample_t *sample) {
    const row_t *rows = sample->rows.items;
    if (sample->rows.count < 2) return 0;
    if (heads_a_vector(rows)) {
        row_note_skipped(rows, reader->input, "header", "");
        reader->first_line = rows[1].line;
        return 1;
    }
    if (count_nodes_in(reader->graph, rows) > 0) return 0;
    bool above_numbers =
        sample->kinds[0] == CELL_INTEGER && !strpbrk(row_field(rows, 0), "0123456789");
    if (rows[1].line == rows[0].line + 1 && !above_numbers) return 0;
    input_note(reader->input, "line %zu names no node, and is taken as a title", rows[0].line);
    reader->first_line = rows[1].line;
    return 1;
}

static bool counts_rows(const row_t *rows, size_t count) {
    uint64_t first = 0, number;
    for (size_t i = 0; i < count; i++) {
        if (rows[i].count != 2 || !text_to_unsigned(row_field(&rows[i], 0), &number)) return false;
        if (i == 0) first = MIN(number, 1);
        if (number != first + i) return false;
    }
    return true;
}

/* One word above each column, unlike a remark with a comma in it. */
static bool has_unknown_headings(const void *context, const sample_t *sample) {
    const cursor_t *cursor = context;
    const row_t *row = sample->rows.items;
    if (row->count != sample->width) return false;
    if (row->count == 1) return placement_heads_only_counts(row);
    bool words = cursor->delimiter != ' ' && strcspn(row->raw, ",;|\t\n") < strcspn(row->raw, "\n");
    for (size_t column = 0; column < row->count; column++)
        words &= !strpbrk(row_field(row, column), " 0123456789");
    return words;
}

static bool refuse_headings(const row_t *row, err_t *err) {
    return FAIL(err, "line %zu: cannot tell what these headings mean; use robot,node or node,count",
                row->line);
}

/* A comment such as "# 4 robots" or "# Robots: 4". */
static void check_stated_count(const reader_t *reader, cursor_t cursor) {
    row_t row = {0};
    err_t ignored;
    for (; cursor_find_comment(&cursor); cursor_skip_line(&cursor)) {
        cursor_t words = cursor_on_words(cursor.at + strspn(cursor.at, "#% \t"), "");
        if (!row_read(&row, &words, &ignored) || row.count != 2) continue;
        uint64_t stated;
        for (size_t at = 0; at < 2; at++)
            if (word_key_in(row_field(&row, !at), "robots agents") &&
                text_to_unsigned(row_field(&row, at), &stated) && stated != reader->starts->count)
                input_note(reader->input, "line %zu says %" PRIu64 " robots, but the file has %zu",
                           cursor.lines_passed + 1, stated, reader->starts->count);
    }
    row_clear(&row);
}

static bool read_rows(reader_t *reader, cursor_t cursor, sample_t *sample, err_t *err) {
    size_t header = find_header(reader, sample);
    if (header == SIZE_MAX && sample_adopt_comment(sample, cursor, is_commented_header, reader))
        header = 0;
    if (header != SIZE_MAX) {
        const row_t *row = &sample->rows.items[header];
        if (header > 0)
            input_note(reader->input, "skipped what is above the header, line %zu", row->line);
        reader->first_line = row->line + 1;
        reader->most_fields = row->fields.count;
        if (!placement_find_columns(&reader->columns, row, cursor, reader->input, err))
            return false;
    } else {
        size_t skipped = find_title(reader, sample), count = sample->rows.count - skipped;
        const row_t *rows = sample->rows.items;
        bool is_header = skipped && rows->count == sample->width && rows[1].line == rows->line + 1;
        if (is_header && !heads_a_vector(rows) &&
            (rows->count > 1 ? count > 1 || cursor.delimiter != ' '
                             : placement_heads_only_counts(rows)))
            return refuse_headings(rows, err);
        if (!skipped && count > 1 &&
            sample_adopt_comment(sample, cursor, has_unknown_headings, &cursor))
            return refuse_headings(sample->rows.items, err);
        if (count <= 1 && !(skipped && heads_a_vector(rows)))
            return rows_each(cursor, take_all_fields, reader, err);
        if (counts_rows(sample->rows.items + skipped, count)) {
            input_note(reader->input,
                       "no heading says otherwise, so the columns are taken as robot,node");
            reader->columns.robot = 0;
            reader->columns.node = 1;
            reader->most_fields = 2;
        } else if (sample->width > 1 && sample->uniform) {
            return FAIL(err, "cannot tell what the columns hold; add a header, such as robot,node "
                             "or node,count");
        }
    }
    return rows_each(cursor, take_table_row, reader, err) && sort_by_robot(reader, err);
}

bool starts_from_file(starts_t *starts, const graph_t *graph, const input_t *input, bytes_t *bytes,
                      err_t *err) {
    char *member;
    char *text = input_unpack(input, bytes, &member, err) ? input_decode(input, bytes, err) : NULL;
    free(member);
    VEC_FREE(bytes);
    if (!text) return false;
    input_normalise(text);
    reader_t reader = {graph, input, starts, .columns = {0, NO_COLUMN, NO_COLUMN},
                       .most_fields = 1};
    cursor_t cursor = choose_cursor(graph, text);
    sample_t sample = sample_take(cursor);
    bool ok = read_rows(&reader, cursor, &sample, err);
    if (ok) check_stated_count(&reader, cursor);
    sample_clear(&sample);
    VEC_FREE(&reader.robots);
    free(text);
    return ok;
}
