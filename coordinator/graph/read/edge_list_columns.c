/* Whether the two columns that were read are the ones that hold the edges. */
#include "common/text.h"
#include "coordinator/graph/measure.h"
#include "coordinator/graph/memory.h"
#include "coordinator/graph/read/edge_list.h"
#include "coordinator/graph/text/words.h"

typedef struct {
    bool simple, connected;
    size_t edges; /* without repeats */
} shape_t;

static bool shape_of(const draft_t *draft, shape_t *shape, err_t *err) {
    if (!memory_claim(3 * sizeof(edge_t) * (draft->edges.count + draft->node_count), err))
        return false;
    edges_t edges = {0};
    VEC_APPEND(&edges, draft->edges.items, draft->edges.count);
    graph_t *graph = graph_from_edges(draft->node_count, &edges);
    *shape = (shape_t){draft->loop_count == 0 && graph->edge_count == draft->edges.count,
                       graph_component_count(graph) == 1, graph->edge_count};
    graph_destroy(&graph);
    return true;
}

static bool starts_each_edge_anew(const draft_t *draft) {
    if (draft->edges.count > draft->node_count) return false;
    bool *seen = NEW_ARRAY(bool, draft->node_count), anew = true;
    FOR_EACH (edge, &draft->edges) {
        anew &= !seen[edge->from];
        seen[edge->from] = true;
    }
    free(seen);
    return anew;
}

/* The table as it reads without its first column. */
typedef struct {
    const table_t *table;
    draft_t draft;
    uint64_t rows, first_number;
    bool counts;      /* the first column counts the rows */
    size_t detours;   /* rows in which the second column is not one more than the first */
    bool has_parents; /* in every row the second column is less than the first */
    bool same_weight; /* the third column has one value */
    node_t weight;
} shifted_t;

static bool take_shifted(void *context, const row_t *row, err_t *err) {
    shifted_t *shifted = context;
    const table_t *table = shifted->table;
    uint64_t number, second;
    if (!text_to_unsigned(row_field(row, table->ends[0]), &number)) number = UINT64_MAX;
    if (shifted->rows == 0) shifted->first_number = MIN(number, 1);
    shifted->counts &= number == shifted->first_number + shifted->rows;
    if (!text_to_unsigned(row_field(row, table->ends[1]), &second)) second = UINT64_MAX;
    shifted->detours += second != number + 1;
    shifted->has_parents &= second < number;
    edge_t edge;
    if (!draft_node(&shifted->draft, row_field(row, table->ends[1]), &edge.from, err) ||
        !draft_node(&shifted->draft, row_field(row, table->rival), &edge.to, err))
        return false;
    if (shifted->rows++ == 0) shifted->weight = edge.to;
    shifted->same_weight &= edge.to == shifted->weight;
    return draft_edge(&shifted->draft, edge.from, edge.to, err);
}

/* A weighted path or tree may also have each number once in its first column. It is simple and
 * connected, which a list that joins row numbers to nodes seldom is; and its weights, taken as
 * nodes, make loops, repeats or scattered pieces. */
static bool may_number_rows(const shifted_t *shifted, shape_t taken, shape_t other) {
    bool taken_fits = taken.simple && taken.connected, other_fits = other.simple && other.connected;
    bool is_path = shifted->detours <= 1;
    if (!taken_fits) return other_fits || (shifted->counts && !is_path);
    if (!shifted->counts || !other.simple || shifted->rows <= 2 || shifted->same_weight)
        return false;
    return other_fits ||
           (!is_path && !shifted->has_parents && shifted->draft.node_count < 2 * shifted->rows);
}

static bool check_row_numbers(const edge_list_t *list, err_t *err) {
    const table_t *table = &list->table;
    if (!table->rival || list->rows < 2 || !starts_each_edge_anew(list->draft)) return true;
    shifted_t shifted = {
        table, {list->draft->request}, .counts = true, .has_parents = true, .same_weight = true};
    shape_t taken, other;
    bool ok = rows_each(table->edges, take_shifted, &shifted, err) &&
              shape_of(list->draft, &taken, err) && shape_of(&shifted.draft, &other, err);
    size_t a = table->ends[0] + 1, b = table->ends[1] + 1;
    if (ok && may_number_rows(&shifted, taken, other))
        ok = FAIL(err,
                  "column %zu may number the rows; if it does, say --columns %zu,%zu, and if it "
                  "holds nodes, --columns %zu,%zu",
                  a, b, table->rival + 1, a, b);
    draft_clear(&shifted.draft);
    return ok;
}

/* Whether the first column never falls, has several values, and shares none with the second. One
 * side of a bipartite graph is like that too, but is numbered without wide gaps. */
static bool starts_like_times(const draft_t *draft) {
    bool *is_start = NEW_ARRAY(bool, draft->node_count), like = true;
    uint64_t first = 0, last = 0, time = 0, values = 0;
    for (size_t i = 0; like && i < draft->edges.count; i++) {
        node_t start = draft->edges.items[i].from;
        like = text_to_unsigned(names_at(draft->names, start), &time) && time >= last;
        if (i == 0) first = time;
        last = time;
        values += !is_start[start];
        is_start[start] = true;
    }
    FOR_EACH (edge, &draft->edges) like &= !is_start[edge->to];
    free(is_start);
    return like && values > 2 && last - first > 2 * values && draft->loop_count == 0;
}

/* A log of contacts has a time, and then the two who met. */
static bool check_times(const edge_list_t *list, err_t *err) {
    const table_t *table = &list->table;
    size_t a = table->ends[0], b = table->ends[1];
    if (!table->rival || !sample_columns_meet(&table->sample, table->first_row, b, table->rival) ||
        !starts_like_times(list->draft))
        return true;
    shifted_t shifted = {table, {list->draft->request}, .same_weight = true};
    bool ok = rows_each(table->edges, take_shifted, &shifted, err);
    if (ok && shifted.draft.loop_count == 0 && !shifted.same_weight)
        ok = FAIL(err,
                  "column %zu may hold times; if it does, say --columns %zu,%zu, and if it holds "
                  "nodes, --columns %zu,%zu",
                  a + 1, b + 1, table->rival + 1, a + 1, b + 1);
    draft_clear(&shifted.draft);
    return ok;
}

/* The columns of a table of counts make few nodes and many loops, since so many cells are 0. */
static bool check_for_values(const edge_list_t *list, err_t *err) {
    const table_t *table = &list->table;
    size_t cells = 0, zeros = 0;
    for (size_t i = table->first_row; i < table->sample.rows.count; i++) {
        const row_t *row = &table->sample.rows.items[i];
        for (size_t column = 0; column < row->count; column++) {
            double value;
            if (!word_to_number(row_field(row, column), &value)) continue;
            cells++;
            zeros += value == 0;
        }
    }
    const draft_t *draft = list->draft;
    bool collapses =
        4 * draft->loop_count >= list->rows || (draft->node_count <= 2 && list->rows > 2);
    return !list->numbered || !collapses || 5 * zeros < cells || table_refuse_as_matrix(table, err);
}

/* Split at spaces, "New York Oslo" and "New York Bern" are one edge, twice. */
static bool check_split_names(const edge_list_t *list, err_t *err) {
    const table_t *table = &list->table;
    shape_t shape;
    if (list->numbered || table->edges.delimiter != ' ' || !table->ends_are_apart) return true;
    return shape_of(list->draft, &shape, err) &&
           (shape.edges == list->draft->edges.count ||
            FAIL(err,
                 "names may have spaces in them; quote those that do, or say --columns %zu,%zu",
                 table->ends[0] + 1, table->ends[1] + 1));
}

/* A matrix that R has melted, or pandas has stacked, has a row for what is no edge too. */
static bool check_all_pairs(const edge_list_t *list, err_t *err) {
    size_t nodes = list->draft->node_count;
    if (nodes < 3 || list->rows != nodes * nodes || list->draft->loop_count != nodes) return true;
    return FAIL(err,
                "every pair of nodes has a row, as in a matrix; remove the rows that are no edges, "
                "or if all are, say --columns %zu,%zu",
                list->table.ends[0] + 1, list->table.ends[1] + 1);
}

void edge_list_note_unused_columns(const edge_list_t *list) {
    enum { MOST_NAMED = 12 };
    const table_t *table = &list->table;
    size_t width = MAX(list->most_fields, table->header ? table->header->count + table->shift : 0);
    size_t unused = 0;
    err_t names = {""};
    for (size_t column = 0; column < width; column++) {
        bool is_port = table->has_ports && (column == table->ports[0] || column == table->ports[1]);
        if (column == table->ends[0] || column == table->ends[1] || is_port) continue;
        if (++unused > MOST_NAMED) continue;
        const char *heading = table_heading(table, column);
        err_set(&names, "%s%s%zu", names.text, unused > 1 ? ", " : "", column + 1);
        if (*heading) err_set(&names, "%s (%.40s)", names.text, heading);
    }
    if (unused == 0) return;
    if (unused > MOST_NAMED) err_set(&names, "%s and %zu more", names.text, unused - MOST_NAMED);
    input_note(&list->draft->input, "took columns %zu and %zu as the ends, and ignored %s%s",
               table->ends[0] + 1, table->ends[1] + 1, names.text,
               table->ends_told_by <= BY_HEADING ? "" : "; --columns names others");
}

static bool has_open_bracket(const char *name) {
    const char *open = strpbrk(name, "([{");
    return open && !strpbrk(open, ")]}");
}

/* Code, such as "edge(a,b)." or "a -- b;", and lists of points split into names that never meet. */
static bool check_names_meet(const edge_list_t *list, err_t *err) {
    const table_t *table = &list->table;
    const sample_t *sample = &table->sample;
    bool opened = true, ended = true;
    for (size_t i = table->first_row; i < sample->rows.count; i++) {
        opened &= has_open_bracket(row_field(&sample->rows.items[i], table->ends[0]));
        ended &= text_ends_with(row_field(&sample->rows.items[i], table->ends[1]), ";");
    }
    bool are_points = sample->kinds[table->ends[0]] == CELL_REAL;
    if (!(opened || ended || are_points) || list->rows < 2 ||
        sample_columns_meet(sample, table->first_row, table->ends[0], table->ends[1]))
        return true;
    return FAIL(err, "%s; if these are the nodes' names, say --columns %zu,%zu",
                are_points ? "the rows seem to be points, not edges"
                           : "every row has brackets or a semicolon round its names",
                table->ends[0] + 1, table->ends[1] + 1);
}

bool edge_list_check_columns(const edge_list_t *list, err_t *err) {
    const table_t *table = &list->table;
    if (list->rows == 0 || table->ends_told_by == BY_OPTION) return true;
    bool is_guess = table->ends_told_by != BY_HEADING;
    if (is_guess && !check_names_meet(list, err)) return false;
    if (table->sample.width <= 2) return true;
    return check_all_pairs(list, err) && (!is_guess || check_for_values(list, err)) &&
           check_row_numbers(list, err) && check_times(list, err) && check_split_names(list, err);
}
