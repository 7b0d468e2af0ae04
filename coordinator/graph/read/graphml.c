/* GraphML, streamed through libxml2. The handler keeps no entity and loads no DTD, so a file
 * cannot make it read anything else. Nested graphs are flattened. */
#include "common/text.h"
#include "coordinator/graph/read/formats.h"
#include "coordinator/graph/text/words.h"

#include <ctype.h>
#include <libxml/SAX2.h>
#include <libxml/parser.h>

typedef enum { IS_OTHER, IS_ROOT, IS_GRAPH, IS_NODE, IS_EDGE, IS_HYPEREDGE, IS_DATA } role_t;

/* An open element. Those in a node's or an edge's data inherit its fields. */
typedef struct {
    role_t role, owner;
    edge_t edge; /* a node is in `from` */
    size_t endpoints;
    word_t key;
} element_t;

typedef struct {
    const xmlChar **items; /* five each: name, prefix, namespace, value, the value's end */
    size_t count;
} attributes_t;

typedef struct {
    draft_t *draft;
    xmlParserCtxtPtr parser;
    err_t *err;
    bool failed;
    VEC(element_t) open;
    names_t *key_ids;
    VEC(word_t) key_names;
    bytes_t value, content;
    size_t graphs;
} graphml_t;

static size_t line_of(const graphml_t *file) {
    return (size_t)xmlSAX2GetLineNumber(file->parser);
}

static void stop(graphml_t *file) {
    err_wrap(file->err, "line %zu", line_of(file));
    file->failed = true;
    xmlStopParser(file->parser);
}

/* "" if it is absent. Valid until the next call. */
static const char *attribute(graphml_t *file, attributes_t attributes, const char *name) {
    file->value.count = 0;
    for (const xmlChar **item = attributes.items; attributes.count-- > 0; item += 5) {
        if (item[1] || strcmp((const char *)item[0], name) != 0) continue;
        for (const char *at = (const char *)item[3]; at < (const char *)item[4]; at++) {
            VEC_PUSH(&file->value, *at);
            if (*at == '&') at += strlen("#38;"); /* the one escape that libxml2 leaves */
        }
        break;
    }
    VEC_PUSH(&file->value, '\0');
    return file->value.items;
}

static bool mention(graphml_t *file, attributes_t attributes, const char *name, node_t *node) {
    const char *id = attribute(file, attributes, name);
    if (!*id) return FAIL(file->err, "an edge has no %s", name);
    return draft_mention(file->draft, id, line_of(file), node, file->err);
}

static void declare_key(graphml_t *file, attributes_t attributes) {
    if (names_add(file->key_ids, attribute(file, attributes, "id")) == file->key_names.count)
        VEC_PUSH(&file->key_names, word_key(attribute(file, attributes, "attr.name")));
}

static word_t key_name(graphml_t *file, const char *id) {
    node_t index;
    bool named = names_find(file->key_ids, id, &index) && *file->key_names.items[index].text;
    return named ? file->key_names.items[index] : word_key(id);
}

/* yEd keeps a node's box and label in elements of its own. */
static void open_in_data(graphml_t *file, element_t *element, const char *name,
                         attributes_t attributes) {
    element->key = word_key(strcmp(name, "NodeLabel") == 0 ? "label" : "");
    if (element->owner != IS_NODE || strcmp(name, "Geometry") != 0) return;
    static const char *const names[] = {"x", "width", "y", "height"};
    double box[4];
    for (size_t i = 0; i < 4; i++) box[i] = strtod(attribute(file, attributes, names[i]), NULL);
    drawing_set(&file->draft->drawing, FRAME_SCREEN, element->edge.from,
                (point_t){box[0] + box[1] / 2, box[2] + box[3] / 2});
}

static bool open_in_graph(graphml_t *file, element_t *element, const char *name,
                          attributes_t attributes) {
    if (word_in(name, "node")) {
        element->role = IS_NODE;
        const char *id = attribute(file, attributes, "id");
        return *id ? draft_declare(file->draft, id, &element->edge.from, file->err)
                   : FAIL(file->err, "a node has no id");
    }
    if (word_in(name, "hyperedge")) element->role = IS_HYPEREDGE;
    if (!word_in(name, "edge")) return true;
    element->role = IS_EDGE;
    return mention(file, attributes, "source", &element->edge.from) &&
           mention(file, attributes, "target", &element->edge.to);
}

static bool open_child(graphml_t *file, element_t *parent, element_t *element, const char *name,
                       attributes_t attributes) {
    if (parent->role == IS_OTHER) return true;
    if (parent->role == IS_DATA) {
        *element = *parent;
        open_in_data(file, element, name, attributes);
    } else if (word_in(name, "data")) {
        *element = (element_t){IS_DATA, parent->role, parent->edge,
                               .key = key_name(file, attribute(file, attributes, "key"))};
    } else if (word_in(name, "key")) {
        declare_key(file, attributes);
    } else if (word_in(name, "graph")) {
        if (parent->role != IS_ROOT || file->graphs++ == 0) element->role = IS_GRAPH;
    } else if (word_in(name, "locator")) {
        return FAIL(file->err, "a locator points to another file, and those are never loaded");
    } else if (parent->role == IS_GRAPH) {
        return open_in_graph(file, element, name, attributes);
    } else if (parent->role == IS_HYPEREDGE && word_in(name, "endpoint")) {
        node_t *end = parent->endpoints++ ? &parent->edge.to : &parent->edge.from;
        return mention(file, attributes, "node", end);
    } else if (word_in(name, "node edge")) {
        return FAIL(file->err, "<%s> is not directly inside a <graph>", name);
    }
    return true;
}

static bool open_element(graphml_t *file, const char *name, attributes_t attributes) {
    if (file->open.count == MAX_NESTING)
        return FAIL(file->err, "elements nest too deeply: the limit is %d", MAX_NESTING);
    file->content.count = 0;
    VEC_PUSH(&file->open, (element_t){file->open.count ? IS_OTHER : IS_ROOT});
    element_t *element = &file->open.items[file->open.count - 1];
    if (element->role != IS_ROOT) return open_child(file, element - 1, element, name, attributes);
    return word_in(name, "graphml") || FAIL(file->err, "expected <graphml>, not <%.60s>", name);
}

static void keep_data(graphml_t *file, const element_t *data) {
    bytes_t *content = &file->content;
    while (content->count && isspace((unsigned char)content->items[content->count - 1]))
        content->count--;
    VEC_PUSH(content, '\0');
    const char *value = content->items + strspn(content->items, " \t\n");
    if (data->owner == IS_NODE)
        draft_attribute(file->draft, data->edge.from, data->key.text, value);
    for (size_t end = 0; data->owner == IS_EDGE && end < 2; end++)
        if (strcmp(data->key.text, port_keys[end]) == 0)
            draft_port(file->draft, data->edge, end, value, line_of(file));
    content->count = 0;
}

static bool close_element(graphml_t *file) {
    const element_t *element = &file->open.items[--file->open.count];
    if (element->role == IS_DATA) keep_data(file, element);
    if (element->role == IS_HYPEREDGE && element->endpoints != 2)
        return FAIL(file->err, "a hyperedge joins %zu nodes, but an edge must join 2",
                    element->endpoints);
    if (element->role != IS_EDGE && element->role != IS_HYPEREDGE) return true;
    return draft_edge(file->draft, element->edge.from, element->edge.to, file->err);
}

#define UNUSED __attribute__((unused))

static void on_start(void *context, const xmlChar *name, UNUSED const xmlChar *prefix,
                     UNUSED const xmlChar *uri, UNUSED int namespace_count,
                     UNUSED const xmlChar **namespaces, int attribute_count,
                     UNUSED int default_count, const xmlChar **attributes) {
    graphml_t *file = context;
    attributes_t list = {attributes, (size_t)attribute_count};
    if (!file->failed && !open_element(file, (const char *)name, list)) stop(file);
}

static void on_end(void *context, UNUSED const xmlChar *name, UNUSED const xmlChar *prefix,
                   UNUSED const xmlChar *uri) {
    graphml_t *file = context;
    if (!file->failed && !close_element(file)) stop(file);
}

static void on_text(void *context, const xmlChar *text, int length) {
    graphml_t *file = context;
    if (file->open.count && file->open.items[file->open.count - 1].role == IS_DATA)
        VEC_APPEND(&file->content, text, (size_t)length);
}

static xmlEntityPtr on_entity(void *context, const xmlChar *name) {
    graphml_t *file = context;
    if (file->failed) return NULL;
    err_set(file->err, "the entity \"%.60s\" is refused: XML entities are never loaded", name);
    file->failed = true;
    err_wrap(file->err, "line %zu", line_of(file));
    return NULL;
}

static void on_error(void *context, const xmlError *error) {
    graphml_t *file = context;
    if (file->failed || error->level != XML_ERR_FATAL) return;
    const char *message = error->message ? error->message : "malformed XML";
    if (error->code == XML_ERR_DOCUMENT_END && file->open.count) message = "the file is cut short";
    err_set(file->err, "line %d: %.*s", error->line, (int)strcspn(message, "\n"), message);
    file->failed = true;
}

static void feed(graphml_t *file, const char *text) {
    enum { CHUNK = 1 << 16 };
    for (size_t length; !file->failed && (length = strnlen(text, CHUNK)); text += length)
        xmlParseChunk(file->parser, text, (int)length, 0);
}

/* The text is UTF-8 by now, whatever the declaration says, so libxml2 is not shown it. */
static void feed_document(graphml_t *file, const char *text) {
    const char *start = text + strspn(text, " \t\n");
    const char *end = text_after(start, "<?xml") ? strstr(start, "?>") : NULL;
    for (; end && text < end + 2; text++)
        if (*text == '\n') feed(file, "\n");
    feed(file, text);
    if (!file->failed) xmlParseChunk(file->parser, "", 0, 1);
}

bool read_graphml(draft_t *draft, const char *text, err_t *err) {
    xmlSAXHandler handler = {
        .initialized = XML_SAX2_MAGIC,
        .startElementNs = on_start,
        .endElementNs = on_end,
        .characters = on_text,
        .getEntity = on_entity,
        .getParameterEntity = on_entity,
        .serror = (xmlStructuredErrorFunc)on_error, /* const only in newer versions */
    };
    graphml_t file = {.draft = draft, .err = err};
    file.parser = xmlCreatePushParserCtxt(&handler, &file, NULL, 0, NULL);
    if (!file.parser) return FAIL(err, "libxml2 cannot start");
    xmlCtxtUseOptions(file.parser, XML_PARSE_NONET | XML_PARSE_HUGE | XML_PARSE_IGNORE_ENC);
    file.key_ids = names_new();
    draft->drawing.xy_frame = FRAME_PLOT;
    feed_document(&file, text);

    xmlFreeDoc(file.parser->myDoc);
    xmlFreeParserCtxt(file.parser);
    names_destroy(&file.key_ids);
    VEC_FREE(&file.key_names);
    VEC_FREE(&file.open);
    VEC_FREE(&file.value);
    VEC_FREE(&file.content);
    draft_note_other_graphs(draft, file.graphs);
    return !file.failed;
}
