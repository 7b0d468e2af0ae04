#include "coordinator/record/recorder.h"

#include "coordinator/record/entry.h"
#include "coordinator/record/framing.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

enum { BUFFER_BYTES = 1 << 16 };

struct recorder {
    int file;
    bool regular; /* not a pipe or device */
    int failure;  /* the errno of the first failed write */
    char *path;
    VEC(uint8_t) buffer;
};

static bool claim(recorder_t *recorder, err_t *err) {
    struct stat status;
    recorder->regular = fstat(recorder->file, &status) == 0 && S_ISREG(status.st_mode);
    if (!recorder->regular) return true;
    if (flock(recorder->file, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
        return FAIL(err, "another run is writing the record %s", recorder->path);

    char magic[sizeof RECORD_MAGIC - 1];
    ssize_t got = pread(recorder->file, magic, sizeof magic, 0);
    if (got > 0 && memcmp(magic, RECORD_MAGIC, (size_t)got) != 0)
        return FAIL(err, "%s is not a record, and is left as it is", recorder->path);
    return true;
}

recorder_t *recorder_open(const char *path, bool must_exist, err_t *err) {
    int file = open(path, O_RDWR | O_APPEND | O_CLOEXEC | (must_exist ? 0 : O_CREAT), DEFFILEMODE);
    if (file < 0) {
        err_set(err, "cannot open the record %s: %s", path, strerror(errno));
        return NULL;
    }
    signal(SIGXFSZ, SIG_IGN); /* A limit on file size is then an error like a full disk. */
    recorder_t *recorder = NEW(recorder_t);
    *recorder = (recorder_t){.file = file, .path = alloc_string(path)};
    if (!claim(recorder, err)) recorder_destroy(&recorder);
    return recorder;
}

void recorder_destroy(recorder_t **recorder) {
    if (!*recorder) return;
    close((*recorder)->file);
    free((*recorder)->path);
    VEC_FREE(&(*recorder)->buffer);
    free(*recorder);
    *recorder = NULL;
}

static bool sound(const recorder_t *recorder, err_t *err) {
    return !recorder->failure ||
           FAIL(err, "cannot write the record %s: %s", recorder->path, strerror(recorder->failure));
}

bool recorder_start(recorder_t *recorder, uint64_t kept, err_t *err) {
    if (recorder->regular && ftruncate(recorder->file, (off_t)kept) != 0) recorder->failure = errno;
    file_head_t head = {.version = htole32(RECORD_VERSION)};
    memcpy(head.magic, RECORD_MAGIC, sizeof head.magic);
    if (!kept) VEC_APPEND(&recorder->buffer, &head, sizeof head);
    return sound(recorder, err);
}

bool recorder_flush(recorder_t *recorder, bool to_disk, err_t *err) {
    for (size_t done = 0; done < recorder->buffer.count && !recorder->failure;) {
        ssize_t written =
            write(recorder->file, recorder->buffer.items + done, recorder->buffer.count - done);
        if (written >= 0) done += (size_t)written;
        if (written < 0 && errno != EINTR) recorder->failure = errno;
    }
    recorder->buffer.count = 0;
    if (to_disk && recorder->regular && !recorder->failure && fdatasync(recorder->file) != 0)
        recorder->failure = errno;
    return sound(recorder, err);
}

bool recorder_add(recorder_t *recorder, bytes_t entry, err_t *err) {
    if (entry.size > UINT32_MAX) recorder->failure = EFBIG;
    if (!sound(recorder, err)) return false;
    entry_head_t head = {htole32((uint32_t)entry.size),
                         .checksum = checksum_of(entry.data, entry.size)};
    head.length_checksum = checksum_of(&head.length, sizeof head.length);
    VEC_APPEND(&recorder->buffer, &head, sizeof head);
    VEC_APPEND(&recorder->buffer, entry.data, entry.size);
    return recorder->buffer.count < BUFFER_BYTES || recorder_flush(recorder, false, err);
}

const char *recorder_path(const recorder_t *recorder) {
    return recorder->path;
}
