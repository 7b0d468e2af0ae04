/* The rotor walk with the fault that $FAULT names. Most strike robot 2 in round 2. */
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define disperse_exported sound_plugin
#include "examples/rotor.c" // NOLINT(bugprone-suspicious-include)
#undef disperse_exported

static bool has(const char *fault) {
    const char *chosen = getenv("FAULT");
    return chosen && strcmp(chosen, fault) == 0;
}

static unsigned recurse(const volatile unsigned *depth) {
    volatile unsigned deeper = *depth + 1;
    return deeper ? recurse(&deeper) + deeper : 0;
}

static void strike(disperse_action *action) {
    if (has("segfault")) raise(SIGSEGV);
    if (has("abort")) abort();
    if (has("recursion")) action->port = recurse(&(unsigned){0});
    if (has("exit")) exit(0);
    if (has("killed")) raise(SIGKILL);
    if (has("port")) action->port = 99;
    if (has("print")) printf("chatter\n");
    if (has("hang")) printf("stuck\n");
    while (has("hang")) continue;
}

static void act_badly(const disperse_view *view, disperse_action *action) {
    static unsigned runs;
    if (has("impure") && view->round == 1 && view->id == 1) runs++;
    if (has("impure") && view->round <= runs && view->round <= 3) return;
    act(view, action);
    if (has("order") && view->round == 2) ((memory_t *)action->memory)->settled *= 1024;
    if (view->id == 2 && view->round == 2) strike(action);
}

static uint64_t bad_bound(const disperse_size *size) {
    if (has("bound-crash")) abort();
    if (has("bound")) return size->robots;
    return 10 * round_bound(size);
}

static const disperse_algorithm faulty = {
    .name = "faulty",
    .rooted_only = true,
    .fields = fields,
    .rounds = {"?", bad_bound},
    .act = act_badly,
};

DISPERSE_EXPORT(faulty);
