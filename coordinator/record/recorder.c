#include "coordinator/record/recorder.h"

#include "common/file.h"
#include "common/log.h"
#include "common/signals.h"
#include "common/text.h"
#include "coordinator/record/ending.h"
#include "coordinator/record/entry.h"
#include "coordinator/record/framing.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <sys/file.h>
#include <unistd.h>

enum { BUFFER_BYTES = 1 << 16, LOCK_TRIES = 5, LOCK_MILLISECONDS = 10, PIPE_MILLISECONDS = 200 };

struct recorder {
    int file;
    bool regular; /* not a pipe or device */
    bool unused;  /* we made the file, and have put nothing in it */
    int failure;  /* the errno of the first failed write */
    char *path;
    VEC(uint8_t) buffer;
};

/* A reader holds the lock for an instant, to see whether anyone writes. */
static bool lock(int file) {
    for (int i = 0; i < LOCK_TRIES; i++) {
        if (flock(file, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK) return true;
        poll(NULL, 0, LOCK_MILLISECONDS);
    }
    return false;
}

/* Closing alone would leave it locked for as long as a fork has the descriptor. */
static void unlock_and_close(int file) {
    flock(file, LOCK_UN);
    close(file);
}

static bool fail_to_open(const recorder_t *recorder, err_t *err) {
    return FAIL(err, "cannot open the record %s: %s", recorder->path, strerror(errno));
}

static bool open_regular(recorder_t *recorder, bool must_exist, err_t *err) {
    bool is_new = access(recorder->path, F_OK) != 0;
    int flags = O_RDWR | O_APPEND | O_CLOEXEC | (must_exist ? 0 : O_CREAT);
    recorder->regular = true;
    if ((recorder->file = open(recorder->path, flags, DEFFILEMODE)) < 0)
        return fail_to_open(recorder, err);
    if (!lock(recorder->file))
        return FAIL(err, "another run is writing the record %s", recorder->path);
    recorder->unused = is_new;

    char magic[sizeof RECORD_MAGIC - 1];
    ssize_t got = pread(recorder->file, magic, sizeof magic, 0);
    if (got <= 0 || memcmp(magic, RECORD_MAGIC, (size_t)got) == 0) return true;
    err_set(err, "%s is not a record, and is left as it is", recorder->path);
    errno = EINVAL;
    return false;
}

/* For writing only: as its own reader, it would never learn that the real one has gone. */
static bool open_pipe_or_device(recorder_t *recorder, bool is_pipe, err_t *err) {
    signal(SIGPIPE, SIG_IGN);
    for (int tries = 0; !signals_caught(); tries++) {
        if ((recorder->file = open(recorder->path, O_WRONLY | O_NONBLOCK | O_CLOEXEC)) >= 0)
            return true;
        if (errno != ENXIO || !is_pipe) return fail_to_open(recorder, err);
        if (tries == 1) log_note("waiting for a reader of the pipe %s", recorder->path);
        poll(NULL, 0, PIPE_MILLISECONDS);
    }
    return FAIL(err, "interrupted");
}

static bool open_any(recorder_t *recorder, bool must_exist, err_t *err) {
    struct stat status;
    if (stat(recorder->path, &status) != 0 || S_ISREG(status.st_mode) || S_ISDIR(status.st_mode))
        return open_regular(recorder, must_exist, err);
    if (must_exist) return FAIL(err, "cannot write on in %s, which is no file", recorder->path);
    return open_pipe_or_device(recorder, S_ISFIFO(status.st_mode), err);
}

recorder_t *recorder_open(const char *path, bool must_exist, err_t *err) {
    signal(SIGXFSZ, SIG_IGN); /* A limit on file size is then an error like a full disk. */
    recorder_t *recorder = NEW(recorder_t);
    *recorder = (recorder_t){.file = -1, .path = alloc_string(path)};
    if (!open_any(recorder, must_exist, err)) recorder_destroy(&recorder);
    return recorder;
}

void recorder_destroy(recorder_t **handle) {
    recorder_t *recorder = *handle;
    if (!recorder) return;
    struct stat status;
    if (recorder->unused && lstat(recorder->path, &status) == 0 && S_ISREG(status.st_mode))
        unlink(recorder->path);
    if (recorder->file >= 0) unlock_and_close(recorder->file);
    free(recorder->path);
    VEC_FREE(&recorder->buffer);
    free(recorder);
    *handle = NULL;
}

/* run.rec becomes run.unfinished-1.rec, or the next such name that is free. */
static char *name_aside(const char *path) {
    const char *ending = text_ends_with(path, ".rec") ? ".rec" : "";
    int stem = (int)(strlen(path) - strlen(ending));
    for (unsigned number = 1;; number++) {
        char *name = alloc_printf("%.*s.unfinished-%u%s", stem, path, number, ending);
        struct stat status;
        if (lstat(name, &status) != 0) return name;
        free(name);
    }
}

bool recorder_spare_unfinished(recorder_t *recorder, err_t *err) {
    const char *path = recorder->path;
    if (!recorder->regular || !file_has_content(path) || record_ending_of(path) == ENDING_FINAL)
        return true;
    struct stat status;
    char *target =
        lstat(path, &status) == 0 && S_ISLNK(status.st_mode) ? realpath(path, NULL) : NULL;
    char *aside = name_aside(target ? target : path);
    bool moved = rename(target ? target : path, aside) == 0 ||
                 FAIL(err,
                      "%s holds an unfinished run, and cannot be set aside (%s); carry it on with "
                      "--resume, or delete it",
                      path, strerror(errno));
    if (moved) {
        log_note("%s held an unfinished run, which is now in %s; --resume %s carries that one on",
                 path, aside, aside);
        unlock_and_close(recorder->file);
    }
    free(aside);
    free(target);
    return moved && open_regular(recorder, false, err);
}

static bool sound(const recorder_t *recorder, err_t *err) {
    int failure = recorder->failure;
    return !failure || FAIL(err, "cannot write the record %s: %s", recorder->path,
                            failure == EPIPE   ? "its reader has gone"
                            : failure == EINTR ? "interrupted, while its reader took nothing"
                                               : strerror(failure));
}

bool recorder_start(recorder_t *recorder, uint64_t kept, err_t *err) {
    if (recorder->regular && ftruncate(recorder->file, (off_t)kept) != 0) recorder->failure = errno;
    recorder->unused = false;
    file_head_t head = {.version = htole32(RECORD_VERSION)};
    memcpy(head.magic, RECORD_MAGIC, sizeof head.magic);
    if (!kept) VEC_APPEND(&recorder->buffer, &head, sizeof head);
    return sound(recorder, err);
}

/* A slow reader holds the run up, but not once the user wants it to end. */
static int await_reader(const recorder_t *recorder) {
    bool leaving = signals_caught();
    int ready = poll(&(struct pollfd){recorder->file, POLLOUT}, 1, PIPE_MILLISECONDS);
    return ready == 0 && leaving ? EINTR : 0;
}

bool recorder_flush(recorder_t *recorder, bool to_disk, err_t *err) {
    for (size_t done = 0; done < recorder->buffer.count && !recorder->failure;) {
        ssize_t written =
            write(recorder->file, recorder->buffer.items + done, recorder->buffer.count - done);
        if (written >= 0) done += (size_t)written;
        if (written < 0 && errno != EINTR)
            recorder->failure = errno == EAGAIN ? await_reader(recorder) : errno;
    }
    recorder->buffer.count = 0;
    if (to_disk && recorder->regular && !recorder->failure && fdatasync(recorder->file) != 0)
        recorder->failure = errno;
    return sound(recorder, err);
}

bool recorder_add(recorder_t *recorder, bytes_t entry, err_t *err) {
    if (entry.size > UINT32_MAX) recorder->failure = EFBIG;
    if (!sound(recorder, err)) return false;
    entry_head_t head = entry_head_of(entry);
    VEC_APPEND(&recorder->buffer, &head, sizeof head);
    VEC_APPEND(&recorder->buffer, entry.data, entry.size);
    return recorder->buffer.count < BUFFER_BYTES || recorder_flush(recorder, false, err);
}

const char *recorder_resumable_path(const recorder_t *recorder) {
    return recorder && recorder->regular ? recorder->path : NULL;
}
