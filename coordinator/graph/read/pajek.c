/* Pajek: "*Vertices N", and then sections of arcs, edges, lists or matrices. A project file has
 * networks, partitions, vectors and more in any order, and its first network is read. */
#include "common/text.h"
#include "coordinator/graph/read/formats.h"
#include "coordinator/graph/read/pajek_label.h"
#include "coordinator/graph/text/words.h"

#include <inttypes.h>

typedef enum {
    IN_TITLE,
    IN_UNKNOWN,
    IN_NETWORK, /* between *Network and its *Vertices */
    IN_OBJECT,  /* a partition or the like, which has a *Vertices of its own */
    IN_VERTICES,
    IN_PAIRS,
    IN_LISTS,
    IN_MATRIX,
    PAST_NETWORK
} section_t;

typedef struct {
    draft_t *draft;
    section_t section;
    size_t vertices_line;          /* where the network begins */
    uint64_t declared, first_mode; /* a two-mode network's matrix joins one mode to the other */
    uint64_t cells, vertex_rows;
    tally_t pairs;
    bool has_links;
    size_t stray_pair; /* a line like an edge's in a section that we do not know */
    aliases_t *by_label;
    bytes_t label;
    row_t rest; /* of a vertex's line, after its label */
} pajek_t;

static bool is_heading(const row_t *row) {
    return *row_field(row, 0) == '*' && !row_is_quoted(row, 0);
}

/* The field that has a heading's name: there may be a space after the star. */
static size_t name_field(const row_t *row) {
    return strcmp(row_field(row, 0), "*") == 0;
}

static section_t section_of(const row_t *row) {
    static const struct {
        const char *names;
        section_t section;
    } sections[] = {
        {"network", IN_NETWORK},
        {"partition vector permutation cluster hierarchy", IN_OBJECT},
        {"vertices", IN_VERTICES},
        {"arcs edges links", IN_PAIRS},
        {"arcslist edgeslist arclist edgelist", IN_LISTS},
        {"matrix", IN_MATRIX},
    };
    for (size_t i = 0; i < COUNT_OF(sections); i++)
        if (word_key_in(row_field(row, name_field(row)), sections[i].names))
            return sections[i].section;
    return IN_UNKNOWN;
}

static bool holds_links(section_t section) {
    return section == IN_PAIRS || section == IN_LISTS || section == IN_MATRIX;
}

/* The line of the last *Vertices above the first links that is no partition's or vector's. */
static size_t find_network(cursor_t cursor) {
    size_t line = 0;
    row_t row = {0};
    err_t ignored;
    for (section_t section = IN_TITLE;
         !(line && holds_links(section)) && cursor_find_row(&cursor);) {
        if (cursor.at[strspn(cursor.at, " \t")] != '*') {
            cursor_skip_line(&cursor);
            continue;
        }
        row_read(&row, &cursor, &ignored);
        section_t next = section_of(&row);
        if (next == IN_VERTICES && section != IN_OBJECT) line = row.line;
        if (next != IN_UNKNOWN) section = next;
    }
    row_clear(&row);
    return line;
}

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
    return file->section != IN_PAIRS || draft_check_tally(file->draft, "edges", file->pairs, err);
}

static bool begin_vertices(pajek_t *file, const row_t *row, size_t field, err_t *err) {
    file->section = IN_VERTICES;
    if (!row_number(row, field, "the number of vertices", &file->declared, err)) return false;
    text_to_unsigned(row_field(row, field + 1), &file->first_mode);
    if (file->first_mode > file->declared) return FAIL(err, "the first mode has too many vertices");
    return draft_count_nodes(file->draft, file->declared, err);
}

static bool begin_section(pajek_t *file, const row_t *row, err_t *err) {
    size_t field = name_field(row);
    section_t before = file->section, section = section_of(row);
    if (!end_section(file, err)) return false;
    if (row->line == file->vertices_line) return begin_vertices(file, row, field + 1, err);
    bool begun = row->line > file->vertices_line;
    if (holds_links(section) && !begun)
        return FAIL(err, "%.60s comes before *Vertices", row_field(row, field));
    file->section = section;
    file->has_links |= holds_links(section);
    file->pairs = tally_stated(row->count == field + 2 ? row_field(row, field + 1) : "");
    if (section == IN_VERTICES && (before == IN_OBJECT || !begun)) {
        file->section = IN_UNKNOWN;
    } else if (begun && (section == IN_VERTICES || (section == IN_NETWORK && file->has_links))) {
        input_note(&file->draft->input, "the first network ends at line %zu; the rest is ignored",
                   row->line);
        file->section = PAST_NETWORK;
    } else if (section == IN_OBJECT || section == IN_UNKNOWN) {
        input_note(&file->draft->input, "line %zu: ignored the section %.60s", row->line,
                   row_field(row, field));
        if (before == IN_OBJECT) file->section = IN_OBJECT;
    }
    return true;
}

/* NUMBER [LABEL [X Y [Z]] ...] */
static bool take_vertex(pajek_t *file, const row_t *row, err_t *err) {
    node_t node;
    if (!draft_numbered_node(file->draft, row, 0, file->declared, &node, err)) return false;
    file->vertex_rows++;
    const char *label = row_field(row, 1), *at = row->raw + strspn(row->raw, " \t");
    at += strcspn(at, " \t\n");
    at += strspn(at, " \t");
    size_t x = 2;
    if (*at == '"') {
        cursor_t rest = cursor_on_words(pajek_quoted_label(at, &file->label), "%");
        if (!rest.at) return FAIL(err, "a quote is not closed");
        err_t ignored;
        row_read(&file->rest, &rest, &ignored);
        label = file->label.items;
        row = &file->rest;
        x = 0;
    }
    draft_label(file->draft, node, label);
    if (*label) aliases_add(&file->by_label, label, node);
    point_t point = {drawing_coordinate(row_field(row, x)),
                     drawing_coordinate(row_field(row, x + 1))};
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
    file->pairs.found++;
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

/* A fault in a row's quotes matters only where all of its fields are needed. */
static bool take_row(pajek_t *file, const row_t *row, bool whole, err_t *err) {
    if (is_heading(row)) return begin_section(file, row, err);
    switch (file->section) {
    case IN_VERTICES:
        return take_vertex(file, row, err);
    case IN_PAIRS:
        return (whole || row->count >= 2) && take_edges(file, row, err);
    case IN_LISTS:
        return whole && take_edges(file, row, err);
    case IN_MATRIX:
        return whole && take_cells(file, row, err);
    case IN_TITLE:
    case IN_NETWORK:
        row_note_skipped(row, &file->draft->input, "title", "");
        return true;
    default:
        if (word_is_integer(row_field(row, 0)) && word_is_integer(row_field(row, 1)))
            file->stray_pair = row->line;
        return true;
    }
}

static bool read_rows(pajek_t *file, cursor_t cursor, err_t *err) {
    row_t row = {0};
    bool ok = true;
    while (ok && file->section != PAST_NETWORK && cursor_find_row(&cursor)) {
        const char *first = cursor.at + strspn(cursor.at, " \t");
        bool is_comment = *first == '#' || *first == '/';
        bool whole = row_read(&row, &cursor, err);
        if (!is_comment && (row.count > 0 || !whole)) ok = take_row(file, &row, whole, err);
    }
    if (!ok) err_wrap(err, "line %zu", row.line);
    row_clear(&row);
    return ok && end_section(file, err);
}

/* Vertices need no lines of their own, but a file that ends among them has lost its links. */
static bool check_whole(const pajek_t *file, err_t *err) {
    if (file->has_links) return true;
    if (file->stray_pair)
        return FAIL(err, "line %zu looks like an edge, but no section is *Edges or *Arcs",
                    file->stray_pair);
    return file->vertex_rows == 0 ||
           draft_check_count(file->draft, "vertices", file->declared, file->vertex_rows, err);
}

bool read_pajek(draft_t *draft, const char *text, err_t *err) {
    cursor_t cursor = cursor_on_words(text, "%");
    pajek_t file = {draft, .vertices_line = find_network(cursor)};
    if (!file.vertices_line) return FAIL(err, "there is no network's line \"*Vertices N\"");
    draft->first_number = 1;
    draft->labels_are_names = true;
    bool ok = read_rows(&file, cursor, err) && check_whole(&file, err);
    aliases_destroy(&file.by_label);
    VEC_FREE(&file.label);
    row_clear(&file.rest);
    return ok && draft_check_count(draft, "vertices", file.declared, draft->node_count, err);
}
