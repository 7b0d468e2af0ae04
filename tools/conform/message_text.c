#include "tools/conform/message_text.h"

#include "common/text.h"

#include <inttypes.h>
#include <string.h>

static void write_message(FILE *out, const ProtobufCMessage *message);

/* proto/wire.proto has no other types than these, and those of 32 bits. */
static void write_value(FILE *out, ProtobufCType type, const void *values, size_t index) {
    if (type == PROTOBUF_C_TYPE_MESSAGE) {
        write_message(out, ((const ProtobufCMessage *const *)values)[index]);
    } else if (type == PROTOBUF_C_TYPE_STRING) {
        text_write_inert(out, ((const char *const *)values)[index]);
    } else if (type == PROTOBUF_C_TYPE_UINT64 || type == PROTOBUF_C_TYPE_FIXED64) {
        fprintf(out, "%" PRIu64, ((const uint64_t *)values)[index]);
    } else {
        fprintf(out, "%" PRIu32, ((const uint32_t *)values)[index]);
    }
}

static bool is_shown(ProtobufCType type, const void *value) {
    if (type == PROTOBUF_C_TYPE_BYTES) return false;
    if (type == PROTOBUF_C_TYPE_MESSAGE) return *(const void *const *)value;
    if (type == PROTOBUF_C_TYPE_STRING) return **(const char *const *)value;
    if (type == PROTOBUF_C_TYPE_UINT64 || type == PROTOBUF_C_TYPE_FIXED64)
        return *(const uint64_t *)value;
    return *(const uint32_t *)value;
}

static void write_message(FILE *out, const ProtobufCMessage *message) {
    const ProtobufCMessageDescriptor *type = message->descriptor;
    const char *space = "";
    fprintf(out, "%s(", type->short_name);
    for (unsigned i = 0; i < type->n_fields; i++) {
        const ProtobufCFieldDescriptor *field = &type->fields[i];
        const void *values = (const char *)message + field->offset;
        const void *quantifier = (const char *)message + field->quantifier_offset;
        bool repeats = field->label == PROTOBUF_C_LABEL_REPEATED;
        size_t count = repeats ? *(const size_t *)quantifier : is_shown(field->type, values);
        if (!count) continue;
        fprintf(out, "%s%s=", space, field->name);
        space = " ";
        for (size_t j = 0; j < count; j++) {
            if (j) fputc(',', out);
            write_value(out, field->type, repeats ? *(const void *const *)values : values, j);
        }
    }
    fputc(')', out);
}

const char *message_text(arena_t *arena, const ProtobufCMessage *message) {
    char *text;
    size_t size;
    FILE *out = alloc_stream(&text, &size);
    write_message(out, message);
    fclose(out);
    const char *kept = arena_copy(arena, text, size + 1, 1);
    free(text);
    return kept;
}
