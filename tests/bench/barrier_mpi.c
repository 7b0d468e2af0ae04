/* A baseline: barrier_zmq's round as MPI's scatter and gather, with rank 0 as the hub.
 *
 *   mpirun -n PROCESSES+1 barrier_mpi ROUNDS      prints rounds a second */
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>

enum { HUB, PAYLOAD_BYTES = 64, WARM_UP_ROUNDS = 10 };

static void play(char *payloads, long rounds) {
    char own[PAYLOAD_BYTES];
    for (long round = 0; round < rounds; round++) {
        MPI_Scatter(payloads, PAYLOAD_BYTES, MPI_BYTE, own, PAYLOAD_BYTES, MPI_BYTE, HUB,
                    MPI_COMM_WORLD);
        MPI_Gather(own, PAYLOAD_BYTES, MPI_BYTE, payloads, PAYLOAD_BYTES, MPI_BYTE, HUB,
                   MPI_COMM_WORLD);
    }
}

int main(int argc, char **argv) {
    int rank, size;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    long rounds = argc == 2 ? strtol(argv[1], NULL, 10) : 1;

    char *payloads = calloc((size_t)size, PAYLOAD_BYTES);
    play(payloads, WARM_UP_ROUNDS); /* Connections are made on first use. */
    double start = MPI_Wtime();
    play(payloads, rounds);
    if (rank == HUB) printf("%f\n", (double)rounds / (MPI_Wtime() - start));
    free(payloads);
    return MPI_Finalize();
}
