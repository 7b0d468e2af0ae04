#include "common/log.h"
#include "coordinator/record/entry.h"
#include "coordinator/record/feed.h"
#include "coordinator/record/framing.h"

#include <errno.h>
#include <inttypes.h>
#include <sys/file.h>

enum { READ_STEP_BYTES = 1 << 20, SECTOR_BYTES = 512 };

typedef struct {
    feed_t feed;
    FILE *in;
    char *name;
    uint64_t entry_start, offset;
    VEC(uint8_t) entry;
} file_feed_t;

/* In steps, so that memory follows what the file holds and not what it claims. */
static bool read_body(file_feed_t *file, size_t length) {
    for (file->entry.count = 0; file->entry.count < length;) {
        size_t step = MIN(length - file->entry.count, READ_STEP_BYTES);
        VEC_RESERVE(&file->entry, file->entry.count + step);
        if (fread(file->entry.items + file->entry.count, 1, step, file->in) != step) return false;
        file->entry.count += step;
    }
    return true;
}

static feed_status cut_short(const file_feed_t *file, bool torn, err_t *err) {
    if (ferror(file->in)) {
        err_set(err, "cannot read it: %s", strerror(errno));
        return FEED_FAILED;
    }
    if (torn && !file->feed.growing)
        log_note("%s: dropped a torn last entry, at byte %" PRIu64, file->name, file->offset);
    return FEED_END;
}

/* After a power cut, a file may end in sectors that were never written. `read` are the bytes that
 * failed their checksum, and end at the offset `end`. A mere flipped bit does not pass for that. */
static bool ends_in_zeros(const file_feed_t *file, bytes_t read, uint64_t end) {
    size_t zeros = 0;
    while (zeros < read.size && !read.data[read.size - 1 - zeros]) zeros++;
    if (!zeros || (zeros < read.size && zeros <= (end - 1) % SECTOR_BYTES)) return false;
    int byte;
    while ((byte = getc(file->in)) == 0) continue;
    return byte == EOF;
}

static feed_status damaged(err_t *err) {
    err_set(err, "the record is damaged: a checksum is wrong");
    return FEED_FAILED;
}

static feed_status next(feed_t *feed, double deadline, bytes_t *entry, err_t *err) {
    (void)deadline;
    file_feed_t *file = (file_feed_t *)feed;
    file->entry_start = file->offset;
    entry_head_t head;
    size_t got = fread(&head, 1, sizeof head, file->in);
    if (got < sizeof head) return cut_short(file, got > 0, err);
    if (head.length_checksum != checksum_of(&head.length, sizeof head.length))
        return ends_in_zeros(file, (bytes_t){(uint8_t *)&head, sizeof head},
                             file->offset + sizeof head)
                   ? cut_short(file, true, err)
                   : damaged(err);
    if (!read_body(file, le32toh(head.length))) return cut_short(file, true, err);

    *entry = (bytes_t){file->entry.items, file->entry.count};
    uint64_t end = file->offset + sizeof head + entry->size;
    if (head.checksum != checksum_of(entry->data, entry->size))
        return ends_in_zeros(file, *entry, end) ? cut_short(file, true, err) : damaged(err);
    file->offset = end;
    return FEED_ENTRY;
}

static void locate(const feed_t *feed, err_t *err) {
    const file_feed_t *file = (const file_feed_t *)feed;
    err_wrap(err, "%s: at byte %" PRIu64, file->name, file->entry_start);
}

static void destroy(feed_t *feed) {
    file_feed_t *file = (file_feed_t *)feed;
    fclose(file->in);
    free(file->name);
    VEC_FREE(&file->entry);
    free(file);
}

static bool read_file_head(FILE *in, err_t *err) {
    file_head_t head;
    if (fread(&head, sizeof head, 1, in) != 1 ||
        memcmp(head.magic, RECORD_MAGIC, sizeof head.magic) != 0)
        return FAIL(err, "%s",
                    ferror(in) ? strerror(errno)
                               : "not a record; `disperse run --record` writes one");
    if (le32toh(head.version) != RECORD_VERSION)
        return FAIL(err, "a record of format version %u, and this release reads up to version %d",
                    le32toh(head.version), RECORD_VERSION);
    return true;
}

feed_t *feed_from_stream(FILE *in, const char *name, err_t *err) {
    if (!read_file_head(in, err)) {
        err_wrap(err, "%s", name);
        fclose(in);
        return NULL;
    }
    file_feed_t *file = NEW(file_feed_t);
    *file = (file_feed_t){
        {next, locate, destroy}, in, alloc_string(name), .offset = sizeof(file_head_t)};
    return &file->feed;
}

/* Its writer holds a lock on it. */
static bool is_being_written(FILE *in) {
    if (flock(fileno(in), LOCK_SH | LOCK_NB) != 0) return errno == EWOULDBLOCK;
    flock(fileno(in), LOCK_UN);
    return false;
}

feed_t *feed_from_file(const char *path, err_t *err) {
    bool piped = strcmp(path, "-") == 0;
    FILE *in = piped ? stdin : fopen(path, "re");
    if (!in) {
        err_set(err, "cannot open %s: %s", path, strerror(errno));
        return NULL;
    }
    bool growing = is_being_written(in);
    feed_t *feed = feed_from_stream(in, piped ? "standard input" : path, err);
    if (feed) feed->growing = growing;
    if (!feed && growing) err_set(err, "%s: its run has not started yet", path);
    return feed;
}

uint64_t feed_file_offset(const feed_t *feed) {
    return ((const file_feed_t *)feed)->offset;
}
