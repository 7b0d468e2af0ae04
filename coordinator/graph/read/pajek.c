/* Pajek: "*Vertices N", and then sections of arcs, edges, lists or matrices. Of a project file,
 * the first network is read. */
#include "common/text.h"
#include "coordinator/graph/read/formats.h"
#include "coordinator/graph/text/words.h"

#include <inttypes.h>

typedef enum { IN_TITLE, IN_VERTICES, IN_PAIRS, IN_LISTS, IN_MATRIX, PAST_NETWORK } section_t;

typedef struct {
    draft_t *draft;
    section_t section;
    uint64_t declared, first_mode; /* a two-mode network's matrix joins one mode to the other */
    uint64_t cells;
    aliases_t *by_label;
} pajek_t;

static uint64_t matrix_width(const pajek_t *file) {
    return file->declared - file->first_mode;
}

static uint64_t matrix_size(const pajek_t *file) {
    return matrix_width(file) * (file->first_mode ? file->first_mode : file->declared);
}

static bool end_section(pajek_t *file, err_t *err) {
    if (file->section == IN_MATRIX && file->cells != matrix_size(file))
        return FAIL(err, "the matrix has %" PRIu64 " values, not %" PRIu64, file->cells,
                    matrix_size(file));
    file->cells = 0;
    return true;
}

static bool begin_vertices(pajek_t *file, const row_t *row, size_t field, err_t *err) {
    file->section = IN_VERTICES;
    if (!row_number(row, field, "the number of vertices", &file->declared, err)) return false;
    text_to_unsigned(row_field(row, field + 1), &file->first_mode);
    if (file->first_mode > file->declared) return FAIL(err, "the first mode has too many vertices");
    return draft_count_nodes(file->draft, file->declared, err);
}

static bool begin_section(pajek_t *file, const row_t *row, err_t *err) {
    size_t field = strcmp(row_field(row, 0), "*") == 0;
    const char *name = row_field(row, field);
    if (file->section == IN_TITLE) {
        if (word_key_in(name, "vertices")) return begin_vertices(file, row, field + 1, err);
        return word_key_in(name, "network") || FAIL(err, "%.60s comes before *Vertices", name);
    }
    if (!end_section(file, err)) return false;
    if (word_key_in(name, "arcs edges")) {
        file->section = IN_PAIRS;
    } else if (word_key_in(name, "arcslist edgeslist")) {
        file->section = IN_LISTS;
    } else if (word_key_in(name, "matrix")) {
        file->section = IN_MATRIX;
    } else if (word_key_in(name,
                           "network vertices partition vector permutation cluster hierarchy")) {
        input_note(&file->draft->input, "the first network ends at line %zu; the rest is ignored",
                   row->line);
        file->section = PAST_NETWORK;
    } else {
        return FAIL(err, "unknown section %.60s", name);
    }
    return true;
}

/* NUMBER [LABEL [X Y [Z]] ...] */
static bool take_vertex(pajek_t *file, const row_t *row, err_t *err) {
    node_t node;
    if (!draft_numbered_node(file->draft, row, 0, file->declared, &node, err)) return false;
    draft_label(file->draft, node, row_field(row, 1));
    if (row->count > 1) aliases_add(&file->by_label, row_field(row, 1), node);
    point_t point = {drawing_coordinate(row_field(row, 2)), drawing_coordinate(row_field(row, 3))};
    drawing_set(&file->draft->drawing, FRAME_SCREEN, node, point);
    return true;
}

/* By number, which a list may negate, or by label. */
static bool find_vertex(pajek_t *file, const row_t *row, size_t field, node_t *node, err_t *err) {
    const char *word = row_field(row, field);
    uint64_t number;
    if (*word == '-' && text_to_unsigned(word + 1, &number) && number - 1 < file->declared) {
        *node = (node_t)(number - 1);
        return true;
    }
    if (!word_is_integer(word) && aliases_find(file->by_label, word, node) && *node != NO_NODE)
        return true;
    return draft_numbered_node(file->draft, row, field, file->declared, node, err);
}

static bool take_edges(pajek_t *file, const row_t *row, err_t *err) {
    size_t first = text_ends_with(row_field(row, 0), ":"); /* the number of a relation */
    size_t end = file->section == IN_PAIRS ? first + 2 : row->count;
    node_t from, to;
    bool ok = find_vertex(file, row, first, &from, err);
    for (size_t field = first + 1; ok && field < end; field++)
        ok = find_vertex(file, row, field, &to, err) && draft_edge(file->draft, from, to, err);
    return ok;
}

static bool take_cells(pajek_t *file, const row_t *row, err_t *err) {
    uint64_t width = matrix_width(file);
    for (size_t field = 0; field < row->count; field++, file->cells++) {
        double value;
        if (!word_to_number(row_field(row, field), &value))
            return FAIL(err, "expected a number, but found \"%.60s\"", row_field(row, field));
        if (width == 0 || file->cells == matrix_size(file))
            return FAIL(err, "the matrix has too many values");
        node_t from = (node_t)(file->cells / width);
        node_t to = (node_t)(file->first_mode + file->cells % width);
        if (value != 0 && !draft_edge(file->draft, from, to, err)) return false;
    }
    return true;
}

static bool take_row(void *context, const row_t *row, err_t *err) {
    pajek_t *file = context;
    if (file->section == PAST_NETWORK) return true;
    if (*row_field(row, 0) == '*') return begin_section(file, row, err);
    if (file->section == IN_TITLE) return true;
    if (file->section == IN_VERTICES) return take_vertex(file, row, err);
    return file->section == IN_MATRIX ? take_cells(file, row, err) : take_edges(file, row, err);
}

bool read_pajek(draft_t *draft, const char *text, err_t *err) {
    pajek_t file = {draft};
    draft->first_number = 1;
    draft->labels_are_names = true;
    bool ok =
        rows_each(cursor_on_words(text, "%"), take_row, &file, err) && end_section(&file, err);
    aliases_destroy(&file.by_label);
    if (ok && file.section == IN_TITLE) return FAIL(err, "there is no line \"*Vertices N\"");
    return ok && draft_check_count(draft, "vertices", file.declared, draft->node_count, err);
}
