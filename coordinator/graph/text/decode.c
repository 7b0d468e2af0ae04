#include "common/text.h"
#include "coordinator/graph/memory.h"
#include "coordinator/graph/text/input.h"

#include <errno.h>
#include <iconv.h>
#include <strings.h>

void bytes_put_character(bytes_t *bytes, unsigned character) {
    static const unsigned char leads[] = {0, 0xc0, 0xe0, 0xf0};
    unsigned tail = (unsigned)(character >= 0x80) + (character >= 0x800) + (character >= 0x10000);
    VEC_PUSH(bytes, (char)(leads[tail] | character >> 6 * tail));
    while (tail-- > 0) VEC_PUSH(bytes, (char)(0x80 | (character >> 6 * tail & 0x3f)));
}

static size_t line_after(const char *text, size_t length) {
    size_t line = 1;
    for (size_t i = 0; i < length; i++) line += text[i] == '\n';
    return line;
}

/* Appends the UTF-8 for some bytes. */
static bool convert(iconv_t converter, const char *bytes, size_t length, bytes_t *text) {
    char *in = (char *)bytes;
    while (length > 0) {
        VEC_RESERVE(text, text->count + length + 16);
        char *out = text->items + text->count;
        size_t room = text->capacity - text->count;
        bool stopped = iconv(converter, &in, &length, &out, &room) == (size_t)-1;
        text->count = (size_t)(out - text->items);
        if (stopped && errno != E2BIG) return false;
    }
    return true;
}

static bool open_converter(iconv_t *converter, const bytes_t *bytes, const char *encoding,
                           err_t *err) {
    enum { MOST_GROWTH = 3 };
    if (!memory_claim(MOST_GROWTH * bytes->count, err)) return false;
    *converter = iconv_open("UTF-8", encoding);
    return (intptr_t)*converter != -1 ||
           FAIL(err, "unknown encoding \"%s\"; --encoding takes any that `iconv -l` lists",
                encoding);
}

static bool recode(bytes_t *bytes, const char *encoding, err_t *err) {
    iconv_t converter;
    if (!open_converter(&converter, bytes, encoding, err)) return false;
    bytes_t text = {0};
    bool ok = convert(converter, bytes->items, bytes->count, &text);
    iconv_close(converter);
    if (!ok)
        err_set(err, "line %zu: this is not %s text; --encoding names another encoding",
                line_after(text.items, text.count), encoding);
    VEC_FREE(bytes);
    *bytes = text;
    return ok;
}

/* By the byte-order mark, or by where the zero bytes fall. */
static const char *wide_encoding(const bytes_t *bytes) {
    if (bytes->count < 4) return NULL;
    const char *head = bytes->items;
    if (memcmp(head, "\xff\xfe\0\0", 4) == 0) return "UTF-32LE";
    if (memcmp(head, "\0\0\xfe\xff", 4) == 0) return "UTF-32BE";
    if (memcmp(head, "\xff\xfe", 2) == 0 || (head[0] && !head[1] && head[2] && !head[3]))
        return "UTF-16LE";
    if (memcmp(head, "\xfe\xff", 2) == 0 || (!head[0] && head[1] && !head[2] && head[3]))
        return "UTF-16BE";
    return NULL;
}

static size_t utf8_prefix_length(const char *text) {
    size_t at = 0;
    for (size_t step; text[at]; at += step)
        if (!(step = (unsigned char)text[at] < 0x80 ? 1 : text_character_length(text + at))) break;
    return at;
}

/* What an XML declaration names, unless it is Unicode, which the bytes show better. */
static bool declares_legacy_encoding(const char *text, char name[static 32]) {
    const char *end = text_after(text, "<?xml") ? strstr(text, "?>") : NULL;
    const char *key = end ? memmem(text, (size_t)(end - text), "encoding", 8) : NULL;
    if (!key) return false;
    key += strlen("encoding");
    key += strspn(key, " =\"'");
    snprintf(name, 32, "%.*s", (int)MIN(strcspn(key, "\"'"), 31), key);
    return strncasecmp(name, "utf", 3) != 0;
}

/* Keeps what is UTF-8 and takes each other byte as Windows-1252, since files get mixed. */
static bool mend_stray_bytes(const input_t *input, bytes_t *bytes, err_t *err) {
    iconv_t converter;
    if (!open_converter(&converter, bytes, "WINDOWS-1252", err)) return false;
    input_note(input, "line %zu is not UTF-8; read as Windows-1252 (--encoding names another)",
               line_after(bytes->items, utf8_prefix_length(bytes->items)));
    bytes_t text = {0};
    for (const char *at = bytes->items; *at; at++) {
        size_t length = utf8_prefix_length(at);
        VEC_APPEND(&text, at, length);
        if (!*(at += length)) break;
        if (!convert(converter, at, 1, &text)) bytes_put_character(&text, (unsigned char)*at);
    }
    iconv_close(converter);
    VEC_FREE(bytes);
    *bytes = text;
    return true;
}

static bool terminate(bytes_t *bytes, err_t *err) {
    VEC_RESERVE(bytes, bytes->count + 1);
    /* Padding, and the mark with which DOS ends a file. */
    while (bytes->count > 0 && strchr("\x1a", bytes->items[bytes->count - 1])) bytes->count--;
    bytes->items[bytes->count] = '\0';
    size_t length = strlen(bytes->items);
    return length == bytes->count ||
           FAIL(err, "line %zu: a NUL byte: this is not text, or it needs --encoding",
                line_after(bytes->items, length));
}

static bool to_utf8(const input_t *input, bytes_t *bytes, err_t *err) {
    const char *encoding = input->encoding ? input->encoding : wide_encoding(bytes);
    if (encoding && !recode(bytes, encoding, err)) return false;
    if (!terminate(bytes, err)) return false;
    if (utf8_prefix_length(bytes->items) == bytes->count) return true;
    char declared[32];
    bool ok = declares_legacy_encoding(bytes->items, declared)
                  ? recode(bytes, declared, err)
                  : mend_stray_bytes(input, bytes, err);
    return ok && terminate(bytes, err);
}

/* Text that was copied from Markdown with its code fence. Line numbers stay as they are. */
static void remove_fence(char *text) {
    char *open = text + strspn(text, " \n");
    char *close = text_after(open, "```") ? strstr(open, "\n```") : NULL;
    if (!close || close[4 + strspn(close + 4, "` \n")]) return;
    memset(open, ' ', strcspn(open, "\n"));
    close[1] = '\0';
}

char *input_decode(const input_t *input, bytes_t *bytes, err_t *err) {
    if (!to_utf8(input, bytes, err)) {
        VEC_FREE(bytes);
        return NULL;
    }
    char *text = bytes->items;
    *bytes = (bytes_t){0};
    input_even_lines(text);
    remove_fence(text);
    return text;
}
