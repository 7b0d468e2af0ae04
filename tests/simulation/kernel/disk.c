#include "tests/simulation/kernel/disk.h"

#include "tests/simulation/kernel/chance.h"
#include "tests/simulation/kernel/process.h"
#include "tests/simulation/kernel/trace.h"
#include "tests/simulation/kernel/wrap.h"

#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <sys/stat.h>
#include <unistd.h>

enum { SECTOR_BYTES = 512, WRITES_PER_SHORT_ONE = 50, SLOWEST_SYNC = 50 * MILLISECOND };

typedef struct {
    ino_t inode;
    int descriptor; /* our own, which follows the file through renames */
    off_t synced;
    VEC(off_t) sizes; /* that it has had since */
} file_t;

/* A descriptor with which a process may write. */
typedef struct {
    int descriptor; /* -1 once it is closed */
    file_t *file;
} writer_t;

static VEC(file_t *) files;
static VEC(writer_t *) writers;
static size_t room_left;
static micros_t full_until;

WRAP(open);
WRAP(fdopen);
WRAP(close);
WRAP(write);
WRAP(ftruncate);
WRAP(fdatasync);
WRAP(fsync);

static off_t size_of(const file_t *file) {
    return lseek(file->descriptor, 0, SEEK_END);
}

static void sync_file(file_t *file) {
    file->synced = size_of(file);
    file->sizes.count = 0;
}

static file_t *find_file(const char *path) {
    struct stat status;
    if (stat(path, &status) != 0 || !S_ISREG(status.st_mode)) return NULL;
    FOR_EACH (file, &files)
        if ((*file)->inode == status.st_ino) return *file;
    file_t *file = NEW(file_t);
    *file = (file_t){status.st_ino, __real_open(path, O_WRONLY), status.st_size};
    VEC_PUSH(&files, file);
    return file;
}

static writer_t *find_writer(int descriptor) {
    FOR_EACH (writer, &writers)
        if (descriptor >= 0 && (*writer)->descriptor == descriptor) return *writer;
    return NULL;
}

/* This also lets go of a lock. */
static void close_writer(void *context) {
    const writer_t *writer = context;
    if (writer->descriptor >= 0) __wrap_close(writer->descriptor);
}

int __wrap_open(const char *path, int flags, ...) {
    va_list arguments;
    va_start(arguments, flags);
    int descriptor = __real_open(path, flags, flags & O_CREAT ? va_arg(arguments, mode_t) : 0);
    va_end(arguments);
    bool writes = running && descriptor >= 0 && (flags & O_ACCMODE) != O_RDONLY;
    file_t *file = writes ? find_file(path) : NULL;
    if (!file) return descriptor;
    VEC_PUSH(&writers, alloc_copy(&(writer_t){descriptor, file}, 1, sizeof(writer_t)));
    process_hold(close_writer, writers.items[writers.count - 1]);
    return descriptor;
}

int __wrap_close(int descriptor) {
    writer_t *writer = find_writer(descriptor);
    if (writer) writer->descriptor = -1;
    return __real_close(descriptor);
}

static ssize_t write_file(writer_t *writer, const void *bytes, size_t size) {
    if (size && chance_one_in(WRITES_PER_SHORT_ONE)) size = chance_between(1, (unsigned)size);
    if (timeline_now() < full_until) {
        if (!room_left) {
            errno = ENOSPC;
            return -1;
        }
        size = MIN(size, room_left);
        room_left -= size;
    }
    trace_bytes(bytes, size);
    FILE *line = trace_line();
    if (line) fprintf(line, "writes %zu bytes\n", size);
    file_t *file = writer->file;
    off_t before = file->sizes.count ? file->sizes.items[file->sizes.count - 1] : file->synced;
    VEC_PUSH(&file->sizes, before + (off_t)size);
    return __real_write(writer->descriptor, bytes, size);
}

ssize_t __wrap_write(int descriptor, const void *bytes, size_t size) {
    if (running && descriptor == STDERR_FILENO) return (ssize_t)fwrite(bytes, 1, size, stderr);
    writer_t *writer = find_writer(descriptor);
    if (!writer) return __real_write(descriptor, bytes, size);
    process_preempt();
    return write_file(writer, bytes, size);
}

static ssize_t write_stream(void *writer, const char *bytes, size_t size) {
    size_t done = 0;
    for (ssize_t written; done < size; done += (size_t)written)
        if ((written = write_file(writer, bytes + done, size - done)) < 0) break;
    return (ssize_t)done;
}

static int close_stream(void *writer) {
    close_writer(writer);
    return 0;
}

/* The C library's own writes cannot be wrapped. */
FILE *__wrap_fdopen(int descriptor, const char *mode) {
    writer_t *writer = find_writer(descriptor);
    cookie_io_functions_t functions = {.write = write_stream, .close = close_stream};
    return writer ? fopencookie(writer, mode, functions) : __real_fdopen(descriptor, mode);
}

int __wrap_ftruncate(int descriptor, off_t size) {
    const writer_t *writer = find_writer(descriptor);
    if (writer) {
        file_t *file = writer->file;
        file->synced = MIN(file->synced, size);
        while (file->sizes.count && file->sizes.items[file->sizes.count - 1] >= size)
            file->sizes.count--;
        VEC_PUSH(&file->sizes, size);
    }
    return __real_ftruncate(descriptor, size);
}

int __wrap_fdatasync(int descriptor) {
    if (!running) return __real_fdatasync(descriptor);
    process_preempt();
    process_sleep(chance_spread(1, SLOWEST_SYNC));
    const writer_t *writer = find_writer(descriptor);
    if (writer) sync_file(writer->file);
    return 0;
}

int __wrap_fsync(int descriptor) {
    return (running ? __wrap_fdatasync : __real_fsync)(descriptor);
}

void disk_sync(void) {
    FOR_EACH (file, &files) sync_file(*file);
}

void disk_fill(size_t room, micros_t duration) {
    trace_note("the disk has room for %zu more bytes", room);
    room_left = room;
    full_until = timeline_now() + duration;
}

/* The kernel wrote the file back after one of its writes, and some sectors more. */
static off_t draw_whole_part(const file_t *file, off_t size) {
    size_t writes = chance_between(0, (unsigned)file->sizes.count);
    off_t whole = writes ? file->sizes.items[writes - 1] : file->synced;
    if (chance_one_in(2)) whole += SECTOR_BYTES - whole % SECTOR_BYTES;
    return MIN(whole, size);
}

void disk_lose_power(void) {
    FOR_EACH (each, &files) {
        file_t *file = *each;
        off_t size = size_of(file);
        if (size == file->synced) continue;
        off_t whole = draw_whole_part(file, size), length = chance_one_in(3) ? size : whole;
        trace_note("a file of %ld bytes keeps %ld, and %ld zeros", size, whole, length - whole);
        REQUIRE(__real_ftruncate(file->descriptor, whole) == 0 &&
                    __real_ftruncate(file->descriptor, length) == 0,
                "cannot shorten a scratch file: %s", strerror(errno));
    }
    disk_sync();
}
