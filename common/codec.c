/* Packing, and the small messages that the others are made of. */
#include "common/codec.h"

#include <string.h>

/* A two-byte empty submessage unpacks to about 150 bytes, and nothing honest takes more. */
enum { MOST_SWELLING = 100, SMALL_MESSAGE_ALLOWANCE = 1 << 16 };

bytes_t codec_pack(arena_t *arena, const ProtobufCMessage *message) {
    uint8_t *data = ARENA_ARRAY(arena, uint8_t, protobuf_c_message_get_packed_size(message));
    return (bytes_t){data, protobuf_c_message_pack(message, data)};
}

typedef struct {
    arena_t *arena;
    size_t left;
} allowance_t;

static void *take_from_allowance(void *context, size_t size) {
    allowance_t *allowance = context;
    if (size > allowance->left) return NULL;
    allowance->left -= size;
    return arena_take(allowance->arena, 1, size);
}

static void leave_to_arena(void *context, void *block) {
    (void)context;
    (void)block;
}

void *codec_unpack(arena_t *arena, const ProtobufCMessageDescriptor *type, bytes_t bytes) {
    allowance_t allowance = {arena, SMALL_MESSAGE_ALLOWANCE + MOST_SWELLING * bytes.size};
    ProtobufCAllocator allocator = {take_from_allowance, leave_to_arena, &allowance};
    return protobuf_c_message_unpack(type, &allocator, bytes.size, bytes.data);
}

void *codec_new(arena_t *arena, const ProtobufCMessageDescriptor *type) {
    void *message = arena_take(arena, 1, type->sizeof_message);
    protobuf_c_message_init(type, message);
    return message;
}

static size_t without_final_zeros(const disperse_word *words, size_t count) {
    while (count && !words[count - 1]) count--;
    return count;
}

Wire__Broadcast **encode_broadcasts(arena_t *arena, const disperse_broadcast *broadcasts,
                                    size_t count) {
    Wire__Broadcast **messages = ARENA_ARRAY(arena, Wire__Broadcast *, count);
    for (size_t i = 0; i < count; i++) {
        const disperse_broadcast *broadcast = &broadcasts[i];
        Wire__Broadcast *message = messages[i] = codec_new(arena, &wire__broadcast__descriptor);
        message->sender = broadcast->sender;
        message->to = broadcast->to;
        message->kind = broadcast->kind;
        message->topics = (uint64_t *)broadcast->topics;
        message->n_topics = without_final_zeros(broadcast->topics, COUNT_OF(broadcast->topics));
        message->arguments = (uint64_t *)broadcast->arguments;
        message->n_arguments = without_final_zeros(broadcast->arguments, DISPERSE_MAX_ARGUMENTS);
    }
    return messages;
}

const disperse_broadcast *decode_broadcasts(arena_t *arena, Wire__Broadcast *const *messages,
                                            size_t count, err_t *err) {
    disperse_broadcast *broadcasts = ARENA_ARRAY(arena, disperse_broadcast, count);
    for (size_t i = 0; i < count; i++) {
        const Wire__Broadcast *message = messages[i];
        disperse_broadcast *broadcast = &broadcasts[i];
        if (message->n_topics > COUNT_OF(broadcast->topics) ||
            message->n_arguments > DISPERSE_MAX_ARGUMENTS) {
            err_set(err, "a broadcast has more than 2 topics or %d arguments",
                    DISPERSE_MAX_ARGUMENTS);
            return NULL;
        }
        *broadcast = (disperse_broadcast){message->sender, message->to, message->kind};
        for (size_t j = 0; j < message->n_topics; j++) broadcast->topics[j] = message->topics[j];
        for (size_t j = 0; j < message->n_arguments; j++)
            broadcast->arguments[j] = message->arguments[j];
    }
    return broadcasts;
}

Wire__Order *encode_order(arena_t *arena, const disperse_order *order) {
    if (!order->sleep && !order->follow) return NULL;
    Wire__Order *message = codec_new(arena, &wire__order__descriptor);
    message->sleep = order->sleep;
    message->on_arrival = order->on_arrival;
    message->on_broadcast = order->on_broadcast;
    message->follow = order->follow;
    message->by_port = order->by_port;
    message->topic = order->topic;
    message->until = order->until;
    return message;
}

disperse_order decode_order(const Wire__Order *message) {
    if (!message) return (disperse_order){0};
    return (disperse_order){.sleep = message->sleep,
                            .on_arrival = message->on_arrival,
                            .on_broadcast = message->on_broadcast,
                            .follow = message->follow,
                            .by_port = message->by_port,
                            .topic = message->topic,
                            .until = message->until};
}

bool decode_status(Wire__Status message, disperse_status *status, err_t *err) {
    if ((unsigned)message > DISPERSE_SETTLED)
        return FAIL(err, "there is no status %d", (int)message);
    *status = (disperse_status)message;
    return true;
}

_Static_assert(sizeof(disperse_range) == 2 * sizeof(uint32_t), "ranges travel as pairs");

Wire__Crowd *encode_crowd(arena_t *arena, const disperse_crowd *crowd, const shape_t *shape) {
    Wire__Crowd *message = codec_new(arena, &wire__crowd__descriptor);
    message->ranges = (uint32_t *)crowd->ranges;
    message->n_ranges = 2 * (size_t)crowd->range_count;
    message->entry_port = crowd->entry_port;
    message->memory = (uint64_t *)crowd->memory;
    message->n_memory = shape_words(shape, crowd->port_rows);
    return message;
}

bool decode_crowd(const Wire__Crowd *message, const shape_t *shape, disperse_crowd *crowd,
                  err_t *err) {
    static const disperse_word no_memory;
    if (!message || !message->n_ranges || message->n_ranges % 2)
        return FAIL(err, "a crowd's IDs are not in pairs");
    if (!shape_fits(shape, message->n_memory))
        return FAIL(err, "a memory of %zu words is not this algorithm's", message->n_memory);
    *crowd = (disperse_crowd){.lowest = message->ranges[0],
                              .entry_port = message->entry_port,
                              .memory = message->n_memory ? message->memory : &no_memory,
                              .port_rows = shape_rows(shape, message->n_memory),
                              .range_count = (uint32_t)(message->n_ranges / 2),
                              .ranges = (const disperse_range *)message->ranges};
    for (uint32_t i = 0; i < crowd->range_count; i++) {
        disperse_range range = crowd->ranges[i];
        if (range.first <= crowd->highest || range.last < range.first)
            return FAIL(err, "a crowd's IDs do not ascend");
        crowd->count += range.last - range.first + 1;
        crowd->highest = range.last;
    }
    return true;
}
