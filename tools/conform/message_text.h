/* Protobuf messages as text, for people and for comparing. */
#ifndef TOOLS_CONFORM_MESSAGE_TEXT_H
#define TOOLS_CONFORM_MESSAGE_TEXT_H

#include "common/codec.h"

/* Of a message with no `oneof`: "Action(round=2 memory=4,0)". It leaves out bytes, unknown fields
 * and those that are 0. The text is inert, and lives in the arena. */
const char *message_text(arena_t *arena, const ProtobufCMessage *message);

#endif
