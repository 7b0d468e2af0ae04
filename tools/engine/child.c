#include "tools/engine/child.h"

#include "common/process.h"
#include "common/signals.h"

#include <endian.h>
#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

enum { TICKS_PER_SECOND = 10 };

typedef struct __attribute__((packed)) {
    char kind;
    uint32_t size;
} head_t;

bool child_start(child_t *child, void (*serve)(int socket, void *context), void *context,
                 err_t *err) {
    child_stop(child);
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0)
        return FAIL(err, "cannot make a socket pair: %s", strerror(errno));
    signal(SIGCHLD, SIG_DFL); /* Ignored, it would hide how the child ends. */
    pid_t pid = process_fork_tied(SIGKILL);
    if (pid == 0) {
        close(ends[0]);
        signal(SIGINT, SIG_IGN); /* Ctrl-C is for the parent. */
        dup2(STDERR_FILENO, STDOUT_FILENO);
        serve(ends[1], context);
        _exit(EXIT_FAILURE);
    }
    if (pid < 0) {
        err_set(err, "cannot start a process: %s", strerror(errno));
        close(ends[0]);
    } else {
        *child = (child_t){pid, getpid(), ends[0]};
    }
    close(ends[1]);
    return pid > 0;
}

bool child_is_running(const child_t *child) {
    return child->pid && child->parent == getpid();
}

/* One that is already ending keeps its own status. */
static int end(child_t *child) {
    int status = 0;
    if (child_is_running(child)) {
        kill(child->pid, SIGKILL);
        while (waitpid(child->pid, &status, 0) < 0 && errno == EINTR) continue;
    }
    if (child->pid) close(child->socket);
    *child = (child_t){0};
    return status;
}

void child_stop(child_t *child) {
    end(child);
}

void child_autopsy(child_t *child, err_t *cause) {
    int status = end(child);
    if (WIFEXITED(status)) {
        err_set(cause, "its process exited with status %d", WEXITSTATUS(status));
    } else {
        err_set(cause, "its process died (%s)", strsignal(WTERMSIG(status)));
    }
}

bool frame_send(int socket, char kind, const void *body, size_t size) {
    size_t total = sizeof(head_t) + size, done = 0;
    char *bytes = NEW_ARRAY(char, total);
    memcpy(bytes, &(head_t){kind, htole32((uint32_t)size)}, sizeof(head_t));
    if (size) memcpy(bytes + sizeof(head_t), body, size);
    while (done < total) {
        ssize_t sent = send(socket, bytes + done, total - done, MSG_NOSIGNAL);
        if (sent < 0 && errno != EINTR) break;
        done += (size_t)MAX(sent, 0);
    }
    free(bytes);
    return done == total;
}

static bool read_exactly(int socket, void *bytes, size_t size) {
    for (size_t done = 0; done < size;) {
        ssize_t got = read(socket, (char *)bytes + done, size - done);
        if (got == 0 || (got < 0 && errno != EINTR)) return false;
        done += (size_t)MAX(got, 0);
    }
    return true;
}

/* Time is summed from the waits, so that a suspended job does not blame its child. */
static bool await_input(int socket, double seconds) {
    struct pollfd watched = {socket, POLLIN};
    for (uint64_t ticks = 0; seconds == 0 || (double)ticks < seconds * TICKS_PER_SECOND; ticks++) {
        if (poll(&watched, 1, 1000 / TICKS_PER_SECOND) > 0) return true;
        if (signals_caught()) break;
    }
    return false;
}

frame_status frame_receive(int socket, double seconds, arena_t *arena, frame_t *frame) {
    if (!await_input(socket, seconds)) return FRAME_LATE;
    head_t head;
    if (!read_exactly(socket, &head, sizeof head) || le32toh(head.size) > MAX_MESSAGE_BYTES)
        return FRAME_HUNG_UP;
    size_t size = le32toh(head.size);
    uint8_t *body = ARENA_ARRAY(arena, uint8_t, size + 1);
    body[size] = 0;
    *frame = (frame_t){head.kind, {body, size}};
    return read_exactly(socket, body, size) ? FRAME_CAME : FRAME_HUNG_UP;
}

void batch_add(batch_t *batch, bytes_t message) {
    uint32_t size = (uint32_t)message.size;
    VEC_APPEND(batch, &size, sizeof size);
    VEC_APPEND(batch, message.data, message.size);
}

bool batch_take(bytes_t *batch, bytes_t *message) {
    uint32_t size;
    if (batch->size < sizeof size) return false;
    memcpy(&size, batch->data, sizeof size);
    if (size > batch->size - sizeof size) return false;
    *message = (bytes_t){batch->data + sizeof size, size};
    *batch = (bytes_t){message->data + size, batch->size - sizeof size - size};
    return true;
}
