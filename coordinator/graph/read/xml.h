/* XML, streamed through libxml2. No entity is kept and no DTD is loaded, so a file cannot make it
 * read anything else. */
#ifndef COORDINATOR_GRAPH_READ_XML_H
#define COORDINATOR_GRAPH_READ_XML_H

#include "coordinator/graph/read/draft.h"
#include "coordinator/graph/text/words.h"

typedef struct xml xml_t;

/* The line number is put before their errors. `name` is without its prefix. */
typedef struct {
    const char *root;
    bool (*open)(void *context, xml_t *xml, const char *name, err_t *err);
    bool (*close)(void *context, xml_t *xml, err_t *err);
} xml_handler;

bool xml_read(const char *text, const xml_handler *handler, void *context, err_t *err);

size_t xml_line(const xml_t *xml);
/* Of the element that is being opened; "" if it is absent. The next call reuses the space. */
const char *xml_attribute(xml_t *xml, const char *name);
/* The text since the last tag, trimmed. */
const char *xml_text(xml_t *xml);

/* What GraphML and GEXF have in common. Each reads the attributes of the element being opened. */
bool xml_declare_node(xml_t *xml, draft_t *draft, node_t *node, err_t *err);
bool xml_mention_node(xml_t *xml, draft_t *draft, const char *attribute, node_t *node, err_t *err);

/* The names under which a file declares its kinds of data. A zeroed one is empty. */
typedef struct {
    names_t *ids;
    VEC(word_t) names;
} xml_keys;

void xml_keys_declare(xml_keys *keys, xml_t *xml, const char *name_attribute);
word_t xml_keys_name(const xml_keys *keys, const char *id);
void xml_keys_clear(xml_keys *keys);

#endif
