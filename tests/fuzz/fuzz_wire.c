/* The protocol's messages, both ways. An Action that decodes is then played as robot 1's answer in
 * a real round, so that whatever the decoder lets through meets the barrier and the world too. */
#include "common/codec.h"
#include "coordinator/core/barrier.h"
#include "proto/record.pb-c.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static const shape_t shape = {.global = true, .fields = 2, .port_fields = 1, .messages = 2};

typedef struct {
    engine_t engine;
    turn_t turn;
} puppet_t;

static bool ask(engine_t *engine, barrier_t *barrier, err_t *err) {
    const wave_t *wave = barrier_wave(barrier);
    for (size_t i = 0; i < wave->count; i++) {
        disperse_id robot = wave->robots[i];
        turn_t turn =
            robot == 1 ? ((puppet_t *)engine)->turn : (turn_t){.order.follow = robot == 2};
        if (wave->number) turn.said_count = 0;
        barrier_request(barrier, robot);
        if (!barrier_answer(barrier, robot, &turn, err)) return false;
    }
    return true;
}

static void play(const turn_t *turn) {
    err_t err;
    graph_t *graph =
        graph_from_ports(3, (uint32_t[]){2, 2, 2}, 6, (node_t[]){1, 2, 0, 2, 0, 1}, &err);
    world_t *world = world_new(graph, shape, 3, (node_t[]){0, 0, 1});
    barrier_t *barrier = barrier_new(world, false);
    puppet_t puppet = {{ask}, *turn};
    while (barrier_play(barrier, &puppet.engine, 3, &err)) continue;
    barrier_destroy(&barrier);
    world_destroy(&world);
    graph_destroy(&graph);
}

static void as_coordinator(arena_t *arena, bytes_t bytes) {
    err_t err;
    turn_t turn;
    codec_unpack(arena, &record__request__descriptor, bytes);
    const Wire__FromRobot *message = codec_unpack(arena, &wire__from_robot__descriptor, bytes);
    if (!message) return;
    if (message->body_case == WIRE__FROM_ROBOT__BODY_SPEECH)
        decode_broadcasts(arena, message->speech->broadcasts, message->speech->n_broadcasts, &err);
    if (message->body_case == WIRE__FROM_ROBOT__BODY_ACTION &&
        decode_action(arena, message->action, &turn, &err) && turn.said)
        play(&turn);
}

static void as_robot(arena_t *arena, bytes_t bytes) {
    err_t err;
    request_t request;
    const Wire__ToRobot *message = codec_unpack(arena, &wire__to_robot__descriptor, bytes);
    if (!message || message->body_case != WIRE__TO_ROBOT__BODY_STEP ||
        !decode_step(arena, message->step, &shape, &request, &err))
        return;
    DISPERSE_FOR_EACH_CROWD (crowd, &request.view)
        if (disperse_count_below(crowd, request.view.id) > crowd->count) abort();
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    arena_t arena = {0};
    as_coordinator(&arena, (bytes_t){data, size});
    as_robot(&arena, (bytes_t){data, size});
    arena_clear(&arena);
    return 0;
}
