#include "coordinator/graph/read/xml.h"

#include "common/text.h"
#include "coordinator/graph/memory.h"

#include <ctype.h>
#include <libxml/SAX2.h>
#include <libxml/parser.h>

struct xml {
    const xml_handler *handler;
    void *context;
    xmlParserCtxtPtr parser;
    err_t *err;
    bool failed;
    size_t depth;
    const xmlChar **attributes; /* five each: name, prefix, namespace, value, the value's end */
    size_t attribute_count;
    bytes_t value, text;
};

size_t xml_line(const xml_t *xml) {
    return (size_t)xmlSAX2GetLineNumber(xml->parser);
}

const char *xml_attribute(xml_t *xml, const char *name) {
    xml->value.count = 0;
    for (size_t i = 0; i < xml->attribute_count; i++) {
        const xmlChar **item = xml->attributes + 5 * i;
        if (item[1] || strcmp((const char *)item[0], name) != 0) continue;
        for (const char *at = (const char *)item[3]; at < (const char *)item[4]; at++) {
            VEC_PUSH(&xml->value, *at);
            if (*at == '&') at += strlen("#38;"); /* the one escape that libxml2 leaves */
        }
        break;
    }
    VEC_PUSH(&xml->value, '\0');
    return xml->value.items;
}

const char *xml_text(xml_t *xml) {
    bytes_t *text = &xml->text;
    while (text->count && isspace((unsigned char)text->items[text->count - 1])) text->count--;
    VEC_RESERVE(text, text->count + 1);
    text->items[text->count] = '\0';
    return text->items + strspn(text->items, " \t\n");
}

bool xml_declare_node(xml_t *xml, draft_t *draft, node_t *node, err_t *err) {
    const char *id = xml_attribute(xml, "id");
    return *id ? draft_declare(draft, id, node, err) : FAIL(err, "a node has no id");
}

bool xml_mention_node(xml_t *xml, draft_t *draft, const char *attribute, node_t *node, err_t *err) {
    const char *id = xml_attribute(xml, attribute);
    if (!*id) return FAIL(err, "an edge has no %s", attribute);
    return draft_mention(draft, id, xml_line(xml), node, err);
}

void xml_keys_declare(xml_keys *keys, xml_t *xml, const char *name_attribute) {
    if (!keys->ids) keys->ids = names_new();
    if (names_add(keys->ids, xml_attribute(xml, "id")) == keys->names.count)
        VEC_PUSH(&keys->names, word_key(xml_attribute(xml, name_attribute)));
}

word_t xml_keys_name(const xml_keys *keys, const char *id) {
    node_t index;
    bool named = keys->ids && names_find(keys->ids, id, &index) && *keys->names.items[index].text;
    return named ? keys->names.items[index] : word_key(id);
}

void xml_keys_clear(xml_keys *keys) {
    names_destroy(&keys->ids);
    VEC_FREE(&keys->names);
}

static void fail_here(xml_t *xml) {
    err_wrap(xml->err, "line %zu", xml_line(xml));
    xml->failed = true;
}

static void finish_tag(xml_t *xml, bool ok) {
    xml->text.count = xml->attribute_count = 0;
    if (ok) return;
    fail_here(xml);
    xmlStopParser(xml->parser);
}

static bool open_element(xml_t *xml, const char *name) {
    if (xml->depth == MAX_NESTING)
        return FAIL(xml->err, "elements nest too deeply: the limit is %d", MAX_NESTING);
    if (xml->depth++ == 0 && !word_in(name, xml->handler->root))
        return FAIL(xml->err, "expected <%s>, not <%.60s>", xml->handler->root, name);
    return xml->handler->open(xml->context, xml, name, xml->err);
}

#define UNUSED __attribute__((unused))

static void on_start(void *context, const xmlChar *name, UNUSED const xmlChar *prefix,
                     UNUSED const xmlChar *uri, UNUSED int namespace_count,
                     UNUSED const xmlChar **namespaces, int attribute_count,
                     UNUSED int default_count, const xmlChar **attributes) {
    xml_t *xml = context;
    xml->attributes = attributes;
    xml->attribute_count = (size_t)attribute_count;
    if (!xml->failed) finish_tag(xml, open_element(xml, (const char *)name));
}

static void on_end(void *context, UNUSED const xmlChar *name, UNUSED const xmlChar *prefix,
                   UNUSED const xmlChar *uri) {
    xml_t *xml = context;
    if (xml->failed) return;
    xml->depth--;
    finish_tag(xml, xml->handler->close(xml->context, xml, xml->err));
}

/* No label is as long as this, but an embedded picture may be. */
static void on_text(void *context, const xmlChar *text, int length) {
    enum { MOST_KEPT = 1 << 20 };
    xml_t *xml = context;
    if (xml->text.count < MOST_KEPT) VEC_APPEND(&xml->text, text, (size_t)length);
}

static xmlEntityPtr on_entity(void *context, const xmlChar *name) {
    xml_t *xml = context;
    if (xml->failed) return NULL;
    err_set(xml->err, "the entity \"%.60s\" is refused: XML entities are never loaded", name);
    fail_here(xml);
    return NULL;
}

static void on_error(void *context, const xmlError *error) {
    xml_t *xml = context;
    if (xml->failed || error->level != XML_ERR_FATAL) return;
    const char *message = error->message ? error->message : "malformed XML";
    if (error->code == XML_ERR_DOCUMENT_END && xml->depth) message = "the file is cut short";
    err_set(xml->err, "line %d: %.*s", error->line, (int)strcspn(message, "\n"), message);
    if (error->code == XML_ERR_NO_MEMORY) memory_refuse(xml->err);
    xml->failed = true;
}

/* A tag is held whole, however long: by libxml2, in `value`, and as a name. */
static void feed(xml_t *xml, const char *text) {
    enum { CHUNK = 1 << 16, COPIES = 6 };
    size_t in_tag = 0;
    for (size_t length; !xml->failed && (length = strnlen(text, CHUNK)); text += length) {
        in_tag = length + (memchr(text, '<', length) ? 0 : in_tag);
        if (memory_claim(COPIES * in_tag, xml->err))
            xmlParseChunk(xml->parser, text, (int)length, 0);
        else
            xml->failed = true;
    }
}

/* The text is UTF-8 by now, whatever the declaration says, so libxml2 is not shown it. */
static void feed_document(xml_t *xml, const char *text) {
    const char *start = text + strspn(text, " \t\n");
    const char *end = text_after(start, "<?xml") ? strstr(start, "?>") : NULL;
    for (; end && text < end + 2; text++)
        if (*text == '\n') feed(xml, "\n");
    feed(xml, text);
    if (!xml->failed) xmlParseChunk(xml->parser, "", 0, 1);
}

bool xml_read(const char *text, const xml_handler *handler, void *context, err_t *err) {
    xmlSAXHandler events = {
        .initialized = XML_SAX2_MAGIC,
        .startElementNs = on_start,
        .endElementNs = on_end,
        .characters = on_text,
        .getEntity = on_entity,
        .getParameterEntity = on_entity,
        .serror = (xmlStructuredErrorFunc)on_error, /* const only in newer versions */
    };
    xml_t xml = {handler, context, .err = err};
    xml.parser = xmlCreatePushParserCtxt(&events, &xml, NULL, 0, NULL);
    if (!xml.parser) return FAIL(err, "libxml2 cannot start");
    xmlCtxtUseOptions(xml.parser, XML_PARSE_NONET | XML_PARSE_HUGE | XML_PARSE_IGNORE_ENC);
    feed_document(&xml, text);
    xmlFreeDoc(xml.parser->myDoc);
    xmlFreeParserCtxt(xml.parser);
    VEC_FREE(&xml.value);
    VEC_FREE(&xml.text);
    return !xml.failed;
}
