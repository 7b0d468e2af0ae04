#include "common/alloc.h"
#include "coordinator/graph/write/writers.h"

#define ZLIB_CONST
#include <zlib.h>

enum { CHUNK_BYTES = 1 << 14, WITH_GZIP_HEADER = 16, MEMORY_LEVEL = 8 };

typedef struct {
    z_stream stream;
    FILE *out;
} zipper_t;

static void pump(zipper_t *zipper, int flush) {
    uint8_t chunk[CHUNK_BYTES];
    do {
        zipper->stream.next_out = chunk;
        zipper->stream.avail_out = sizeof chunk;
        deflate(&zipper->stream, flush);
        fwrite(chunk, 1, sizeof chunk - zipper->stream.avail_out, zipper->out);
    } while (zipper->stream.avail_out == 0);
}

static ssize_t take(void *context, const char *data, size_t size) {
    zipper_t *zipper = context;
    zipper->stream.next_in = (const Bytef *)data;
    zipper->stream.avail_in = (uInt)size;
    pump(zipper, Z_NO_FLUSH);
    return (ssize_t)size;
}

static int finish(void *context) {
    zipper_t *zipper = context;
    pump(zipper, Z_FINISH);
    deflateEnd(&zipper->stream);
    free(zipper);
    return 0;
}

FILE *gzip_stream(FILE *out) {
    zipper_t *zipper = NEW(zipper_t);
    zipper->out = out;
    int status = deflateInit2(&zipper->stream, Z_DEFAULT_COMPRESSION, Z_DEFLATED,
                              MAX_WBITS + WITH_GZIP_HEADER, MEMORY_LEVEL, Z_DEFAULT_STRATEGY);
    cookie_io_functions_t functions = {.write = take, .close = finish};
    return alloc_checked(status == Z_OK ? fopencookie(zipper, "w", functions) : NULL);
}
