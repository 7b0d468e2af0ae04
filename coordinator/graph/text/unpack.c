/* Takes a file out of its wrappings, a layer at a time: a .tar.bz2 is first a .tar. The limit on a
 * file's size holds for each layer. */
#include "coordinator/graph/text/members.h"

#include <archive.h>
#include <archive_entry.h>
#include <locale.h>
#include <zlib.h>

enum { MOST_LAYERS = 4 };

typedef struct {
    const input_t *input;
    const bytes_t *packed;
    const char *kind;
    bytes_t plain;
    char *member;
} layer_t;

/* A gzip file may be several, end to end. */
static bool inflate_all(z_stream *stream, layer_t *layer, err_t *err) {
    const bytes_t *packed = layer->packed;
    for (size_t used = 0;;) {
        Bytef chunk[INPUT_CHUNK];
        stream->next_in = (Bytef *)packed->items + used;
        stream->avail_in = (uInt)MIN(packed->count - used, sizeof chunk);
        stream->next_out = chunk;
        stream->avail_out = sizeof chunk;
        int status = inflate(stream, Z_NO_FLUSH);
        used = (size_t)((char *)stream->next_in - packed->items);
        size_t size = sizeof chunk - stream->avail_out;
        if (!input_append(layer->input, &layer->plain, chunk, size, err)) return false;
        if (status == Z_OK) continue;
        if (status != Z_STREAM_END)
            return FAIL(err, "the gzip data is damaged: %s",
                        stream->msg ? stream->msg : "it is cut short");
        if (used == packed->count || packed->items[used] == '\0') return true; /* padding */
        inflateReset(stream);
    }
}

/* With zlib, since libarchive does not verify gzip's checksum. */
static bool gunzip(layer_t *layer, err_t *err) {
    enum { GZIP_ONLY = 16 };
    z_stream stream = {0};
    if (inflateInit2(&stream, MAX_WBITS + GZIP_ONLY) != Z_OK) return FAIL(err, "zlib cannot start");
    bool ok = inflate_all(&stream, layer, err);
    inflateEnd(&stream);
    return ok;
}

static bool fail_as(struct archive *archive, const layer_t *layer, err_t *err) {
    const char *cause = archive_error_string(archive);
    if (!cause) cause = "it is damaged or cut short";
    return FAIL(err, "cannot unpack the %s data: %.*s", layer->kind, (int)strcspn(cause, "\n"),
                cause);
}

static bool copy_entry(struct archive *archive, layer_t *layer, err_t *err) {
    char chunk[INPUT_CHUNK];
    la_ssize_t size;
    while ((size = archive_read_data(archive, chunk, sizeof chunk)) > 0)
        if (!input_append(layer->input, &layer->plain, chunk, (size_t)size, err)) return false;
    return size == 0 || fail_as(archive, layer, err);
}

static bool open_on(struct archive *archive, const layer_t *layer, err_t *err) {
    return archive_read_open_memory(archive, layer->packed->items, layer->packed->count) ==
               ARCHIVE_OK ||
           fail_as(archive, layer, err);
}

static bool decompress(layer_t *layer, err_t *err) {
    struct archive *archive = archive_read_new();
    if (!archive) return FAIL(err, "libarchive cannot start");
    archive_read_support_filter_bzip2(archive);
    archive_read_support_filter_xz(archive);
    archive_read_support_filter_zstd(archive);
    archive_read_support_format_raw(archive);
    archive_read_support_format_empty(archive);
    bool ok = open_on(archive, layer, err);
    struct archive_entry *entry;
    if (ok && archive_filter_count(archive) < 2) ok = fail_as(archive, layer, err);
    if (ok && archive_read_next_header(archive, &entry) != ARCHIVE_EOF)
        ok = copy_entry(archive, layer, err);
    archive_read_free(archive);
    return ok;
}

/* Keeps the likeliest file so far. A warning is about a name that could not be converted. */
static bool search_entries(struct archive *archive, layer_t *layer, members_t *members,
                           err_t *err) {
    struct archive_entry *entry;
    int status;
    while ((status = archive_read_next_header(archive, &entry)) == ARCHIVE_OK ||
           status == ARCHIVE_WARN) {
        const char *path = archive_entry_pathname(entry);
        if (archive_entry_filetype(entry) != AE_IFREG || archive_entry_hardlink(entry) ||
            !members_offer(members, path ? path : "?"))
            continue;
        layer->plain.count = 0;
        uint64_t stated_size = (uint64_t)archive_entry_size(entry);
        if (!input_reserve(layer->input, &layer->plain, stated_size, err) ||
            !copy_entry(archive, layer, err))
            return FAIL_IN(err, "%.200s", members->best);
    }
    return status == ARCHIVE_EOF || fail_as(archive, layer, err);
}

static bool extract(layer_t *layer, err_t *err) {
    struct archive *archive = archive_read_new();
    if (!archive) return FAIL(err, "libarchive cannot start");
    /* libarchive gives names in the locale's encoding, and none where that cannot spell them. */
    locale_t utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", (locale_t)0), before = uselocale(utf8);
    archive_read_support_format_tar(archive);
    archive_read_support_format_zip_seekable(archive);
    members_t members = {layer->input};
    bool ok = (open_on(archive, layer, err) ||
               FAIL(err, "the %s archive is damaged or cut short", layer->kind)) &&
              search_entries(archive, layer, &members, err) && members_settle(&members, err);
    layer->member = members.best;
    archive_read_free(archive);
    uselocale(before);
    if (utf8) freelocale(utf8);
    return ok;
}

typedef struct {
    size_t offset, length;
    const char *mark, *kind;
    bool (*open)(layer_t *layer, err_t *err); /* NULL if we refuse it; `kind` then has advice */
} wrapping_t;

#define MARK(offset, mark) offset, sizeof(mark) - 1, mark
#define EXPORT "; export the graph as GraphML or as a list of edges"

static const wrapping_t wrappings[] = {
    {MARK(0, "\x1f\x8b"), "gzip", gunzip},
    {MARK(4, "1AY&SY"), "bzip2", decompress},
    {MARK(0, "\3757zXZ"), "xz", decompress},
    {MARK(0, "\x28\xb5\x2f\xfd"), "zstd", decompress},
    {MARK(0, "PK\x03\x04"), "zip", extract},
    {MARK(0, "PK\x05\x06"), "zip", extract},
    {MARK(257, "ustar\0"), "tar", extract},
    {MARK(257, "ustar  \0"), "tar", extract},
    {MARK(0, "7z\xbc\xaf"), "a 7z archive; unpack it"},
    {MARK(0, "Rar!\x1a"), "a RAR archive; unpack it"},
    {MARK(0, "\xd0\xcf\x11\xe0"), "an Office document; save the sheet as CSV"},
    {MARK(0, "{\\rtf"), "rich text; save it as plain text"},
    {MARK(0, "%PDF-"), "a PDF document" EXPORT},
    {MARK(0, "PAR1\x15"), "a Parquet table; save it as CSV"},
    {MARK(0, "MATLAB 5.0 MAT"), "a MATLAB file; export the matrix as Matrix Market"},
    {MARK(0, "MATLAB 7.3 MAT"), "a MATLAB file; export the matrix as Matrix Market"},
    {MARK(0, "\x93NUMPY"), "a NumPy array; save it with savetxt"},
    {MARK(0, "\x80\x04\x95"), "a Python pickle" EXPORT},
    {MARK(0, "\x80\x05\x95"), "a Python pickle" EXPORT},
    {MARK(0, "X\n\0\0\0"), "an R object" EXPORT},
    {MARK(0, "RDX3\nX\n"), "an R workspace" EXPORT},
};

static const wrapping_t *wrapping_of(const bytes_t *bytes) {
    for (const wrapping_t *kind = wrappings; kind < wrappings + COUNT_OF(wrappings); kind++)
        if (bytes->count >= kind->offset + kind->length &&
            memcmp(bytes->items + kind->offset, kind->mark, kind->length) == 0)
            return kind;
    return NULL;
}

bool input_unpack(const input_t *input, bytes_t *bytes, char **member, err_t *err) {
    input_t inner = *input;
    *member = NULL;
    const wrapping_t *wrapping;
    for (size_t layers = 0; (wrapping = wrapping_of(bytes)); layers++) {
        if (!wrapping->open) return FAIL(err, "this is %s", wrapping->kind);
        if (layers == MOST_LAYERS) return FAIL(err, "it is packed more than %d times", MOST_LAYERS);
        layer_t layer = {&inner, bytes, wrapping->kind};
        bool ok = wrapping->open(&layer, err);
        VEC_FREE(bytes);
        *bytes = layer.plain;
        if (layer.member) {
            free(*member);
            *member = layer.member;
            inner.member = NULL;
        }
        if (!ok) return false;
    }
    if (inner.member) input_note(input, "ignored --member, as this is no archive");
    return true;
}
