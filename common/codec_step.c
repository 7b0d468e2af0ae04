/* Step and Action. */
#include "common/codec.h"

static Wire__Known *encode_known(arena_t *arena, const disperse_size *known) {
    Wire__Known *message = codec_new(arena, &wire__known__descriptor);
    message->robots = known->robots;
    message->nodes = known->nodes;
    message->edges = known->edges;
    message->max_degree = known->max_degree;
    message->diameter = known->diameter;
    return message;
}

static const disperse_size *decode_known(arena_t *arena, const Wire__Known *message) {
    static const disperse_size nothing;
    if (!message) return &nothing;
    disperse_size known = {.nodes = message->nodes,
                           .edges = message->edges,
                           .max_degree = message->max_degree,
                           .diameter = message->diameter,
                           .robots = message->robots};
    return arena_copy(arena, &known, 1, sizeof known);
}

_Static_assert(sizeof(disperse_neighbour) == 2 * sizeof(uint32_t), "neighbours travel as pairs");

Wire__Step *encode_step(arena_t *arena, const request_t *request, const shape_t *shape,
                        bool direct) {
    const disperse_view *view = &request->view;
    Wire__Step *message = codec_new(arena, &wire__step__descriptor);
    message->round = view->round;
    message->wave = request->wave;
    message->robot = view->id;
    message->degree = view->degree;
    message->status = (Wire__Status)request->status;
    message->coins = request->coins;
    message->no_shortcuts = view->no_shortcuts;
    if (shape->knows) message->known = encode_known(arena, view->known);
    message->neighbours = (uint32_t *)view->neighbours;
    message->n_neighbours = shape->has_sight ? 2 * (size_t)view->degree : 0;
    message->n_crowds = view->crowd_count;
    message->crowds = ARENA_ARRAY(arena, Wire__Crowd *, view->crowd_count);
    for (size_t i = 0; i < view->crowd_count; i++)
        message->crowds[i] = encode_crowd(arena, &view->crowds[i], shape);

    while (message->to_robot < view->heard_count &&
           view->heard[view->heard_count - message->to_robot - 1].to)
        message->to_robot++;
    message->to_everyone = (uint32_t)view->heard_count - message->to_robot;
    message->direct = direct;
    if (direct) {
        message->n_heard = view->heard_count;
        message->heard = encode_broadcasts(arena, view->heard, view->heard_count);
    }
    return message;
}

bool decode_step(arena_t *arena, const Wire__Step *message, const shape_t *shape,
                 request_t *request, err_t *err) {
    disperse_crowd *crowds = ARENA_ARRAY(arena, disperse_crowd, message->n_crowds);
    disperse_view *view = &request->view;
    *view = (disperse_view){.round = message->round,
                            .id = message->robot,
                            .degree = message->degree,
                            .crowd_count = message->n_crowds,
                            .crowds = crowds,
                            .heard_count = message->n_heard,
                            .known = decode_known(arena, message->known),
                            .no_shortcuts = message->no_shortcuts};
    if (shape->has_sight) {
        if (message->n_neighbours != 2 * (size_t)view->degree)
            return FAIL(err, "its view does not show each neighbour");
        view->neighbours =
            arena_copy(arena, message->neighbours, view->degree, sizeof *view->neighbours);
    }
    for (size_t i = 0; i < message->n_crowds; i++) {
        if (!decode_crowd(message->crowds[i], shape, &crowds[i], err)) return false;
        view->robot_count += crowds[i].count;
    }
    const disperse_crowd *own = disperse_find(view, view->id);
    if (!own) return FAIL(err, "robot %u is not in its own view", view->id);
    view->entry_port = own->entry_port;
    view->memory = own->memory;
    view->port_rows = own->port_rows;
    view->heard = decode_broadcasts(arena, message->heard, message->n_heard, err);
    request->wave = message->wave;
    request->hears_the_same = false;
    request->coins = message->coins;
    return view->heard && decode_status(message->status, &request->status, err);
}

Wire__Action *encode_action(arena_t *arena, const turn_t *turn, uint64_t round, bool direct) {
    Wire__Action *message = codec_new(arena, &wire__action__descriptor);
    message->round = round;
    message->wave = turn->wave;
    message->robot = turn->robot;
    message->spoke = turn->said_count;
    if (direct) {
        message->n_said = turn->said_count;
        message->said = encode_broadcasts(arena, turn->said, turn->said_count);
    }
    if (turn->memory) {
        message->rewrites = true;
        message->n_memory = turn->word_count;
        message->memory = (uint64_t *)turn->memory;
    }
    message->status = (Wire__Status)turn->status;
    message->port = turn->port;
    message->order = encode_order(arena, &turn->order);
    message->wake_first = turn->wake.first;
    message->wake_last = turn->wake.last;
    message->unless_spared = turn->unless_spared;
    message->spares = turn->spares;
    message->heeds = turn->heeds;
    return message;
}

bool decode_action(arena_t *arena, const Wire__Action *message, turn_t *turn, err_t *err) {
    if (*message->fault) return FAIL(err, "%s", message->fault);
    if (message->n_memory > MAX_MEMORY_WORDS)
        return FAIL(err, "its memory has more than %d words", MAX_MEMORY_WORDS);
    *turn = (turn_t){.robot = message->robot,
                     .wave = message->wave,
                     .port = message->port,
                     .order = decode_order(message->order),
                     .wake = {message->wake_first, message->wake_last},
                     .unless_spared = message->unless_spared,
                     .spares = message->spares,
                     .heeds = message->heeds,
                     .said_count = message->spoke};
    if (message->rewrites) {
        turn->word_count = (uint32_t)message->n_memory;
        turn->memory = message->n_memory ? message->memory : ARENA_ARRAY(arena, disperse_word, 0);
    }
    if (message->n_said == message->spoke &&
        !(turn->said = decode_broadcasts(arena, message->said, message->n_said, err)))
        return false;
    return decode_status(message->status, &turn->status, err);
}
