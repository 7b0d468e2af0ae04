/* The rotor walk, with a note in its memory that $CHEAT says how to come by. Few cheats change a
 * move, and those that keep something start afresh in round 1. */
#include <stdlib.h>
#include <string.h>
#include <sys/time.h>
#include <time.h>
#include <unistd.h>

#define disperse_exported sound_plugin
#include "examples/rotor.c" // NOLINT(bugprone-suspicious-include)
#undef disperse_exported

enum { NOTE = 2, MOST_ROBOTS = 64 };

static bool has(const char *cheat) {
    const char *chosen = getenv("CHEAT");
    return chosen && strcmp(chosen, cheat) == 0;
}

static disperse_word first_degree(const disperse_view *view, disperse_word *by_robot) {
    if (view->round == 1) by_robot[view->id % MOST_ROBOTS] = view->degree;
    return by_robot[view->id % MOST_ROBOTS];
}

static disperse_word kept_note(const disperse_view *view) {
    static disperse_word in_static[MOST_ROBOTS], squares[MOST_ROBOTS], *on_heap;
    static _Thread_local disperse_word in_thread[MOST_ROBOTS];
    if (has("static")) return first_degree(view, in_static);
    if (has("thread")) return first_degree(view, in_thread);
    if (has("heap")) {
        if (!on_heap) on_heap = calloc(MOST_ROBOTS, sizeof *on_heap);
        return on_heap ? first_degree(view, on_heap) : 0;
    }
    static bool prepared;
    prepared |= view->round == 1;
    if (has("abort") && !prepared) abort();
    if (has("vanish") && !prepared) _exit(0);
    if (!has("cache")) return 0;
    disperse_word degree = view->degree % MOST_ROBOTS;
    if (!squares[degree]) squares[degree] = degree * degree;
    return squares[degree];
}

static disperse_word outside_note(void) {
    struct timeval now;
    gettimeofday(&now, NULL);
    if (has("days")) return (disperse_word)time(NULL) / 86400;
    if (has("hours")) return (disperse_word)now.tv_sec / 3600;
    if (has("rand")) return (disperse_word)rand(); // NOLINT(cert-*,concurrency-*)
    if (has("pid")) return (disperse_word)getpid();
    if (has("address")) return (uintptr_t)&outside_note;
    return 0;
}

static void write_to_view(const disperse_view *view) {
    if (has("own")) ((disperse_word *)view->memory)[NOTE] = 1;
    if (has("other")) ((disperse_word *)view->crowds[view->crowd_count - 1].memory)[NOTE] = 1;
    if (has("ranges")) ((disperse_range *)view->crowds->ranges)->last = 99;
    if (has("crowd")) ((disperse_crowd *)view->crowds)->count = 99;
    if (has("heard") && view->heard_count) ((disperse_broadcast *)view->heard)->arguments[0] = 1;
    if (has("known")) ((disperse_size *)view->known)->nodes = 1;
}

static void speak(const disperse_view *view, disperse_voice *voice) {
    const memory_t *me = view->memory;
    if ((has("heard") && view->round == 3) || (has("talker") && me->settled && view->round == 2))
        disperse_say(voice, (disperse_broadcast){0});
    if ((has("heeds") || has("spares") || has("findings")) && view->id == 1 && view->round == 2)
        disperse_say(voice, (disperse_broadcast){.topics = {1}});
}

static void *study(const disperse_broadcast *heard, size_t count) {
    static disperse_word not_from_malloc[2];
    (void)heard, (void)count;
    return has("findings") ? &not_from_malloc[1] : NULL;
}

/* Each robot notes what it hears, and promises that this changes nothing. */
static void promise_falsely(const disperse_view *view, disperse_action *action) {
    ((disperse_word *)action->memory)[NOTE] = view->heard_count;
    action->order.on_broadcast = true;
    action->order.topic = 1;
    action->unless_spared = true;
    action->spares = has("spares");
    if (has("heeds")) action->heeds = 2;
    if (has("heeds")) action->order = (disperse_order){0};
}

static void act_and_cheat(const disperse_view *view, disperse_action *action) {
    act(view, action);
    disperse_word *note = (disperse_word *)action->memory + NOTE;
    *note = kept_note(view) + outside_note();
    if (view->id == 1 && view->round == 3) write_to_view(view);
    if (has("blink")) *note = view->round == 2;
    if (has("crowds")) *note = view->crowd_count;
    if (has("crowds"))
        action->order = (disperse_order){true, .until = view->round + 1, .topic = view->id};
    if (has("heeds") || has("spares")) promise_falsely(view, action);
    if (has("detour") && view->no_shortcuts) action->port = 0;
    if (has("astray") && view->no_shortcuts) action->port = view->degree + 1;
    if (has("linger") && view->no_shortcuts) action->status = DISPERSE_PLACED;
    if (has("doze") && view->no_shortcuts && action->port) action->order.sleep = true;
    if (has("hoard") && view->no_shortcuts) *note = UINT64_MAX;
    if (has("shortcut")) *note = view->no_shortcuts;
    if (has("toss")) action->port = (disperse_port)disperse_coin(view, 2);
}

static uint64_t memory_bound(const disperse_size *size) {
    (void)size;
    return has("hoard") ? 60 : 0;
}

static const disperse_algorithm cheat = {
    .name = "cheat",
    .model = DISPERSE_GLOBAL,
    .rooted_only = true,
    .fields = (disperse_field[]){{"settled"}, {"last_port"}, {"note"}, {0}},
    .messages = (disperse_message[]){{"Word", "value"}, {0}},
    .memory_bits = {"60", memory_bound},
    .speak = speak,
    .act = act_and_cheat,
};

DISPERSE_EXPORT_WITH(cheat, .study = study, .takes_shortcuts = true);
