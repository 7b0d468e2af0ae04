/* GEXF, as Gephi and NetworkX write it. Nested nodes are flattened. */
#include "coordinator/graph/read/formats.h"
#include "coordinator/graph/read/xml.h"

typedef enum {
    IS_OTHER,
    IS_ROOT,
    IS_GRAPH,
    IS_KEYS,
    IS_NODES,
    IS_EDGES,
    IS_NODE,
    IS_EDGE,
    IS_VALUES
} role_t;

/* An open element. It inherits `of_edges` and `edge` from its parent. */
typedef struct {
    role_t role;
    bool of_edges;
    edge_t edge; /* a node is in `from` */
    tally_t items;
} element_t;

typedef struct {
    draft_t *draft;
    VEC(element_t) open;
    xml_keys keys[2]; /* of nodes, and of edges */
    size_t graphs;
} gexf_t;

static role_t role_within(role_t parent, const char *name) {
    static const struct {
        const char *name;
        role_t parent, role;
    } places[] = {
        {"node", IS_NODES, IS_NODE},       {"edge", IS_EDGES, IS_EDGE},
        {"attvalues", IS_NODE, IS_VALUES}, {"attvalues", IS_EDGE, IS_VALUES},
        {"graph", IS_ROOT, IS_GRAPH},      {"attributes", IS_GRAPH, IS_KEYS},
        {"nodes", IS_GRAPH, IS_NODES},     {"edges", IS_GRAPH, IS_EDGES},
        {"nodes", IS_NODE, IS_NODES},      {"edges", IS_NODE, IS_EDGES},
    };
    for (size_t i = 0; i < COUNT_OF(places); i++)
        if (places[i].parent == parent && word_in(name, places[i].name)) return places[i].role;
    return IS_OTHER;
}

static void keep_value(gexf_t *file, xml_t *xml, const element_t *owner) {
    const char *id = xml_attribute(xml, "for");
    word_t key = xml_keys_name(&file->keys[owner->of_edges], *id ? id : xml_attribute(xml, "id"));
    const char *value = xml_attribute(xml, "value");
    if (owner->of_edges)
        draft_edge_attribute(file->draft, owner->edge, key.text, value, xml_line(xml));
    else
        draft_attribute(file->draft, owner->edge.from, key.text, value);
}

static bool open_leaf(gexf_t *file, xml_t *xml, const element_t *parent, const char *name,
                      err_t *err) {
    if (parent->role == IS_KEYS) xml_keys_declare(&file->keys[parent->of_edges], xml, "title");
    if (parent->role == IS_VALUES) keep_value(file, xml, parent);
    if (parent->role == IS_NODE && word_in(name, "position")) {
        draft_attribute(file->draft, parent->edge.from, "x", xml_attribute(xml, "x"));
        draft_attribute(file->draft, parent->edge.from, "y", xml_attribute(xml, "y"));
    }
    return parent->role == IS_OTHER || !word_in(name, "node edge nodes edges") ||
           FAIL(err, "<%s> is out of place", name);
}

static bool open_element(void *context, xml_t *xml, const char *name, err_t *err) {
    gexf_t *file = context;
    draft_t *draft = file->draft;
    VEC_PUSH(&file->open, (element_t){IS_ROOT});
    if (file->open.count == 1) return true;
    element_t *element = &file->open.items[file->open.count - 1], *parent = element - 1;
    *element = (element_t){role_within(parent->role, name), parent->of_edges, parent->edge};
    switch (element->role) {
    case IS_GRAPH:
        if (file->graphs++ > 0)
            element->role = IS_OTHER;
        else if (word_in(xml_attribute(xml, "mode"), "dynamic"))
            input_note(&draft->input, "the graph changes over time; all that it ever has is read");
        return true;
    case IS_KEYS:
        element->of_edges = word_in(xml_attribute(xml, "class"), "edge");
        return true;
    case IS_NODES:
    case IS_EDGES:
        element->of_edges = element->role == IS_EDGES;
        element->items = tally_stated(xml_attribute(xml, "count"));
        return true;
    case IS_NODE:
        parent->items.found++;
        if (!xml_declare_node(xml, draft, &element->edge.from, err)) return false;
        draft_label(draft, element->edge.from, xml_attribute(xml, "label"));
        return true;
    case IS_EDGE:
        parent->items.found++;
        return xml_mention_node(xml, draft, "source", &element->edge.from, err) &&
               xml_mention_node(xml, draft, "target", &element->edge.to, err) &&
               draft_edge(draft, element->edge.from, element->edge.to, err);
    default:
        return open_leaf(file, xml, parent, name, err);
    }
}

static bool close_element(void *context, xml_t *xml, err_t *err) {
    (void)xml;
    gexf_t *file = context;
    const element_t *list = &file->open.items[--file->open.count];
    return draft_check_tally(file->draft, list->of_edges ? "edges" : "nodes", list->items, err);
}

bool read_gexf(draft_t *draft, const char *text, err_t *err) {
    static const xml_handler handler = {"gexf", open_element, close_element};
    gexf_t file = {draft};
    draft->drawing.xy_frame = FRAME_PLOT;
    bool ok = xml_read(text, &handler, &file, err);
    for (size_t i = 0; i < COUNT_OF(file.keys); i++) xml_keys_clear(&file.keys[i]);
    VEC_FREE(&file.open);
    draft_note_other_graphs(draft, file.graphs);
    return ok;
}
