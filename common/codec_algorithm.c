/* The description of an algorithm. */
#include "common/codec.h"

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

Wire__Algorithm *encode_algorithm(arena_t *arena, const disperse_algorithm *algorithm) {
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
    return message;
}

shape_t decode_shape(const Wire__Algorithm *message) {
    return (shape_t){.global = message->global,
                     .fields = (uint32_t)message->n_fields,
                     .port_fields = (uint32_t)message->n_port_fields,
                     .messages = (uint32_t)message->n_messages};
}
