#include "coordinator/graph/names.h"

#include "common/random.h"
#include "common/vec.h"

/* The hash is kept so that probing and growing seldom have to touch the text. */
typedef struct {
    uint32_t hash;
    uint32_t ordinal; /* the name's number plus 1; 0 in an empty slot */
} slot_t;

struct names {
    VEC(char) text;
    VEC(size_t) offsets;
    slot_t *slots;
    size_t slot_count; /* a power of two */
};

names_t *names_new(void) {
    names_t *names = NEW(names_t);
    names->slot_count = 16;
    names->slots = NEW_ARRAY(slot_t, names->slot_count);
    return names;
}

void names_destroy(names_t **names) {
    if (!*names) return;
    VEC_FREE(&(*names)->text);
    VEC_FREE(&(*names)->offsets);
    free((*names)->slots);
    free(*names);
    *names = NULL;
}

uint32_t names_count(const names_t *names) {
    return (uint32_t)names->offsets.count;
}

const char *names_at(const names_t *names, node_t node) {
    return names->text.items + names->offsets.items[node];
}

#define EXACT (UINT32_C(1) << 31)

/* Most large graphs name their nodes by short numbers. Those get a hash that no other name has,
 * marked EXACT, so that a search for one never has to fetch the text. */
static uint32_t hash_of(const char *name) {
    enum { SHORT_DIGITS = 9 };
    uint32_t number = 0;
    const char *at = name;
    for (; *at >= '0' && *at <= '9' && at < name + SHORT_DIGITS; at++)
        number = 10 * number + (uint32_t)(*at - '0');
    if (!*at && *name >= '1') { /* each step is one to one on 31 bits */
        number = (number ^ number >> 15) * 0x2c1b3c6dU % EXACT;
        number = (number ^ number >> 14) * 0x297a2d39U % EXACT;
        return EXACT | (number ^ number >> 15);
    }
    uint64_t hash = 0xcbf29ce484222325; /* FNV-1a */
    for (; *name; name++) hash = (hash ^ (unsigned char)*name) * 0x100000001b3;
    return (uint32_t)random_mix(hash) % EXACT;
}

/* The slot that holds the name, or the empty one where it belongs. */
static slot_t *slot_of(const names_t *names, const char *name, uint32_t hash) {
    for (size_t probe = hash;; probe++) {
        slot_t *slot = &names->slots[probe & (names->slot_count - 1)];
        if (!slot->ordinal) return slot;
        if (slot->hash != hash) continue;
        if (hash & EXACT || strcmp(names_at(names, slot->ordinal - 1), name) == 0) return slot;
    }
}

static void grow(names_t *names) {
    size_t count = 2 * names->slot_count;
    slot_t *slots = NEW_ARRAY(slot_t, count);
    for (size_t i = 0; i < names->slot_count; i++) {
        if (!names->slots[i].ordinal) continue;
        size_t probe = names->slots[i].hash;
        while (slots[probe & (count - 1)].ordinal) probe++;
        slots[probe & (count - 1)] = names->slots[i];
    }
    free(names->slots);
    names->slots = slots;
    names->slot_count = count;
}

bool names_find(const names_t *names, const char *name, node_t *node) {
    const slot_t *slot = slot_of(names, name, hash_of(name));
    *node = slot->ordinal - 1;
    return slot->ordinal != 0;
}

node_t names_add(names_t *names, const char *name) {
    if (4 * names->offsets.count >= 3 * names->slot_count) grow(names);
    uint32_t hash = hash_of(name);
    slot_t *slot = slot_of(names, name, hash);
    if (!slot->ordinal) {
        VEC_PUSH(&names->offsets, names->text.count);
        VEC_APPEND(&names->text, name, strlen(name) + 1);
        *slot = (slot_t){hash, names_count(names)};
    }
    return slot->ordinal - 1;
}

struct aliases {
    names_t *names;
    VEC(node_t) nodes;
};

void aliases_add(aliases_t **aliases, const char *alias, node_t node) {
    if (!*aliases) {
        *aliases = NEW(aliases_t);
        (*aliases)->names = names_new();
    }
    node_t index = names_add((*aliases)->names, alias);
    if (index == (*aliases)->nodes.count) VEC_PUSH(&(*aliases)->nodes, node);
    if ((*aliases)->nodes.items[index] != node) (*aliases)->nodes.items[index] = NO_NODE;
}

bool aliases_find(const aliases_t *aliases, const char *alias, node_t *node) {
    node_t index;
    if (!aliases || !names_find(aliases->names, alias, &index)) return false;
    *node = aliases->nodes.items[index];
    return true;
}

aliases_t *aliases_renumbered(const aliases_t *aliases, const node_t *renumbered) {
    aliases_t *copy = NULL;
    for (node_t index = 0; aliases && index < aliases->nodes.count; index++) {
        node_t node = aliases->nodes.items[index];
        if (node == NO_NODE || (node = renumbered[node]) != NO_NODE)
            aliases_add(&copy, names_at(aliases->names, index), node);
    }
    return copy;
}

void aliases_destroy(aliases_t **aliases) {
    if (!*aliases) return;
    names_destroy(&(*aliases)->names);
    VEC_FREE(&(*aliases)->nodes);
    free(*aliases);
    *aliases = NULL;
}
