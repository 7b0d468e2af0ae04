#include "tools/view/transcript.h"

#include "coordinator/record/entry.h"
#include "coordinator/record/framing.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <signal.h>
#include <sys/stat.h>
#include <sys/uio.h>
#include <unistd.h>

void transcript_clear(transcript_t *transcript) {
    if (transcript->size) close(transcript->copy);
    *transcript = (transcript_t){transcript->original};
}

void transcript_stop(transcript_t *transcript, const char *why) {
    if (transcript->original || *transcript->why_short.text) return;
    if (transcript->rounds) {
        err_set(&transcript->why_short, "the record here ends after round %" PRIu64 ", as %s",
                transcript->rounds, why);
    } else {
        err_set(&transcript->why_short, "there is no record here, as %s", why);
    }
}

static const char *folder(void) {
    const char *named = getenv("TMPDIR");
    return named && *named == '/' ? named : P_tmpdir;
}

static void stop_for_error(transcript_t *transcript, int error) {
    err_t why;
    err_set(&why, "the viewer cannot write in %s (%s)", folder(), strerror(error));
    transcript_stop(transcript, why.text);
}

/* What follows a short write lies past `size`, and is never sent. */
static bool append(transcript_t *transcript, const void *head, size_t head_size, bytes_t body) {
    struct iovec parts[] = {{(void *)head, head_size}, {(void *)body.data, body.size}};
    ssize_t written = writev(transcript->copy, parts, COUNT_OF(parts));
    if (written != (ssize_t)(head_size + body.size)) {
        stop_for_error(transcript, written < 0 ? errno : ENOSPC);
        return false;
    }
    transcript->size += (uint64_t)written;
    return true;
}

void transcript_restart(transcript_t *transcript) {
    transcript_clear(transcript);
    if (transcript->original) return;
    signal(SIGXFSZ, SIG_IGN); /* A limit on file size is then an error like a full disk. */
    char *path = alloc_printf("%s/disperse-view-XXXXXX", folder());
    transcript->copy = mkostemp(path, O_CLOEXEC);
    if (transcript->copy < 0) {
        stop_for_error(transcript, errno);
    } else {
        unlink(path);
        uint32_t version = htole32(RECORD_VERSION);
        if (!append(transcript, RECORD_MAGIC, strlen(RECORD_MAGIC),
                    (bytes_t){(const uint8_t *)&version, sizeof version}))
            close(transcript->copy);
    }
    free(path);
}

void transcript_add(transcript_t *transcript, bytes_t entry, uint64_t rounds) {
    if (!transcript->size || *transcript->why_short.text) return;
    entry_head_t head = entry_head_of(entry);
    if (transcript->size + sizeof head + entry.size > MOST_TRANSCRIPT_BYTES) {
        err_t why;
        err_set(&why, "the viewer keeps only %d MiB", MOST_TRANSCRIPT_BYTES >> 20);
        transcript_stop(transcript, why.text);
    } else if (append(transcript, &head, sizeof head, entry)) {
        transcript->rounds = rounds;
    }
}

bool transcript_exists(const transcript_t *transcript) {
    return transcript->original || transcript->rounds ||
           (transcript->size && !*transcript->why_short.text);
}

int transcript_open(const transcript_t *transcript, uint64_t *size) {
    *size = transcript->size;
    if (!transcript->original)
        return transcript_exists(transcript) ? fcntl(transcript->copy, F_DUPFD_CLOEXEC, 0) : -1;
    struct stat status;
    if (stat(transcript->original, &status) != 0) return -1;
    *size = (uint64_t)status.st_size;
    return open(transcript->original, O_RDONLY | O_CLOEXEC);
}
