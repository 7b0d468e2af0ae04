/* MovingAI maps: a header and then a picture. A free cell is a node, named X_Y from the top left
 * corner, with an edge to each free cell among its four neighbours. */
#include "coordinator/graph/read/formats.h"
#include "coordinator/graph/text/words.h"

#include <inttypes.h>

typedef struct {
    draft_t *draft;
    bool in_picture, has_water;
    uint64_t height, width; /* as declared */
    size_t rows;
    VEC(node_t) cells; /* the latest node in each column, or NO_NODE */
} map_t;

static bool take_header(map_t *map, const row_t *row, err_t *err) {
    const char *key = row_field(row, 0);
    if (word_in(key, "height")) return row_number(row, 1, "the height", &map->height, err);
    if (word_in(key, "width")) return row_number(row, 1, "the width", &map->width, err);
    if (!word_in(key, "map") || row->count > 1) return true;
    map->in_picture = true;
    if (!map->height || !map->width) return FAIL(err, "the height or the width is missing");
    return (double)map->height * (double)map->width <= UINT32_MAX ||
           FAIL(err, "too many cells: the limit is %u", UINT32_MAX);
}

static bool add_cell(map_t *map, size_t x, err_t *err) {
    char name[48];
    snprintf(name, sizeof name, "%zu_%zu", x, map->rows);
    node_t node, above = map->cells.items[x], left = x ? map->cells.items[x - 1] : NO_NODE;
    if (!draft_node(map->draft, name, &node, err)) return false;
    map->cells.items[x] = node;
    drawing_set(&map->draft->drawing, FRAME_SCREEN, node, (point_t){(double)x, (double)map->rows});
    return (above == NO_NODE || draft_edge(map->draft, above, node, err)) &&
           (left == NO_NODE || draft_edge(map->draft, left, node, err));
}

static bool take_row(void *context, const row_t *row, err_t *err) {
    map_t *map = context;
    if (!map->in_picture) return take_header(map, row, err);
    const char *terrain = row_field(row, 0);
    size_t width = strlen(terrain);
    if (row->count > 1) return FAIL(err, "a space stands among the cells");
    while (map->rows == 0 && map->cells.count < width) VEC_PUSH(&map->cells, NO_NODE);
    if (width != map->cells.count)
        return FAIL(err, "this row has %zu cells, but the first has %zu", width, map->cells.count);
    for (size_t x = 0; x < width; x++) {
        if (!strchr(".GS@OTW", terrain[x]))
            return FAIL(err, "cell %zu is none of . G S (free) and @ O T W (blocked)", x + 1);
        map->has_water |= terrain[x] == 'W';
        if (!strchr(".GS", terrain[x]))
            map->cells.items[x] = NO_NODE;
        else if (!add_cell(map, x, err))
            return false;
    }
    map->rows++;
    return true;
}

bool read_movingai(draft_t *draft, const char *text, err_t *err) {
    map_t map = {draft};
    bool ok = rows_each(cursor_on_words(text, ""), take_row, &map, err);
    size_t width = map.cells.count;
    VEC_FREE(&map.cells);
    if (ok && !map.in_picture) return FAIL(err, "there is no line \"map\"");
    if (map.has_water) input_note(&draft->input, "water is taken as blocked");
    return ok && draft_check_count(draft, "rows", map.height, map.rows, err) &&
           draft_check_count(draft, "columns", map.width, width, err);
}
