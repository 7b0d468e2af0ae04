/* For a complete graph with a robot a node, all on one. It uses every part of the interface, so
 * that its twin parade.py can be compared with it. */
#include <disperse.h>

enum { MARCHING, WAITING, DONE };
enum { ROLL, GO, DISMISS };
enum { LEADER = 1, ROUNDS_OF_MARCHING = 3, END_TOPIC = 9 };

typedef struct {
    disperse_word stage, caller;
    struct {
        disperse_word weight, odd;
    } doors[];
} memory_t;

static void speak(const disperse_view *view, disperse_voice *voice) {
    if (view->id != LEADER) return;
    if (view->round == 1) disperse_say(voice, (disperse_broadcast){.arguments = {0, 1000}});
    if (view->round <= ROUNDS_OF_MARCHING) return;
    disperse_port port = (disperse_port)view->round - ROUNDS_OF_MARCHING;
    disperse_broadcast go = {.to = port + 1, .kind = GO, .arguments = {port}};
    disperse_broadcast dismiss = {.kind = DISMISS, .topics = {5, END_TOPIC}};
    disperse_say(voice, port <= view->degree ? go : dismiss);
}

static void hear(const disperse_view *view, const disperse_broadcast *news,
                 disperse_action *action) {
    memory_t *me = action->memory;
    me->caller = news->sender;
    if (news->kind == ROLL) {
        action->port_rows = view->degree;
        for (uint32_t row = 0; row < view->degree; row++) {
            me->doors[row].weight = news->arguments[1] * row + view->id;
            me->doors[row].odd = row % 2;
        }
    } else if (news->kind == GO) {
        action->port = (disperse_port)news->arguments[0];
        action->status = DISPERSE_PLACED;
    } else {
        me->stage = DONE;
        me->doors[0].weight = me->doors[1].weight * me->doors[2].weight;
        action->status = DISPERSE_SETTLED;
    }
}

static void act(const disperse_view *view, disperse_action *action) {
    memory_t *me = action->memory;
    for (size_t i = 0; i < view->heard_count; i++) hear(view, &view->heard[i], action);
    if (view->round < ROUNDS_OF_MARCHING) {
        action->port = view->entry_port % view->degree + 1;
        if (view->id != LEADER) action->order.follow = LEADER;
        return;
    }
    if (me->stage == MARCHING) me->stage = WAITING;
    if (view->id != LEADER) {
        action->order = (disperse_order){.sleep = true, .on_broadcast = true, .topic = END_TOPIC};
    } else if (view->round == ROUNDS_OF_MARCHING) {
        action->wake = DISPERSE_EVERYONE;
    }
}

static const disperse_field fields[] = {
    {"stage", "MARCHING WAITING DONE"}, {"caller", .role = DISPERSE_GROUP}, {0}};
static const disperse_field port_fields[] = {{"weight"}, {"odd", "no yes"}, {0}};
static const disperse_message messages[] = {
    {"Roll", "zero unit"}, {"Go", "port"}, {"Dismiss"}, {0}};

static const disperse_algorithm parade = {
    .name = "parade",
    .model = DISPERSE_GLOBAL,
    .fields = fields,
    .port_fields = port_fields,
    .messages = messages,
    .speak = speak,
    .act = act,
};

DISPERSE_EXPORT(parade);
