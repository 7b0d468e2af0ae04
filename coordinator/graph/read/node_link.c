/* Node-link JSON, as NetworkX and d3 write it: {"nodes": [{"id": ...}], "links": [...]}. */
#include "common/text.h"
#include "coordinator/graph/memory.h"
#include "coordinator/graph/read/formats.h"
#include "coordinator/graph/text/words.h"

#include <errno.h>
#include <jansson.h>
#include <math.h>

static const char *const end_keys[] = {"source", "target"};

static size_t string_length(const char *quote) {
    const char *at = quote + 1;
    while (*at && *at != '"') at += at[0] == '\\' && at[1] ? 2 : 1;
    return (size_t)(at - quote) + (*at == '"');
}

/* The code unit of an escape like \u00e9, or -1. */
static long unit_at(const char *at) {
    char digits[5] = "";
    if (at[0] != '\\' || at[1] != 'u' || strnlen(at, 6) < 6) return -1;
    memcpy(digits, at + 2, 4);
    return strspn(digits, "0123456789abcdefABCDEF") == 4 ? strtol(digits, NULL, 16) : -1;
}

/* Text that was cut within an emoji has half of a surrogate pair. That, and NUL, become U+FFFD. */
static void mend_escapes(char *text) {
    enum { ESCAPE = 6, HALF_BITS = 10, FIRST_HALF = 0x36, SECOND_HALF = 0x37 };
    while ((text = strchr(text, '\\')) && text[1]) {
        long unit = unit_at(text), half = unit >> HALF_BITS;
        if (half == FIRST_HALF && unit_at(text + ESCAPE) >> HALF_BITS == SECOND_HALF)
            text += ESCAPE;
        else if (unit == 0 || half == FIRST_HALF || half == SECOND_HALF)
            memcpy(text + 2, (char[]){'f', 'f', 'f', 'd'}, 4);
        text += 2;
    }
}

/* Python writes more that jansson refuses: NaN and Infinity, which become null, and integers past
 * 64 bits, which become strings. */
static bytes_t made_strict(const char *text) {
    enum { SAFE_DIGITS = 18 };
    bytes_t strict = {0};
    for (size_t length; *text; text += length) {
        length = *text == '"' ? string_length(text) : MAX(strcspn(text, "\"[]{},: \t\n"), 1);
        bool huge = length > SAFE_DIGITS && strspn(text, "-0123456789") == length;
        if (text_after(text, "NaN") || text_after(text + (*text == '-'), "Infinity")) {
            VEC_APPEND(&strict, "null", 4);
            continue;
        }
        if (huge) VEC_PUSH(&strict, '"');
        VEC_APPEND(&strict, text, length);
        if (huge) VEC_PUSH(&strict, '"');
    }
    VEC_PUSH(&strict, '\0');
    mend_escapes(strict.items);
    return strict;
}

/* To free. NetworkX allows any value as a node, and writes a tuple as an array. */
static char *text_of(const json_t *value) {
    if (!value || json_is_null(value)) return alloc_string("");
    if (json_is_string(value)) return alloc_string(json_string_value(value));
    double real = json_real_value(value);
    if (json_is_real(value) && real == floor(real)) return alloc_printf("%.0f", real);
    char *text = json_dumps(value, JSON_ENCODE_ANY | JSON_COMPACT | JSON_REAL_PRECISION(15));
    return text ? text : alloc_string("");
}

static void keep_attributes(draft_t *draft, node_t node, json_t *object) {
    const char *key;
    json_t *value;
    json_object_foreach(object, key, value) {
        char *text = text_of(value);
        draft_attribute(draft, node, key, text);
        free(text);
    }
}

/* A node with no ID goes by its name if the links do, and otherwise by its place in the list. */
static bool add_node(draft_t *draft, json_t *item, size_t index, bool links_use_names, err_t *err) {
    const json_t *id = json_is_object(item) ? json_object_get(item, "id") : item;
    if (!id && links_use_names) id = json_object_get(item, "name");
    if (!id && links_use_names) id = json_object_get(item, "key");
    if (json_is_null(id)) return FAIL(err, "its id is null");
    char *name = id ? text_of(id) : alloc_printf("%zu", index);
    node_t node;
    bool ok = draft_declare(draft, name, &node, err);
    if (ok) keep_attributes(draft, node, item);
    free(name);
    return ok;
}

static const json_t *end_of(const json_t *link, size_t end) {
    const json_t *value =
        json_is_array(link) ? json_array_get(link, end) : json_object_get(link, end_keys[end]);
    return json_is_object(value) ? json_object_get(value, "id") : value;
}

static bool find_end(const draft_t *draft, const json_t *link, size_t end, bool by_place,
                     node_t *node, err_t *err) {
    const json_t *value = end_of(link, end);
    if (by_place) {
        *node = (node_t)json_integer_value(value);
        return json_is_integer(value) && (uint64_t)json_integer_value(value) < draft->node_count;
    }
    if (!value || json_is_null(value)) return FAIL(err, "it has no %s", end_keys[end]);
    char *name = text_of(value);
    bool found = draft->names && names_find(draft->names, name, node);
    if (!found) err_set(err, "its %s, \"%.200s\", is not a node", end_keys[end], name);
    free(name);
    return found;
}

static void keep_ports(draft_t *draft, edge_t edge, const json_t *link) {
    for (size_t end = 0; end < 2; end++) {
        char *port = text_of(json_object_get(link, end ? "target_port" : "source_port"));
        draft_port(draft, edge, end, port, 0);
        free(port);
    }
}

static bool add_links(draft_t *draft, const json_t *links, bool by_place, err_t *err) {
    draft->edges.count = draft->claims.count = draft->loop_count = 0;
    for (size_t i = 0; i < json_array_size(links); i++) {
        const json_t *link = json_array_get(links, i);
        edge_t edge;
        if (!find_end(draft, link, 0, by_place, &edge.from, err) ||
            !find_end(draft, link, 1, by_place, &edge.to, err) ||
            !draft_edge(draft, edge.from, edge.to, err))
            return FAIL_IN(err, "edge %zu", i + 1);
        keep_ports(draft, edge, link);
    }
    return true;
}

/* The other ways in which NetworkX writes JSON. */
static bool check_layout(const json_t *root, err_t *err) {
    static const char *const layouts[][2] = {
        {"adjacency", "NetworkX's adjacency data"},
        {"children", "a nested tree"},
        {"elements", "Cytoscape's JSON"},
    };
    for (size_t i = 0; i < COUNT_OF(layouts); i++)
        if (json_object_get(root, layouts[i][0]))
            return FAIL(err, "this is %s; export it as node-link data or GraphML", layouts[i][1]);
    return true;
}

static bool add_graph(draft_t *draft, const json_t *root, err_t *err) {
    const json_t *nodes = json_object_get(root, "nodes"), *links = json_object_get(root, "links");
    const json_t *edges = json_object_get(root, "edges");
    if (links && edges && !json_equal(links, edges))
        return FAIL(err, "its \"links\" and its \"edges\" differ; remove one");
    if (!links) links = edges;
    if (!links && !check_layout(root, err)) return false;
    if (!json_is_array(nodes) || !json_is_array(links))
        return FAIL(err, "expected an object with the arrays \"nodes\" and \"links\" or \"edges\"");

    /* NetworkX's x and y are those of a plot or a map; d3's are those of a screen. */
    draft->drawing.xy_frame = json_object_get(root, "directed") ? FRAME_PLOT : FRAME_SCREEN;
    bool links_use_names = json_is_string(end_of(json_array_get(links, 0), 0));
    for (size_t i = 0; i < json_array_size(nodes); i++)
        if (!add_node(draft, json_array_get(nodes, i), i, links_use_names, err))
            return FAIL_IN(err, "node %zu", i + 1);

    /* Before version 2, NetworkX linked nodes by their places in the list. */
    err_t ignored = {""};
    if (add_links(draft, links, false, err)) return true;
    if (!add_links(draft, links, true, &ignored)) return false;
    input_note(&draft->input, "%s; so the links are taken to count nodes from 0", err->text);
    return true;
}

typedef struct {
    const char *at;
    bool exhausted;
} source_t;

/* jansson does not report every allocation that fails, so memory is claimed for each piece. */
static size_t supply(void *buffer, size_t size, void *context) {
    enum { MOST_BYTES_A_CHARACTER = 128 }; /* for "{}," */
    source_t *source = context;
    size_t length = strnlen(source->at, size);
    err_t ignored;
    source->exhausted |= !memory_claim(length * MOST_BYTES_A_CHARACTER, &ignored);
    if (source->exhausted) return 0;
    memcpy(buffer, source->at, length);
    source->at += length;
    return length;
}

static json_t *parse(const char *text, err_t *err) {
    if (!memory_claim(2 * strlen(text), err)) return NULL;
    bytes_t strict = made_strict(text);
    source_t source = {strict.items};
    json_error_t error;
    errno = 0;
    json_t *root = json_load_callback(supply, &source, JSON_REJECT_DUPLICATES, &error);
    source.exhausted |= !root && (errno == ENOMEM || error.line < 0);
    VEC_FREE(&strict);
    if (root) return root;
    if (source.exhausted)
        memory_refuse(err);
    else
        err_set(err, "line %d: %s", error.line, error.text);
    return NULL;
}

bool read_node_link(draft_t *draft, const char *text, err_t *err) {
    json_t *root = parse(text, err);
    bool ok = root && add_graph(draft, root, err);
    json_decref(root);
    return ok;
}
