/* Between the cores' plain structures and protobuf messages.
 *
 * Whatever a function builds lives in the arena that it was given, and may point into its input.
 * The decode functions take messages from anyone: they check all that their output promises. */
#ifndef COMMON_CODEC_H
#define COMMON_CODEC_H

#include "common/algorithm.h"
#include "common/arena.h"
#include "common/error.h"
#include "common/step.h"
#include "proto/wire.pb-c.h"

enum { FIRST_PROTOCOL_VERSION = 1, PROTOCOL_VERSION = 2, MAX_MESSAGE_BYTES = 16 << 20 };

typedef struct {
    const uint8_t *data;
    size_t size;
} bytes_t;

bytes_t codec_pack(arena_t *arena, const ProtobufCMessage *message);
/* NULL if the bytes are malformed, or would swell out of proportion to their size. */
void *codec_unpack(arena_t *arena, const ProtobufCMessageDescriptor *type, bytes_t bytes);

/* A message with every field at its default. */
void *codec_new(arena_t *arena, const ProtobufCMessageDescriptor *type);

Wire__Broadcast **encode_broadcasts(arena_t *arena, const disperse_broadcast *broadcasts,
                                    size_t count);
const disperse_broadcast *decode_broadcasts(arena_t *arena, Wire__Broadcast *const *messages,
                                            size_t count, err_t *err);

Wire__Order *encode_order(arena_t *arena, const disperse_order *order);
disperse_order decode_order(const Wire__Order *message);

Wire__Crowd *encode_crowd(arena_t *arena, const disperse_crowd *crowd, const shape_t *shape);
bool decode_crowd(const Wire__Crowd *message, const shape_t *shape, disperse_crowd *crowd,
                  err_t *err);

bool decode_status(Wire__Status message, disperse_status *status, err_t *err);

/* With `direct`, broadcasts ride along instead of being left to the bus. */
Wire__Step *encode_step(arena_t *arena, const request_t *request, const shape_t *shape,
                        bool direct);
/* The view hears what the message itself carries; the caller adds what the bus brought. */
bool decode_step(arena_t *arena, const Wire__Step *message, const shape_t *shape,
                 request_t *request, err_t *err);

Wire__Action *encode_action(arena_t *arena, const turn_t *turn, uint64_t round, bool direct);
/* turn->said stays NULL unless the message carries all that the robot spoke. */
bool decode_action(arena_t *arena, const Wire__Action *message, turn_t *turn, err_t *err);

Wire__Algorithm *encode_algorithm(arena_t *arena, const algorithm_t *whole);
shape_t decode_shape(const Wire__Algorithm *message);

/* Whether it needs nothing that the first version of the protocol and of records lacks. */
bool algorithm_is_plain(const Wire__Algorithm *algorithm);
/* The lowest version of the protocol in which a robot can run it. */
uint32_t algorithm_protocol_version(const Wire__Algorithm *algorithm, bool builtin);

/* Of the built-in algorithms: see Hello in proto/wire.proto. */
enum { BUILTIN_EDITION = 1 };
/* Whether it is a built-in algorithm that differs from its edition 0. */
bool algorithm_has_shortcuts(const Wire__Algorithm *algorithm);

#endif
