#include "tools/watch/event.h"

#include "common/text.h"

const char *const event_types[] = {"view", "action", "placed",   "settled", "injected", "collision",
                                   "lost", "active", "inactive", "graph",   "broadcast"};

uint32_t kind_adversary(uint32_t kind) {
    if (kind == KIND_LOST) return DISPERSE_LOSSES;
    if (kind == KIND_GRAPH) return DISPERSE_CHANGES;
    return kind_is_roll(kind) ? DISPERSE_SCHEDULER : 0;
}

const char *kind_name(const Wire__Algorithm *algorithm, uint32_t kind) {
    return kind < KIND_BROADCAST ? event_types[kind]
                                 : algorithm->messages[kind - KIND_BROADCAST]->name;
}

size_t broadcast_argument_count(const Wire__Algorithm *algorithm,
                                const disperse_broadcast *broadcast) {
    size_t named = text_word_count(algorithm->messages[broadcast->kind]->arguments);
    size_t count = DISPERSE_MAX_ARGUMENTS;
    while (count > named && !broadcast->arguments[count - 1]) count--;
    return count;
}

bool action_changes(const event_t *event, size_t word) {
    const turn_t *turn = event->action.turn;
    const likeness_t *before = event->action.before;
    if (!turn->memory || word >= turn->word_count) return false;
    return turn->memory[word] != (word < before->word_count ? before->memory[word] : 0);
}

const Wire__Field *field_of_word(const Wire__Algorithm *algorithm, size_t word, size_t *port) {
    *port = 0;
    if (word < algorithm->n_fields) return algorithm->fields[word];
    word -= algorithm->n_fields;
    *port = word / algorithm->n_port_fields + 1;
    return algorithm->port_fields[word % algorithm->n_port_fields];
}
