/* The layout of a record file, which proto/record.proto describes. */
#ifndef COORDINATOR_RECORD_FRAMING_H
#define COORDINATOR_RECORD_FRAMING_H

#include "common/codec.h"

#include <endian.h>
#include <zlib.h>

#define RECORD_MAGIC "DISPERSE"

/* The numbers are little-endian. */
typedef struct {
    char magic[sizeof RECORD_MAGIC - 1];
    uint32_t version;
} file_head_t;

/* The length has a checksum of its own, or damage to it would look like a torn end. */
typedef struct {
    uint32_t length, length_checksum, checksum;
} entry_head_t;

static inline uint32_t checksum_of(const void *bytes, size_t size) {
    return htole32((uint32_t)crc32_z(0, bytes, size));
}

static inline entry_head_t entry_head_of(bytes_t entry) {
    uint32_t length = htole32((uint32_t)entry.size);
    return (entry_head_t){length, checksum_of(&length, sizeof length),
                          checksum_of(entry.data, entry.size)};
}

#endif
