/* A baseline: the least that a lock-step emulator over ZeroMQ must do. In each round a hub sends 64
 * bytes to every process, and waits until each has sent them back.
 *
 *   barrier_zmq PROCESSES ROUNDS      prints rounds a second */
#include "tests/bench/baseline_zmq.h"

/* Processes are named by numbers; a routing ID may not start with a zero byte. */
static uint64_t name_of(uint64_t process) {
    return ~(process << 8);
}

static void echo(const char *address, uint64_t process) {
    void *socket = zmq_socket(zmq_ctx_new(), ZMQ_DEALER);
    uint64_t name = name_of(process);
    check(zmq_setsockopt(socket, ZMQ_ROUTING_ID, &name, sizeof name));
    check(zmq_connect(socket, address));
    for (payload_t payload = {0};;) {
        check(zmq_send(socket, &payload, sizeof payload, 0));
        check(zmq_recv(socket, &payload, sizeof payload, 0));
    }
}

static void hear_all(void *hub, uint64_t processes) {
    skip_frames(hub, 2 * processes); /* A name comes before each message. */
}

static double play(void *hub, uint64_t processes, uint64_t rounds) {
    hear_all(hub, processes);
    double start = clock_seconds();
    for (uint64_t round = 0; round < rounds; round++) {
        for (uint64_t process = 0; process < processes; process++) {
            uint64_t name = name_of(process);
            check(zmq_send(hub, &name, sizeof name, ZMQ_SNDMORE));
            check(zmq_send(hub, &(payload_t){0}, sizeof(payload_t), 0));
        }
        hear_all(hub, processes);
    }
    return (double)rounds / (clock_seconds() - start);
}

int main(int argc, char **argv) {
    uint64_t processes, rounds;
    err_t err = {"usage: barrier_zmq PROCESSES ROUNDS"};
    if (argc != 3 || !text_to_unsigned(argv[1], &processes) ||
        !text_to_unsigned(argv[2], &rounds) ||
        !process_make_room_for_connections(processes, &err)) {
        fprintf(stderr, "%s\n", err.text);
        return EXIT_BAD_INPUT;
    }
    char address[48];
    snprintf(address, sizeof address, "ipc://@disperse-baseline-%d", getpid());
    for (uint64_t process = 0; process < processes; process++) {
        pid_t child = process_fork_tied(SIGKILL);
        check(child);
        if (child == 0) echo(address, process);
    }
    void *hub = bound_socket(zmq_ctx_new(), ZMQ_ROUTER, address);
    printf("%f\n", play(hub, processes, rounds));
    return EXIT_SUCCESS;
}
