#include "robot/stepper.h"

#include "common/codec.h"
#include "common/random.h"
#include "common/vec.h"
#include "common/view.h"

typedef struct {
    disperse_coins coins; /* first, so that the coins are the purse */
    random_t random;
    bool tossed, tossed_no_sides;
} purse_t;

struct stepper {
    disperse_voice voice; /* first, so that the voice is the stepper */
    algorithm_t algorithm;
    shape_t shape;
    purse_t purse;
    VEC(disperse_broadcast) said;
    VEC(disperse_word) memory;
    void *findings;
    arena_t scratch;
};

/* One over the limit is kept, for the coordinator to refuse. */
static void say(disperse_voice *voice, const disperse_broadcast *broadcast) {
    stepper_t *stepper = (stepper_t *)voice;
    if (stepper->said.count <= MAX_BROADCASTS_PER_TURN) VEC_PUSH(&stepper->said, *broadcast);
}

static uint64_t toss(disperse_coins *coins, uint64_t sides) {
    purse_t *purse = (purse_t *)coins;
    purse->tossed = true;
    purse->tossed_no_sides |= !sides;
    return sides ? random_below(&purse->random, sides) : 0;
}

static bool check_tosses(const stepper_t *stepper, err_t *err) {
    const purse_t *purse = &stepper->purse;
    if (purse->tossed && !stepper->shape.tosses_coins)
        return FAIL(err, "it tossed a coin, which needs "
                         "DISPERSE_EXPORT_WITH(your_algorithm, .tosses_coins = true);");
    return !purse->tossed_no_sides || FAIL(err, "it tossed a coin with 0 sides");
}

stepper_t *stepper_new(const algorithm_t *algorithm) {
    arena_t scratch = {0};
    stepper_t *stepper = NEW(stepper_t);
    stepper->voice.say = say;
    stepper->algorithm = *algorithm;
    stepper->shape = decode_shape(encode_algorithm(&scratch, algorithm));
    arena_clear(&scratch);
    return stepper;
}

void stepper_destroy(stepper_t **stepper) {
    if (!*stepper) return;
    VEC_FREE(&(*stepper)->said);
    VEC_FREE(&(*stepper)->memory);
    free((*stepper)->findings);
    arena_clear(&(*stepper)->scratch);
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

static bool find_room(const stepper_t *stepper, const request_t *request,
                      const disperse_view *shown, uint32_t *room, err_t *err) {
    *room = MAX(request->view.port_rows, request->view.degree);
    if (!stepper->algorithm.traits.room) return true;
    uint32_t wanted = stepper->algorithm.traits.room(shown);
    /* A plug-in may count on a row for each port as well, which costs much on a hub. */
    *room = MAX(stepper->algorithm.trusted ? request->view.port_rows : *room, wanted);
    return shape_words(&stepper->shape, wanted) <= MAX_MEMORY_WORDS ||
           FAIL(err, "it wants room for %u rows, and a memory has at most %d words", wanted,
                MAX_MEMORY_WORDS);
}

static bool act(stepper_t *stepper, const request_t *request, const disperse_view *shown,
                turn_t *turn, err_t *err) {
    const disperse_view *view = &request->view;
    uint32_t room;
    if (!find_room(stepper, request, shown, &room, err)) return false;
    size_t before = shape_words(&stepper->shape, view->port_rows);
    VEC_RESIZE(&stepper->memory, shape_words(&stepper->shape, room));
    disperse_word *memory = stepper->memory.items;
    memcpy(memory, view->memory, before * sizeof *memory);
    if (stepper->memory.count > before)
        memset(memory + before, 0, (stepper->memory.count - before) * sizeof *memory);

    disperse_action action = {memory, view->port_rows, request->status};
    stepper->algorithm.base->act(shown, &action);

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
    turn->unless_spared = action.unless_spared;
    turn->spares = action.spares;
    turn->heeds = request->wave ? 0 : action.heeds; /* It says when to act again on hearing. */
    return stepper->algorithm.traits.takes_shortcuts ||
           !(action.unless_spared || action.spares || action.heeds) ||
           FAIL(err, "it sets unless_spared, spares or heeds, which needs "
                     "DISPERSE_EXPORT_WITH(your_algorithm, .takes_shortcuts = true);");
}

static void forget_findings(stepper_t *stepper) {
    void *findings = stepper->findings;
    stepper->findings = NULL; /* A block that is not from malloc() must crash only this step. */
    free(findings);
}

/* Findings that outlast a step could carry a message, so only a trusted algorithm shares them. */
static const void *study(stepper_t *stepper, const request_t *request, const disperse_view *shown) {
    if (request->hears_the_same && stepper->algorithm.trusted) return stepper->findings;
    forget_findings(stepper);
    size_t count = shown->heard_count;
    while (count && shown->heard[count - 1].to) count--;
    if (count) stepper->findings = stepper->algorithm.traits.study(shown->heard, count);
    return stepper->findings;
}

/* The algorithm gets `shown`, which is the request's view or a copy of it. */
static bool play(stepper_t *stepper, const request_t *request, disperse_view *shown, turn_t *turn,
                 err_t *err) {
    purse_t *purse = &stepper->purse;
    *purse = (purse_t){{toss}, {~request->coins}};
    shown->coins = &purse->coins;
    shown->no_shortcuts |= !stepper->algorithm.traits.takes_shortcuts;
    if (stepper->algorithm.traits.study) shown->findings = study(stepper, request, shown);
    stepper->said.count = 0;
    if (request->wave == 0 && stepper->algorithm.base->speak)
        stepper->algorithm.base->speak(shown, &stepper->voice);
    *turn = (turn_t){.robot = request->view.id,
                     .wave = request->wave,
                     .said = stepper->said.items,
                     .said_count = (uint32_t)stepper->said.count};
    /* Act's tosses must not depend on whether this wave spoke. */
    purse->random.state = request->coins;
    if (!will_hear_itself(stepper, turn->robot) && !act(stepper, request, shown, turn, err))
        return false;
    return check_tosses(stepper, err);
}

bool stepper_run(stepper_t *stepper, request_t *request, turn_t *turn, err_t *err) {
    if (stepper->algorithm.trusted) return play(stepper, request, &request->view, turn, err);

    arena_reset(&stepper->scratch);
    disperse_view shown = view_copy(&stepper->scratch, &request->view, &stepper->shape);
    bool played = play(stepper, request, &shown, turn, err);
    forget_findings(stepper);
    return played && view_check_copy(&shown, &request->view, &stepper->shape, err);
}
