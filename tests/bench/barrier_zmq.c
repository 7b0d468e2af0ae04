/* A baseline: the least that a lock-step emulator over ZeroMQ must do. In each round a hub sends 64
 * bytes to every process, and waits until each has sent them back.
 *
 *   barrier_zmq PROCESSES ROUNDS      prints rounds a second */
#include "common/clock.h"
#include "common/process.h"
#include "common/text.h"

#include <signal.h>
#include <stdlib.h>
#include <unistd.h>
#include <zmq.h>

typedef struct {
    char bytes[64];
} payload_t;

static void check(int result) {
    if (result >= 0) return;
    fprintf(stderr, "barrier_zmq: %s\n", zmq_strerror(zmq_errno()));
    _exit(EXIT_FAILURE);
}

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
    payload_t payload;
    for (uint64_t i = 0; i < processes; i++) {
        check(zmq_recv(hub, &payload, sizeof payload, 0)); /* the name */
        check(zmq_recv(hub, &payload, sizeof payload, 0));
    }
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
    void *hub = zmq_socket(zmq_ctx_new(), ZMQ_ROUTER);
    check(zmq_setsockopt(hub, ZMQ_BACKLOG, &(int){4096}, sizeof(int)));
    check(zmq_bind(hub, address));
    printf("%f\n", play(hub, processes, rounds));
    return EXIT_SUCCESS;
}
