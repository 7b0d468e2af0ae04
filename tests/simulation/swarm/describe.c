#include "tests/simulation/swarm/describe.h"

#include <inttypes.h>
#include <stdbool.h>

#define MEMBER(type, message, offset) (*(type *)((const char *)(message) + (offset)))

static uint64_t number_in(const ProtobufCMessage *message, const ProtobufCFieldDescriptor *field) {
    switch (field->type) {
    case PROTOBUF_C_TYPE_UINT64:
    case PROTOBUF_C_TYPE_FIXED64:
        return MEMBER(const uint64_t, message, field->offset);
    case PROTOBUF_C_TYPE_UINT32:
    case PROTOBUF_C_TYPE_BOOL:
    case PROTOBUF_C_TYPE_ENUM:
        return MEMBER(const uint32_t, message, field->offset);
    default:
        return 0;
    }
}

/* Returns whether it wrote anything. */
static bool describe_field(FILE *out, const char *gap, const ProtobufCMessage *message,
                           const ProtobufCFieldDescriptor *field) {
    bool chosen = field->flags & PROTOBUF_C_FIELD_FLAG_ONEOF;
    if (chosen && MEMBER(const uint32_t, message, field->quantifier_offset) != field->id)
        return false;
    if (field->label == PROTOBUF_C_LABEL_REPEATED) {
        size_t count = MEMBER(const size_t, message, field->quantifier_offset);
        return count && fprintf(out, "%s%s[%zu]", gap, field->name, count);
    }
    if (field->type == PROTOBUF_C_TYPE_STRING) {
        const char *text = MEMBER(char *const, message, field->offset);
        return *text && fprintf(out, "%s%s=\"%s\"", gap, field->name, text);
    }
    if (field->type != PROTOBUF_C_TYPE_MESSAGE) {
        uint64_t number = number_in(message, field);
        return (number || chosen) && fprintf(out, "%s%s=%" PRIu64, gap, field->name, number);
    }
    const ProtobufCMessage *inner = MEMBER(ProtobufCMessage *const, message, field->offset);
    if (!inner) return false;
    fprintf(out, "%s%s{", gap, field->name);
    describe_message(out, inner);
    fputc('}', out);
    return true;
}

void describe_message(FILE *out, const ProtobufCMessage *message) {
    const char *gap = "";
    for (unsigned i = 0; i < message->descriptor->n_fields; i++)
        if (describe_field(out, gap, message, &message->descriptor->fields[i])) gap = " ";
}
