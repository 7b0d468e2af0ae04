/* GML: nested lists of keys and values, "graph [ node [ id 1 ] edge [ source 1 target 2 ] ]". */
#include "common/text.h"
#include "coordinator/graph/memory.h"
#include "coordinator/graph/read/formats.h"
#include "coordinator/graph/text/words.h"

#include <ctype.h>
#include <libxml/HTMLparser.h>

enum { TOKEN_COPIES = 4 }; /* as it is read, in its pair, and as a name or label */

typedef struct {
    char *key, *value;
} pair_t;

typedef struct {
    draft_t *draft;
    const char *at;
    size_t line;
    bytes_t token;
    VEC(pair_t) pairs; /* of the node or edge being read */
    size_t graphs;
} gml_t;

typedef enum { AT_TOP, IN_GRAPH, IN_ITEM, IN_GRAPHICS, IN_OTHER } place_t;

static char peek(gml_t *file) {
    for (;; file->at++) {
        if (*file->at == '#') file->at = strchrnul(file->at, '\n');
        if (!isspace((unsigned char)*file->at)) return *file->at;
        file->line += *file->at == '\n';
    }
}

/* "&amp;", "&#233;" or "&eacute;" as a character; 0 if the text is none of these. */
static unsigned entity_at(const char *text, size_t *length) {
    char name[12] = "";
    for (*length = 0; *length < sizeof name - 1 && text[*length + 1] != ';'; ++*length) {
        name[*length] = text[*length + 1];
        if (!isalnum((unsigned char)name[*length]) && name[*length] != '#') return 0;
    }
    if (text[*length + 1] != ';') return 0;
    *length += 2;
    if (name[0] != '#') {
        const htmlEntityDesc *entity = htmlEntityLookup((const xmlChar *)name);
        return entity ? entity->value : 0;
    }
    unsigned long code = name[1] == 'x' ? strtoul(name + 2, NULL, 16) : strtoul(name + 1, NULL, 10);
    return code > 0x10ffff || (code >= 0xd800 && code <= 0xdfff) ? 0 : (unsigned)code;
}

static bool take_string(gml_t *file, err_t *err) {
    const char *end = strchr(++file->at, '"');
    if (!end) return FAIL(err, "a quote is not closed");
    if (!memory_claim(TOKEN_COPIES * (size_t)(end - file->at), err)) return false;
    for (size_t length; file->at < end; file->at += length) {
        unsigned character = *file->at == '&' ? entity_at(file->at, &length) : 0;
        if (character) {
            bytes_put_character(&file->token, character);
            continue;
        }
        file->line += *file->at == '\n';
        VEC_PUSH(&file->token, *file->at);
        length = 1;
    }
    file->at++;
    return true;
}

/* A key, a number or a string. */
static bool take_token(gml_t *file, const char *what, err_t *err) {
    file->token.count = 0;
    if (peek(file) == '"') {
        if (!take_string(file, err)) return false;
    } else {
        size_t length = strcspn(file->at, " \t\n[]\"");
        if (length == 0) return FAIL(err, "expected %s", what);
        if (!memory_claim(TOKEN_COPIES * length, err)) return false;
        VEC_APPEND(&file->token, file->at, length);
        file->at += length;
    }
    VEC_PUSH(&file->token, '\0');
    return true;
}

static void forget_pairs(gml_t *file) {
    FOR_EACH (pair, &file->pairs) {
        free(pair->key);
        free(pair->value);
    }
    file->pairs.count = 0;
}

static const char *value_of(const gml_t *file, const char *key) {
    FOR_EACH (pair, &file->pairs)
        if (word_in(pair->key, key)) return pair->value;
    return NULL;
}

/* An ID is an integer, however it is spelled; NetworkX also takes strings. */
static const char *id_of(const gml_t *file, const char *key) {
    const char *id = value_of(file, key);
    if (!id || !word_is_integer(id + (*id == '+'))) return id;
    while (*id == '+' || (*id == '0' && id[1])) id++;
    return id;
}

static bool add_node(gml_t *file, err_t *err) {
    const char *id = id_of(file, "id"), *label = value_of(file, "label");
    node_t node;
    if (!id && !label) return FAIL(err, "a node has no id");
    if (!draft_declare(file->draft, id ? id : label, &node, err)) return false;
    if (label) draft_label(file->draft, node, label);
    FOR_EACH (pair, &file->pairs) draft_attribute(file->draft, node, pair->key, pair->value);
    return true;
}

static bool add_edge(gml_t *file, err_t *err) {
    const char *source = id_of(file, "source"), *target = id_of(file, "target");
    edge_t edge;
    if (!source || !target) return FAIL(err, "an edge has no %s", source ? "target" : "source");
    if (!draft_mention(file->draft, source, file->line, &edge.from, err) ||
        !draft_mention(file->draft, target, file->line, &edge.to, err))
        return false;
    for (size_t end = 0; end < 2; end++) {
        const char *port = value_of(file, port_keys[end]);
        if (port) draft_port(file->draft, edge, end, port, file->line);
    }
    return draft_edge(file->draft, edge.from, edge.to, err);
}

static place_t place_within(gml_t *file, place_t outer, const char *key) {
    if (outer == AT_TOP && word_in(key, "graph")) return file->graphs++ ? IN_OTHER : IN_GRAPH;
    if (outer == IN_GRAPH && word_in(key, "node edge")) return IN_ITEM;
    bool draws = (outer == IN_ITEM || outer == IN_GRAPHICS) && word_in(key, "graphics center");
    return draws ? IN_GRAPHICS : IN_OTHER;
}

static bool read_list(gml_t *file, place_t place, size_t depth, err_t *err);

static bool read_value(gml_t *file, place_t place, size_t depth, const char *key, err_t *err) {
    if (peek(file) != '[') {
        if (!take_token(file, "a value", err)) return false;
        if (place == IN_ITEM || (place == IN_GRAPHICS && word_in(key, "x y")))
            VEC_PUSH(&file->pairs, (pair_t){alloc_string(key), alloc_string(file->token.items)});
        return true;
    }
    file->at++;
    place_t inner = place_within(file, place, key);
    if (!read_list(file, inner, depth + 1, err)) return false;
    if (inner != IN_ITEM) return true;
    bool ok = word_in(key, "node") ? add_node(file, err) : add_edge(file, err);
    forget_pairs(file);
    return ok;
}

static bool read_list(gml_t *file, place_t place, size_t depth, err_t *err) {
    size_t first_line = file->line;
    if (depth > MAX_NESTING)
        return FAIL(err, "lists nest too deeply: the limit is %d", MAX_NESTING);
    while (peek(file) && peek(file) != ']') {
        if (!isalpha((unsigned char)*file->at) && *file->at != '_')
            return FAIL(err, "expected a key, but found \"%.*s\"",
                        (int)MIN(strcspn(file->at, "\n"), 40), file->at);
        if (!take_token(file, "a key", err)) return false;
        word_t key = word_key(file->token.items);
        if (!read_value(file, place, depth, key.text, err)) return false;
    }
    if (place == AT_TOP) return !*file->at || FAIL(err, "a ] closes no list");
    if (!*file->at) return FAIL(err, "the list that opens on line %zu is not closed", first_line);
    file->at++;
    return true;
}

bool read_gml(draft_t *draft, const char *text, err_t *err) {
    gml_t file = {.draft = draft, .at = text, .line = 1};
    draft->labels_are_names = true;
    draft->drawing.xy_frame = FRAME_SCREEN;
    bool ok = read_list(&file, AT_TOP, 0, err) || FAIL_IN(err, "line %zu", file.line);
    forget_pairs(&file);
    VEC_FREE(&file.pairs);
    VEC_FREE(&file.token);
    if (ok && file.graphs == 0) return FAIL(err, "there is no \"graph [\"");
    if (ok) draft_note_other_graphs(draft, file.graphs);
    return ok;
}
