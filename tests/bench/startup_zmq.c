/* A baseline: the least that it takes to start processes with a robot's three connections. One
 * process forks them all, and the hub waits for one message on each connection. A robot's PUB and
 * the hub's are XPUB here, which shows a subscription as it arrives, so that nobody probes.
 *
 *   startup_zmq PROCESSES [tuned]      prints seconds
 *
 * When tuned, it does ahead of the forks what disperse-robot does. */
#include "common/link.h"
#include "tests/bench/baseline_zmq.h"

#include <sys/wait.h>

enum { CONNECTIONS = CHANNEL_LISTEN + 1 };

static char addresses[CONNECTIONS][48];

static void join(uint64_t process) {
    static const int types[CONNECTIONS] = {ZMQ_DEALER, ZMQ_XPUB, ZMQ_SUB};
    void *context = zmq_ctx_new(), *sockets[CONNECTIONS];
    for (int channel = 0; channel < CONNECTIONS; channel++) {
        sockets[channel] = zmq_socket(context, types[channel]);
        check(zmq_connect(sockets[channel], addresses[channel]));
    }
    check(zmq_send(sockets[CHANNEL_CONTROL], &(payload_t){0}, sizeof(payload_t), 0));
    check(zmq_setsockopt(sockets[CHANNEL_LISTEN], ZMQ_SUBSCRIBE, &process, sizeof process));
    skip_frames(sockets[CHANNEL_PUBLISH], 1);
    check(zmq_send(sockets[CHANNEL_PUBLISH], &(payload_t){0}, sizeof(payload_t), 0));
    for (;;) pause();
}

/* It ends when a process does. */
static void fork_all(uint64_t processes, int go, bool tuned) {
    check((int)read(go, &(char){0}, 1));
    if (tuned) link_prepare_for_forks();
    for (uint64_t process = 0; process < processes; process++) {
        pid_t child = process_fork_tied(SIGKILL);
        check(child);
        if (child == 0) join(process);
    }
    wait(NULL);
    _exit(EXIT_FAILURE);
}

int main(int argc, char **argv) {
    bool tuned = argc == 3 && strcmp(argv[2], "tuned") == 0;
    if (tuned) process_bind_symbols(argv);
    uint64_t processes;
    err_t err = {"usage: startup_zmq PROCESSES [tuned]"};
    if (argc != 2 + tuned || !text_to_unsigned(argv[1], &processes) ||
        !process_make_room_for_robots(processes, &err) ||
        !process_make_room_for_connections(CONNECTIONS * processes, &err)) {
        fprintf(stderr, "%s\n", err.text);
        return EXIT_BAD_INPUT;
    }
    for (int channel = 0; channel < CONNECTIONS; channel++)
        snprintf(addresses[channel], sizeof addresses[channel], "ipc://@disperse-baseline-%d.%d",
                 getpid(), channel);
    int go[2];
    check(pipe(go));
    pid_t forker = process_fork_tied(SIGKILL);
    check(forker);
    if (forker == 0) fork_all(processes, go[0], tuned);

    void *context = zmq_ctx_new();
    void *control = bound_socket(context, ZMQ_ROUTER, addresses[CHANNEL_CONTROL]);
    void *publish = bound_socket(context, ZMQ_SUB, addresses[CHANNEL_PUBLISH]);
    void *listen = bound_socket(context, ZMQ_XPUB, addresses[CHANNEL_LISTEN]);
    check(zmq_setsockopt(publish, ZMQ_SUBSCRIBE, "", 0));
    double start = clock_seconds();
    check((int)write(go[1], "", 1));
    skip_frames(publish, processes);
    skip_frames(control, 2 * processes); /* A name comes before each message. */
    skip_frames(listen, processes);
    printf("%f\n", clock_seconds() - start);
    return EXIT_SUCCESS;
}
