#include "coordinator/graph/text/input.h"

#include "common/log.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <sys/stat.h>
#include <zlib.h>

enum { MAX_GIBIBYTES = 4, CHUNK = 1 << 16 };

void input_note(const input_t *input, const char *format, ...) {
    if (input->quiet) return;
    char note[sizeof(err_t)];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(note, sizeof note, format, arguments);
    va_end(arguments);
    log_note("%s: %s", input->name, note);
}

static bool check_length(uint64_t length, err_t *err) {
    return length <= (uint64_t)MAX_GIBIBYTES << 30 ||
           FAIL(err, "the file is too large: the limit is %d GiB, unzipped", MAX_GIBIBYTES);
}

static bool read_all(FILE *file, bytes_t *bytes, err_t *err) {
    struct stat status;
    if (fstat(fileno(file), &status) == 0 && S_ISREG(status.st_mode)) {
        if (!check_length((uint64_t)status.st_size, err)) return false;
        VEC_RESERVE(bytes, (size_t)status.st_size + CHUNK);
    }
    while (!feof(file)) {
        VEC_RESERVE(bytes, bytes->count + CHUNK);
        bytes->count += fread(bytes->items + bytes->count, 1, CHUNK, file);
        if (ferror(file)) return FAIL(err, "cannot read it: %s", strerror(errno));
        if (!check_length(bytes->count, err)) return false;
    }
    return true;
}

bool input_read(const char *path, bytes_t *bytes, err_t *err) {
    bool standard = strcmp(path, "-") == 0;
    FILE *file = standard ? stdin : fopen(path, "rbe");
    if (!file) return FAIL(err, "cannot open it: %s", strerror(errno));
    bool ok = read_all(file, bytes, err);
    if (!standard) fclose(file);
    if (!ok) VEC_FREE(bytes);
    return ok;
}

static bool has_mark(const bytes_t *bytes, size_t offset, const char *mark) {
    return bytes->count >= offset + strlen(mark) &&
           memcmp(bytes->items + offset, mark, strlen(mark)) == 0;
}

static const char gzip_mark[] = "\x1f\x8b";

/* A gzip file may be several, end to end. */
static bool inflate_all(z_stream *stream, const bytes_t *packed, bytes_t *plain, err_t *err) {
    for (size_t used = 0; check_length(plain->count, err);) {
        VEC_RESERVE(plain, plain->count + CHUNK);
        stream->next_in = (Bytef *)packed->items + used;
        stream->avail_in = (uInt)MIN(packed->count - used, CHUNK);
        stream->next_out = (Bytef *)plain->items + plain->count;
        stream->avail_out = CHUNK;
        int status = inflate(stream, Z_NO_FLUSH);
        used = (size_t)((char *)stream->next_in - packed->items);
        plain->count += CHUNK - stream->avail_out;
        if (status == Z_OK) continue;
        if (status != Z_STREAM_END)
            return FAIL(err, "the gzip data is damaged: %s",
                        stream->msg ? stream->msg : "it is cut short");
        if (used == packed->count || packed->items[used] == '\0') return true; /* padding */
        inflateReset(stream);
    }
    return false;
}

static bool gunzip(bytes_t *bytes, err_t *err) {
    enum { GZIP_ONLY = 16 };
    z_stream stream = {0};
    if (inflateInit2(&stream, MAX_WBITS + GZIP_ONLY) != Z_OK) return FAIL(err, "zlib cannot start");
    bytes_t plain = {0};
    bool ok = inflate_all(&stream, bytes, &plain, err);
    inflateEnd(&stream);
    VEC_FREE(bytes);
    *bytes = plain;
    return ok;
}

bool input_unpack(bytes_t *bytes, err_t *err) {
    static const struct {
        size_t offset;
        const char *mark, *advice;
    } containers[] = {
        {0, "PK\x03\x04", "a zip archive or a workbook; unpack it, or save the sheet as CSV"},
        {0, "\xd0\xcf\x11\xe0", "an Office document; save the sheet as CSV"},
        {4, "1AY&SY", "packed with bzip2; unpack it with bunzip2"},
        {0, "\3757zXZ", "packed with xz; unpack it with unxz"},
        {0, "\x28\xb5\x2f\xfd", "packed with zstd; unpack it with unzstd"},
        {0, "{\\rtf", "rich text; save it as plain text"},
    };
    if (has_mark(bytes, 0, gzip_mark) && !gunzip(bytes, err)) return false;
    for (size_t i = 0; i < COUNT_OF(containers); i++)
        if (has_mark(bytes, containers[i].offset, containers[i].mark))
            return FAIL(err, "this is %s", containers[i].advice);
    if (has_mark(bytes, 257, "ustar") && bytes->items[256] == '\0')
        return FAIL(err, "this is a tar archive; unpack it with tar");
    return true;
}
