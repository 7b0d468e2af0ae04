/* The rules that the wire shows. The referee knows who runs which robot only from what the
 * coordinator has said, and nothing of its roster. */
#ifndef TESTS_SIMULATION_SWARM_REFEREE_H
#define TESTS_SIMULATION_SWARM_REFEREE_H

#include "proto/record.pb-c.h"
#include "tests/simulation/swarm/lab.h"

/* For each new coordinator. */
void referee_begin(lab_t *watched);

/* `line` is the coordinator's end of a connection. */
void referee_coordinator_tells(const stream_t *line, const Wire__ToRobot *message);
void referee_coordinator_hears(const stream_t *line);
void referee_coordinator_is_asked(const stream_t *line, const Record__Request *request);
void referee_coordinator_replies(const stream_t *line, const Record__Reply *reply);

void referee_robot_reads(lab_robot *robot, const stream_t *own_end, const Wire__ToRobot *message);
void referee_client_reads(const stream_t *own_end, const Record__Reply *reply);

#endif
