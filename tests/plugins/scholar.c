/* Uses all that traits offer: it knows some figures, tosses coins to speak and to act, stacks them
 * in more rows than it has ports, and ends at rest. The robots must start apart. */
#include <disperse.h>

typedef struct {
    disperse_word robots, max_degree, diameter, heard;
    disperse_word tosses[];
} memory_t;

enum { LAST_ROUND = 4, TOSSES_A_ROUND = 2 };

static void speak(const disperse_view *view, disperse_voice *voice) {
    if (view->id == 1 && view->round == 2)
        disperse_say(voice, (disperse_broadcast){.arguments = {disperse_coin(view, UINT64_MAX)}});
}

static uint32_t room(const disperse_view *view) {
    return view->port_rows + TOSSES_A_ROUND;
}

static void act(const disperse_view *view, disperse_action *action) {
    memory_t *me = action->memory;
    me->robots = view->known->robots + view->known->nodes + view->known->edges; /* k + 0 + 0 */
    me->max_degree = view->known->max_degree;
    me->diameter = view->known->diameter;
    if (view->heard_count) me->heard = view->heard[0].arguments[0];
    if (view->round <= LAST_ROUND) {
        me->tosses[action->port_rows++] = disperse_coin(view, UINT64_MAX);
        /* Half of all draws are skipped for this one. */
        me->tosses[action->port_rows++] = disperse_coin(view, UINT64_MAX / 2 + 2);
    }
    if (view->round < LAST_ROUND) return;
    action->status = DISPERSE_PLACED;
    action->order.sleep = true;
}

static const disperse_algorithm scholar = {
    .name = "scholar",
    .model = DISPERSE_GLOBAL,
    .takes_newcomers = true,
    .fields = (disperse_field[]){{"robots"}, {"max_degree"}, {"diameter"}, {"heard"}, {0}},
    .port_fields = (disperse_field[]){{"tosses"}, {0}},
    .messages = (disperse_message[]){{"Toss", "value"}, {0}},
    .speak = speak,
    .act = act,
};

DISPERSE_EXPORT_WITH(scholar, .tosses_coins = true, .ends_at_rest = true, .room = room,
                     .knows = DISPERSE_KNOWS_ROBOTS | DISPERSE_KNOWS_MAX_DEGREE |
                              DISPERSE_KNOWS_DIAMETER);
