#include "common/poller.h"

#include <poll.h>

source_t source_of_socket(zsock_t *socket) {
    return socket ? (source_t){socket, zsock_fd(socket), .stirred = true} : source_of_file(-1);
}

static bool ask_socket(source_t *source) {
    int events = 0;
    size_t size = sizeof events;
    bool answered = zmq_getsockopt(zsock_resolve(source->socket), ZMQ_EVENTS, &events, &size) == 0;
    source->readable = events & ZMQ_POLLIN;
    source->stirred = source->readable || !answered;
    return source->stirred;
}

void poller_wait(source_t *sources, size_t count, int milliseconds) {
    struct pollfd files[POLLER_MOST_SOURCES];
    for (size_t i = 0; i < count; i++) {
        files[i] = (struct pollfd){sources[i].file, POLLIN};
        sources[i].readable = false;
        if (sources[i].stirred && ask_socket(&sources[i])) milliseconds = 0;
    }
    if (poll(files, count, milliseconds) <= 0) return;
    for (size_t i = 0; i < count; i++) {
        if (!files[i].revents || sources[i].readable) continue;
        if (sources[i].socket) {
            ask_socket(&sources[i]);
        } else {
            sources[i].readable = true;
        }
    }
}
