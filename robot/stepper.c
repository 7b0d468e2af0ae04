#include "robot/stepper.h"

#include "common/codec.h"
#include "common/vec.h"

struct stepper {
    disperse_voice voice; /* first, so that the voice is the stepper */
    const disperse_algorithm *algorithm;
    shape_t shape;
    VEC(disperse_broadcast) said;
    VEC(disperse_word) memory;
};

/* One over the limit is kept, for the coordinator to refuse. */
static void say(disperse_voice *voice, const disperse_broadcast *broadcast) {
    stepper_t *stepper = (stepper_t *)voice;
    if (stepper->said.count <= MAX_BROADCASTS_PER_TURN) VEC_PUSH(&stepper->said, *broadcast);
}

stepper_t *stepper_new(const disperse_algorithm *algorithm) {
    arena_t scratch = {0};
    stepper_t *stepper = NEW(stepper_t);
    stepper->voice.say = say;
    stepper->algorithm = algorithm;
    stepper->shape = decode_shape(encode_algorithm(&scratch, algorithm));
    arena_clear(&scratch);
    return stepper;
}

void stepper_destroy(stepper_t **stepper) {
    if (!*stepper) return;
    VEC_FREE(&(*stepper)->said);
    VEC_FREE(&(*stepper)->memory);
    free(*stepper);
    *stepper = NULL;
}

const shape_t *stepper_shape(const stepper_t *stepper) {
    return &stepper->shape;
}

static bool will_hear_itself(const stepper_t *stepper, disperse_id robot) {
    FOR_EACH (broadcast, &stepper->said)
        if (!broadcast->to || broadcast->to == robot) return true;
    return false;
}

static bool act(stepper_t *stepper, const request_t *request, turn_t *turn, err_t *err) {
    const disperse_view *view = &request->view;
    uint32_t room = MAX(view->port_rows, view->degree);
    size_t before = shape_words(&stepper->shape, view->port_rows);
    VEC_RESIZE(&stepper->memory, shape_words(&stepper->shape, room));
    disperse_word *memory = stepper->memory.items;
    memcpy(memory, view->memory, before * sizeof *memory);
    memset(memory + before, 0, (stepper->memory.count - before) * sizeof *memory);

    disperse_action action = {memory, view->port_rows, request->status};
    stepper->algorithm->act(view, &action);

    size_t after = shape_words(&stepper->shape, action.port_rows);
    if (action.port_rows > room)
        return FAIL(err, "it keeps %u port rows, and has room for %u", action.port_rows, room);
    if (after > MAX_MEMORY_WORDS)
        return FAIL(err, "its memory has more than %d words", MAX_MEMORY_WORDS);
    if (after != before || memcmp(memory, view->memory, after * sizeof *memory) != 0) {
        turn->memory = memory;
        turn->word_count = (uint32_t)after;
    }
    turn->status = action.status;
    turn->port = action.port;
    turn->order = action.order;
    turn->wake = action.wake;
    return true;
}

bool stepper_run(stepper_t *stepper, const request_t *request, turn_t *turn, err_t *err) {
    stepper->said.count = 0;
    if (request->wave == 0 && stepper->algorithm->speak)
        stepper->algorithm->speak(&request->view, &stepper->voice);
    *turn = (turn_t){.robot = request->view.id,
                     .wave = request->wave,
                     .said = stepper->said.items,
                     .said_count = (uint32_t)stepper->said.count};
    return will_hear_itself(stepper, turn->robot) || act(stepper, request, turn, err);
}
