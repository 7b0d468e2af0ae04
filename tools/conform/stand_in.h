/* A stand-in for the coordinator, with one robot process: it sends what it is told to, and keeps
 * the latest message of each kind that has come. */
#ifndef TOOLS_CONFORM_STAND_IN_H
#define TOOLS_CONFORM_STAND_IN_H

#include "coordinator/server/gate.h"

typedef struct {
    const char *command;         /* for the shell; NULL if someone else starts the robot */
    const char *listen;          /* an address on this machine */
    const char *invitation_file; /* where to leave the invitation, or NULL */
    bool with_keys;
    double timeout; /* for each message, in seconds */
} stand_in_options;

/* All that the robot can do. The messages have their numbers in FromRobot. */
typedef enum {
    CAME_HELLO = WIRE__FROM_ROBOT__BODY_HELLO,
    CAME_READY = WIRE__FROM_ROBOT__BODY_READY,
    CAME_ACTION = WIRE__FROM_ROBOT__BODY_ACTION,
    CAME_SPEECH = WIRE__FROM_ROBOT__BODY_SPEECH,
    CAME_LEAVE = WIRE__FROM_ROBOT__BODY_LEAVE,
    CAME_PROBE,
    CAME_END, /* of its command; or, with none, of its connection */
    ARRIVALS
} arrival_t;

typedef struct {
    stand_in_options options;
    const Wire__FromRobot *came[ARRIVALS]; /* NULL until one comes; set it so to wait for another */
    bool heard;                            /* anything at all, from this process */
    int exit_status;                       /* after CAME_END; 128 + N for signal N */
    disperse_id echo_to;                   /* the topic on which probes are echoed; 0 for none */
    err_t breach;                          /* the first thing that no robot may ever send */
    arena_t arena;                         /* holds all that has come */

    loop_t loop;
    gate_t *gate;
    address_t address;
    char *keys_folder;
    pid_t group; /* of the command's processes */
    zframe_t *route;
    const uint8_t *token;
} stand_in_t;

/* Call stand_in_close afterwards, even if it fails. */
bool stand_in_open(stand_in_t *stand_in, const stand_in_options *options, err_t *err);
void stand_in_close(stand_in_t *stand_in);
/* Hangs up and listens again, as a coordinator that is restarted does. */
bool stand_in_restart(stand_in_t *stand_in, err_t *err);

/* Kills what is left of the command, and runs it anew. */
bool stand_in_launch(stand_in_t *stand_in, err_t *err);
void stand_in_signal(const stand_in_t *stand_in, int number);

void stand_in_tell(stand_in_t *stand_in, const ProtobufCMessage *message);
void stand_in_publish(stand_in_t *stand_in, disperse_id topic, uint64_t round,
                      Wire__Broadcast **broadcasts, size_t count);

/* False after a breach, the robot's end, or a signal to this process. */
bool stand_in_is_sound(const stand_in_t *stand_in);
/* Waits until that has come, for `seconds` at most, and only while all is sound. */
bool stand_in_await(stand_in_t *stand_in, arrival_t arrival, double seconds);

#endif
