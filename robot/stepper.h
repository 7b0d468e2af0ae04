/* Runs an algorithm for one step of one robot. No I/O, and a turn depends on its request alone,
 * so one stepper can serve a single robot process or a whole swarm. */
#ifndef ROBOT_STEPPER_H
#define ROBOT_STEPPER_H

#include "common/algorithm.h"
#include "common/error.h"
#include "common/step.h"

typedef struct stepper stepper_t;

stepper_t *stepper_new(const algorithm_t *algorithm);
void stepper_destroy(stepper_t **stepper);

const shape_t *stepper_shape(const stepper_t *stepper);

/* The turn holds until the next call. A trusted algorithm gets the request's own view, which is
 * completed in place. Any other gets a copy, and fails if it writes to it. */
bool stepper_run(stepper_t *stepper, request_t *request, turn_t *turn, err_t *err);

#endif
