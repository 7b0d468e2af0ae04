/* The description of an algorithm. */
#include "common/codec.h"

#include <string.h>

static char *or_empty(const char *text) {
    return (char *)(text ? text : "");
}

static Wire__Field **encode_fields(arena_t *arena, const disperse_field *fields, size_t *count) {
    while (fields && fields[*count].name) ++*count;
    Wire__Field **messages = ARENA_ARRAY(arena, Wire__Field *, *count);
    for (size_t i = 0; fields && i < *count; i++) {
        messages[i] = codec_new(arena, &wire__field__descriptor);
        messages[i]->name = or_empty(fields[i].name);
        messages[i]->labels = or_empty(fields[i].labels);
        messages[i]->role = (Wire__Field__Role)fields[i].role;
    }
    return messages;
}

static Wire__MessageKind **encode_kinds(arena_t *arena, const disperse_message *kinds,
                                        size_t *count) {
    while (kinds && kinds[*count].name) ++*count;
    Wire__MessageKind **messages = ARENA_ARRAY(arena, Wire__MessageKind *, *count);
    for (size_t i = 0; kinds && i < *count; i++) {
        messages[i] = codec_new(arena, &wire__message_kind__descriptor);
        messages[i]->name = or_empty(kinds[i].name);
        messages[i]->arguments = or_empty(kinds[i].arguments);
    }
    return messages;
}

Wire__Algorithm *encode_algorithm(arena_t *arena, const algorithm_t *whole) {
    const disperse_algorithm *algorithm = whole->base;
    Wire__Algorithm *message = codec_new(arena, &wire__algorithm__descriptor);
    message->name = or_empty(algorithm->name);
    message->summary = or_empty(algorithm->summary);
    message->global = algorithm->model == DISPERSE_GLOBAL;
    message->rooted_only = algorithm->rooted_only;
    message->trees_only = algorithm->trees_only;
    message->takes_newcomers = algorithm->takes_newcomers;
    message->fields = encode_fields(arena, algorithm->fields, &message->n_fields);
    message->port_fields = encode_fields(arena, algorithm->port_fields, &message->n_port_fields);
    message->messages = encode_kinds(arena, algorithm->messages, &message->n_messages);
    message->round_formula = or_empty(algorithm->rounds.formula);
    message->memory_formula = or_empty(algorithm->memory_bits.formula);
    message->knows = whole->traits.knows;
    message->tosses_coins = whole->traits.tosses_coins;
    message->ends_at_rest = whole->traits.ends_at_rest;
    message->survives = whole->traits.survives;
    message->has_sight = whole->traits.has_sight;
    return message;
}

shape_t decode_shape(const Wire__Algorithm *message) {
    return (shape_t){.global = message->global,
                     .fields = (uint32_t)message->n_fields,
                     .port_fields = (uint32_t)message->n_port_fields,
                     .messages = (uint32_t)message->n_messages,
                     .knows = message->knows,
                     .tosses_coins = message->tosses_coins,
                     .ends_at_rest = message->ends_at_rest,
                     .survives = message->survives,
                     .has_sight = message->has_sight};
}

bool algorithm_is_plain(const Wire__Algorithm *algorithm) {
    return !algorithm->knows && !algorithm->tosses_coins && !algorithm->ends_at_rest &&
           !algorithm->has_sight;
}

bool algorithm_has_shortcuts(const Wire__Algorithm *algorithm) {
    const char *name = algorithm->name;
    return !*algorithm->hash && (strcmp(name, "dfs") == 0 || strcmp(name, "dfs-local") == 0 ||
                                 strcmp(name, "slide") == 0);
}

static bool is_built_into_every_robot(const char *name) {
    static const char *const names[] = {"dfs-rooted", "dfs",         "dfs-local", "bfs-rooted",
                                        "bfs",        "tree-rooted", "tree"};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (strcmp(name, names[i]) == 0) return true;
    return false;
}

uint32_t algorithm_protocol_version(const Wire__Algorithm *algorithm, bool builtin) {
    bool first_will_do =
        algorithm_is_plain(algorithm) && (!builtin || is_built_into_every_robot(algorithm->name));
    return first_will_do ? FIRST_PROTOCOL_VERSION : PROTOCOL_VERSION;
}
