#include "common/file.h"

#include "common/alloc.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <unistd.h>

char *file_read_start(const char *path, size_t most) {
    FILE *in = fopen(path, "re");
    if (!in) return NULL;
    char *text = NEW_ARRAY(char, most + 1);
    int cause = fread(text, 1, most, in) < most && ferror(in) ? errno : 0;
    fclose(in);
    if (!cause) return text;
    free(text);
    errno = cause;
    return NULL;
}

bool file_has_content(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode) && status.st_size > 0;
}

static bool write_through(int descriptor, file_writer *write, const void *context) {
    FILE *out = descriptor < 0 ? NULL : fdopen(descriptor, "w");
    if (!out) return false;
    write(out, context);
    /* Or a power cut could leave the name with nothing behind it. A pipe cannot be synced. */
    bool written = fflush(out) == 0 && !ferror(out) && (fsync(descriptor) == 0 || errno == EINVAL);
    return fclose(out) == 0 && written;
}

static bool write_and_rename(const char *path, mode_t mode, file_writer *write,
                             const void *context) {
    char *behind_links = realpath(path, NULL);
    if (behind_links) path = behind_links;
    char *part = alloc_printf("%s.%d.part", path, getpid());
    unlink(part); /* In a container, a process that was killed had the same ID. */
    int descriptor = open(part, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode);
    bool written = write_through(descriptor, write, context) && rename(part, path) == 0;
    int cause = errno;
    if (!written) unlink(part);
    free(part);
    free(behind_links);
    errno = cause;
    return written;
}

bool file_replace(const char *path, mode_t mode, file_writer *write, const void *context) {
    signal(SIGXFSZ, SIG_IGN); /* A limit on file size is then an error like a full disk. */
    struct stat old;
    if (stat(path, &old) != 0) return write_and_rename(path, mode, write, context);
    if (S_ISREG(old.st_mode)) {
        if (write_and_rename(path, mode & old.st_mode, write, context)) return true;
        bool is_fixed = errno == EACCES || errno == EPERM || errno == EROFS || errno == EBUSY;
        bool would_show_a_secret = old.st_mode & ~mode & (S_IRGRP | S_IROTH);
        if (!is_fixed || would_show_a_secret) return false;
    }
    return write_through(open(path, O_WRONLY | O_TRUNC | O_CLOEXEC), write, context);
}

static void write_text(FILE *out, const void *text) {
    fputs(text, out);
}

bool file_replace_text(const char *path, mode_t mode, const char *text) {
    return file_replace(path, mode, write_text, text);
}
