#ifndef TESTS_SIMULATION_SWARM_DESCRIBE_H
#define TESTS_SIMULATION_SWARM_DESCRIBE_H

#include <protobuf-c/protobuf-c.h>
#include <stdio.h>

/* In brief, on one line: step{round=3 robot=2 crowds[2]}. It leaves out what is zero, and gives
 * only the length of a list. */
void describe_message(FILE *out, const ProtobufCMessage *message);

#endif
