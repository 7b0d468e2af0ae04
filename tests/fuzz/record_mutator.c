/* Changed bytes would mostly fail a checksum or garble a message. So this changes one entry of a
 * record, mostly in one field, and frames it anew. */
#include "common/random.h"
#include "coordinator/record/framing.h"
#include "coordinator/record/replay.h"

size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t most);
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t most, unsigned seed);

typedef struct {
    random_t random;
    arena_t arena;
    VEC(bytes_t) entries;
} mutator_t;

static size_t below(mutator_t *mutator, size_t bound) {
    return (size_t)random_below(&mutator->random, bound);
}

static uint64_t odd_number(mutator_t *mutator, uint64_t old) {
    const uint64_t numbers[] = {0,         old + 1,    old - 1,   below(mutator, 40),
                                INT32_MAX, UINT32_MAX, INT64_MAX, UINT64_MAX - below(mutator, 2)};
    return numbers[below(mutator, COUNT_OF(numbers))];
}

/* Of one value in a message. An entry holds no `bytes`, and no other narrow type. */
static size_t width_of(const ProtobufCFieldDescriptor *field) {
    switch (field->type) {
    case PROTOBUF_C_TYPE_UINT32:
    case PROTOBUF_C_TYPE_BOOL:
    case PROTOBUF_C_TYPE_ENUM:
        return sizeof(uint32_t);
    case PROTOBUF_C_TYPE_STRING:
    case PROTOBUF_C_TYPE_MESSAGE:
        return sizeof(void *);
    default:
        return sizeof(uint64_t);
    }
}

/* Returns one of a repeated field's values; or NULL, having dropped one. May add one first. */
static char *choose_value(mutator_t *mutator, size_t *count, char **values, size_t width) {
    if (!*count || !below(mutator, 8)) {
        char *longer = arena_take(&mutator->arena, *count + 1, width);
        memset(longer + *count * width, 0, width);
        if (*count) memcpy(longer, *values, *count * width);
        *values = longer;
        return longer + (*count)++ * width;
    }
    char *value = *values + below(mutator, *count) * width;
    if (below(mutator, 8)) return value;
    memmove(value, *values + --*count * width, width);
    return NULL;
}

/* Returns the message in it that is to be changed instead, if it chose such a field. */
static ProtobufCMessage *change_field(mutator_t *mutator, ProtobufCMessage *message) {
    const ProtobufCMessageDescriptor *type = message->descriptor;
    const ProtobufCFieldDescriptor *field = &type->fields[below(mutator, type->n_fields)];
    void *value = (char *)message + field->offset;
    void *quantifier = (char *)message + field->quantifier_offset;
    if (field->flags & PROTOBUF_C_FIELD_FLAG_ONEOF && *(uint32_t *)quantifier != field->id)
        return *(uint32_t *)quantifier ? message : NULL;
    if (field->label == PROTOBUF_C_LABEL_REPEATED &&
        !(value = choose_value(mutator, quantifier, value, width_of(field))))
        return NULL;

    if (field->type == PROTOBUF_C_TYPE_MESSAGE) {
        ProtobufCMessage **inner = value;
        if (!*inner) *inner = codec_new(&mutator->arena, field->descriptor);
        return *inner;
    }
    if (field->type == PROTOBUF_C_TYPE_STRING) {
        static const char *const texts[] = {"", " ", "0", "a b  c", "%s%n", "\x1b[m\n", "\xff"};
        *(const char **)value = texts[below(mutator, COUNT_OF(texts))];
    } else if (width_of(field) == sizeof(uint32_t)) {
        *(uint32_t *)value = (uint32_t)odd_number(mutator, *(uint32_t *)value);
    } else {
        *(uint64_t *)value = odd_number(mutator, *(uint64_t *)value);
    }
    return NULL;
}

static bytes_t with_a_field_changed(mutator_t *mutator, bytes_t entry) {
    ProtobufCMessage *whole = codec_unpack(&mutator->arena, &record__entry__descriptor, entry);
    for (ProtobufCMessage *part = whole; part;) part = change_field(mutator, part);
    return whole ? codec_pack(&mutator->arena, whole) : entry;
}

static bytes_t with_bytes_changed(mutator_t *mutator, bytes_t entry) {
    size_t most = 2 * entry.size + 16;
    uint8_t *bytes = memcpy(arena_take(&mutator->arena, most, 1), entry.data, entry.size);
    return (bytes_t){bytes, LLVMFuzzerMutate(bytes, entry.size, most)};
}

/* No record holds a snapshot, but an observer's stream may. */
static bytes_t snapshot_after(mutator_t *mutator, size_t last) {
    err_t err;
    replay_t replay = {0};
    for (size_t i = 0; i <= last && replay_entry(&replay, mutator->entries.items[i], &err);) i++;
    bytes_t snapshot = replay.world ? entry_of_snapshot(&mutator->arena, replay.world, NULL)
                                    : mutator->entries.items[last];
    replay_clear(&replay);
    return snapshot;
}

static void change_an_entry(mutator_t *mutator) {
    size_t count = mutator->entries.count, index = below(mutator, count);
    bytes_t *entry = &mutator->entries.items[index];
    switch (below(mutator, 10)) {
    case 0:
        *entry = with_bytes_changed(mutator, *entry);
        break;
    case 1:
        *entry = mutator->entries.items[below(mutator, count)];
        break;
    case 2:
        *entry = with_a_field_changed(mutator, snapshot_after(mutator, index));
        break;
    case 3:
        mutator->entries.count = index + 1;
        break;
    default:
        *entry = with_a_field_changed(mutator, *entry);
    }
}

static void take_apart(mutator_t *mutator, const uint8_t *data, size_t size) {
    entry_head_t head;
    for (size_t at = sizeof(file_head_t); at + sizeof head < size;) {
        memcpy(&head, data + at, sizeof head);
        at += sizeof head;
        size_t length = MIN(le32toh(head.length), size - at);
        VEC_PUSH(&mutator->entries,
                 (bytes_t){arena_copy(&mutator->arena, data + at, length, 1), length});
        at += length;
    }
}

static size_t put_together(const mutator_t *mutator, uint8_t *data, size_t most) {
    size_t size = sizeof(file_head_t);
    FOR_EACH (entry, &mutator->entries) {
        entry_head_t head = entry_head_of(*entry);
        if (size + sizeof head + entry->size > most) break;
        memcpy(mempcpy(data + size, &head, sizeof head), entry->data, entry->size);
        size += sizeof head + entry->size;
    }
    return size;
}

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t most, unsigned seed) {
    mutator_t mutator = {{seed}};
    take_apart(&mutator, data, size);
    if (mutator.entries.count && most >= size && below(&mutator, 20)) {
        change_an_entry(&mutator);
        size = put_together(&mutator, data, most);
    } else {
        size = LLVMFuzzerMutate(data, size, most);
    }
    VEC_FREE(&mutator.entries);
    arena_clear(&mutator.arena);
    return size;
}
