/* GraphML. Nested graphs are flattened. */
#include "common/text.h"
#include "coordinator/graph/read/formats.h"
#include "coordinator/graph/read/xml.h"

typedef enum { IS_OTHER, IS_ROOT, IS_GRAPH, IS_NODE, IS_EDGE, IS_HYPEREDGE, IS_DATA } role_t;

/* An open element. Those in a node's or an edge's data inherit its fields. */
typedef struct {
    role_t role, owner;
    edge_t edge; /* a node is in `from` */
    size_t endpoints;
    word_t key;
    tally_t nodes, edges; /* of a graph */
} element_t;

typedef struct {
    draft_t *draft;
    VEC(element_t) open;
    xml_keys keys;
    size_t graphs;
} graphml_t;

static void keep_text(graphml_t *file, xml_t *xml, const element_t *data) {
    if (data->owner == IS_NODE)
        draft_attribute(file->draft, data->edge.from, data->key.text, xml_text(xml));
    if (data->owner == IS_EDGE)
        draft_edge_attribute(file->draft, data->edge, data->key.text, xml_text(xml), xml_line(xml));
}

/* yEd keeps a node's box and label in elements of its own, and more of them within the label. */
static void open_in_data(graphml_t *file, xml_t *xml, element_t *element, const char *name) {
    element->key = word_key(word_in(name, "NodeLabel Label.Text") ? "label" : "");
    if (element->owner != IS_NODE) return;
    node_t node = element->edge.from;
    if (strcmp(name, "Label") == 0) draft_label(file->draft, node, xml_attribute(xml, "Text"));
    if (strcmp(name, "Geometry") != 0) return;
    static const char *const names[] = {"x", "width", "y", "height"};
    double box[4];
    for (size_t i = 0; i < 4; i++) box[i] = strtod(xml_attribute(xml, names[i]), NULL);
    drawing_set(&file->draft->drawing, FRAME_SCREEN, node,
                (point_t){box[0] + box[1] / 2, box[2] + box[3] / 2});
}

static bool open_in_graph(draft_t *draft, xml_t *xml, element_t *graph, element_t *element,
                          const char *name, err_t *err) {
    if (word_in(name, "node")) {
        element->role = IS_NODE;
        graph->nodes.found++;
        return xml_declare_node(xml, draft, &element->edge.from, err);
    }
    if (word_in(name, "hyperedge")) element->role = IS_HYPEREDGE;
    if (!word_in(name, "edge")) return true;
    element->role = IS_EDGE;
    graph->edges.found++;
    return xml_mention_node(xml, draft, "source", &element->edge.from, err) &&
           xml_mention_node(xml, draft, "target", &element->edge.to, err);
}

static bool open_element(void *context, xml_t *xml, const char *name, err_t *err) {
    graphml_t *file = context;
    VEC_PUSH(&file->open, (element_t){file->open.count ? IS_OTHER : IS_ROOT});
    if (file->open.count == 1) return true;
    element_t *element = &file->open.items[file->open.count - 1], *parent = element - 1;
    if (parent->role == IS_OTHER) return true;
    if (parent->role == IS_DATA) {
        keep_text(file, xml, parent);
        *element = *parent;
        open_in_data(file, xml, element, name);
    } else if (word_in(name, "data")) {
        *element = (element_t){IS_DATA, parent->role, parent->edge,
                               .key = xml_keys_name(&file->keys, xml_attribute(xml, "key"))};
    } else if (word_in(name, "key")) {
        xml_keys_declare(&file->keys, xml, "attr.name");
    } else if (word_in(name, "graph")) {
        if (parent->role == IS_ROOT && file->graphs++ > 0) return true;
        element->role = IS_GRAPH;
        element->nodes = tally_stated(xml_attribute(xml, "parse.nodes"));
        element->edges = tally_stated(xml_attribute(xml, "parse.edges"));
    } else if (word_in(name, "locator")) {
        return FAIL(err, "a locator points to another file, and those are never loaded");
    } else if (parent->role == IS_GRAPH) {
        return open_in_graph(file->draft, xml, parent, element, name, err);
    } else if (parent->role == IS_HYPEREDGE && word_in(name, "endpoint")) {
        node_t *end = parent->endpoints++ ? &parent->edge.to : &parent->edge.from;
        return xml_mention_node(xml, file->draft, "node", end, err);
    } else if (word_in(name, "node edge")) {
        return FAIL(err, "<%s> is not directly inside a <graph>", name);
    }
    return true;
}

static bool close_element(void *context, xml_t *xml, err_t *err) {
    graphml_t *file = context;
    const element_t *element = &file->open.items[--file->open.count];
    if (element->role == IS_DATA) keep_text(file, xml, element);
    if (element->role == IS_GRAPH)
        return draft_check_tally(file->draft, "nodes", element->nodes, err) &&
               draft_check_tally(file->draft, "edges", element->edges, err);
    if (element->role == IS_HYPEREDGE && element->endpoints != 2)
        return FAIL(err, "a hyperedge joins %zu nodes, but an edge must join 2",
                    element->endpoints);
    if (element->role != IS_EDGE && element->role != IS_HYPEREDGE) return true;
    return draft_edge(file->draft, element->edge.from, element->edge.to, err);
}

bool read_graphml(draft_t *draft, const char *text, err_t *err) {
    static const xml_handler handler = {"graphml", open_element, close_element};
    graphml_t file = {draft};
    draft->drawing.xy_frame = FRAME_PLOT;
    bool ok = xml_read(text, &handler, &file, err);
    xml_keys_clear(&file.keys);
    VEC_FREE(&file.open);
    draft_note_other_graphs(draft, file.graphs);
    return ok;
}
